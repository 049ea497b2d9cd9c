// Puts the page together. Four workers can each be busy, or be ended, without the others: one serves
// the editor, one runs the file, one answers the prompt, and one does errands for the menus.
import { DerivationPane } from "./derivation.ts";
import { Desk } from "./desk.ts";
import { debounced } from "./dom.ts";
import { Editor } from "./editor/editor.ts";
import { compile, Engine } from "./engine.ts";
import { FileMenus } from "./files.ts";
import { guardFocus } from "./focus.ts";
import { type Choice, menu } from "./menu.ts";
import { notify } from "./notices.ts";
import { NOTICEABLE, showProgress } from "./progress.ts";
import { Prompt } from "./prompt.ts";
import { Results } from "./results.ts";
import { Service } from "./service.ts";
import { offerSharing } from "./sharing.ts";
import { buildShell } from "./shell.ts";
import { SubtypingSwitch } from "./subtyping.ts";

function offerLessons(titles: string[], prompt: Prompt): void {
  const choice = (label: string, open: () => void): Choice => ({
    label,
    choose() {
      open();
      prompt.focus();
    },
  });
  menu("tutorial", () => {
    const { place, isOpen } = prompt.lesson;
    const ours = place && !place.isBuiltIn ? ":tutorial builtin\n" : "";
    const choices = titles.map((title, n) => choice(title, () => { prompt.enter(`${ours}:tutorial ${String(n + 1)}`); }));
    if (!place || isOpen) return choices;
    return [choice(`Go on with ${place.title}`, () => { prompt.switchTo("lesson"); }), { heading: "All lessons" }, ...choices];
  });
}

async function start(module: WebAssembly.Module): Promise<void> {
  const desk = new Desk();
  const service = new Service(new Engine(module), () => desk.files());
  const results = new Results(new Engine(module), {
    goTo(line) { editor.goTo(line); },
    failed(failures) { editor.underline({ failures }); },
    endedWith(hasSubtyping) { subtyping.show(hasSubtyping); },
    read(names) { files.warnIfLinkReadsOwnFiles(names); },
  });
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
      desk.cursor = editor.offset;
      deriveSoon();
    },
  });
  const subtyping = new SubtypingSwitch(editor);
  const derivation = new DerivationPane(service, editor);
  const crashes = (): Results["crashes"] => results.crashes;
  const prompt = new Prompt(new Engine(module), { desk, crashes, rewrite: (text) => { editor.rewrite(text); } });
  const errands = new Engine(module);

  function runAgain(): void {
    run();
    service.retry();
    editor.refresh();
    void derivation.refresh();
  }

  const runAgainSoon = debounced(200, runAgain);
  const files = new FileMenus(desk, errands, {
    opened() {
      results.clear();
      run();
      editor.open(desk.text, desk.cursor);
      if (desk.cursor > 0) results.follow(editor.cursor.line + 1);
      subtyping.follow(desk.text);
      prompt.followFile();
      derivation.reset();
    },
    changed(isRenamed) {
      if (desk.text !== editor.text) editor.rewrite(desk.text);
      // Only a command can read another file.
      if (isRenamed || /(^|;)\s*:[a-z]/m.test(desk.text)) runAgainSoon();
    },
    edit() {
      derivation.makeRoomForEditor();
      editor.focus();
    },
  });

  const stoppable = [prompt.engine, errands].map((engine) => ({ engine, stop: () => { engine.stop(); } }));
  showProgress(results, [service, ...stoppable], runAgain);
  offerSharing(desk, errands, crashes);

  // Replies are laid out for a width. A run that took long is not repeated for that.
  let width = innerWidth;
  addEventListener("resize", debounced(200, () => {
    if (width !== innerWidth && results.state === "done" && results.milliseconds < NOTICEABLE) run();
    width = innerWidth;
    void derivation.refresh();
  }));

  const isSmall = matchMedia("(max-width: 50em), (max-height: 30em)").matches;
  derivation.resize(isSmall ? "closed" : "open");
  derivation.giveWay(prompt.lesson.isOpen);
  prompt.lesson.onToggle = (isOpen): void => { derivation.giveWay(isOpen); };
  files.start();
  const lessons = await errands.ask({ kind: "lessons" }, "lessons");
  if (!lessons) throw new Error("its worker did not start");
  offerLessons(lessons.titles, prompt);
}

buildShell();
guardFocus();
compile().then(start).catch((error: unknown) => {
  const needs = "It needs a browser of 2024 or later, and a host that allows WebAssembly (`'wasm-unsafe-eval'`) and workers from `blob:`.";
  notify(`slti cannot run here. ${needs} ${String(error)}`);
});
