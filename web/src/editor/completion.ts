// Completion, and symbols by Tab, for the editor and the prompt.
import { acceptCompletion, autocompletion, type Completion, completionStatus, selectedCompletion, startCompletion } from "@codemirror/autocomplete";
import { type Extension, Prec } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";

export interface Offers {
  from: number;
  options: (Completion & { apply?: string })[];
}

/** Is given the text before the cursor. */
type Source = (before: string, isAsked: boolean) => Promise<Offers | undefined>;

const SYMBOL_NAME = /\\[A-Za-z]+$/;

export function completion(source: Source, when: "as you type" | "on Tab"): Extension {
  /** The text at which Tab last found nothing. */
  let fruitless: string | undefined;

  async function complete(view: EditorView, before: string, takesFirst: boolean): Promise<void> {
    const { from, options } = (await source(before, true)) ?? { from: 0, options: [] };
    const chosen = options.find((it) => it.label === before.slice(from)) ?? options[0];
    fruitless = chosen ? undefined : before;
    // More may have been typed meanwhile, which is no reason to drop the symbol.
    if (!chosen || view.state.sliceDoc(0, before.length) !== before) return;
    if (takesFirst || options.length === 1) {
      view.dispatch({ changes: { from, to: before.length, insert: chosen.apply ?? chosen.label }, userEvent: "input.complete" });
    } else {
      startCompletion(view);
    }
  }

  /** With nothing to complete, Tab moves on, so the keyboard is never trapped. */
  function tab(view: EditorView): boolean {
    if (selectedCompletion(view.state)) return acceptCompletion(view);
    const before = view.state.sliceDoc(0, view.state.selection.main.head);
    const word = before.slice(-100);
    const takesFirst = completionStatus(view.state) === "active" || (when === "as you type" && SYMBOL_NAME.test(word));
    if (before === fruitless || (!takesFirst && !(when === "on Tab" && /\S$/.test(word)))) {
      fruitless = undefined;
      return false;
    }
    void complete(view, before, takesFirst);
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
