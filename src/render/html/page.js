import { switchTheme, walk } from "./walk.js";

/** @param {string} selector @returns {Element} */
const find = (selector) => /** @type {Element} */ (document.querySelector(selector));
const term = find("#term");
/** The steps' spans count bytes. */
const source = new TextEncoder().encode(term.textContent);

/** @param {number} from @param {number} [to] @returns {string} */
const slice = (from, to) => new TextDecoder().decode(source.subarray(from, to));

const { select, press } = walk({ tree: find(".tree"), cards: find(".cards"), story: find("#story") }, (step) => {
  const [from, to] = [Number(step.dataset.from), Number(step.dataset.to)];
  const mark = document.createElement("mark");
  mark.textContent = slice(from, to);
  term.replaceChildren(slice(0, from), mark, slice(to));
  mark.scrollIntoView({ block: "nearest" });
});

document.addEventListener("keydown", (event) => {
  if (event.key === "t" && !event.ctrlKey && !event.altKey && !event.metaKey) switchTheme();
  else press(event);
});
select(0, false);
