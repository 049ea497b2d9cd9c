// The tooltip with the errors and the type at a place. The pointer and the keys get the same one.
import { closeCompletion } from "@codemirror/autocomplete";
import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { closeHoverTooltips, EditorView, hasHoverTooltips, hoverTooltip, keymap, showTooltip, type Tooltip } from "@codemirror/view";
import type { Hover, MarkupContent } from "vscode-languageserver-types";
import { make, prose } from "../dom.ts";
import type { Service } from "../service.ts";
import { actionsAt, hoverAt, hoverAtCursor } from "./advice.ts";
import { rendered } from "./markdown.ts";
import { spanOf } from "./places.ts";
import { goToProblem, problemsAt } from "./problems.ts";

function tooltip(view: EditorView, service: Service, offset: number, hover: Hover | undefined): Tooltip | null {
  const { state } = view;
  const problems = problemsAt(state, offset);
  const span = hover?.range ? spanOf(state.doc, hover.range) : problems[0];
  if (!span) return null;
  const dom = make("div", "explanations");
  for (const problem of problems) {
    const fixes = make("div", "actions");
    dom.append(make("div", `explanation ${problem.severity}`, ...problem.message.split("\n").map((it) => make("p", "", ...prose(it))), fixes));
    void actionsAt(view, service, problem, ["quickfix"]).then((it) => { fixes.append(...it); });
  }
  if (hover) dom.append(rendered(hover.contents as MarkupContent));
  // A tooltip lasts while the pointer is in its range, and a large term's parts have their own.
  const word = state.wordAt(offset) ?? { from: offset, to: offset };
  return { pos: Math.min(offset, Math.max(span.from, word.from)), end: Math.max(offset, Math.min(span.to, word.to)), create: () => ({ dom }) };
}

const ask = StateEffect.define<Tooltip | null>();

/** The tooltip that a key asked for. */
const asked = StateField.define<Tooltip | null>({
  create: () => null,
  update: (old, { effects, docChanged, selection }) => effects.reduce((it, effect) => (effect.is(ask) ? effect.value : it), docChanged || selection ? null : old),
  provide: (field) => showTooltip.from(field),
});

async function explainCursor(view: EditorView, service: Service): Promise<void> {
  closeCompletion(view);
  const { state } = view;
  const hover = await hoverAtCursor(state, service);
  if (state.doc !== view.state.doc || !state.selection.eq(view.state.selection)) return;
  view.dispatch({ effects: [closeHoverTooltips, ask.of(tooltip(view, service, state.selection.main.head, hover))] });
}

/** Says whether there was one to close. */
export function closeExplanation(view: EditorView): boolean {
  const isOpen = view.state.field(asked, false) != null || hasHoverTooltips(view.state);
  if (isOpen) view.dispatch({ effects: [closeHoverTooltips, ask.of(null)] });
  return isOpen;
}

/** Says whether the tooltip is too long for its box. */
function scroll(pages: number): boolean {
  const box = document.querySelector(".explanations");
  box?.scrollBy(0, pages * 0.8 * box.clientHeight);
  return box !== null && box.scrollHeight > box.clientHeight;
}

export function explanations(service: Service): Extension {
  const pointed = hoverTooltip(async (view, offset, side) => {
    const { state } = view;
    const hover = await hoverAt(state, service, side < 0 ? Math.max(0, offset - 1) : offset);
    return state.doc === view.state.doc && !view.state.field(asked) ? tooltip(view, service, offset, hover) : null;
  }, { hideOnChange: true });
  const explain = (view: EditorView): boolean => (void explainCursor(view, service), true);
  const keys = keymap.of([
    { key: "Mod-i", run: explain },
    { key: "F8", run: (view) => goToProblem(view, "next") && explain(view), shift: (view) => goToProblem(view, "previous") && explain(view) },
    { key: "Escape", run: closeExplanation },
    { key: "PageDown", run: () => scroll(1) },
    { key: "PageUp", run: () => scroll(-1) },
  ]);
  return [pointed, asked, keys, EditorView.focusChangeEffect.of((_, isFocused) => (isFocused ? null : ask.of(null)))];
}
