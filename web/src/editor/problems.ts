// Errors and warnings in the text: their underlines, and the way from one to the next.
import { type Diagnostic, forEachDiagnostic, linter, setDiagnostics } from "@codemirror/lint";
import type { EditorState, Extension } from "@codemirror/state";
import type { EditorView } from "@codemirror/view";
import { DiagnosticSeverity, type Diagnostic as ServerDiagnostic } from "vscode-languageserver-types";
import type { Failure } from "../protocol.ts";
import { spanOf } from "./places.ts";

/** `explanation.ts` has one tooltip for errors and types alike. */
export const underlines: Extension = linter(null, { tooltipFilter: () => null as unknown as Diagnostic[] });

/** In order, where the edits since have moved them. */
export function problemsOf(state: EditorState): Diagnostic[] {
  const problems: Diagnostic[] = [];
  forEachDiagnostic(state, (problem, from, to) => problems.push({ ...problem, from, to }));
  return problems;
}

export function problemsAt(state: EditorState, offset: number): Diagnostic[] {
  return problemsOf(state).filter(({ from, to }) => from <= offset && offset <= to);
}

/** The server begins no long evaluation, so what only that can show comes from the run's `failures`. */
export function showProblems(view: EditorView, found: ServerDiagnostic[], failures: Failure[]): void {
  const { doc } = view.state;
  const problems = found.map(({ range, message, severity }): Diagnostic => ({
    ...spanOf(doc, range),
    message: typeof message === "string" ? message : message.value,
    severity: severity === DiagnosticSeverity.Warning ? "warning" : "error",
  }));
  const errors = problems.filter((it) => it.severity === "error");
  for (const { lines, message } of failures.filter((it) => it.lines[1] <= doc.lines)) {
    const [from, to] = [doc.line(lines[0]).from, doc.line(lines[1]).to];
    if (!errors.some((it) => it.from <= to && from <= it.to)) problems.push({ from, to, message, severity: "error" });
  }
  view.dispatch(setDiagnostics(view.state, problems));
}

/** Moves the cursor to the next problem or the one before. It selects nothing, for the next key to replace. */
export function goToProblem(view: EditorView, direction: "next" | "previous"): boolean {
  const [starts, { head }] = [problemsOf(view.state).map((it) => it.from), view.state.selection.main];
  const anchor = direction === "next" ? (starts.find((it) => it > head) ?? starts[0]) : (starts.findLast((it) => it < head) ?? starts.at(-1));
  if (anchor !== undefined) view.dispatch({ selection: { anchor }, scrollIntoView: true });
  return anchor !== undefined;
}
