// The switch for subtyping. The setting is a line of the file, so a link or a download carries it too.
import { byId } from "./dom.ts";
import { notify } from "./notices.ts";

const SETTING = /^[ \t]*:set[ \t]+subtyping[ \t]+(on|off)[ \t]*(?:;[ \t]*)?(--.*)?(\n|$)/gm;
/** Comments at the top that stand apart are about the whole file, and a saved file is known by its first line. */
const PREAMBLE = /^(--.*\n)+[ \t]*\n/;

const settingsIn = (text: string): RegExpExecArray[] => [...text.matchAll(SETTING)];
const saysOn = (text: string): boolean => settingsIn(text).at(-1)?.[1] === "on";

/** For a text with at most one setting. */
function switched(text: string): string {
  const [setting] = settingsIn(text);
  if (setting?.[1] === "off") return text.replace(SETTING, (line) => line.replace("off", "on"));
  // A comment on the line is the user's.
  if (setting) return text.replace(SETTING, () => (setting[2] ? setting[2] + (setting[3] ?? "") : ""));
  const preamble = PREAMBLE.exec(text)?.[0] ?? "";
  const rest = text.slice(preamble.length);
  // Lines that are indented further than this one would go on with it.
  const indent = /^[ \t]*(?=\S)/m.exec(rest)?.[0] ?? "";
  return `${preamble}${indent}:set subtyping on\n${rest}`;
}

export class SubtypingSwitch {
  private readonly button = byId("subtyping");
  private isWrittenOn = false;
  private isOn = false;

  constructor(private readonly editor: { text: string; rewrite: (text: string) => void }) {
    this.button.addEventListener("click", () => { this.press(); });
  }

  /** Goes by the text, until a run tells better. */
  follow(text: string): void {
    if (saysOn(text) !== this.isWrittenOn) this.show((this.isWrittenOn = saysOn(text)));
  }

  show(isOn: boolean): void {
    this.isOn = isOn;
    this.button.setAttribute("aria-checked", String(isOn));
  }

  /** It edits only where one line decides the matter. */
  private press(): void {
    const { text } = this.editor;
    if (settingsIn(text).length > 1) notify("This file has several `:set subtyping` lines, so the switch leaves them to you.");
    else if (this.isOn !== saysOn(text)) notify(`Subtyping is ${this.isOn ? "on" : "off"} for a reason that the switch cannot change, such as a file that this one loads.`);
    else this.editor.rewrite(switched(text));
  }
}
