// Typing never edits by accident, and the cursor and the view stay where the user is working.
import assert from "node:assert/strict";
import { ENDLESS, eventually, IS_FIREFOX, linkTo } from "../playground.ts";
import { scenario } from "../scenario.ts";

scenario("Tab indents or completes, and only Esc and then Tab leaves", async (it) => {
  await it.write("def id2 = id 2\n");
  await it.keys("def double (n : Nat) =\n\tadd n n\n");
  await it.press("Shift+Tab");
  await it.keys("length (repli\t 2 z)\t-- two");
  await eventually(() => it.source(), "def id2 = id 2\ndef double (n : Nat) =\n  add n n\nlength (replicate 2 z)  -- two");
  await it.keys("\nsu");
  await it.page.waitForSelector(".cm-tooltip-autocomplete");
  await it.press("Escape", "Tab");
  assert.equal(await it.focused(), "editor", "this Esc only closed the list");
  await it.press("Backspace", "Backspace", "Backspace", "Backspace", "ArrowUp", "ArrowUp", "ArrowUp", "ArrowUp", "End");
  await it.page.waitForSelector("#actions button");
  const source = await it.source();
  await it.press("Escape", "Tab", " ", "Enter");
  assert.deepEqual([await it.focused(), await it.source()], ["results", source]);
});

scenario("Tab at once after a letter completes, as it would a moment later", async (it) => {
  await it.write("");
  await it.keys("rep");
  await it.page.waitForSelector(".cm-tooltip-autocomplete");
  await it.press("l", "Tab", " ", "2");
  await eventually(() => it.source(), "replicate 2");
});

scenario("at the prompt too, Tab stays, and a second line can follow the first at once", async (it) => {
  await it.results();
  await it.enter("1");
  await it.keys("def five = (add\n\t2 3)\nzzqq\t \n");
  await eventually(() => it.texts("#transcript .typed"), ["1", "def five = (add\n  2 3)", "zzqq"]);
  assert.equal(await it.enter("five"), "5 : ℕ");
});

scenario("after a fix or `:apply`, the cursor is still at the end", async (it) => {
  await it.write("def l = cons z nil");
  await it.page.waitForSelector("#actions .offer");
  await it.press("Control+.");
  await it.page.waitForSelector("#actions button:focus");
  await it.keys("\n\ndef m = cons z nil");
  await it.enter(":fix m");
  await it.enter(":apply");
  await it.page.focus("#editor .cm-content");
  await it.keys("\nm");
  assert.equal(await it.source(), "def l = cons z (nil [Nat])\ndef m = cons z (nil [Nat])\nm");
});

scenario("no button that was clicked takes the next space", async (it) => {
  await it.write("add");
  for (const [n, button] of ["Light or dark", "Subtyping"].entries()) {
    await it.page.getByRole(n === 0 ? "button" : "switch", { name: button }).click();
    await it.keys(` ${String(n)}`);
  }
  await it.share();
  await it.keys(" ");
  await it.page.click("#files");
  await it.keys("-- x");
  assert.equal(await it.source(), ":set subtyping on\nadd 0 1 -- x");
});

scenario("two clicks are one action", async (it) => {
  const twice = async (selector: string): Promise<void> => {
    const { x, y, width, height } = await it.boxOf(selector);
    await it.page.mouse.click(x + width - 9, y + height / 2);
    await it.page.waitForTimeout(250);
    await it.page.mouse.click(x + width - 9, y + height / 2);
    await it.page.waitForTimeout(600);
  };
  await it.write("def l = cons z nil");
  await it.results();
  await twice("#actions .offer");
  assert.equal(await it.source(), "def l = cons z (nil [Nat])");
  await it.write(`:set budget 1000000000000000\n${ENDLESS}`);
  await twice("#stop");
  assert.equal(await it.text("#progress-text"), "Stopped at line 2");
});

const LONG_ERROR = "cons (pair 1 true) (cons (pair true 1) nil)\n";

scenario("the result of the line that is edited stays in view, and so do the marks", async (it) => {
  await it.results();
  await it.page.focus("#editor .cm-content");
  await it.press("Control+End");
  for (const [keys, result] of [[" 4", "7 : ℕ"], ["0", "43 : ℕ"]] as const) {
    await it.keys(keys);
    await eventually(() => it.text("#results .here pre"), result);
    await it.results();
    assert.ok(await it.isInView("#results .here", "#results"));
    assert.ok(await it.isInView("#score", "#console"));
  }
  await it.keys("\n-- a comment");
  await it.results();
  assert.ok(await it.isInView("#results .reply:last-child", "#results"));
  assert.equal(await it.text("#score"), "1/1");
}, linkTo(`${LONG_ERROR.repeat(4)}:exercise 1 a : ℕ\ndef a = 1\nadd 3`));

scenario("the bar covers neither the cursor's line nor the type", async (it) => {
  await it.write("z\n".repeat(40));
  await it.keys("cons z nil");
  await it.page.waitForSelector("#error-at-cursor:visible");
  await eventually(() => it.isInView("#editor .cm-line:last-child", "#editor .cm-scroller"), true);
  await it.write(`(${"add 1 (".repeat(20)}2${")".repeat(21)}`);
  await eventually(() => it.text("#at-cursor"), /^add 1 \(add 1 .* : ℕ$/);
  const [type, term, bar] = await Promise.all([" .type", " .term", ""].map((each) => it.boxOf(`#at-cursor${each}`)));
  assert.ok(type && term && bar && term.width > 50 && type.x + type.width <= bar.x + bar.width + 1);
});

scenario("a double click on the last line in view selects its word, though the bar would grow over it", async (it) => {
  const source = `${"-- more\n".repeat(30)}def l = cons z nil`;
  await it.write(source);
  await it.results();
  await it.press("Control+Home");
  await it.page.waitForSelector("#actions .offer", { state: "detached" });
  await it.page.waitForSelector("#error-at-cursor", { state: "hidden" });
  await it.page.locator("#editor .cm-scroller").evaluate((pane) => { pane.scrollTop = pane.scrollHeight; });
  const { x, y } = await it.boxOf("#editor .cm-lintRange-error");
  const presses = await it.page.evaluateHandle(() => {
    const isInEditor: boolean[] = [];
    addEventListener("mouseup", ({ target }) => isInEditor.push(target instanceof Element && target.matches("#editor .cm-line *")), true);
    return isInEditor;
  });
  await it.page.mouse.click(x + 9, y + 9);
  await it.page.waitForTimeout(300);
  await it.page.mouse.down({ clickCount: 2 });
  await it.page.mouse.up({ clickCount: 2 });
  assert.deepEqual(await presses.jsonValue(), [true, true]);
  await it.keys("xs");
  // Playwright cannot make Firefox count two presses as a double click, so there the second only places the cursor.
  assert.match(await it.source(), IS_FIREFOX ? /def l = cons z nxsil$/ : /def l = cons z xs$/);
});

scenario("the cursor keeps its place in a file, through another file and a reload", async (it) => {
  await it.write("def a = 1\ndef b = 2");
  await it.choose("examples", "Church encodings");
  await it.choose("files", /^paper.slti/);
  await it.keys("3");
  await it.page.reload();
  await it.results();
  await it.page.getByLabel("Source", { exact: true }).focus();
  await it.keys("4");
  assert.equal(await it.source(), "def a = 1\ndef b = 234");
});
