// What an exported page and the playground share. It is JavaScript so that `cargo` can embed it as it is.

/**
 * Lets a reader select and fold the steps of a derivation.
 * @param {{ tree: Element, cards: Element, story: Element }} parts
 * @param {(step: HTMLElement, n: number) => void} onSelect
 * @returns {{
 *   select: (n: number, scroll: boolean) => void,
 *   fold: (n: number) => void,
 *   press: (event: KeyboardEvent) => void,
 *   place: () => { step: number, folded: number[] },
 * }}
 */
export function walk({ tree, cards, story }, onSelect) {
  /** @param {Element} step @returns {number} */
  const numberOf = (step) => Number(step.id.slice(1));
  /** Conclusions before their premises, wherever on the page they are drawn. */
  const steps = Array.from(/** @type {NodeListOf<HTMLElement>} */ (tree.querySelectorAll(".step")));
  steps.sort((left, right) => numberOf(left) - numberOf(right));
  /** The step that is shown. Pointing at another shows that for a while, and leaves the chosen one. */
  let current = 0;
  let chosen = 0;

  /** @param {number} n @returns {number} */
  const depth = (n) => Number(steps[n]?.dataset.depth);
  /** @param {number} n @param {string} selector @returns {HTMLElement | null | undefined} */
  const part = (n, selector) => steps[n]?.querySelector(`:scope > ${selector}`);
  /** @param {number} n @returns {boolean} */
  const isFolded = (n) => steps[n]?.classList.contains("folded") ?? false;

  /** @param {number} n @returns {number} The first step that is not a premise of step `n`. */
  function after(n) {
    let next = n + 1;
    while (depth(next) > depth(n)) next += 1;
    return next;
  }

  /** @param {number} n @returns {number} The step that step `n` is a premise of. */
  function conclusionOf(n) {
    let parent = n;
    while (parent > 0 && depth(parent) >= depth(n)) parent -= 1;
    return parent;
  }

  /** @param {number} n @returns {void} */
  function show(n) {
    const [step, template] = [steps[n], part(n, "template")];
    if (!step || !(template instanceof HTMLTemplateElement)) return;
    steps[current]?.classList.remove("current");
    current = n;
    step.classList.add("current");
    for (const card of cards.querySelectorAll("figure")) card.hidden = card.dataset.rule !== step.dataset.rule;
    story.replaceChildren(template.content.cloneNode(true));
    onSelect(step, n);
  }

  /** @param {number} n @param {boolean} scroll @returns {void} */
  function select(n, scroll) {
    show(n);
    chosen = current;
    if (scroll) part(n, ".judgment")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Folding a step also hides the named sub-derivations above it. @param {number} n @returns {void} */
  function fold(n) {
    steps[n]?.classList.toggle("folded");
    part(n, ".rule")?.setAttribute("aria-expanded", String(!isFolded(n)));
    let hiddenUntil = 0;
    steps.forEach((step, other) => {
      if (step.parentElement?.tagName === "SECTION") step.parentElement.hidden = other < hiddenUntil;
      if (other >= hiddenUntil && isFolded(other)) hiddenUntil = after(other);
    });
    select(n, true);
  }

  /** @returns {void} */
  function forward() {
    select(isFolded(current) ? after(current) : current + 1, true);
  }

  /** @returns {void} */
  function back() {
    let previous = current - 1;
    while (previous > 0 && !steps[previous]?.offsetParent) previous -= 1;
    select(previous, true);
  }

  /** @type {Record<string, (() => void) | undefined>} */
  const keys = {
    ArrowRight: forward,
    ArrowLeft: back,
    ArrowDown: () => { select(after(current), true); },
    ArrowUp: () => { select(conclusionOf(current), true); },
    Home: () => { select(0, true); },
    Enter: () => { fold(current); },
    // Presentation remotes send these.
    " ": forward,
    PageDown: forward,
    PageUp: back,
  };

  /** @param {KeyboardEvent} event @returns {void} */
  function press(event) {
    const isOnControl = event.target instanceof Element && event.target.matches("a, button:focus-visible");
    const action = event.key === "Enter" && isOnControl ? undefined : keys[event.key];
    if (!action || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    action();
  }

  steps.forEach((_, n) => {
    // Not `mouseover`: scrolling under a resting pointer must not take the selection from the keys.
    part(n, ".judgment")?.addEventListener("mousemove", () => { if (n !== current) show(n); });
    part(n, ".judgment")?.addEventListener("mouseleave", () => { if (current !== chosen) show(chosen); });
    part(n, ".judgment")?.addEventListener("click", () => { select(n, false); });
    part(n, ".rule")?.addEventListener("click", (event) => {
      if (event.detail > 0) part(n, ".rule")?.blur();
      fold(n);
    });
  });
  for (const link of tree.querySelectorAll("a")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      select(Number(link.dataset.step), true);
    });
  }
  /** @returns {{ step: number, folded: number[] }} */
  const place = () => ({ step: chosen, folded: steps.map(numberOf).filter(isFolded) });
  return { select, fold, press, place };
}

/** @returns {void} */
export function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}
