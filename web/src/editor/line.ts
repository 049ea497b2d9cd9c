// The line that is being typed at the prompt, and its history.
import { history, historyKeymap, insertNewlineAndIndent, standardKeymap } from "@codemirror/commands";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { byId } from "../dom.ts";
import { completion, type Source } from "./completion.ts";

export class Line {
  private readonly view: EditorView;
  private earlier: string[] = [];
  /** How far back in `earlier` the line is, and what it was before. */
  private recalled = { back: 0, draft: "" };

  constructor(submit: (text: string) => void, source: Source) {
    const keys = keymap.of([
      { key: "Enter", run: () => (submit(this.take()), true), shift: insertNewlineAndIndent },
      { key: "ArrowUp", run: () => this.recall(1) },
      { key: "ArrowDown", run: () => this.recall(-1) },
      ...standardKeymap,
      ...historyKeymap,
    ]);
    const extensions = [
      completion(source, "on Tab"),
      keys,
      history(),
      placeholder("a term, a declaration, or :help"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Prompt", enterkeyhint: "go" }),
      EditorView.updateListener.of(({ state }) => { if (state.doc.lines === 1) byId("unfinished").hidden = true; }),
    ];
    this.view = new EditorView({ parent: byId("line"), extensions });
  }

  focus(): void {
    this.view.focus();
  }

  remember(text: string): void {
    if (this.earlier.at(-1) !== text) this.earlier.push(text);
  }

  /** Starts on another history. */
  forget(earlier: string[]): void {
    [this.earlier, this.recalled] = [earlier, { back: 0, draft: "" }];
  }

  /** Puts an unfinished item back, above whatever has been typed since. */
  goOnFrom(text: string): void {
    this.set(`${text}\n${this.view.state.doc.toString()}`);
    byId("unfinished").hidden = false;
  }

  private take(): string {
    const text = this.view.state.doc.toString();
    this.set("");
    this.recalled = { back: 0, draft: "" };
    return text;
  }

  private recall(step: number): boolean {
    const { doc, selection } = this.view.state;
    if (doc.lineAt(selection.main.head).number !== (step > 0 ? 1 : doc.lines)) return false;
    const back = this.recalled.back + step;
    if (back < 0 || back > this.earlier.length) return false;
    const draft = this.recalled.back === 0 ? doc.toString() : this.recalled.draft;
    this.recalled = { back, draft };
    this.set(this.earlier[this.earlier.length - back] ?? draft);
    return true;
  }

  private set(text: string): void {
    const insert = this.view.state.toText(text);
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert }, selection: { anchor: insert.length }, scrollIntoView: true });
  }
}
