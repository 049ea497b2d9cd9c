// The only code that touches the browser's storage. `docs/playground.md` gives the formats.

const FILE = "slti.file:";

/** A file as it is stored. */
export interface Work {
  /** It outlasts a change of name, so that another tab can follow the file. */
  id: string;
  text: string;
  /** What was typed at its prompt, and later items can depend on. */
  kept: string[];
  /** Files that came with it by a link, and that it loads in place of the user's of the same names. */
  carried: Record<string, string>;
}

export interface Entry {
  work: Work;
  /** The text that the storage had for it. That is not the work's own if a write was refused. */
  base: string | undefined;
}

/** Storage can be full or forbidden, and then even to name it throws. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** This tab's own value, which a reload keeps, or else the latest from any tab. */
export function recall(key: string): string | undefined {
  return attempt(() => sessionStorage.getItem(`slti.${key}`) ?? localStorage.getItem(`slti.${key}`)) ?? undefined;
}

export function remember(key: string, value: string | undefined, where: "in this tab" | "for all tabs" | "both"): void {
  const write = (area: Storage): void => {
    if (value === undefined) area.removeItem(`slti.${key}`);
    else area.setItem(`slti.${key}`, value);
  };
  if (where !== "for all tabs") attempt(() => { write(sessionStorage); });
  if (where !== "in this tab") attempt(() => { write(localStorage); });
}

/** The fields of a stored object. Anything may have been stored, so none is taken on trust. */
export function fields(json: string | undefined): Record<string, unknown> {
  return { ...attempt(() => JSON.parse(json ?? "") as object) };
}

export const strings = (list: unknown): string[] => (Array.isArray(list) ? list.filter((it) => typeof it === "string") : []);

export const newWork = (text: string): Work => ({ id: Math.random().toString(36).slice(2), text, kept: [], carried: {} });

/** The user's files. One that the storage refuses is held here, for as long as the page is open. */
export class Store {
  private readonly refused = new Map<string, Entry>();

  get hasRefused(): boolean {
    return this.refused.size > 0;
  }

  isRefused(name: string): boolean {
    return this.refused.has(name);
  }

  names(): string[] {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    const names = keys.filter((it) => it.startsWith(FILE)).map((it) => it.slice(FILE.length));
    return [...new Set([...names, ...this.refused.keys()])].sort((left, right) => left.localeCompare(right, "en", { numeric: true }));
  }

  read(name: string): Entry | undefined {
    const work = this.stored(name);
    return this.refused.get(name) ?? (work && { work, base: work.text });
  }

  textOf(name: string): string | undefined {
    return this.read(name)?.work.text;
  }

  /** What the storage itself has now, which another tab may have written. */
  stored(name: string): Work | undefined {
    const record = attempt(() => localStorage.getItem(FILE + name));
    if (typeof record !== "string") return undefined;
    const { id, text, kept, carried } = fields(record);
    // Whatever is not ours is taken for a text, so that it can still be seen.
    if (typeof text !== "string") return { ...newWork(record), id: name };
    const texts = Object.entries(carried ?? {}).filter((it): it is [string, string] => typeof it[1] === "string");
    return { id: typeof id === "string" ? id : name, text, kept: strings(kept), carried: Object.fromEntries(texts) };
  }

  /** The name that a file has now, or `undefined` if it has been deleted. */
  find(id: string, formerName: string): string | undefined {
    const has = (name: string): boolean => this.read(name)?.work.id === id;
    return has(formerName) ? formerName : this.names().find(has);
  }

  /** Gives the entry's new base. */
  write(name: string, entry: Entry): string | undefined {
    try {
      localStorage.setItem(FILE + name, JSON.stringify(entry.work));
      this.refused.delete(name);
      return entry.work.text;
    } catch {
      this.refused.set(name, entry);
      return entry.base;
    }
  }

  /** A text that another tab has stored there meanwhile stays. */
  erase(name: string, base: string | undefined): void {
    this.refused.delete(name);
    if (this.stored(name)?.text === base) attempt(() => { localStorage.removeItem(FILE + name); });
  }

  /** To a free name. Fails if that would leave a stored text unstored. */
  move(from: string, to: string): boolean {
    const entry = this.read(from);
    if (!entry) return false;
    const isSafe = this.write(to, { work: entry.work, base: undefined }) !== undefined || entry.base === undefined;
    if (isSafe) this.erase(from, entry.base);
    else this.refused.delete(to);
    return isSafe;
  }

  /** `notes.slti`, or else `notes-2.slti`, and so on. A `suffix` goes before the number. */
  freeName(wanted: string, taken: string[] = [], suffix = ""): string {
    const [, stem = wanted, ending = ""] = /^(.+?)(\.[^.]*)?$/s.exec(wanted) ?? [];
    let name = stem + suffix + ending;
    for (let number = 2; this.read(name) || taken.includes(name); number += 1) name = `${stem}${suffix}-${String(number)}${ending}`;
    return name;
  }
}
