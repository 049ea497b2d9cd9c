// The switch for subtyping. The setting is a line of the file, so a link or a download carries it too.
import { byId } from "./dom.ts";

const SETTING = /^[ \t]*:set[ \t]+subtyping[ \t]+(on|off)[ \t]*(;[ \t]*)?(--.*)?(\n|$)/gm;
/** Comments at the top that stand apart are about the whole file, and a saved file is known by its first line. */
const PREAMBLE = /^(--.*\n)+[ \t]*\n/;

function isOn(text: string): boolean {
  return [...text.matchAll(SETTING)].at(-1)?.[1] === "on";
}

function switched(text: string): string {
  // A comment on such a line is the user's.
  const without = text.replace(SETTING, (...[, , , comment, end]: (string | undefined)[]) => (comment ? comment + (end ?? "") : ""));
  if (isOn(text)) return without;
  const preamble = PREAMBLE.exec(without)?.[0] ?? "";
  const rest = without.slice(preamble.length);
  // Lines that are indented further than this one would go on with it.
  const indent = /^[ \t]*(?=\S)/m.exec(rest)?.[0] ?? "";
  return `${preamble}${indent}:set subtyping on\n${rest}`;
}

export class SubtypingSwitch {
  private readonly button = byId("subtyping");

  constructor(editor: { text: string; rewrite: (text: string) => void }) {
    this.button.addEventListener("click", () => { editor.rewrite(switched(editor.text)); });
  }

  follow(text: string): void {
    this.button.setAttribute("aria-checked", String(isOn(text)));
  }
}
