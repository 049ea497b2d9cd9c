// Small tools for the page. Text goes in as text: nothing here reads a string as markup.

export function make<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className = "", ...children: (Node | string)[]): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function button(label: Node | string, action: () => void, className = ""): HTMLButtonElement {
  const element = make("button", className, label);
  element.type = "button";
  element.addEventListener("click", action);
  return element;
}

export function byId(id: string): HTMLElement;
export function byId<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind;
export function byId(id: string, kind: new () => HTMLElement = HTMLElement): HTMLElement {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`the page has no #${id}`);
  return element;
}

/** A sentence, with what stands between backticks set as code. */
export function prose(text: string): (Node | string)[] {
  return text.split("`").map((piece, n) => (n % 2 === 0 ? piece : make("code", "", piece)));
}

/** How many characters of its font fit across an element, less a `margin` of them. */
export function columnsOf(element: HTMLElement, margin: number): number {
  const ruler = make("span", "ruler");
  document.body.append(ruler);
  ruler.style.fontSize = getComputedStyle(element).fontSize;
  const [character, width] = [ruler.getBoundingClientRect().width / 100, element.clientWidth || document.body.clientWidth];
  ruler.remove();
  return Math.max(0, Math.floor(width / character) - margin);
}

/** Runs `action` once the calls have paused. */
export function debounced(milliseconds: number, action: () => void): () => void {
  let timer: number | undefined;
  return () => {
    clearTimeout(timer);
    timer = window.setTimeout(action, milliseconds);
  };
}
