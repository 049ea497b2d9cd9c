// What the server draws over the text in view: colours and inlay hints.
import { type Extension, type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { InlayHint, MarkupContent, SemanticTokens } from "vscode-languageserver-types";
import { make } from "../dom.ts";
import type { Service } from "../service.ts";
import { rendered } from "./markdown.ts";
import { offsetOf, rangeOf } from "./places.ts";

/** Decorations that follow the edits until they are replaced. */
export class Layer {
  private readonly replace = StateEffect.define<DecorationSet>();
  readonly extension: Extension;

  constructor(facet = EditorView.decorations) {
    this.extension = StateField.define<DecorationSet>({
      create: () => Decoration.none,
      update: (old, { effects, changes }) => effects.reduce((set, it) => (it.is(this.replace) ? it.value : set), old.map(changes)),
      provide: (field) => facet.from(field),
    });
  }

  set(view: EditorView, marks: Range<Decoration>[]): void {
    view.dispatch({ effects: this.replace.of(Decoration.set(marks, true)) });
  }
}

class Hint extends WidgetType {
  constructor(
    readonly label: string,
    readonly standsApart: boolean,
    readonly tooltip: MarkupContent | undefined,
  ) {
    super();
  }

  override eq(other: Hint): boolean {
    return this.label === other.label && this.standsApart === other.standsApart && this.tooltip?.value === other.tooltip?.value;
  }

  override toDOM(): HTMLElement {
    const element = make("span", this.standsApart ? "hint apart" : "hint", this.label);
    element.title = (this.tooltip && rendered(this.tooltip).firstElementChild?.textContent) ?? "";
    return element;
  }

  override ignoreEvent(): boolean {
    return false;
  }
}

function colourMarks(doc: Text, { data }: SemanticTokens, kinds: string[]): Range<Decoration>[] {
  const marks: Range<Decoration>[] = [];
  let [line, character] = [0, 0];
  for (let n = 0; n < data.length; n += 5) {
    const [down = 0, across = 0, length = 0, kind = 0] = data.slice(n, n + 4);
    [line, character] = [line + down, down > 0 ? across : character + across];
    const [from, to] = [offsetOf(doc, { line, character }), offsetOf(doc, { line, character: character + length })];
    if (from < to) marks.push(Decoration.mark({ class: `token-${kinds[kind] ?? ""}` }).range(from, to));
  }
  return marks;
}

/** A hint without a kind is a query's result, which has a pane of its own here. */
function hintMarks(doc: Text, hints: InlayHint[]): Range<Decoration>[] {
  return hints.filter((it) => it.kind !== undefined).map(({ position, label, tooltip, paddingLeft }) => {
    const widget = new Hint(label as string, paddingLeft ?? false, tooltip as MarkupContent | undefined);
    return Decoration.widget({ widget, side: 1 }).range(offsetOf(doc, position));
  });
}

const [colours, hints] = [new Layer(), new Layer()];
export const marks = [colours.extension, hints.extension];

export async function redrawMarks(view: EditorView, service: Service): Promise<void> {
  const { doc } = view.state;
  const { visibleRanges: visible } = view;
  const range = rangeOf(doc, { from: visible[0]?.from ?? 0, to: visible.at(-1)?.to ?? doc.length });
  const [tokens, inlaid] = await Promise.all([
    service.ask<SemanticTokens>("textDocument/semanticTokens/range", { range }),
    service.ask<InlayHint[]>("textDocument/inlayHint", { range }),
  ]);
  if (doc !== view.state.doc) return;
  colours.set(view, tokens ? colourMarks(doc, tokens, service.tokenTypes) : []);
  hints.set(view, hintMarks(doc, inlaid ?? []));
}
