// The menus that drop from a button.
import { button, byId, make } from "./dom.ts";
import { returnFocus } from "./focus.ts";

export type Choice = { label: string; detail?: string; choose: () => void } | { heading: string } | { note: string };

/** `choices` is asked each time that the menu opens. */
export function menu(id: string, choices: () => Choice[]): void {
  const [opener, list] = [byId(id, HTMLButtonElement), make("div", "menu")];
  list.popover = "auto";
  opener.after(list);
  opener.popoverTargetElement = list;
  opener.ariaHasPopup = "true";

  const row = (choice: Choice): HTMLElement => {
    if ("heading" in choice) return make("h3", "", choice.heading);
    if ("note" in choice) return make("p", "note", choice.note);
    const element = button(choice.label, () => {
      list.hidePopover();
      returnFocus();
      choice.choose();
    });
    if (choice.detail) element.append(" ", make("small", "", choice.detail));
    return element;
  };
  list.addEventListener("beforetoggle", (event) => {
    if (event.newState !== "open") return;
    list.replaceChildren(...choices().map(row));
    list.querySelector("button")?.setAttribute("autofocus", "");
    const { top, bottom, right } = opener.getBoundingClientRect();
    const opensUp = top > innerHeight / 2;
    list.style.setProperty("--right", `${String(innerWidth - right)}px`);
    list.style.setProperty("--taken", `${String(opensUp ? innerHeight - top : bottom)}px`);
    list.classList.toggle("up", opensUp);
  });
  list.addEventListener("keydown", (event) => {
    // Whoever types a word has lost track of the menu, and its next space must not choose from it.
    if (/^\S$/u.test(event.key) && !event.ctrlKey && !event.metaKey) {
      list.hidePopover();
      returnFocus();
    }
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const rows = [...list.querySelectorAll("button")];
    rows.at((rows.findIndex((it) => it === document.activeElement) + step) % rows.length)?.focus();
  });
  list.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget instanceof Node && relatedTarget !== opener && !list.contains(relatedTarget)) list.hidePopover();
  });
}
