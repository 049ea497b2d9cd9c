"use strict";
/** @type {HTMLElement[]} Conclusions before their premises, wherever on the page they are drawn. */
const steps = Array.from(document.querySelectorAll(".step"), (_, n) => document.getElementById(`s${n}`));
const term = document.getElementById("term");
/** The steps' spans count bytes. */
const source = new TextEncoder().encode(term.textContent);
let current = 0;

/** @param {number} n @returns {number} */
const depth = (n) => Number(steps[n].dataset.depth);
/** @param {number} from @param {number} [to] @returns {string} */
const slice = (from, to) => new TextDecoder().decode(source.subarray(from, to));
/** @param {number} n @returns {number} The first step that is not a premise of step `n`. */
function after(n) {
  let next = n + 1;
  while (next < steps.length && depth(next) > depth(n)) next += 1;
  return next;
}

/** @param {number} n @returns {number} The step that step `n` is a premise of. */
function conclusionOf(n) {
  let parent = n;
  while (parent > 0 && depth(parent) >= depth(n)) parent -= 1;
  return parent;
}

/** @param {number} n @returns {boolean} */
const isFolded = (n) => steps[n].classList.contains("folded");
/** @param {number} n @returns {boolean} */
const isShown = (n) => steps[n].offsetParent !== null;

/** @param {number} n @param {boolean} scroll */
function select(n, scroll) {
  if (n < 0 || n >= steps.length) return;
  steps[current].classList.remove("current");
  current = n;
  const step = steps[n];
  step.classList.add("current");
  const [from, to] = [Number(step.dataset.from), Number(step.dataset.to)];
  const mark = document.createElement("mark");
  mark.textContent = slice(from, to);
  term.replaceChildren(slice(0, from), mark, slice(to));
  mark.scrollIntoView({ block: "nearest" });
  for (const card of document.querySelectorAll("figure")) card.hidden = card.dataset.rule !== step.dataset.rule;
  document.getElementById("story").replaceChildren(step.querySelector(":scope > template").content.cloneNode(true));
  if (scroll) step.querySelector(":scope > .judgment").scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** Folding a step also hides the named sub-derivations above it. @param {number} n */
function fold(n) {
  const folded = steps[n].classList.toggle("folded");
  steps[n].querySelector(":scope > .rule").setAttribute("aria-expanded", String(!folded));
  let hiddenUntil = 0;
  steps.forEach((step, other) => {
    if (step.parentElement.tagName === "SECTION") step.parentElement.hidden = other < hiddenUntil;
    if (other >= hiddenUntil && isFolded(other)) hiddenUntil = after(other);
  });
  select(n, true);
}

function back() {
  let previous = current - 1;
  while (previous > 0 && !isShown(previous)) previous -= 1;
  select(previous, true);
}

function switchTheme() {
  const style = document.documentElement.style;
  const dark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = dark ? "light" : "dark";
}

/** @type {Record<string, () => void>} */
const keys = {
  ArrowRight: () => select(isFolded(current) ? after(current) : current + 1, true),
  ArrowLeft: back,
  ArrowDown: () => select(after(current), true),
  ArrowUp: () => select(conclusionOf(current), true),
  Home: () => select(0, true),
  Enter: () => fold(current),
  t: switchTheme,
};
// Presentation remotes send these.
Object.assign(keys, { " ": keys.ArrowRight, PageDown: keys.ArrowRight, PageUp: back });

document.addEventListener("keydown", (event) => {
  const activatesControl = event.key === "Enter" && event.target.matches("a, button:focus-visible");
  if (!Object.hasOwn(keys, event.key) || activatesControl || event.ctrlKey || event.altKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
});
steps.forEach((step, n) => {
  // Not `mouseover`: scrolling under a resting pointer must not take the selection from the keys.
  step.querySelector(":scope > .judgment").addEventListener("mousemove", () => n === current || select(n, false));
  step.querySelector(":scope > .rule").addEventListener("click", (event) => {
    if (event.detail > 0) event.currentTarget.blur();
    fold(n);
  });
});
for (const link of document.querySelectorAll("a[data-step]")) {
  link.addEventListener("click", () => select(Number(link.dataset.step), false));
}
select(0, false);
