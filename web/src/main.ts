// Puts the page together. Three workers can each be busy, or be ended, without the others:
// one serves the editor, one runs the file, and one answers the prompt.
import { switchTheme } from "../../src/render/html/walk.js";
import { DerivationPane } from "./derivation.ts";
import { Desk } from "./desk.ts";
import { byId, debounced, notify } from "./dom.ts";
import { Editor } from "./editor/editor.ts";
import { compile, Engine } from "./engine.ts";
import { menu } from "./menu.ts";
import { Prompt } from "./prompt.ts";
import { Results } from "./results.ts";
import { Service } from "./service.ts";
import { SubtypingSwitch } from "./subtyping.ts";
import { Toolbar } from "./toolbar.ts";

/** Work that takes longer than this, in milliseconds, can be seen and stopped. */
const NOTICEABLE = 250;

function start(module: WebAssembly.Module): void {
  const desk = new Desk();
  const service = new Service(new Engine(module), () => desk.files());
  const results = new Results(new Engine(module), (line) => { editor.goTo(line); });
  const run = (): void => void results.run(desk.files());
  const runSoon = debounced(200, run);
  const deriveSoon = debounced(100, () => void derivation.refresh());
  const editor: Editor = new Editor(service, {
    edited(text) {
      desk.edit(text);
      subtyping.follow(text);
      results.outdate();
      runSoon();
    },
    moved() {
      results.follow(editor.cursor.line + 1);
      deriveSoon();
    },
  });
  const subtyping = new SubtypingSwitch(editor);
  const derivation = new DerivationPane(service, editor);
  const prompt = new Prompt(new Engine(module), { desk, crashes: () => results.crashes, rewrite: (text) => { editor.rewrite(text); } });

  function opened(): void {
    run();
    editor.open(desk.text);
    subtyping.follow(desk.text);
    results.follow(0);
    prompt.reset();
    derivation.reset();
  }

  function runAgain(): void {
    run();
    service.retry();
    editor.refresh();
    void derivation.refresh();
  }

  const runAgainSoon = debounced(200, runAgain);
  desk.onChangedElsewhere = (): void => {
    if (desk.text !== editor.text) editor.rewrite(desk.text);
    // Only a file that may load another can depend on one.
    else if (desk.text.includes(":l")) runAgainSoon();
  };

  const isBusy = (): boolean => [results, prompt, service].some((it) => it.engine.busyFor > NOTICEABLE);
  function stop(): void {
    results.engine.stop();
    prompt.engine.stop();
    if (service.engine.busyFor > NOTICEABLE) service.stop();
    showState();
  }

  const control = byId("stop", HTMLButtonElement);
  function showState(): void {
    const label = isBusy() ? "Stop" : "Run again";
    if (control.textContent !== label) control.textContent = label;
    control.hidden = !isBusy() && results.state !== "stopped" && document.activeElement !== control;
    document.body.classList.toggle("busy", isBusy());
  }
  setInterval(showState, 100);
  control.addEventListener("click", () => { (control.textContent === "Stop" ? stop : runAgain)(); });
  addEventListener("keydown", (event) => {
    const closesSomething = event.defaultPrevented || document.querySelector("dialog[open], :popover-open");
    if (event.key === "Escape" && !closesSomething && isBusy()) stop();
  });

  // Replies are laid out for a width. A run that took long is not repeated for that.
  let width = innerWidth;
  addEventListener("resize", debounced(200, () => {
    if (width !== innerWidth && results.state === "done" && results.milliseconds < NOTICEABLE) run();
    width = innerWidth;
    void derivation.refresh();
  }));

  // The toolbar's own worker does only what is quick.
  const errands = new Engine(module);
  derivation.resize(matchMedia("(max-width: 50em), (max-height: 30em)").matches ? "closed" : "open");
  new Toolbar(desk, errands, { opened, renamed: runAgain, focus: () => { editor.focus(); } }).start();

  let lessons: string[] = [];
  void errands.order({ kind: "lessons" }, (news) => { if (news.kind === "lessons") lessons = news.titles; });
  menu("tutorial", () => lessons.map((label, n) => ({
    label,
    choose() {
      derivation.resize("closed");
      prompt.enter(`:tutorial ${String(n + 1)}`);
      prompt.focus();
    },
  })));
  byId("clear").addEventListener("click", () => { prompt.clear(); prompt.focus(); });
}

byId("theme").addEventListener("click", switchTheme);
byId("help").addEventListener("click", () => { byId("manual", HTMLDialogElement).showModal(); });
byId("dismiss").addEventListener("click", () => { notify(""); });
compile().then(start, (error: unknown) => { notify(`This browser cannot run slti, which needs WebAssembly: ${String(error)}`); });
