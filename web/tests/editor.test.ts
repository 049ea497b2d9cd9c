import assert from "node:assert/strict";
import { eventually, linkTo } from "./playground.ts";
import { scenario } from "./scenario.ts";

scenario("the first screen shows the paper's example at work", async (it) => {
  assert.deepEqual(await it.results(), ["pair [ℕ → ℕ] [ℕ] (λx:ℕ. x) z", "(ℕ → ℕ) × ℕ", "four : ℕ", "4 : ℕ"]);
  await eventually(() => it.text("#editor .cm-line >> nth=1"), ":elab pair[ℕ → ℕ][ℕ] (λx:ℕ. x) z : (ℕ → ℕ) × ℕ");
  await eventually(() => it.text(".current > .judgment"), "⊢⇓ pair (λx. x) z : (ℕ → ℕ) × ℕ");
  assert.ok((await it.texts(".token-keyword")).includes("def"));
});

scenario("an error comes as it is typed, and its quick fix mends it by keyboard", async (it) => {
  await it.write("def one = cons 1 nil");
  await eventually(() => it.text(".cm-lintRange-error"), "nil");
  await eventually(() => it.text("#error-at-cursor"), "nil needs a type argument here");
  await it.press("Control+.");
  await it.page.waitForSelector("#actions button:focus");
  await it.press("Enter");
  await eventually(() => it.source(), "def one = cons 1 (nil [Nat])");
  await eventually(() => it.texts(".cm-lintRange-error"), []);
  assert.deepEqual(await it.results(), ["one : List ℕ"]);
  await it.press("Control+z");
  assert.equal(await it.source(), "def one = cons 1 nil");
});

scenario("pointing at an error explains it and offers its fix", async (it) => {
  await it.page.hover(".cm-lintRange-error");
  await eventually(() => it.text(".cm-tooltip"), /expected type: List \?X/);
  await it.page.click(".cm-tooltip .offer");
  await eventually(() => it.source(), "-- 𝔹 é\ncons true (nil [Bool])");
}, linkTo("-- 𝔹 é\ncons true nil"));

scenario("a hover says what solved each type argument, by pointer and by key", async (it) => {
  await it.page.hover(".token-function");
  await eventually(() => it.text(".cm-tooltip"), /id : ∀X\. X → X.*X of id is ℕ: synthetic/s);
  await it.page.mouse.move(0, 0);
  await it.write("not true");
  await eventually(() => it.text("#at-cursor"), "true : 𝔹");
  await it.press("Control+i");
  await eventually(() => it.text(".cm-tooltip"), /true : 𝔹.*Checked against 𝔹/s);
}, linkTo("id 3"));

scenario("Tab gives symbols and names, and Enter gives neither", async (it) => {
  await it.write("");
  for (const word of ["\\lambda", "x:\\nat", ". repli"]) {
    await it.page.keyboard.type(word);
    if (!word.includes("\\")) await it.page.waitForSelector(".cm-tooltip-autocomplete");
    const before = await it.source();
    await it.press("Tab");
    await eventually(async () => (await it.source()) !== before, true);
  }
  await it.page.keyboard.type(" x \\f");
  await eventually(() => it.text(".cm-tooltip-autocomplete"), /forall/);
  await it.press("Enter");
  assert.equal(await it.source(), "λx:ℕ. replicate x \\f\n");
});

scenario("steps are walked and folded, and light their text", async (it) => {
  await it.page.waitForSelector(".current");
  await it.page.click('#details [value="algorithm"]');
  await eventually(() => it.page.locator(".step").count(), 17);
  await it.page.focus("#tree");
  const seen: string[] = [];
  for (const key of ["Right", "Right", "Down", "Up"]) {
    await it.press(`Arrow${key}`);
    seen.push(`${await it.text("#cards figure:not([hidden]) figcaption")} ${await it.text(".lit")}`);
  }
  assert.deepEqual(seen, ["?App pair[ℕ → ℕ][ℕ] (λx:ℕ. x) z", "?App pair[ℕ → ℕ][ℕ] (λx:ℕ. x)", "?Chk z", "?App pair[ℕ → ℕ][ℕ] (λx:ℕ. x) z"]);
  await it.press("Enter");
  assert.equal(await it.page.locator(".judgment:visible").count(), 2);
  await it.press("Enter");
  assert.equal(await it.page.locator(".judgment:visible").count(), 17);
});

