// Where the keyboard is. A space or Enter presses whatever button has the focus, so a button gets it
// only when the user moves there by keys, and gives it back to the pane that they were working in.
import { byId } from "./dom.ts";

/** Two presses within this many milliseconds and pixels are one double click. */
const DOUBLE = { milliseconds: 500, pixels: 8 };
const PANES = ".cm-content, #tree, #results, #transcript";
const CONTROLS = "button, summary, .switch label";

let latestPane: HTMLElement | undefined;
/** With the pane or the stepping button that it was in, or `undefined` for a button that acts once. */
let firstClick: { event: MouseEvent; place: HTMLElement | null | undefined } | undefined;

const closest = (target: EventTarget | null, selector: string): HTMLElement | null => (target instanceof Element ? target.closest(selector) : null);

/** On a phone, to focus an editor is to cover half the screen with a keyboard. */
const isTouchScreen = (): boolean => matchMedia("(pointer: coarse)").matches;

/** Puts the keyboard where the user was working, or in the editor if that pane is gone. */
export function returnFocus(): void {
  if (isTouchScreen() || document.querySelector("dialog[open]")) return;
  const pane = [latestPane, byId("editor").querySelector<HTMLElement>(".cm-content"), byId("tree")].find((it) => it?.checkVisibility());
  pane?.focus({ preventScroll: true });
}

/** Whether a key would mean nothing where the focus is, so that the derivation may have it. */
export function isSpare({ key, target }: KeyboardEvent): boolean {
  if (closest(target, ".cm-editor, #results, #marks, #transcript, #name, .menu, dialog")) return false;
  if (closest(target, "input")) return key.startsWith("Page");
  return !(closest(target, "button") && (key === " " || key === "Enter"));
}

/** Waits while a double click may be under way at or below the height `top`, so that nothing moves under it. */
export async function afterDoubleClick(top: number): Promise<void> {
  const left = firstClick && firstClick.event.clientY >= top ? firstClick.event.timeStamp + DOUBLE.milliseconds - performance.now() : 0;
  if (left > 0) await new Promise((wake) => setTimeout(wake, left));
}

/** A click can put something else under the pointer. The second of two counts only in the pane that the first was in. */
function ignoreSecondClicks(): void {
  let isSecond = false;
  const swallow = (event: MouseEvent): void => {
    if (!isSecond || event.detail === 0) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("mousedown", (event) => {
    const first = firstClick?.event;
    const distance = first ? Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY) : Infinity;
    const isDouble = distance < DOUBLE.pixels && event.timeStamp - (first?.timeStamp ?? 0) < DOUBLE.milliseconds;
    const place = closest(event.target, "button:not(.repeats)") ? undefined : closest(event.target, `button, ${PANES}`);
    isSecond = isDouble && (place === undefined || place !== firstClick?.place);
    if (!isDouble) firstClick = { event, place };
    swallow(event);
  }, true);
  addEventListener("click", swallow, true);
  addEventListener("keydown", () => { firstClick = undefined; }, true);
}

export function guardFocus(): void {
  ignoreSecondClicks();
  addEventListener("focusin", ({ target }) => { latestPane = closest(target, PANES) ?? latestPane; });
  addEventListener("mousedown", (event) => {
    // After a click in the derivation, the arrow keys and a presenter's remote should step.
    if (closest(event.target, "#derivation")) latestPane = byId("tree");
    if (closest(event.target, CONTROLS) && !isTouchScreen()) event.preventDefault();
  });
  addEventListener("click", ({ target, detail }) => {
    const active = document.activeElement;
    if (!closest(target, `${CONTROLS}, #tree`) || closest(target, "[aria-haspopup]") || closest(active, "#name")) return;
    // A button that is pressed by key keeps the focus, unless the press has taken it off the screen.
    if (detail > 0 || active === document.body || !active?.checkVisibility()) setTimeout(returnUnlessTaken);
  });
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.querySelector(".close")?.addEventListener("click", () => { dialog.close(); });
  }
}

/** What a click did may have given the focus to a field or a menu, which then keeps it. */
function returnUnlessTaken(): void {
  if (!closest(document.activeElement, "#name, :popover-open")) returnFocus();
}
