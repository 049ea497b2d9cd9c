// The page never claims what did not happen, and always shows whether the text on screen is stored.
import assert from "node:assert/strict";
import { ENDLESS, eventually, linkTo, type Playground } from "../playground.ts";
import { scenario } from "../scenario.ts";

const state = async (it: Playground): Promise<string[]> => [await it.name(), await it.text("#standing"), await it.source()];

scenario("a tab follows its file to a new name", async (it) => {
  await it.write("def a = 1");
  const other = await it.otherTab();
  await other.rename("mine");
  await it.page.bringToFront();
  await eventually(() => it.name(), "mine.slti");
  await it.keys("0");
  await it.page.reload();
  await it.results();
  assert.deepEqual([await state(it), await it.storedNames()], [["mine.slti", "Stored", "def a = 10"], ["mine.slti"]]);
  await eventually(() => other.source(), "def a = 10");
});

scenario("a tab says that its file was deleted in another, and can keep it", async (it) => {
  await it.write("def a = 1");
  const other = await it.otherTab();
  await other.choose("files", "Delete");
  await other.click("Delete");
  await it.page.bringToFront();
  await eventually(() => state(it), ["paper.slti", "Not stored", "def a = 1"]);
  assert.match(await it.text("#notices"), /Another tab has deleted paper.slti/);
  await it.enter("def b = a");
  assert.deepEqual(await it.storedNames(), []);
  await it.click("Keep");
  assert.deepEqual([await it.text("#standing"), await it.storedNames(), await it.enter("b")], ["Stored", ["paper.slti"], "1 : ℕ"]);
});

scenario("Esc cancels a new name", async (it) => {
  await it.write("def a = 1");
  await it.choose("files", "Rename");
  await it.keys("other");
  await it.press("Escape");
  await it.keys("0");
  assert.deepEqual([await state(it), await it.storedNames()], [["paper.slti", "Stored", "def a = 10"], ["paper.slti"]]);
});

scenario("the prompt copies no example, and shows again only what was typed", async (it) => {
  await it.results();
  for (const line of ["def five = suc four", ":type cons z nil"]) {
    await it.enter(line);
    await it.choose("examples", "The paper's example");
  }
  await it.page.reload();
  await it.results();
  assert.deepEqual([await it.texts("#transcript .typed"), await it.storedNames(), await it.text("#standing")], [["def five = suc four"], [], "Not stored"]);
  assert.equal(await it.enter("five"), "5 : ℕ");
});

scenario("commands that reach outside say what they did here", async (it) => {
  await it.write("def a = 1");
  await it.enter(":reload");
  assert.equal(await it.enter(":save paper.slti"), "Download paper.slti\nThe download has 1 declaration.");
  assert.equal(await it.enter(":export a.tex id a"), "Download a.tex\nThe download has the derivation of `id a`.");
  assert.match(await it.enter(":reset"), /The file stays in\sforce/);
  assert.match(await it.enter(":quit"), /nothing to quit/);
  assert.deepEqual([await it.enter("a"), await it.source()], ["1 : ℕ", "def a = 1"]);
});

scenario("a long evaluation names its line, and a failure that only the run finds is underlined", async (it) => {
  await eventually(() => it.text("#progress-text"), "Running line 4…");
  await it.press("Escape");
  await eventually(() => it.text("#results .note"), /^Stopped at line 4\./);
  await eventually(() => it.text("#editor .cm-lintRange-error"), /^:assert length/);
  await it.choose("examples", "homework");
  await eventually(() => it.text("#editor .cm-lintRange-error"), /^:assert thrice/);
}, linkTo(`def a = 1\n:assert length (replicate 50000 z) = 3\n:set budget 1000000000000000\n${ENDLESS}`));

scenario("an unfinished item and a syntax error say so", async (it) => {
  await it.write("def f = (add 1\n  2 =");
  await it.press("Control+Home", "End");
  await eventually(() => it.text("#tree"), /there is a syntax error on line \d/);
  await eventually(() => it.text("#error-at-cursor:visible"), /./);
  await it.page.getByLabel("Prompt", { exact: true }).focus();
  await it.keys("id (z\n");
  await it.page.waitForSelector("#unfinished:visible");
  await it.keys(")\n");
  await eventually(() => it.text("#transcript .reply"), "0 : ℕ");
  assert.equal(await it.page.locator("#unfinished:visible").count(), 0);
});

scenario("a file that is too large stops no other from opening", async (it) => {
  await it.results();
  await it.openFiles({ "a.slti": "1", "big.slti": Buffer.alloc((32 << 20) + 1, " "), "c.slti": "3" });
  await eventually(() => it.storedNames(), ["a.slti", "c.slti"]);
  assert.match(await it.text("#notices"), /big.slti is larger than 32 MiB/);
});

scenario("the switch for subtyping shows what is in force, and edits no line that it does not own", async (it) => {
  const control = it.page.getByRole("switch");
  const both = ":set subtyping on\n(1 : Top)\n:set subtyping off\n:fail (1 : Top)";
  await it.write(both);
  await control.click();
  assert.match(await it.text("#notices"), /several :set subtyping lines/);
  assert.equal(await it.source(), both);

  await it.openFiles({ "sub.slti": ":set subtyping on", "mine.slti": ":load sub\ndef t : Top = 2" });
  await eventually(() => control.getAttribute("aria-checked"), "true");
  await it.page.waitForTimeout(600);
  await control.click();
  assert.match(await it.text("#notices"), /a file that this one loads/);
  assert.equal(await it.source(), ":load sub\ndef t : Top = 2");
});
