// Opening, naming, sharing and downloading files.
import type { Desk } from "./desk.ts";
import { byId, download, notify } from "./dom.ts";
import type { Engine } from "./engine.ts";
import { type Example, EXAMPLES, FIRST } from "./examples.ts";
import { linkTo, readLink, withoutLink } from "./link.ts";
import { menu } from "./menu.ts";

/** As in `limits.rs`. A larger file would freeze the page before the engine could refuse it. */
const FILE_BYTES = 32 << 20;
/** Some mail programs and chats cut a longer link. */
const SAFE_LINK = 2_000;

/** The editor has only line feeds, and the engine must see the text that the user does. */
const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, "\n");
const originOf = ({ name }: Example): string => `/${name}`;

interface Page {
  /** Hears that the desk has another file. */
  opened: () => void;
  renamed: () => void;
  /** Puts the keyboard in the editor. */
  focus: () => void;
}

export class Toolbar {
  private readonly name = byId("name", HTMLInputElement);
  private readonly picker = byId("picker", HTMLInputElement);

  constructor(
    private readonly desk: Desk,
    private readonly decoder: Engine,
    private readonly page: Page,
  ) {
    desk.onStored = (former): void => { this.stored(former); };
    menu("examples", () => EXAMPLES.map((it) => ({ label: it.title, choose: () => { this.show(() => { this.draftExample(it); }); } })));
    menu("files", () => [
      { label: "New", choose: () => { this.show(() => { desk.draft("notes.slti", ""); }); page.focus(); } },
      { label: "Open…", choose: () => { this.picker.click(); } },
      { label: "Download", detail: desk.name, choose: () => { download(desk.name, desk.text); } },
      ...(desk.isDraft ? [] : [{ label: "Delete…", detail: desk.name, choose: () => { this.remove(); } }]),
      ...(desk.names().length > 0 ? ["Kept in this browser"] : []),
      ...desk.names().map((name) => ({ label: name, choose: () => { this.show(() => desk.open(name)); } })),
    ]);
    this.picker.addEventListener("change", () => void this.pick([...(this.picker.files ?? [])]));
    this.name.addEventListener("change", () => { this.rename(); });
    byId("share").addEventListener("click", () => { this.share(); });
    byId("copy").addEventListener("click", () => void this.copy());
    addEventListener("hashchange", () => { this.start(); });
    addEventListener("beforeunload", (event) => { if (desk.hasUnstoredWork) event.preventDefault(); });
  }

  /** Opens what the address asks for, or else what was last open. */
  start(): void {
    const link = readLink();
    if (link && "source" in link) {
      this.desk.draft("shared.slti", withLineFeeds(link.source));
      notify("");
      this.name.value = this.desk.name;
      this.page.opened();
      return;
    }
    this.show(() => { this.reopen(); });
    if (link) notify(`This link is broken: ${link.fault}. Ask for it again; your own work is untouched.`);
  }

  private reopen(): void {
    const { last } = this.desk;
    const example = EXAMPLES.find((it) => originOf(it) === last);
    if (example || ![last ?? "", ...this.desk.names()].some((it) => this.desk.open(it))) this.draftExample(example ?? FIRST);
  }

  private draftExample(example: Example): void {
    this.desk.draft(example.name, example.text, originOf(example));
  }

  private show(open: () => unknown): void {
    notify("");
    open();
    this.leaveLink();
    this.name.value = this.desk.name;
    this.page.opened();
  }

  /** A reload must come back to what is on the screen. */
  private leaveLink(): void {
    if (location.hash) history.replaceState(null, "", withoutLink());
  }

  private stored(former: string): void {
    this.leaveLink();
    if (former !== this.desk.name) {
      notify(`Another tab has a different \`${former}\`, so this text is now \`${this.desk.name}\`. Both are under Files.`);
      this.name.value = this.desk.name;
      this.page.renamed();
    }
    byId("unstored").hidden = !this.desk.hasUnstoredWork;
  }

  private async pick(files: File[]): Promise<void> {
    this.picker.value = "";
    for (const file of files) {
      const bytes = file.size > FILE_BYTES ? undefined : await file.arrayBuffer().catch(() => undefined);
      if (!bytes) {
        notify(`\`${file.name}\` ${file.size > FILE_BYTES ? `is larger than ${String(FILE_BYTES >> 20)} MiB` : "cannot be read"}.`);
        return;
      }
      await this.decoder.order(new Uint8Array(bytes), (news) => {
        if (news.kind !== "text") return;
        this.show(() => { this.desk.add(file.name, withLineFeeds(news.text).replace(/^\ufeff/, "")); });
        if (this.desk.name !== file.name) notify(`You have another \`${file.name}\` here, so this one is \`${this.desk.name}\`.`);
      });
    }
  }

  private rename(): void {
    const typed = this.name.value.trim().replace(/[/\\]/g, "-").normalize();
    const name = /.\.\w+$/.test(typed) ? typed : `${typed}.slti`;
    if (typed !== "" && name !== this.desk.name) {
      if (this.desk.rename(name)) this.page.renamed();
      else notify(`You have a file called \`${name}\` already.`);
    }
    this.name.value = this.desk.name;
  }

  private remove(): void {
    if (!confirm(`Delete ${this.desk.name} from this browser? That cannot be undone.`)) return;
    this.desk.remove();
    byId("unstored").hidden = !this.desk.hasUnstoredWork;
    this.show(() => { this.reopen(); });
  }

  private share(): void {
    const [field, link] = [byId("link", HTMLTextAreaElement), linkTo(this.desk.text)];
    field.value = link;
    byId("link-is-local").hidden = location.protocol !== "file:";
    byId("link-is-long").hidden = link.length <= SAFE_LINK;
    byId("copy").textContent = "Copy";
    byId("sharing", HTMLDialogElement).showModal();
    field.select();
  }

  private async copy(): Promise<void> {
    const field = byId("link", HTMLTextAreaElement);
    try {
      await navigator.clipboard.writeText(field.value);
      byId("copy").textContent = "Copied";
    } catch {
      field.select();
      byId("copy").textContent = "Selected: now copy it yourself";
    }
  }
}
