// What the server knows of a place: its type, and the changes that can be made there.
import type { ChangeSpec, EditorState } from "@codemirror/state";
import { isolateHistory } from "@codemirror/commands";
import type { EditorView } from "@codemirror/view";
import type { CodeAction, Hover } from "vscode-languageserver-types";
import { button, make, prose } from "../dom.ts";
import type { Service } from "../service.ts";
import { positionOf, rangeOf, spanOf } from "./places.ts";

/** Makes a change that the user did not type, as one step to undo. The cursor stays after what is put in at it. */
export function change(view: EditorView, spec: ChangeSpec): void {
  const changes = view.state.changes(spec);
  const selection = { anchor: changes.mapPos(view.state.selection.main.head, 1) };
  view.dispatch({ changes, selection, annotations: isolateHistory.of("full") });
}

export async function actionsAt(view: EditorView, service: Service, span: { from: number; to: number }, only: string[]): Promise<HTMLElement[]> {
  const { doc } = view.state;
  const actions = await service.ask<CodeAction[]>("textDocument/codeAction", { range: rangeOf(doc, span), context: { diagnostics: [], only } });
  return (actions ?? []).map(({ title, edit, kind }) => {
    const changes = Object.values(edit?.changes ?? {}).flat().map((it) => ({ ...spanOf(doc, it.range), insert: it.newText }));
    const apply = (): void => {
      if (view.state.doc === doc) change(view, changes);
      view.focus();
    };
    const element = button(make("span", "", ...prose(title)), apply, kind === "quickfix" ? "offer" : "");
    // A Tab out of the editor must not land on a button that edits.
    element.tabIndex = -1;
    return element;
  });
}

export function hoverAt({ doc }: EditorState, service: Service, offset: number): Promise<Hover | undefined> {
  return service.ask<Hover>("textDocument/hover", { position: positionOf(doc, offset) });
}

/** A cursor past the end of a term is about what it has just passed. */
export async function hoverAtCursor(state: EditorState, service: Service): Promise<Hover | undefined> {
  const { head } = state.selection.main;
  const { from } = state.doc.lineAt(head);
  const passed = state.sliceDoc(from, head).trimEnd();
  return (await hoverAt(state, service, head)) ?? (passed === "" ? undefined : hoverAt(state, service, from + passed.length - 1));
}
