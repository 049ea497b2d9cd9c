// Opening, naming, keeping and deleting files, and the sign of whether the open one is stored.
import type { Change, Desk, NamedText } from "./desk.ts";
import { byId, prose } from "./dom.ts";
import type { Engine } from "./engine.ts";
import { type Example, EXAMPLES, FIRST } from "./examples.ts";
import { returnFocus } from "./focus.ts";
import { asFileName, leaveLink, originOfLink, readLink, withLineFeeds } from "./link.ts";
import { type Choice, menu } from "./menu.ts";
import { clearNotices, download, notify } from "./notices.ts";
import { newWork, recall, remember } from "./storage.ts";

/** As in `limits.rs`. A larger file would freeze the page before the engine could refuse it. */
const FILE_BYTES = 32 << 20;
const ON_DISK = "A browser may tie these files to the page's place on disk. If yours are missing, open the page from where it was before.";

/** What makes a name free, as in `sheet-2.slti`. */
const NUMBER = /-\d+(?=\.\w+$)/;

const originOf = ({ name }: Example): string => `/${name}`;

interface Page {
  /** Hears that the desk has another file. */
  opened: () => void;
  /** Hears that the open file's name, its text or another file has changed, and not by typing. */
  changed: (isRenamed: boolean) => void;
  /** Shows the editor, and puts the keyboard in it. */
  edit: () => void;
}

export class FileMenus {
  private readonly name = byId("name", HTMLInputElement);
  private readonly picker = byId("picker", HTMLInputElement);
  /** The files of the link that is on the screen, while they are not stored. */
  private linked: NamedText[] = [];

  constructor(
    private readonly desk: Desk,
    private readonly decoder: Engine,
    private readonly page: Page,
  ) {
    desk.onChange = (change): void => { this.changed(change); };
    menu("examples", () => EXAMPLES.map((it) => ({ label: it.title, choose: () => { this.show(() => { this.draftExample(it); }); } })));
    menu("files", () => this.choices());
    this.picker.addEventListener("change", () => void this.pick([...(this.picker.files ?? [])]));
    this.name.addEventListener("change", () => { this.rename(); });
    this.name.addEventListener("keydown", (event) => {
      if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
      event.preventDefault();
      if (event.key === "Escape") this.name.value = desk.name;
      else this.rename();
      this.name.blur();
      returnFocus();
    });
    byId("keep").addEventListener("click", () => { desk.write(); });
    byId("delete").addEventListener("click", () => { this.remove(); });
    addEventListener("keydown", (event) => {
      if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
      event.preventDefault();
      if (!event.repeat) download(desk.name, desk.text);
    });
    addEventListener("hashchange", () => { this.start(); });
    addEventListener("beforeunload", (event) => { if (desk.store.hasRefused) event.preventDefault(); });
  }

  /** Opens what the address asks for, or else what was last open. */
  start(): void {
    const link = readLink();
    if (link && "files" in link) {
      this.showLinked(link.files, link.isNamed);
      return;
    }
    this.show(() => { this.reopen(); });
    if (link) notify(`This link is broken: ${link.fault}. Ask for it again; your own work is untouched.`);
  }

  /** A link that reads a file which it does not hold may mean something else here than it did to its sender. */
  warnIfLinkReadsOwnFiles(read: string[]): void {
    const own = read.filter((name) => this.linked.every((it) => it.name !== name));
    if (this.linked.length > 0 && own.length > 0) notify(`This link does not hold \`${own.join("` or `")}\`, so it reads yours.`);
  }

