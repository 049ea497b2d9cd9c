// The result of each item of the file.
import { button, byId, columnsOf } from "./dom.ts";
import { type Engine, inWords } from "./engine.ts";
import { note, shown } from "./output.ts";
import type { Crash, Files, News } from "./protocol.ts";

/** The old results stay this long, so that a quick run replaces them without a flicker. */
const GRACE = 150;
/** Drawing leaves the rest of each frame to the user. */
const MILLISECONDS_A_FRAME = 8;
/** Each crash runs the file again, so a file full of them is given up. */
const MOST_CRASHES = 20;
const GUTTER = 8;

export type RunState = "running" | "done" | "stopped";

export class Results {
  state: RunState = "done";
  crashes: Crash[] = [];
  /** How long the last whole run took. */
  milliseconds = 0;
  private readonly list = byId("results");
  private rows: { element: HTMLElement; lines: [number, number] }[] = [];
  private undrawn: News[] = [];
  private isStale = false;
  /** Whether the text has changed since the latest run took it. */
  private isOutdated = false;
  private isDrawing = false;
  private runs = 0;
  private line = 0;

  constructor(
    readonly engine: Engine,
    private readonly goTo: (line: number) => void,
  ) {}

  async run(files: Files, crashes: Crash[] = []): Promise<void> {
    const [run, start] = [(this.runs += 1), performance.now()];
    if (this.engine.busyFor > GRACE) this.engine.stop();
    [this.state, this.crashes, this.undrawn, this.isStale] = ["running", crashes, [], true];
    // A run after a crash takes the same text again.
    if (crashes.length === 0) this.isOutdated = false;
    this.list.ariaBusy = "true";
    const columns = columnsOf(this.list, GUTTER);
    this.list.dataset.columns = String(columns);
    const grace = setTimeout(() => { this.draw(); }, GRACE);
    const ending = await this.engine.order({ kind: "run", files, columns, crashes }, (news) => {
      if (run === this.runs) this.undrawn.push(news);
      if (!this.isStale) this.drawSoon();
    });
    clearTimeout(grace);
    if (run !== this.runs) return;
    if (typeof ending === "object") {
      const { item, cause } = ending;
      if (item !== null && crashes.length < MOST_CRASHES && crashes.every((it) => it.item !== item)) {
        return this.run(files, [...crashes, { item, cause }]);
      }
      this.undrawn.push({ kind: "note", text: inWords(ending) });
    } else if (ending === "stopped") {
      this.undrawn.push({ kind: "note", text: "Stopped. The prompt still sees every declaration in the file." });
    }
    this.milliseconds = performance.measure("run", { start }).duration;
    this.state = ending === "stopped" ? "stopped" : "done";
    this.draw();
  }

  /** The text has changed, and a run will follow. */
  outdate(): void {
    this.crashes = [];
    this.isOutdated = true;
    this.list.ariaBusy = "true";
  }

  /** Marks the results of the item on a line, and brings them into view. */
  follow(line: number): void {
    this.line = line;
    const own = this.rows.filter(({ element, lines }) => element.classList.toggle("here", lines[0] <= line && line <= lines[1]));
    own[0]?.element.scrollIntoView({ block: "nearest" });
  }

  private drawSoon(): void {
    if (this.isDrawing) return;
    this.isDrawing = true;
    setTimeout(() => {
      this.isDrawing = false;
      if (!this.isStale) this.draw();
    });
  }

  private draw(): void {
    const [start, scrolled, rows] = [performance.now(), this.list.scrollTop, document.createDocumentFragment()];
    if (this.isStale) this.rows = [];
    let count = 0;
    for (const news of this.undrawn) {
      if (performance.now() - start > MILLISECONDS_A_FRAME) break;
      rows.append(this.row(news) ?? "");
      count += 1;
    }
    this.undrawn.splice(0, count);
    if (this.isStale) this.list.replaceChildren();
    this.list.append(rows);
    [this.isStale, this.list.scrollTop] = [false, scrolled];
    if (this.undrawn.length > 0) this.drawSoon();
    else if (this.state !== "running") this.finish();
  }

  private finish(): void {
    if (this.list.childElementCount === 0) this.list.append(note("Each item of the file shows its result here. Try `add 2 3`."));
    this.list.ariaBusy = String(this.isOutdated);
    this.follow(this.line);
  }

  private row(news: News): HTMLElement | undefined {
    const element = shown(news);
    if (element && news.kind === "reply" && news.lines) {
      const { lines } = news;
      const number = button(String(lines[0]), () => { this.goTo(lines[0]); }, "line");
      // The keys reach an item through the editor, and thousands of stops would trap them here.
      number.tabIndex = -1;
      element.prepend(number);
      this.rows.push({ element, lines });
    }
    return element;
  }
}
