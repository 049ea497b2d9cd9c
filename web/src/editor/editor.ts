// The editor, with the language server behind it.
import { defaultKeymap, history, historyKeymap, indentLess } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { type ChangeSpec, EditorState, type Extension } from "@codemirror/state";
import { Decoration, EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers, tooltips } from "@codemirror/view";
import type { CompletionList, Diagnostic, Position, Range, TextEdit } from "vscode-languageserver-types";
import { byId, debounced } from "../dom.ts";
import type { Failure } from "../protocol.ts";
import { uncover } from "../scroll.ts";
import type { Service } from "../service.ts";
import { change } from "./advice.ts";
import { Bar } from "./bar.ts";
import { completion, type Offers } from "./completion.ts";
import { closeExplanation, explanations } from "./explanation.ts";
import { Layer, marks, redrawMarks } from "./marks.ts";
import { offsetOf, positionOf, spanOf } from "./places.ts";
import { showProblems, underlines } from "./problems.ts";

export interface Listener {
  edited: (text: string) => void;
  moved: () => void;
}

/** One replacement that leaves the common start and end of two texts alone. `old` begins at `offset`. */
function difference(old: string, text: string, offset: number): ChangeSpec {
  let [from, tail] = [0, 0];
  const shorter = Math.min(old.length, text.length);
  while (from < shorter && old[from] === text[from]) from += 1;
  while (from + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail += 1;
  return { from: offset + from, to: offset + old.length - tail, insert: text.slice(from, text.length - tail) };
}

export class Editor {
  text = "";
  private readonly view = new EditorView({ parent: byId("editor") });
  private readonly lit = new Layer(EditorView.outerDecorations);
  private readonly bar: Bar;
  private readonly extensions: Extension;
  private readonly advise = debounced(120, () => void this.bar.redraw());
  /** What the server and the run have found in the text as it is now. */
  private problems: { found?: Diagnostic[]; failures?: Failure[] } = {};

  constructor(
    private readonly service: Service,
    listener: Listener,
  ) {
    const { view } = this;
    const redraw = debounced(40, () => void redrawMarks(view, service));
    this.bar = new Bar(view, service);
    service.onDiagnostics = (found): void => { this.underline({ found }); };
    const follow = EditorView.updateListener.of(({ docChanged, selectionSet, viewportChanged, state }) => {
      if (docChanged) {
        [this.text, this.problems] = [state.doc.toString(), {}];
        listener.edited(this.text);
      }
      if (docChanged || viewportChanged) redraw();
      if (!docChanged && !selectionSet) return;
      this.advise();
      listener.moved();
    });
    const keys = keymap.of([
      { key: "Mod-.", run: () => (void this.bar.focusActions(), true) },
      { key: "Shift-Tab", run: indentLess },
      ...defaultKeymap,
      ...historyKeymap,
      ...searchKeymap,
    ]);
    this.extensions = [
      [lineNumbers(), highlightActiveLineGutter(), highlightSpecialChars(), history(), bracketMatching(), EditorView.lineWrapping],
      [this.lit.extension, marks, underlines, explanations(service), completion((before, isAsked) => this.offers(before, isAsked), "as you type")],
      [keys, follow, tooltips({ parent: document.body }), EditorView.domEventObservers({ focus: () => { this.light(undefined); } })],
      EditorState.languageData.of(() => [{ commentTokens: { line: "--" } }]),
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
    ];
    uncover(view.scrollDOM, () => view.documentTop + view.lineBlockAt(view.state.selection.main.head).bottom, () => { this.revealCursor(); });
    // The pointer can bring up a tooltip while the keyboard is elsewhere.
    addEventListener("keydown", (event) => { if (event.key === "Escape" && closeExplanation(view)) event.preventDefault(); });
  }

  get offset(): number {
    return this.view.state.selection.main.head;
  }

  get cursor(): Position {
    return positionOf(this.view.state.doc, this.offset);
  }

  /** Starts on another text, which no undo leads back from. */
  open(text: string, offset: number): void {
    const anchor = Math.min(offset, text.length);
    this.view.setState(EditorState.create({ doc: text, selection: { anchor }, extensions: this.extensions }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    [this.text, this.problems] = [text, {}];
    this.bar.clearActions();
    this.service.forget();
    this.refresh();
  }

  refresh(): void {
    void redrawMarks(this.view, this.service).then(() => this.bar.redraw());
  }

  underline(news: Editor["problems"]): void {
    const { found, failures } = Object.assign(this.problems, news);
    if (!found) return;
    showProblems(this.view, found, failures ?? []);
    if (failures?.length) this.advise();
  }

  /** Replaces only the parts that differ, so the cursor keeps its place. */
  rewrite(text: string): void {
    const [{ doc }, lines] = [this.view.state, text.split("\n")];
    if (lines.length === doc.lines) change(this.view, lines.map((line, n) => difference(doc.line(n + 1).text, line, doc.line(n + 1).from)));
    else change(this.view, difference(this.text, text, 0));
  }

  goTo(line: number): void {
    this.view.dispatch({ selection: { anchor: offsetOf(this.view.state.doc, { line: line - 1, character: 0 }) }, scrollIntoView: true });
    this.focus();
  }

  revealCursor(): void {
    this.view.dispatch({ scrollIntoView: true });
  }

  focus(): void {
    this.view.focus();
  }

  light(range: Range | undefined): void {
    const { from, to } = range ? spanOf(this.view.state.doc, range) : { from: 0, to: 0 };
    this.lit.set(this.view, from < to ? [Decoration.mark({ class: "lit" }).range(from, to)] : []);
    if (from < to) this.view.dispatch({ effects: EditorView.scrollIntoView(from) });
  }

  private async offers(before: string, isAsked: boolean): Promise<Offers | undefined> {
    const [{ doc }, last] = [this.view.state, before.slice(-1)];
    const isTrigger = !isAsked && /[.:\\]/.test(last);
    if (before.length > doc.length || (!isAsked && !isTrigger && !/\p{L}|[\d_+]/u.test(last))) return undefined;
    const context = isTrigger ? { triggerKind: 2, triggerCharacter: last } : { triggerKind: 1 };
    const list = await this.service.ask<CompletionList>("textDocument/completion", { position: positionOf(doc, before.length), context });
    const edits = list?.items.map((it) => ({ label: it.label, detail: it.detail, edit: it.textEdit as TextEdit })) ?? [];
    if (!edits[0]) return undefined;
    return { from: offsetOf(doc, edits[0].edit.range.start), options: edits.map(({ edit, ...it }) => ({ ...it, apply: edit.newText })) };
  }
}
