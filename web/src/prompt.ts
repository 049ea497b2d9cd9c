// The prompt, which goes on from the open file or from a lesson.
import { byId, columnsOf, make } from "./dom.ts";
import type { Desk } from "./desk.ts";
import type { Offers } from "./editor/completion.ts";
import { Line } from "./editor/line.ts";
import { type Engine, inWords } from "./engine.ts";
import { Lesson } from "./lesson.ts";
import { note, shown } from "./output.ts";
import type { Crash, News, Past } from "./protocol.ts";

const MARGIN = 4;
const MOST_ENTRIES = 200;

export interface Surroundings {
  desk: Desk;
  crashes: () => Crash[];
  /** Puts a text in the editor, as an edit that can be undone. */
  rewrite: (text: string) => void;
}

interface Entry {
  element: HTMLElement;
  text: string;
  /** Whether to run it even if it is unfinished. */
  isForced: boolean;
  /** Whether it only shows again what is already among the kept items. */
  isRepeat: boolean;
}

export class Prompt {
  readonly lesson = new Lesson();
  private readonly log = byId("transcript");
  private readonly line = new Line((text) => { this.submit(text); }, (before) => this.offers(before));
  /** The first is running. Each waits for the one before, which may declare what it uses. */
  private queue: Entry[] = [];

  constructor(
    readonly engine: Engine,
    private readonly around: Surroundings,
  ) {
    addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.matches(".example")) this.enter(target.textContent);
    });
    byId("clear").addEventListener("click", () => { this.log.replaceChildren(); this.focus(); });
    byId("leave").addEventListener("click", () => { this.switchTo("file"); });
    if (this.lesson.isOpen) this.switchTo("lesson");
  }

  /** Another file has been opened. */
  followFile(): void {
    if (!this.lesson.isOpen) this.switchTo("file");
  }

  /** Shows where the user had got to there. */
  switchTo(session: "file" | "lesson"): void {
    const { lesson } = this;
    lesson.setOpen(session === "lesson");
    this.queue = [];
    this.engine.stop();
    this.log.replaceChildren();
    // The engine keeps a query that failed as a `:fail`, which the user did not type.
    const typed = (lesson.isOpen ? lesson : this.around.desk).kept.filter((it) => !it.startsWith(":fail "));
    this.line.forget(typed);
    if (lesson.isOpen && lesson.place) {
      this.enqueue({ element: make("div", "entry"), text: `:tutorial ${String(lesson.place.number)}`, isForced: true, isRepeat: true });
    } else if (typed.length > 0) {
      const lines = typed.slice(-MOST_ENTRIES).map((it) => make("pre", "typed", it));
      this.log.append(make("div", "entry", ...lines, note("The prompt goes on from what you typed here earlier.")));
      this.log.scrollTop = this.log.scrollHeight;
    }
  }

  focus(): void {
    this.line.focus();
  }

  /** Runs `text` as if it had been typed. */
  enter(text: string, isForced = true): void {
    this.enqueue({ element: make("div", "entry", make("pre", "typed", text.trimEnd())), text, isForced, isRepeat: false });
  }

  /** As in a terminal, an empty line ends an item that is unfinished. */
  private submit(text: string): void {
    if (text.trim() !== "") this.enter(text, /\n\s*$/.test(text));
    else if (this.queue.length > 0) Object.assign(this.queue.at(-1) ?? {}, { isForced: true });
  }

  private enqueue(entry: Entry): void {
    this.log.append(entry.element);
    if (this.log.childElementCount > MOST_ENTRIES) this.log.firstElementChild?.remove();
    this.reveal(entry);
    if (this.queue.push(entry) === 1) void this.work(this.queue);
  }

  /** A switch of session takes the queue away, so that no entry runs in another than its own. */
  private async work(queue: Entry[]): Promise<void> {
    for (let entry = queue[0]; entry && queue === this.queue; entry = queue[0]) {
      entry.element.ariaBusy = "true";
      const isUnfinished = await this.run(entry, entry.text, this.lesson.isOpen);
      // An empty line may have come while the engine was looking at it.
      if (isUnfinished && entry.isForced) continue;
      queue.shift();
      entry.element.ariaBusy = "false";
      if (queue !== this.queue) return;
      if (isUnfinished) {
        this.goOn(entry, queue[0]);
      } else {
        if (!entry.isRepeat) this.line.remember(entry.text.trimEnd());
        this.reveal(entry);
      }
    }
  }

  /** Joins an unfinished entry to what was typed after it. */
  private goOn({ element, text }: Entry, next: Entry | undefined): void {
    element.remove();
    if (!next) {
      this.line.goOnFrom(text);
      return;
    }
    next.text = `${text}\n${next.text}`;
    next.element.replaceChildren(make("pre", "typed", next.text.trimEnd()));
  }

  /** A long reply is read from its start. */
  private reveal({ element }: Entry): void {
    this.log.scrollTop = element.offsetTop;
  }

  /** Says whether it was unfinished, and so did not run. */
  private async run(entry: Entry, text: string, isInLesson: boolean): Promise<boolean> {
    const [{ element, isForced }, past, heard] = [entry, this.past(isInLesson), [] as News[]];
    const ending = await this.engine.order({ kind: "enter", past, text, isForced, columns: columnsOf(this.log, MARGIN) }, (news) => {
      heard.push(news);
      element.append(this.actOn(news, entry, past) ?? "");
    });
    if (ending !== "done") element.append(note(`${ending === "stopped" ? "Stopped" : inWords(ending)}. Your declarations are intact.`));
    const forLesson = heard.find((it) => it.kind === "forLesson");
    if (forLesson && ending === "done") return this.run(entry, forLesson.text, true);
    if (isInLesson && heard.some((it) => it.kind === "quit")) this.switchTo("file");
    return heard.some((it) => it.kind === "unfinished");
  }

  /** Gives what to show for it. */
  private actOn(news: News, { element, isRepeat }: Entry, { files, isInLesson }: Past): HTMLElement | undefined {
    const [{ desk, rewrite }, { lesson }] = [this.around, this];
    switch (news.kind) {
      case "kept":
        if (!isRepeat) (isInLesson ? lesson : desk).keepTyped(news.text);
        return undefined;
      case "lessonOpened":
        // A lesson that release 0.2 kept with a file stays with that file.
        if (!isInLesson) return undefined;
        while (!lesson.isOpen && element.previousSibling) element.previousSibling.remove();
        lesson.moveTo(news);
        return undefined;
      case "quit":
        return note("There is nothing to quit here. To leave, close the tab.");
      case "rewritten":
        if (desk.text !== files.texts[files.name]) return note("The file was edited meanwhile, so this change is not made.");
        rewrite(news.text);
        return undefined;
      default:
        return shown(news);
    }
  }

  private past(isInLesson: boolean): Past {
    const { desk, crashes } = this.around;
    return { files: desk.files(), kept: (isInLesson ? this.lesson : desk).kept, crashes: crashes(), isInLesson };
  }

  private async offers(before: string): Promise<Offers | undefined> {
    let offers: Offers | undefined;
    await this.engine.order({ kind: "complete", past: this.past(this.lesson.isOpen), before }, (news) => {
      if (news.kind === "completions") offers = { from: before.length - news.word.length, options: news.candidates.map((label) => ({ label })) };
      else this.log.append(shown(news) ?? "");
    });
    return offers;
  }
}
