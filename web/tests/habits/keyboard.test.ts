// All that the mouse can learn, the keyboard can, inside a broken term too.
import assert from "node:assert/strict";
import { eventually, linkTo, type Playground } from "../playground.ts";
import { scenario } from "../scenario.ts";

scenario("inside an error, the bar and Ctrl-I give both the error and the type", async (it) => {
  await it.results();
  await it.page.waitForSelector(".cm-lintRange-error");
  await it.page.focus("#editor .cm-content");
  await it.press("F8");
  await eventually(() => it.text(".cm-tooltip"), /nil needs a type argument/);
  await it.press("ArrowRight");
  await eventually(() => it.texts("#error-at-cursor, #at-cursor"), ["nil needs a type argument here", "nil : ∀X. List X"]);
  await it.press("Control+i");
  await eventually(() => it.text(".cm-tooltip"), /nil needs a type argument.*\(nil \[Nat\]\).*nil : ∀X\. List X.*X of cons is ℕ/s);
  const byKey = await it.text(".cm-tooltip");
  await it.press("Escape");
  await eventually(() => it.texts(".cm-tooltip"), []);
  await it.page.hover(".cm-lintRange-error");
  await eventually(() => it.text(".cm-tooltip"), byKey);
  await it.page.getByLabel("Prompt", { exact: true }).focus();
  await it.press("Escape");
  await eventually(() => it.texts(".cm-tooltip"), []);
}, linkTo("def l = cons z nil"));

scenario("the end of a term has a type, and `Nat` is completed", async (it) => {
  await it.write("");
  await it.keys("add 1 2");
  await eventually(() => it.text("#at-cursor"), "2 : ℕ");
  await it.press("Control+i");
  await eventually(() => it.text(".cm-tooltip"), /^2 : ℕ/);
  await it.keys(" : Na");
  await it.press("Escape", "Control+Space");
  await eventually(() => it.text(".cm-tooltip-autocomplete"), "Nat");
  await it.keys("\t");
  await eventually(() => it.source(), "add 1 2 : Nat");
});

const step = async (it: Playground): Promise<string | null> => it.page.locator(".current").getAttribute("id");

scenario("the arrow keys and a remote go on stepping after any click", async (it) => {
  await it.page.waitForSelector(".current");
  await it.page.click('#details [value="algorithm"]');
  await eventually(() => it.page.locator(".step").count(), 17);
  await it.page.click("#s3 > .rule");
  await it.press("Home", "ArrowRight");
  const clicks = [
    () => it.click("Light or dark"),
    async () => { await it.page.click("#export"); await it.press("Escape"); },
    () => it.choose("export", "Plain text"),
    async () => { await it.page.hover("#s0 > .judgment"); await it.click("Enlarge"); await it.page.waitForTimeout(500); },
    async () => { await it.click("Help"); await it.click("Close"); },
  ];
  for (const click of clicks) {
    await click();
    assert.equal(await step(it), "s1", String(click));
    await it.press("PageDown");
    assert.equal(await step(it), "s2", String(click));
    await it.press("ArrowLeft");
  }
  assert.equal(await it.page.locator("#s3.folded").count(), 1);
});

scenario("Ctrl-S downloads the file", async (it) => {
  await it.write("def a = 1");
  assert.deepEqual(await it.downloaded(() => it.press("Control+s")), ["paper.slti", "def a = 1"]);
});
