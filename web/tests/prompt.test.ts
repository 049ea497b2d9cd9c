import assert from "node:assert/strict";
import { eventually, linkTo } from "./playground.ts";
import { scenario } from "./scenario.ts";

scenario("the prompt sees the file as it is now, and keeps its own declarations", async (it) => {
  await it.results();
  assert.equal(await it.enter("def more = suc n"), "more : ℕ");
  assert.equal(await it.enter("more"), "3 : ℕ");
  await it.write("def n = true");
  assert.match(await it.enter(":type n"), /^def more = suc n no longer checks against the file.*\n𝔹$/s);
  await it.write("def n = 10");
  assert.equal(await it.enter("more"), "11 : ℕ");
  await it.page.reload();
  await it.results();
  assert.equal(await it.enter("add it more"), "22 : ℕ");
  await it.enter(":reset");
  assert.match(await it.enter("more"), /unbound-variable/);
  assert.equal(await it.enter("n"), "10 : ℕ");
}, linkTo("def n = 2"));

scenario("the prompt completes, continues and recalls", async (it) => {
  await it.results();
  const line = (): Promise<string> => it.text("#line .cm-line");
  await it.type("def long =");
  await eventually(line, "def long =\n");
  await it.page.keyboard.type("  \\lambda");
  await it.press("Tab");
  await eventually(line, "def long =\n  λ");
  await it.page.keyboard.type("x:Nat. fou");
  await it.press("Tab");
  await eventually(line, "def long =\n  λx:Nat. four");
  await it.press("Enter");
  await eventually(() => it.text('#transcript [aria-busy="false"] .reply'), "long : ℕ → ℕ");
  await it.press("ArrowUp");
  assert.equal(await line(), "def long =\n  λx:Nat. four");
  await it.press("Escape", "Tab");
  assert.equal(await it.focused(), "clear");
});

scenario("`:apply` edits the file, and can be undone", async (it) => {
  await it.results();
  await it.enter(":fix one");
  assert.match(await it.enter(":apply"), /^Changed shared.slti:1:1/);
  assert.equal(await it.source(), "def one = cons 1 (nil [Nat])");
  await it.page.focus("#editor .cm-content");
  await it.press("Control+z");
  assert.equal(await it.source(), "def one = cons 1 nil");
}, linkTo("def one = cons 1 nil"));

scenario("a lesson is read and solved", async (it) => {
  await it.results();
  await eventually(async () => { await it.press("Escape"); await it.page.click("#tutorial"); return it.page.locator(".menu:popover-open button").count(); }, 13);
  await it.press("Enter");
  await eventually(() => it.text("#transcript h3"), "Lesson 1. Synthesis");
  await it.click(":type suc");
  await eventually(() => it.text("#transcript .reply >> nth=-1"), "ℕ → ℕ");
  assert.match(await it.enter(":solve λf. λx. f (f x)"), /error/);
  assert.match(await it.enter(":solve λf:ℕ → ℕ. λx:ℕ. f (f x)"), /^Correct/);
});
