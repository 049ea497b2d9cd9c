// The menus that drop from a button.
import { button, byId, make } from "./dom.ts";

export interface Choice {
  label: string;
  detail?: string;
  choose: () => void;
}

/** `choices` is asked each time that the menu opens. A string among them is a heading. */
export function menu(id: string, choices: () => (Choice | string)[]): void {
  const [opener, list] = [byId(id, HTMLButtonElement), make("div", "menu")];
  list.popover = "auto";
  opener.after(list);
  opener.popoverTargetElement = list;

  const row = (choice: Choice | string): HTMLElement => {
    if (typeof choice === "string") return make("h3", "", choice);
    const element = button(choice.label, () => {
      list.hidePopover();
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
