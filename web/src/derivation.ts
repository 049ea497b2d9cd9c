// The derivation of the application under the cursor.
import { walk } from "../../src/render/html/walk.js";
import { byId, columnsOf, make, prose } from "./dom.ts";
import type { Editor } from "./editor/editor.ts";
import { isSpare } from "./focus.ts";
import { menu } from "./menu.ts";
import { download, notify } from "./notices.ts";
import type { Derived, Detail, Format } from "./protocol.ts";
import type { Question, Service } from "./service.ts";

const MARGIN = 4;

const EXPORTS: [label: string, format: Format, name: string][] = [
  ["Web page", "html", "derivation.html"],
  ["LaTeX", "latex", "derivation.tex"],
  ["Beamer slides", "slides", "slides.tex"],
  ["Typst", "typst", "derivation.typ"],
  ["Plain text", "text", "derivation.txt"],
  ["JSON", "json", "derivation.json"],
];

type Walker = ReturnType<typeof walk>;
type Place = ReturnType<Walker["place"]>;

export type Size = "closed" | "open" | "large";

export class DerivationPane {
  private sizeBeforeLesson: Size | undefined;
  private readonly parts = { tree: byId("tree"), cards: byId("cards"), story: byId("story") };
  private readonly strategies = [...byId("strategies").querySelectorAll("input")];
  private question: Question = { strategy: null, detail: "brief", wider: 0 };
  private widenedAt = "";
  private shown: Derived | undefined;
  /** All that the shown derivation depends on, but for the width that it is laid out in. */
  private subject = "";
  private walker: Walker | undefined;
  private asked = 0;

  constructor(
    private readonly service: Service,
    private readonly editor: Editor,
  ) {
    for (const input of this.strategies) {
      input.addEventListener("change", () => { this.ask({ strategy: input.value === this.shown?.own ? null : input.value }); });
    }
    for (const input of byId("details").querySelectorAll("input")) {
      input.addEventListener("change", () => { this.ask({ detail: input.value as Detail }); });
    }
    addEventListener("keydown", (event) => {
      if (this.size !== "closed" && !event.defaultPrevented && isSpare(event)) this.walker?.press(event);
    });
    for (const [id, key] of [["back", "ArrowLeft"], ["forward", "ArrowRight"]] as const) {
      byId(id).addEventListener("click", () => this.walker?.press(new KeyboardEvent("keydown", { key })));
    }
    new ResizeObserver(() => this.parts.tree.querySelector(".current > .judgment")?.scrollIntoView({ block: "nearest", inline: "nearest" })).observe(this.parts.tree);
    byId("widen").addEventListener("click", () => {
      if (!this.shown?.part) return;
      this.widenedAt = JSON.stringify(this.editor.cursor);
      this.ask({ wider: this.question.wider + 1 });
    });
    byId("fold-pane").addEventListener("click", () => { this.resize(this.size === "closed" ? "open" : "closed"); });
    byId("enlarge").addEventListener("click", () => { this.resize(this.size === "large" ? "open" : "large"); });
    menu("export", () => EXPORTS.map(([label, format, name]) => ({ label, detail: name, choose: () => void this.export(format, name) })));
  }

  get size(): Size {
    return document.body.dataset.derivation as Size;
  }

  resize(size: Size): void {
    document.body.dataset.derivation = size;
    byId("fold-pane").ariaExpanded = String(size !== "closed");
    byId("enlarge").ariaPressed = String(size === "large");
    if (size === "closed") this.editor.light(undefined);
    void this.refresh();
  }

  /** A lesson needs the room, and gives it back when it is left. */
  giveWay(isLessonOpen: boolean): void {
    if (isLessonOpen) {
      this.sizeBeforeLesson = this.size;
      this.resize("closed");
    } else if (this.size === "closed" && this.sizeBeforeLesson) {
      this.resize(this.sizeBeforeLesson);
    }
  }

  makeRoomForEditor(): void {
    if (this.size === "large") this.resize("open");
  }

