// Replies as elements, for the results and the prompt alike.
import { button, make, prose } from "./dom.ts";
import { download } from "./notices.ts";
import type { News, Paragraph } from "./protocol.ts";

const ESCAPE = "\u001b[";

/** Each ANSI code becomes a class, such as `a31` for red. */
function coloured(text: string): HTMLElement {
  const [first = "", ...runs] = text.trimEnd().split(ESCAPE);
  const element = make("pre", "", first);
  let classes = "";
  for (const run of runs) {
    const [, codes = "", rest = run] = /^([\d;]*)m(.*)$/s.exec(run) ?? [];
    for (const code of codes.split(";")) classes = Number(code) === 0 ? "" : `${classes} a${code}`;
    if (rest) element.append(classes ? make("span", classes, rest) : rest);
  }
  return element;
}

function paragraph({ kind, text }: Paragraph): HTMLElement {
  if (kind === "example") return Object.assign(make("button", "example", text), { title: "Run this at the prompt" });
  return kind === "lines" ? coloured(text) : make(kind === "heading" ? "h3" : "p", "", ...prose(text));
}

/** `undefined` for news that is not for reading. */
export function shown(news: News): HTMLElement | undefined {
  switch (news.kind) {
    case "reply":
      return make("div", `reply ${news.ok ? "" : "failed"} ${news.isDeclaration ? "declared" : ""}`, ...news.paragraphs.map(paragraph));
    case "note":
      return note(news.text);
    case "written":
      return make("div", "reply", button(`Download ${news.name}`, () => { download(news.name, news.text); }, "offer"));
    default:
      return undefined;
  }
}

export function note(text: string): HTMLElement {
  return make("div", "reply", make("p", "note", ...prose(text)));
}
