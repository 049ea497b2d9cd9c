// The open file, kept in step with the store and with other tabs.
//
// A file is written only over the very text that this page last read or wrote there. So neither a
// link, nor an example, nor another tab can replace anyone's work: it gets a new name instead.
import type { Files } from "./protocol.ts";
import { fields, newWork, recall, remember, Store, strings, type Work } from "./storage.ts";

export interface NamedText {
  name: string;
  text: string;
}

/** A draft is a text that is stored only once it is changed or kept. */
export type Standing = "stored" | "draft" | "refused";

export interface Change {
  /** `written` is by this tab. Each of the others means that the name or some file's text is new. */
  kind: "written" | "forked" | "renamed" | "deleted" | "read";
  formerName: string;
}

export class Desk {
  name = "";
  readonly store = new Store();
  onChange: (change: Change) => void = () => undefined;
  private work = newWork("");
  /** The text that the storage had for the open file when this page last looked. */
  private base: string | undefined;
  /** Tells an example, a link or a deleted file from all others, while it is a draft. What is typed at its prompt is stored under this. */
  private origin: string | undefined;
  private others: Record<string, string> = {};

  constructor() {
    addEventListener("storage", ({ key }) => {
      if (key === null || key.startsWith("slti.file:")) this.catchUp();
    });
  }

  get text(): string {
    return this.work.text;
  }

  get kept(): string[] {
    return this.work.kept;
  }

  /** Where this tab last had its cursor in the open file, if that is stored. */
  get cursor(): number {
    return Number(recall(`cursor:${this.work.id}`)) || 0;
  }

  set cursor(offset: number) {
    if (this.standing !== "draft") remember(`cursor:${this.work.id}`, String(offset), "in this tab");
  }

  get carried(): NamedText[] {
    return Object.entries(this.work.carried).map(([name, text]) => ({ name, text }));
  }

  get standing(): Standing {
    if (this.store.isRefused(this.name)) return "refused";
    return this.base === undefined ? "draft" : "stored";
  }

  files(): Files {
    const { carried } = this.work;
    // `:load lib` would take the user's `lib` before the link's `lib.slti`.
    const others = Object.entries(this.others).filter(([name]) => !Object.hasOwn(carried, `${name}.slti`));
    return { name: this.name, texts: { ...Object.fromEntries(others), ...carried, [this.name]: this.text } };
  }

  /** Says whether there is such a file. */
  open(name: string): boolean {
    const entry = this.store.read(name);
    if (!entry) return false;
    [this.name, this.work, this.base, this.origin] = [name, entry.work, entry.base, undefined];
    this.readOthers();
    remember("last", name, "both");
    return true;
  }

  draft({ name, text }: NamedText, origin?: string, carried: NamedText[] = []): void {
    const kept = origin === undefined ? [] : strings(fields(recall(`typed:${origin}`)).kept);
    this.name = this.store.freeName(name, carried.map((it) => it.name));
    this.work = { ...newWork(text), kept, carried: Object.fromEntries(carried.map((it) => [it.name, it.text])) };
    [this.base, this.origin] = [undefined, origin];
    this.readOthers();
  }

  edit(text: string): void {
    if (text === this.text) return;
    this.work = { ...this.work, text };
    this.write();
  }

  /** An item at the prompt is no reason to copy an example or a link into the user's files. */
  keepTyped(item: string): void {
    this.work = { ...this.work, kept: [...this.kept, item] };
    if (this.origin === undefined) this.write();
    else remember(`typed:${this.origin}`, JSON.stringify({ kept: this.kept }), "for all tabs");
  }

  /** From now on, the file loads the user's own file of this name. */
  dropCarried(name: string): void {
    this.work = { ...this.work, carried: Object.fromEntries(Object.entries(this.work.carried).filter((it) => it[0] !== name)) };
    this.write();
    this.catchUp();
  }

  /** Stores the open file, with each file that it carries whose name is free. */
  write(): void {
    const formerName = this.name;
    if (this.base !== undefined) this.name = this.store.find(this.work.id, formerName) ?? formerName;
    const found = this.store.stored(this.name);
    const isForked = found !== undefined && (found.id !== this.work.id || found.text !== this.base);
    if (isForked) {
      if (this.store.isRefused(this.name)) this.store.erase(this.name, undefined);
      this.name = this.store.freeName(this.name, Object.keys(this.work.carried));
      [this.work, this.base] = [{ ...this.work, id: newWork("").id }, undefined];
    }
    this.unpack();
    this.base = this.store.write(this.name, { work: this.work, base: this.base });
    if (this.origin !== undefined && this.base !== undefined) remember(`typed:${this.origin}`, undefined, "for all tabs");
    this.origin = undefined;
    remember("last", this.name, "both");
    if (this.name === formerName) {
      this.onChange({ kind: "written", formerName });
    } else {
      this.readOthers();
      this.onChange({ kind: isForked ? "forked" : "renamed", formerName });
    }
  }

  /** Deletes the open file. Another must be opened next. */
  remove(): void {
    this.store.erase(this.name, this.base);
  }

  /** Follows whatever has happened to the stored files, in another tab or in this one. */
  catchUp(): void {
    const formerName = this.name;
    const name = this.store.find(this.work.id, formerName);
    const entry = name === undefined ? undefined : this.store.read(name);
    let kind: Change["kind"] = "read";
    if (name !== undefined && entry) {
      [this.name, this.work, this.base] = [name, entry.work, entry.base];
      if (name !== formerName) {
        kind = "renamed";
        remember("last", name, "in this tab");
      }
    } else if (this.base !== undefined) {
      [this.base, this.origin, kind] = [undefined, `deleted:${this.work.id}`, "deleted"];
    }
    this.readOthers();
    this.onChange({ kind, formerName });
  }

  /** A carried file is let go only once the storage has the same text under its name. */
  private unpack(): void {
    const carried: Work["carried"] = {};
    if (this.carried.length === 0) return;
    for (const { name, text } of this.carried) {
      if (!this.store.read(name)) this.store.write(name, { work: newWork(text), base: undefined });
      if (this.store.stored(name)?.text !== text) carried[name] = text;
    }
    this.work = { ...this.work, carried };
    this.readOthers();
  }

  private readOthers(): void {
    const names = this.store.names().filter((it) => it !== this.name);
    this.others = Object.fromEntries(names.map((it) => [it, this.store.textOf(it) ?? ""]));
  }
}
