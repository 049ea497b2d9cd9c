// Errors, hovers and quick fixes, and the bar that offers them without a pointer.
import { type Diagnostic, forEachDiagnostic, setDiagnostics } from "@codemirror/lint";
import type { Extension } from "@codemirror/state";
import { type EditorView, hoverTooltip } from "@codemirror/view";
import { type CodeAction, DiagnosticSeverity, type Hover, type MarkupContent, type Diagnostic as Problem } from "vscode-languageserver-types";
import { button, byId, make, prose } from "../dom.ts";
import type { Service } from "../service.ts";
import { rendered } from "./markdown.ts";
import { positionOf, rangeOf, spanOf } from "./places.ts";

async function actionsAt(view: EditorView, service: Service, span: { from: number; to: number }, only: string[]): Promise<HTMLElement[]> {
  const { doc } = view.state;
  const actions = await service.ask<CodeAction[]>("textDocument/codeAction", { range: rangeOf(doc, span), context: { diagnostics: [], only } });
  return (actions ?? []).map(({ title, edit, kind }) => {
    const changes = Object.values(edit?.changes ?? {}).flat().map((it) => ({ ...spanOf(doc, it.range), insert: it.newText }));
    const apply = (): void => {
      if (view.state.doc === doc) view.dispatch({ changes, userEvent: "input.fix" });
      view.focus();
    };
    return button(make("span", "", ...prose(title)), apply, kind === "quickfix" ? "offer" : "");
  });
}

async function hoverAt(view: EditorView, service: Service, offset: number): Promise<Hover | undefined> {
  return service.ask<Hover>("textDocument/hover", { position: positionOf(view.state.doc, offset) });
}

export function hovers(service: Service): Extension {
  return hoverTooltip(async (view, offset, side) => {
    const { doc } = view.state;
    const hover = await hoverAt(view, service, side < 0 ? Math.max(0, offset - 1) : offset);
    if (!hover?.range || doc !== view.state.doc) return null;
    const { from, to } = spanOf(view.state.doc, hover.range);
    // A tooltip lasts while the pointer is in its range, and a large term's parts have their own.
    const word = view.state.wordAt(offset) ?? { from: offset, to: offset };
    const dom = rendered(hover.contents as MarkupContent);
    return { pos: Math.min(offset, Math.max(from, word.from)), end: Math.max(offset, Math.min(to, word.to)), create: () => ({ dom }) };
  }, { hideOnChange: true });
}

export function showProblems(view: EditorView, service: Service, problems: Problem[]): void {
  const { doc } = view.state;
  const diagnostic = (problem: Problem): Diagnostic => {
    const [span, message] = [spanOf(doc, problem.range), typeof problem.message === "string" ? problem.message : problem.message.value];
    const renderMessage = (): HTMLElement => {
      const [lines, fixes] = [message.split("\n").map((it) => make("p", "", ...prose(it))), make("div", "actions")];
      if (view.state.doc === doc) void actionsAt(view, service, span, ["quickfix"]).then((it) => { fixes.append(...it); });
      return make("div", "explanation", ...lines, fixes);
    };
    return { ...span, message, renderMessage, severity: problem.severity === DiagnosticSeverity.Warning ? "warning" : "error" };
  };
  view.dispatch(setDiagnostics(view.state, problems.map(diagnostic)));
}

/** Shows the error or the type at the cursor, and what can be done there. */
export async function redrawBar(view: EditorView, service: Service): Promise<void> {
  const { doc, selection } = view.state;
  const { head } = selection.main;
  const [hover, actions] = await Promise.all([hoverAt(view, service, head), actionsAt(view, service, selection.main, ["quickfix", "refactor", "source"])]);
  if (doc !== view.state.doc || head !== view.state.selection.main.head) return;
  let words = make("code", "", (hover && rendered(hover.contents as MarkupContent).firstElementChild?.textContent) ?? "");
  forEachDiagnostic(view.state, ({ message }, from, to) => {
    if (from <= head && head <= to) words = make("span", "bad", ...prose(message.replace(/\n.*/s, "")));
  });
  byId("at-cursor").replaceChildren(words);
  // A button that has the focus stays, and while it has, the text cannot have changed.
  if (!byId("actions").contains(document.activeElement)) byId("actions").replaceChildren(...actions);
}
