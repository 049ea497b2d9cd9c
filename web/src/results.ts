// The result of each item of the file, and the marks if it is a homework.
import { button, byId, columnsOf } from "./dom.ts";
import { type Engine, inWords } from "./engine.ts";
import { shown } from "./output.ts";
import type { Crash, Failure, Files, News } from "./protocol.ts";
import { Anchor } from "./scroll.ts";

/** A run that has taken this many milliseconds is not waited for, and no longer hides behind the old results. */
const GRACE = 150;
/** Drawing leaves the rest of each frame to the user. */
const MILLISECONDS_A_FRAME = 8;
/** Each crash runs the file again, so a file full of them is given up. */
const MOST_CRASHES = 20;
const GUTTER = 8;

export type RunState = "running" | "done" | "stopped";

interface Row {
  element: HTMLElement;
  /** The news that it shows, as JSON. */
  key: string;
  lines: [number, number] | null;
}

export interface Listener {
  goTo: (line: number) => void;
  failed: (failures: Failure[]) => void;
  /** Hears whether subtyping is on at the end of the file. */
  endedWith: (hasSubtyping: boolean) => void;
  /** Hears which other files it has read. */
  read: (names: string[]) => void;
}

export class Results {
  state: RunState = "done";
  /** The line of the item that is running or was stopped, if the engine has named one. */
  runningLine: number | null = null;
  crashes: Crash[] = [];
  /** How long the last whole run took. */
  milliseconds = 0;
  private readonly list = byId("results");
  private readonly marks = byId("marks");
  private readonly anchor = new Anchor(this.list, () => this.rows.find((it) => it.element.classList.contains("here"))?.element);
  /** A run overwrites the rows of the last one by one, so the list never collapses under the reader. */
  private readonly rows: Row[] = [];
  private drawn = 0;
  private undrawn: News[] = [];
  /** Whether the text has changed since the latest run took it. */
  private isOutdated = false;
  private isDrawing = false;
  private runs = 0;
  private cursorLine = 0;

  constructor(
    readonly engine: Engine,
    private readonly listener: Listener,
  ) {}

  async run(files: Files, crashes: Crash[] = []): Promise<void> {
    const [run, start] = [(this.runs += 1), performance.now()];
    if (this.engine.busyFor > GRACE) this.engine.stop();
    [this.state, this.runningLine, this.crashes, this.undrawn, this.drawn] = ["running", null, crashes, [], 0];
    // A run after a crash takes the same text again.
    if (crashes.length === 0) this.isOutdated = false;
    this.list.ariaBusy = "true";
    const columns = columnsOf(this.list, GUTTER);
    this.list.dataset.columns = String(columns);
    const [marks, failures]: [News[], Failure[]] = [[], []];
    const grace = setTimeout(() => { if (run === this.runs) this.greyOldRows(); }, GRACE);
    // A run is timed up to its last news, since drawing can delay the worker's word that it is done.
    let end = start;
    const ending = await this.engine.order({ kind: "run", files, columns, crashes }, (news) => {
      if (run !== this.runs) return;
      end = performance.now();
      if (news.kind === "running") this.runningLine = news.line;
      else if (news.kind === "subtyping") { if (!this.isOutdated) this.listener.endedWith(news.isOn); }
      else if (news.kind === "reads") this.listener.read(news.names);
      else if (news.kind === "reply" && news.score !== null) marks.push(news);
      else this.drawSoon(news);
      if (news.kind === "reply") failures.push(...news.failures);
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
      this.undrawn.push({ kind: "note", text: `${this.whereStopped}. The prompt still sees every declaration in the file.` });
    }
    this.milliseconds = performance.measure("run", { start, end }).duration;
    this.state = ending === "stopped" ? "stopped" : "done";
    if (!this.isOutdated) this.listener.failed(failures);
    this.showMarks(marks);
    this.draw();
  }

  get whereStopped(): string {
    return this.runningLine === null ? "Stopped" : `Stopped at line ${String(this.runningLine)}`;
  }

  /** Another file is about to run. */
  clear(): void {
    this.rows.length = this.cursorLine = 0;
    this.list.replaceChildren();
    this.showMarks([]);
  }

  /** The text has changed, and a run will follow. */
  outdate(): void {
    this.crashes = [];
    this.isOutdated = true;
    this.list.ariaBusy = "true";
  }

  /** Marks the results of the item on a line, and brings them into view. */
  follow(line: number): void {
    this.cursorLine = line;
    this.markCursorLine();
    this.anchor.hold();
  }

  /** The lines of old results may have moved, so they are left as they were. */
  private markCursorLine(): void {
    if (this.isOutdated) return;
    for (const { element, lines } of this.rows.slice(0, this.drawn)) {
      element.classList.toggle("here", lines !== null && lines[0] <= this.cursorLine && this.cursorLine <= lines[1]);
    }
  }

  private greyOldRows(): void {
    for (const { element } of this.rows.slice(this.drawn)) element.classList.add("old");
    this.marks.classList.add("old");
  }

  private showMarks(marks: News[]): void {
    this.marks.hidden = marks.length === 0;
    this.marks.classList.remove("old");
    byId("score").textContent = marks.map((it) => (it.kind === "reply" ? it.score : "")).join(", ");
    byId("marks-list").replaceChildren(...marks.map((it) => shown(it) ?? ""));
  }

  private drawSoon(...news: News[]): void {
    this.undrawn.push(...news);
    if (this.isDrawing) return;
    this.isDrawing = true;
    setTimeout(() => {
      this.isDrawing = false;
      this.draw();
    });
  }

  private draw(): void {
    const start = performance.now();
    let count = 0;
    for (const news of this.undrawn) {
      if (performance.now() - start > MILLISECONDS_A_FRAME) break;
      this.drawRow(news);
      count += 1;
    }
    this.undrawn.splice(0, count);
    if (this.undrawn.length > 0) {
      this.drawSoon();
      return;
    }
    if (this.state !== "running") {
      if (this.drawn === 0) this.drawRow({ kind: "note", text: "Each item of the file shows its result here. Try `add 2 3`." });
      for (const { element } of this.rows.splice(this.drawn)) element.remove();
      this.list.ariaBusy = String(this.isOutdated);
    }
    this.markCursorLine();
    this.anchor.restore();
  }

  private drawRow(news: News): void {
    const [old, key] = [this.rows[this.drawn], JSON.stringify(news)];
    if (old?.key === key) {
      old.element.classList.remove("old");
    } else {
      const [element, lines] = [shown(news), news.kind === "reply" ? news.lines : null];
      if (!element) return;
      if (lines) element.prepend(this.lineNumber(lines[0]));
      if (old) old.element.replaceWith(element);
      else this.list.append(element);
      this.rows[this.drawn] = { element, key, lines };
    }
    this.drawn += 1;
  }

  private lineNumber(line: number): HTMLElement {
    const element = button(String(line), () => { this.listener.goTo(line); }, "line");
    // The keys reach an item through the editor, and thousands of stops would trap them here.
    element.tabIndex = -1;
    return element;
  }
}
