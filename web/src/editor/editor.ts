// The editor, with the language server behind it.
import { closeCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { nextDiagnostic, previousDiagnostic } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { activateHover, Decoration, EditorView, highlightActiveLineGutter, highlightSpecialChars, keymap, lineNumbers, tooltips } from "@codemirror/view";
import type { CompletionList, Position, Range, TextEdit } from "vscode-languageserver-types";
import { byId, debounced } from "../dom.ts";
import type { Service } from "../service.ts";
import { hovers, redrawBar, showProblems } from "./advice.ts";
import { completion, type Offers } from "./completion.ts";
import { Layer, marks, redrawMarks } from "./marks.ts";
import { offsetOf, positionOf, spanOf } from "./places.ts";

export interface Listener {
  edited: (text: string) => void;
  moved: () => void;
}

export class Editor {
  text = "";
  private readonly view = new EditorView({ parent: byId("editor") });
  private readonly lit = new Layer(EditorView.outerDecorations);
  private readonly extensions: Extension;

  constructor(
    private readonly service: Service,
    listener: Listener,
  ) {
    const { view } = this;
    const redraw = debounced(40, () => void redrawMarks(view, service));
    const advise = debounced(120, () => void redrawBar(view, service));
    service.onDiagnostics = (problems): void => { showProblems(view, service, problems); };
    const follow = EditorView.updateListener.of(({ docChanged, selectionSet, viewportChanged, state }) => {
      if (docChanged) listener.edited((this.text = state.doc.toString()));
      if (docChanged || viewportChanged) redraw();
      if (!docChanged && !selectionSet) return;
      advise();
      listener.moved();
    });
    const keys = keymap.of([
      { key: "Mod-.", run: () => (void this.focusActions(), true) },
      { key: "Mod-i", run: () => (this.explain(), true) },
      { key: "F8", run: nextDiagnostic, shift: previousDiagnostic },
      ...defaultKeymap,
      ...historyKeymap,
      ...searchKeymap,
    ]);
    this.extensions = [
      [lineNumbers(), highlightActiveLineGutter(), highlightSpecialChars(), history(), bracketMatching(), EditorView.lineWrapping],
      [this.lit.extension, marks, hovers(service), completion((before, isAsked) => this.offers(before, isAsked), "as you type")],
      [keys, follow, tooltips({ parent: document.body }), EditorView.domEventObservers({ focus: () => { this.light(undefined); } })],
      EditorState.languageData.of(() => [{ commentTokens: { line: "--" } }]),
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
    ];
  }

  get cursor(): Position {
    return positionOf(this.view.state.doc, this.view.state.selection.main.head);
  }

  /** Starts on another text, which no undo leads back from. */
  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(0) });
    this.text = text;
    byId("actions").replaceChildren();
    this.refresh();
  }

  refresh(): void {
    void redrawMarks(this.view, this.service).then(() => redrawBar(this.view, this.service));
  }

  /** Replaces only the part that differs, so the cursor keeps its place. */
  rewrite(text: string): void {
    const old = this.view.state.doc.toString();
    let [from, tail] = [0, 0];
    const shorter = Math.min(old.length, text.length);
    while (from < shorter && old[from] === text[from]) from += 1;
    while (from + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail += 1;
    const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
  }

  goTo(line: number): void {
    this.view.dispatch({ selection: { anchor: offsetOf(this.view.state.doc, { line: line - 1, character: 0 }) }, scrollIntoView: true });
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

  private explain(): void {
    closeCompletion(this.view);
    activateHover(this.view, this.view.state.selection.main.head, 1, { until: (it) => it.docChanged || !!it.selection });
  }

  private async focusActions(): Promise<void> {
    await redrawBar(this.view, this.service);
    byId("actions").querySelector("button")?.focus();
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