  private choices(): Choice[] {
    const { desk } = this;
    const choices: Choice[] = [
      { label: "New", choose: () => { this.show(() => { desk.draft({ name: "notes.slti", text: "" }); }); this.page.edit(); } },
      { label: "Open…", choose: () => { this.picker.click(); } },
      { label: "Rename…", detail: desk.name, choose: () => { this.name.focus(); this.name.setSelectionRange(0, desk.name.replace(/\.slti$/, "").length); } },
      { label: "Download", detail: desk.name, choose: () => { download(desk.name, desk.text); } },
    ];
    if (desk.standing !== "draft") choices.push({ label: "Delete…", detail: desk.name, choose: () => { this.askToRemove(); } });
    const linked = this.linked.length > 0 ? this.linked.slice(1) : desk.carried;
    if (linked.length > 0) choices.push({ heading: "Came with the link" });
    for (const file of linked) {
      const others = (this.linked.length > 0 ? this.linked : linked).filter((it) => it !== file);
      choices.push({ label: file.name, choose: () => { this.showLinked([file, ...others], true); } });
    }
    const names = desk.store.names();
    if (names.length > 0) choices.push({ heading: "Kept in this browser" });
    for (const name of names) {
      choices.push({ label: name, detail: desk.store.isRefused(name) ? "not stored" : "", choose: () => { this.show(() => desk.open(name)); } });
    }
    if (location.protocol === "file:") choices.push({ note: ON_DISK });
    return choices;
  }

  private reopen(): void {
    const last = recall("last");
    const example = EXAMPLES.find((it) => originOf(it) === last);
    if (example || ![last ?? "", ...this.desk.store.names()].some((it) => this.desk.open(it))) this.draftExample(example ?? FIRST);
  }

  private draftExample(example: Example): void {
    this.desk.draft(example, originOf(example));
    remember("last", originOf(example), "in this tab");
  }

  /** Puts another file on the screen, and offers to keep a link's files that this leaves behind. */
  private show(open: () => unknown): void {
    const left = this.linked;
    this.linked = [];
    open();
    leaveLink();
    this.opened();
    const keep = (): void => {
      for (const file of left) this.offerToReplace(file.name, this.add(file));
      this.desk.catchUp();
    };
    if (left[0]) notify(`The \`${left[0].name}\` that came by a link is not stored, so no file can load it.`, ["Keep it", keep]);
  }

  private showLinked(files: [NamedText, ...NamedText[]], isNamed: boolean): void {
    const [{ desk }, [shown, ...carried]] = [this, files];
    this.linked = [];
    if (files.every((it) => desk.store.textOf(it.name) === it.text)) {
      this.show(() => desk.open(shown.name));
      return;
    }
    desk.draft(shown, originOfLink() + shown.name, carried);
    this.linked = files;
    this.opened();
    if (isNamed && desk.store.textOf(shown.name) !== shown.text) this.offerToReplace(shown.name, desk.name);
  }

  private opened(): void {
    const { desk } = this;
    clearNotices();
    this.name.value = desk.name;
    this.showStanding();
    this.page.opened();
    for (const { name, text } of desk.carried) {
      if ((desk.store.textOf(name) ?? text) === text) continue;
      const replace = (): void => { if (this.setAside(name)) desk.write(); };
      notify(`This file loads the \`${name}\` that came with its link. Yours is different.`, ["Replace mine", replace], ["Use mine", () => { desk.dropCarried(name); }]);
    }
  }

  private changed({ kind, formerName }: Change): void {
    const { name, standing } = this.desk;
    if (standing !== "draft") {
      this.linked = [];
      leaveLink();
    }
    if (name !== formerName) this.name.value = name;
    if (kind === "forked") notify(`Another tab has a different \`${formerName}\`, so this text is now \`${name}\`. Both are under Files.`);
    if (kind === "renamed" && !document.hasFocus()) notify(`Another tab has renamed \`${formerName}\` to \`${name}\`.`);
    if (kind === "deleted") notify(`Another tab has deleted \`${name}\`, so this text is not stored. Keep or change it to store it again.`);
    this.showStanding();
    if (kind !== "written") this.page.changed(name !== formerName);
  }

  private showStanding(): void {
    const { standing, store } = this.desk;
    byId("standing").textContent = standing === "stored" ? "Stored" : "Not stored";
    byId("standing").dataset.standing = standing;
    byId("keep").hidden = standing !== "draft";
    byId("unstored").hidden = !store.hasRefused;
  }

