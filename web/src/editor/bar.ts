// The bar under the editor: the type and the error at the cursor, and what can be done there.
import type { EditorView } from "@codemirror/view";
import type { MarkupContent } from "vscode-languageserver-types";
import { byId, make, prose } from "../dom.ts";
import { afterDoubleClick } from "../focus.ts";
import type { Service } from "../service.ts";
import { actionsAt, hoverAtCursor } from "./advice.ts";
import { rendered } from "./markdown.ts";
import { positionOf } from "./places.ts";
import { problemsAt, problemsOf } from "./problems.ts";

/** Splits `term : type`. Either may have more colons, but a type only in the braces of a record. */
function termAndType(signature: string): [string, string] {
  let depth = 0;
  for (const { 0: found, index } of [...signature.matchAll(/[{}]| : /g)].reverse()) {
    if (found === " : " && depth === 0) return [signature.slice(0, index), signature.slice(index)];
    depth += { "}": 1, "{": -1 }[found] ?? 0;
  }
  return ["", signature];
}

export class Bar {
  private readonly actions = byId("actions");

  constructor(
    private readonly view: EditorView,
    private readonly service: Service,
  ) {
    this.actions.addEventListener("keydown", (event) => { this.press(event); });
  }

  async redraw(): Promise<void> {
    const { view, service } = this;
    const { state } = view;
    const { main } = state.selection;
    const [hover, actions] = await Promise.all([hoverAtCursor(state, service), actionsAt(view, service, main, ["quickfix", "refactor", "source"])]);
    const line = state.doc.lineAt(main.head);
    const syntaxError = hover || line.text.trim() === "" ? undefined : await service.syntaxErrorNear(positionOf(state.doc, main.head));
    // An error or an action makes the bar taller, by up to two fifths of its pane.
    const { top, height } = byId("source").getBoundingClientRect();
    if (actions.length > 0 || syntaxError || problemsOf(state).length > 0) await afterDoubleClick(top + 0.55 * height);
    if (state.doc !== view.state.doc || !main.eq(view.state.selection.main)) return;

    const problem = problemsAt(view.state, main.head).at(-1) ?? problemsOf(view.state).find((it) => it.from <= line.to && line.from <= it.to);
    const message = problem?.message.replace(/\n.*/s, "") ?? syntaxError ?? "";
    byId("error-at-cursor").replaceChildren(...prose(message));
    byId("error-at-cursor").className = problem?.severity === "warning" ? "warning" : "bad";
    byId("error-at-cursor").hidden = message === "";

    const [term, type] = termAndType((hover && rendered(hover.contents as MarkupContent).firstElementChild?.textContent) ?? "");
    const advice = make("span", "", message === "" ? "Put the cursor in a term to see its type." : "");
    byId("at-cursor").replaceChildren(...(hover ? [make("code", "term", term), make("code", "type", type)] : [advice]));
    // A button that has the focus stays, and while it has, the text cannot have changed.
    if (!this.actions.contains(document.activeElement)) this.actions.replaceChildren(...actions);
  }

  clearActions(): void {
    this.actions.replaceChildren();
  }

  async focusActions(): Promise<void> {
    const { doc } = this.view.state;
    await this.redraw();
    if (doc === this.view.state.doc) this.actions.querySelector("button")?.focus();
  }

  /** The arrows and Tab choose an action, and Enter takes it. Any other key is back in the editor. */
  private press(event: KeyboardEvent): void {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1, Tab: event.shiftKey ? -1 : 1 }[event.key];
    const buttons = [...this.actions.querySelectorAll("button")];
    if (step !== undefined || event.key === "Escape") event.preventDefault();
    if (step !== undefined) buttons.at((buttons.findIndex((it) => it === event.target) + step) % buttons.length)?.focus();
    else if (!["Enter", "Shift", "Control", "Meta", "Alt"].includes(event.key)) this.view.focus();
  }
}