  /** A new file starts under its own strategy. */
  reset(): void {
    if (!byId("editor").checkVisibility()) this.makeRoomForEditor();
    this.ask({ strategy: null, wider: 0 });
  }

  async refresh(): Promise<void> {
    const [asked, { text }] = [(this.asked += 1), this.editor];
    if (this.size === "closed") return;
    if (JSON.stringify(this.editor.cursor) !== this.widenedAt) this.question.wider = 0;
    const derived = await this.service.derive(this.editor.cursor, this.question, columnsOf(this.parts.tree, MARGIN));
    const syntaxError = derived ? undefined : await this.service.syntaxErrorNear(this.editor.cursor);
    if (asked !== this.asked || text !== this.editor.text) return;
    // Folds and the selected step outlast a move of the cursor within one term, and a new layout.
    const subject = JSON.stringify([text, this.question.detail, derived?.strategy, derived?.ranges]);
    const place = subject === this.subject ? this.walker?.place() : undefined;
    this.subject = subject;
    if (!derived) this.showNothing(syntaxError);
    else if (!place || JSON.stringify(derived) !== JSON.stringify(this.shown)) this.show(derived, place);
  }

  private ask(change: Partial<Question>): void {
    this.question = { ...this.question, ...change };
    void this.refresh();
  }

  private showNothing(syntaxError: string | undefined): void {
    const { tree, cards, story } = this.parts;
    this.showRulings(undefined);
    for (const part of [cards, story, byId("verdict")]) part.replaceChildren();
    const words = syntaxError === undefined ? "Put the cursor on a term to see its derivation." : `No derivation, for there is a ${syntaxError}`;
    tree.replaceChildren(make("p", "note", ...prose(words)));
  }

  private showRulings(derived: Derived | undefined): void {
    [this.shown, this.walker] = [derived, undefined];
    this.editor.light(undefined);
    byId("derivation").classList.toggle("empty", !derived);
    byId("widen").ariaDisabled = String(!derived?.part);
    for (const input of this.strategies) {
      const ruling = derived?.rulings.find((it) => it.strategy === input.value);
      if (derived) input.checked = input.value === derived.strategy;
      const verdict = ruling ? make("span", ruling.ok ? "good" : "bad", ruling.ok ? "✓" : "✗") : "";
      input.parentElement?.querySelector("output")?.replaceChildren(verdict);
    }
    const ruling = derived?.rulings.find((it) => it.strategy === derived.strategy);
    if (!derived || !ruling) return;
    // The reason may be about another part.
    const [lead, whole, reason] = derived.part === null ? ["", "it", `: ${ruling.text}`] : [`This is the part \`${derived.part}\`; `, "the whole", ""];
    const verdict = ruling.ok ? `gives ${whole} the type \`${ruling.text}\`` : `rejects ${whole}${reason}`;
    byId("verdict").className = ruling.ok ? "" : "bad";
    byId("verdict").replaceChildren(...prose(`${lead}\`${ruling.strategy}\` ${verdict}`));
  }

  private show(derived: Derived, place: Place | undefined): void {
    const { tree, cards } = this.parts;
    this.showRulings(derived);
    // The only markup that the page takes from the engine, which has escaped all text in it.
    tree.innerHTML = derived.tree;
    cards.innerHTML = derived.cards;
    for (const control of tree.querySelectorAll<HTMLElement>("a, button")) control.tabIndex = -1;
    // To light a step's text scrolls the editor, which only the user's own choice of a step may do.
    let isChosen = false;
    this.walker = walk(this.parts, (_, n) => { if (isChosen) this.editor.light(derived.ranges[n]); });
    for (const step of place?.folded ?? []) this.walker.fold(step);
    isChosen = place !== undefined && document.activeElement === tree;
    this.walker.select(place?.step ?? Number(tree.querySelector(".fails")?.id.slice(1) ?? 0), true);
    isChosen = true;
  }

  private async export(format: Format, name: string): Promise<void> {
    const text = await this.service.export(this.editor.cursor, this.question, format);
    if (text === undefined) notify("There is no derivation to export here.");
    else download(name, text);
  }
}
