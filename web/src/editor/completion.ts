// Completion and the Tab key, for the editor and the prompt. Tab completes or indents, and never moves
// the focus. CodeMirror lets it do that for two seconds after an Esc that closed nothing.
import { acceptCompletion, autocompletion, type Completion, completionStatus, selectedCompletion, startCompletion } from "@codemirror/autocomplete";
import { indentMore } from "@codemirror/commands";
import { type Extension, Prec } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";

export interface Offers {
  from: number;
  options: (Completion & { apply?: string })[];
}

/** Is given the text before the cursor, and whether the user asked for a list. */
export type Source = (before: string, isAsked: boolean) => Promise<Offers | undefined>;

const SYMBOL_NAME = /\\[A-Za-z]+$/;
const INDENT = "  ";

/** A cursor at the end of what is replaced stays at the end. */
function replace(view: EditorView, from: number, to: number, insert: string): void {
  const changes = view.state.changes({ from, to, insert });
  view.dispatch({ changes, selection: view.state.selection.map(changes, 1), userEvent: "input.complete" });
}

export function completion(source: Source, when: "as you type" | "on Tab"): Extension {
  async function complete(view: EditorView, before: string, isListed: boolean): Promise<void> {
    const { from, options } = (await source(before, isListed)) ?? { from: 0, options: [] };
    const chosen = options.find((it) => it.label === before.slice(from)) ?? options[0];
    // More may have been typed meanwhile, which is no reason to drop the symbol.
    if (view.state.sliceDoc(0, before.length) !== before) return;
    if (!chosen) {
      if (when === "as you type") replace(view, before.length, before.length, INDENT);
    } else if (isListed || when === "as you type" || options.length === 1) {
      replace(view, from, before.length, chosen.apply ?? chosen.label);
    } else {
      startCompletion(view);
    }
  }

  function tab(view: EditorView): boolean {
    const { state } = view;
    if (selectedCompletion(state) && acceptCompletion(view)) return true;
    if (!state.selection.main.empty) return indentMore(view);
    const [before, status] = [state.sliceDoc(0, state.selection.main.head), completionStatus(state)];
    // Just after a letter the list is being made again, and Tab must do what it would a moment later.
    const isInWord = /\S/.test(before.slice(-1)) && (status === "pending" || when === "on Tab");
    if (status === "active" || isInWord || SYMBOL_NAME.test(before.slice(-20))) {
      void complete(view, before, status === "active" || (status === "pending" && when === "on Tab"));
    } else {
      replace(view, before.length, before.length, INDENT);
    }
    return true;
  }

  const list = autocompletion({
    override: [
      async ({ state, pos, explicit }) => {
        const offers = await source(state.sliceDoc(0, pos), explicit);
        return offers ? { ...offers, filter: false } : null;
      },
    ],
    activateOnTyping: when === "as you type",
    // Enter must end the line `\f`, and not make it `∀`.
    selectOnOpen: false,
    interactionDelay: 0,
    icons: false,
  });
  return [list, Prec.high(keymap.of([{ key: "Tab", run: tab }]))];
}