  /** Stores a text, unless it is there already, and gives the name that it has. */
  private add({ name, text }: NamedText): string {
    const { store } = this.desk;
    const namesakes = store.read(name) ? [name, ...store.names().filter((it) => it.replace(NUMBER, "") === name)] : [];
    const twin = namesakes.find((it) => store.textOf(it) === text);
    if (twin !== undefined) return twin;
    const free = store.freeName(name);
    store.write(free, { work: newWork(text), base: undefined });
    return free;
  }

  /** For a text that wanted one name and got another, such as a corrected sheet. */
  private offerToReplace(wanted: string, given: string): void {
    const { desk } = this;
    if (wanted === given || !desk.store.read(wanted)) return;
    const replace = (): void => {
      if (desk.name === given && desk.standing === "draft") desk.write();
      if (desk.store.read(given) && this.setAside(wanted)) this.move(given, wanted);
    };
    const message = `You have a different \`${wanted}\`, and \`:load\` still reads that. The new one is \`${given}\`.`;
    notify(message, ["Replace mine", replace], ["Open mine", () => { this.linked = []; this.show(() => desk.open(wanted)); }]);
  }

  /** Frees a name, and loses no text. */
  private setAside(name: string): boolean {
    if (!this.desk.store.read(name)) return true;
    const aside = this.desk.store.freeName(name, [], "-old");
    if (!this.move(name, aside)) return false;
    notify(`Your earlier \`${name}\` is now \`${aside}\`.`);
    return true;
  }

  private move(from: string, to: string): boolean {
    const isMoved = this.desk.store.move(from, to);
    if (isMoved) this.desk.catchUp();
    else notify(`This browser has no room to rename \`${from}\`.`);
    return isMoved;
  }

  private async pick(picked: File[]): Promise<void> {
    this.picker.value = "";
    const [files, faults]: [NamedText[], string[]] = [[], []];
    for (const file of picked) {
      const text = file.size > FILE_BYTES ? undefined : await this.decoded(file);
      if (text !== undefined) files.push({ name: this.meantBy(asFileName(file.name)), text });
      else faults.push(`\`${file.name}\` ${file.size > FILE_BYTES ? `is larger than ${String(FILE_BYTES >> 20)} MiB` : "cannot be read"}.`);
    }
    const added = files.map((it) => ({ ...it, given: this.add(it) }));
    // Of a sheet and its answers, the answers are the one to work on.
    const shown = added.findLast((it) => /^\s*:l/m.test(it.text)) ?? added.at(-1);
    if (shown) this.show(() => this.desk.open(shown.given));
    for (const { name, given } of added) this.offerToReplace(name, given);
    for (const fault of faults) notify(fault);
  }

  /** A second download of `sheet.slti` is called `sheet (1).slti`, and is meant to take its place. */
  private meantBy(name: string): string {
    const first = name.replace(/ ?\(\d+\)(?=\.\w+$)/, "");
    return this.desk.store.read(first) ? first : name;
  }

  private async decoded(file: File): Promise<string | undefined> {
    const bytes = await file.arrayBuffer().catch(() => undefined);
    const news = bytes && (await this.decoder.ask(new Uint8Array(bytes), "text"));
    return news && withLineFeeds(news.text).replace(/^\ufeff/, "");
  }

  private rename(): void {
    const [{ desk }, typed] = [this, asFileName(this.name.value)];
    const name = /.\.\w+$/.test(typed) ? typed : `${typed}.slti`;
    this.name.value = desk.name;
    if (typed === "" || typed === desk.name || name === desk.name) return;
    if (desk.store.read(name) || desk.carried.some((it) => it.name === name)) {
      notify(`You have a file called \`${name}\` already.`);
      return;
    }
    if (desk.standing === "draft") desk.write();
    this.move(desk.name, name);
  }

  private askToRemove(): void {
    byId("deleting-title").replaceChildren(...prose(`Delete \`${this.desk.name}\` from this browser?`));
    byId("deleting", HTMLDialogElement).showModal();
  }

  private remove(): void {
    byId("deleting", HTMLDialogElement).close();
    this.desk.remove();
    this.show(() => { this.reopen(); });
  }
}