scenario("the derivation follows the cursor, the switch and the file's own strategy", async (it) => {
  await eventually(() => it.texts("#strategies label"), ["local ✗", "colored ✗", "spine ✓", "combined ✓", "relaxed ✓"]);
  await it.page.click('#strategies [value="colored"]');
  await eventually(() => it.text("#verdict"), /^colored rejects it: the type of y is known/);
  assert.equal(await it.page.locator(".fails.current").count(), 1);
  await it.page.click('#strategies [value="spine"]');
  await eventually(() => it.text("#verdict"), "spine gives it the type ℕ");
  await it.page.focus("#editor .cm-content");
  await it.press("Control+End");
  await eventually(() => it.text("#verdict"), "local gives it the type 𝔹");
  await it.press("ArrowUp");
  await eventually(() => it.text("#tree"), /^Put the cursor on a term/);
}, linkTo("rapp z (λy. y) : ℕ\n:set inference local\nid true"));

scenario("the switches show a wait, and the explicit derivation", async (it) => {
  const rules = async (): Promise<string> => (await it.texts("#tree .rule")).join(" ");
  await eventually(() => it.text("#verdict"), /^spine rejects it/);
  await it.page.click('#strategies [value="relaxed"]');
  await eventually(rules, /Wait.*Resume.*Inst/);
  await it.page.click('#details [value="explicit"]');
  await eventually(rules, /^(T-\w+ ?)+$/);
}, linkTo("map (λx. suc x) (cons z nil)"));

scenario("the derivation is of the application at the cursor, until it is widened", async (it) => {
  await it.results();
  await it.page.focus("#editor .cm-content");
  for (const key of ["Control+End", "ArrowLeft", "ArrowLeft", "ArrowLeft"]) await it.press(key);
  await eventually(() => it.text("#verdict"), "This is the part suc n; spine gives the whole the type ℕ → 𝔹");
  await it.page.click("#widen");
  await eventually(() => it.text("#verdict"), /^This is the part isZero \(suc n\);/);
  await it.page.focus("#editor .cm-content");
  await it.press("ArrowLeft");
  await eventually(() => it.text("#verdict"), /^This is the part suc n;/);
}, linkTo("def f (n : ℕ) =\n  not (isZero (suc n))"));

scenario("every example runs, with errors only where it is about them", async (it) => {
  await it.results();
  await it.page.click("#examples");
  const failures: Record<string, number> = {};
  const titles = await it.texts(".menu:popover-open button");
  await it.press("Escape");
  for (const title of titles) {
    await it.choose("examples", title);
    await it.results();
    assert.ok((await it.texts(".reply pre")).length >= 3, title);
    const count = await it.page.locator(".failed").count();
    if (count > 0) failures[title] = count;
  }
  assert.deepEqual(failures, { "Mistakes to mend": 4, "A homework that marks itself": 1 });
});

scenario("a new file takes the keys, and its latest result comes into view", async (it) => {
  await it.results();
  await it.choose("files", "New");
  await eventually(() => it.text("#tree"), /^Put the cursor on a term/);
  await it.page.keyboard.insertText(`${"z\n".repeat(60)}not true`);
  await eventually(() => it.text("#results .here pre"), "false : 𝔹");
  const [row, pane] = await Promise.all(["#results .here", "#results"].map((each) => it.boxOf(each)));
  assert.ok(row && pane && row.y < pane.y + pane.height);
});
