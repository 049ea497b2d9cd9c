// The prompt, which goes on from the file.
import { history, historyKeymap, insertNewlineAndIndent, standardKeymap } from "@codemirror/commands";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import type { Desk } from "./desk.ts";
import { byId, columnsOf, make } from "./dom.ts";
import { completion, type Offers } from "./editor/completion.ts";
import { type Engine, inWords } from "./engine.ts";
import { note, shown } from "./output.ts";
import type { Crash, News, Past } from "./protocol.ts";

const MARGIN = 4;
const MOST_ENTRIES = 200;

export interface Surroundings {
  desk: Desk;
  crashes: () => Crash[];
  /** Puts a text in the editor, as an edit that can be undone. */
  rewrite: (text: string) => void;
}

export class Prompt {
  private readonly log = byId("transcript");
  private readonly view: EditorView;
  private earlier: string[] = [];
  /** How far back in `earlier` the line is, and what it was before. */
  private recalled = { back: 0, draft: "" };
  /** Each entry waits for the one before, which may declare what it uses. */
  private queue = Promise.resolve();
  /** Counts the files opened, so that no entry runs after another than its own. */
  private files = 0;

  constructor(
    readonly engine: Engine,
    private readonly around: Surroundings,
  ) {
    const keys = keymap.of([
      { key: "Enter", run: () => this.submit(), shift: insertNewlineAndIndent },
      { key: "ArrowUp", run: () => this.recall(1) },
      { key: "ArrowDown", run: () => this.recall(-1) },
      ...standardKeymap,
      ...historyKeymap,
    ]);
    const extensions = [
      completion((before) => this.offers(before), "on Tab"),
      keys,
      history(),
      placeholder("a term, a declaration, or :help"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Prompt", enterkeyhint: "go" }),
    ];
    this.view = new EditorView({ parent: byId("line"), extensions });
    addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.matches(".example")) this.enter(target.textContent);
    });
  }

  /** Shows what was typed after the file that has just been opened. */
  reset(): void {
    this.files += 1;
    this.engine.stop();
    const { kept } = this.around.desk;
    [this.earlier, this.recalled] = [[...kept], { back: 0, draft: "" }];
    this.clear();
    if (kept.length === 0) return;
    const lines = kept.slice(-MOST_ENTRIES).map((it) => make("pre", "typed", it));
    this.log.append(make("div", "entry", ...lines, note("The prompt goes on from what you typed here earlier.")));
    this.log.scrollTop = this.log.scrollHeight;
  }

  clear(): void {
    this.log.replaceChildren();
  }

  focus(): void {
    this.view.focus();
  }

  /** Runs `text` as if it had been typed. */
  enter(text: string, isForced = true): void {
    const [{ files }, entry] = [this, make("div", "entry", make("pre", "typed", text.trimEnd()))];
    this.log.append(entry);
    if (this.log.childElementCount > MOST_ENTRIES) this.log.firstElementChild?.remove();
    this.reveal(entry);
    this.queue = this.queue.then(() => (files === this.files ? this.run(entry, text, isForced) : undefined));
  }

  /** A long reply is read from its start. */
  private reveal(entry: HTMLElement): void {
    this.log.scrollTop = entry.offsetTop;
  }

  private async run(entry: HTMLElement, text: string, isForced: boolean): Promise<void> {
    const past = this.past();
    entry.ariaBusy = "true";
    const order = { kind: "enter", past, text, isForced, columns: columnsOf(this.log, MARGIN) } as const;
    const ending = await this.engine.order(order, (news) => {
      entry.append(this.heard(news, past) ?? "");
      if (news.kind !== "unfinished") return;
      entry.remove();
      this.setLine(`${text}\n${this.view.state.doc.toString()}`);
    });
    if (ending !== "done") entry.append(note(`${ending === "stopped" ? "Stopped" : inWords(ending)}. Your declarations are intact.`));
    entry.ariaBusy = "false";
    if (!entry.isConnected) return;
    if (this.earlier.at(-1) !== text.trimEnd()) this.earlier.push(text.trimEnd());
    this.reveal(entry);
  }

  private heard(news: News, { files }: Past): HTMLElement | undefined {
    const { desk, rewrite } = this.around;
    if (news.kind === "kept") desk.keep(news.text);
    if (news.kind !== "rewritten") return shown(news);
    if (desk.text !== files.texts[files.name]) return note("The file was edited meanwhile, so this change is not made.");
    rewrite(news.text);
    return undefined;
  }

  private past(): Past {
    const { desk, crashes } = this.around;
    return { files: desk.files(), kept: desk.kept, crashes: crashes() };
  }

  private async offers(before: string): Promise<Offers | undefined> {
    let offers: Offers | undefined;
    await this.engine.order({ kind: "complete", past: this.past(), before }, (news) => {
      if (news.kind === "completions") offers = { from: before.length - news.word.length, options: news.candidates.map((label) => ({ label })) };
      else this.log.append(shown(news) ?? "");
    });
    return offers;
  }

  /** As in a terminal, an empty line ends an item that is unfinished. */
  private submit(): boolean {
    const text = this.view.state.doc.toString();
    this.setLine("");
    this.recalled = { back: 0, draft: "" };
    if (text.trim() !== "") this.enter(text, /\n\s*$/.test(text));
    return true;
  }

  private recall(step: number): boolean {
    const { doc, selection } = this.view.state;
    if (doc.lineAt(selection.main.head).number !== (step > 0 ? 1 : doc.lines)) return false;
    const back = this.recalled.back + step;
    if (back < 0 || back > this.earlier.length) return false;
    const draft = this.recalled.back === 0 ? doc.toString() : this.recalled.draft;
    this.recalled = { back, draft };
    this.setLine(this.earlier[this.earlier.length - back] ?? draft);
    return true;
  }

  private setLine(text: string): void {
    const insert = this.view.state.toText(text);
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert }, selection: { anchor: insert.length } });
  }
}
