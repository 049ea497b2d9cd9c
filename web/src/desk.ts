// The user's files, in the browser's storage. `docs/playground.md` gives the format.
//
// A file is written only over the very text that this page last read or wrote there. So neither a
// link, nor an example, nor another tab can replace anyone's work: it gets a new name instead.
import type { Files } from "./protocol.ts";

const FILE = "slti.file:";
const LAST = "slti.last";

interface Work {
  text: string;
  /** What was typed at its prompt, and later items can depend on. */
  kept: string[];
}

/** Storage can be full or forbidden, and then even to name it throws. */
function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const stored = (name: string): string | null => attempt(() => localStorage.getItem(FILE + name)) ?? null;

/** Unless another tab has changed it since it was `base`. */
function erase(name: string, base: string | null): void {
  if (stored(name) === base) attempt(() => { localStorage.removeItem(FILE + name); });
}

/** Whatever is not ours is taken for a text, so that it can still be seen. */
function parsed(record: string): Work {
  const work = attempt(() => JSON.parse(record) as Partial<Record<keyof Work, unknown>> | null);
  if (typeof work?.text !== "string") return { text: record, kept: [] };
  return { text: work.text, kept: Array.isArray(work.kept) ? work.kept.filter((it) => typeof it === "string") : [] };
}

export class Desk {
  name = "";
  text = "";
  kept: string[] = [];
  /** Hears that the open file has been stored, and under which name it was before. */
  onStored: (formerName: string) => void = () => undefined;
  /** Hears that another tab has changed a file. If that is the open one, `text` has followed it. */
  onChangedElsewhere: () => void = () => undefined;
  /** What the storage had for the open file when this page last looked: `null` for a draft. */
  private base: string | null = null;
  /** The records that the storage refused, each with its base. They last as long as the page. */
  private readonly refused = new Map<string, { record: string; base: string | null }>();
  private others: Record<string, string> = {};

  constructor() {
    addEventListener("storage", () => {
      const record = stored(this.name);
      if (record !== null && this.base !== null && !this.refused.has(this.name)) Object.assign(this, { base: record }, parsed(record));
      this.readOthers();
      this.onChangedElsewhere();
    });
  }

  get isDraft(): boolean {
    return this.base === null && !this.refused.has(this.name);
  }

  get hasUnstoredWork(): boolean {
    return this.refused.size > 0;
  }

  /** The file that this tab had open, or else the one last worked on in any. */
  get last(): string | undefined {
    return attempt(() => sessionStorage.getItem(LAST) ?? localStorage.getItem(LAST)) ?? undefined;
  }

  names(): string[] {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    const names = keys.filter((it) => it.startsWith(FILE)).map((it) => it.slice(FILE.length));
    return [...new Set([...names, ...this.refused.keys()])].sort((left, right) => left.localeCompare(right, "en", { numeric: true }));
  }

  files(): Files {
    return { name: this.name, texts: { ...this.others, [this.name]: this.text } };
  }

  /** Says whether there is such a file. */
  open(name: string): boolean {
    const record = this.read(name);
    if (record === null) return false;
    Object.assign(this, { name, base: (this.refused.get(name) ?? { base: record }).base }, parsed(record));
    this.readOthers();
    this.remember();
    return true;
  }

  /** Opens a text that is stored only once it is changed. A reload comes back to `origin`, if any. */
  draft(name: string, text: string, origin?: string): void {
    Object.assign(this, { name: this.freeName(name), text, kept: [], base: null });
    this.readOthers();
    if (origin) attempt(() => { sessionStorage.setItem(LAST, origin); });
  }

  /** Opens a text and stores it, unless a file of that name has it already. */
  add(name: string, text: string): void {
    const record = this.read(name);
    if (record !== null && parsed(record).text === text && this.open(name)) return;
    this.draft(name, text);
    this.store();
  }

  edit(text: string): void {
    if (text === this.text) return;
    this.text = text;
    this.store();
  }

  keep(item: string): void {
    this.kept = [...this.kept, item];
    this.store();
  }

  /** Says whether the name was free. The stored text stays under the old name until it is safe. */
  rename(name: string): boolean {
    if (this.read(name) !== null) return false;
    const [former, base] = [this.name, this.base];
    this.refused.delete(former);
    [this.name, this.base] = [name, null];
    this.store();
    if (!this.refused.has(name)) erase(former, base);
    this.readOthers();
    return true;
  }

  /** Deletes the open file. Another must be opened next. */
  remove(): void {
    this.refused.delete(this.name);
    erase(this.name, this.base);
  }

  private store(): void {
    const [former, found] = [this.name, stored(this.name)];
    this.refused.delete(former);
    if (found !== null && found !== this.base) {
      [this.name, this.base] = [this.freeName(former), null];
      this.readOthers();
    }
    const record = JSON.stringify({ text: this.text, kept: this.kept } satisfies Work);
    try {
      localStorage.setItem(FILE + this.name, record);
      this.base = record;
    } catch {
      this.refused.set(this.name, { record, base: this.base });
    }
    this.remember();
    this.onStored(former);
  }

  private remember(): void {
    attempt(() => {
      sessionStorage.setItem(LAST, this.name);
      localStorage.setItem(LAST, this.name);
    });
  }

  private read(name: string): string | null {
    return this.refused.get(name)?.record ?? stored(name);
  }

  private readOthers(): void {
    this.others = Object.fromEntries(this.names().filter((it) => it !== this.name).map((it) => [it, parsed(this.read(it) ?? "").text]));
  }

  /** `notes.slti`, or else `notes-2.slti`, and so on. */
  private freeName(wanted: string): string {
    const [, stem = wanted, ending = ""] = /^(.+?)(\.[^.]*)?$/s.exec(wanted) ?? [];
    let name = wanted;
    for (let number = 2; this.read(name) !== null; number += 1) name = `${stem}-${String(number)}${ending}`;
    return name;
  }
}
