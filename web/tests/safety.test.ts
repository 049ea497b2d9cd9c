import assert from "node:assert/strict";
import { ENDLESS, eventually, linkTo } from "./playground.ts";
import { scenario } from "./scenario.ts";

scenario("Stop ends a long run of the file, and the rest of the page never waited", async (it) => {
  await eventually(() => it.text("#results"), /before : ℕ/);
  await eventually(() => it.text("#stop:visible"), "Stop");
  assert.equal(await it.enter("add before after"), "3 : ℕ");
  await eventually(() => it.page.locator(".hint").count(), 60);
  const source = await it.source();
  await it.click("Stop");
  assert.match((await it.results(".note")).join(), /^Stopped/);
  assert.equal(await it.source(), source);
  assert.equal(await it.enter("after"), "2 : ℕ");
  await it.click("Run again");
  await eventually(() => it.text("#stop:visible"), "Stop");
  await it.write("add 2 3");
  await eventually(() => it.results(), ["5 : ℕ"]);
}, linkTo(`def before = 1\n:set budget 1000000000000000\n${ENDLESS}\ndef after = 2`));

scenario("Escape ends a long item at the prompt, and keeps the items before and after it", async (it) => {
  await it.results();
  await it.enter("7");
  await it.type(`:set budget 1000000000000000\n${"def typed = 4\n".repeat(150)}def typed = 5\n${ENDLESS}`);
  await it.type("def waiting = four");
  await eventually(() => it.text("#stop:visible"), "Stop");
  await it.press("Escape");
  await eventually(() => it.text("#transcript .note"), /^Stopped/);
  assert.equal(await it.enter("add it (add typed waiting)"), "16 : ℕ");
});

scenario("recursion goes a million deep, and what does not end is stopped by name", async (it) => {
  await eventually(async () => (await it.results()).join(), /1000000 : ℕ.*in `spin`.*in `grow`.*3 : ℕ/s);
}, linkTo([
  "def rec up (n : ℕ) : ℕ = match n with 0 → 0 | suc m → suc (up m)",
  "def rec spin (n : ℕ) : ℕ = spin n",
  "def rec grow (n : ℕ) : ℕ = suc (grow n)",
  "up 1000000",
  "spin 0",
  "grow 0",
  "up 3",
].join("\n")));

const wrapped = (before: string, middle: string, after: string) => (depth: number): string => before.repeat(depth) + middle + after.repeat(depth);

/** Each with how many levels one repetition takes. */
const SHAPES: [(depth: number) => string, number][] = [
  [wrapped("(", "z", ")"), 1],
  [wrapped("id (", "z", ")"), 1],
  [wrapped("cons z (", "nil [ℕ]", ")"), 1],
  [wrapped("cons z (", "nil", ")"), 1],
  [wrapped("λx:ℕ. ", "x", ""), 1],
  [wrapped("λx. ", "x", ""), 1],
  [wrapped("ΛX. ", "z", ""), 1],
  [wrapped("let x = z in ", "x", ""), 1],
  [wrapped("let x = ", "z", " in x"), 1],
  [wrapped("{a = ", "z", "}"), 1],
  [wrapped("(z, ", "z", ")"), 2],
  [wrapped("if true then z else ", "z", ""), 1],
  [wrapped("match true with true → z | false → ", "z", ""), 1],
  [wrapped("let rec f : ℕ = z in ", "f", ""), 1],
  [wrapped("let (x, _) = (z, z) in ", "x", ""), 1],
  [wrapped("λ(x, _):ℕ × ℕ. ", "x", ""), 2],
  [(depth) => `match z with ${wrapped("suc (", "n", ")")(depth)} → n | _ → z`, 1],
  [wrapped("rapp z (λx. ", "x", ")"), 2],
  [(depth) => `bot [${wrapped("List (", "ℕ", ")")(depth)}]`, 1],
  [(depth) => `bot [${wrapped("∀X. ", "ℕ", "")(depth)}]`, 1],
  [(depth) => wrapped("id (", `bot [${wrapped("{a : ", "ℕ", "}")(depth / 2)}]`, ")")(depth / 2), 1],
];
const COMMANDS = [":eval", ":reduce", ":trace +tree", ":trace +spec", ":types", ":why", ":annotations", ":erase", ":fix", ":compare", ":export a.html", ":export b.tex", "def d ="];

scenario("every command takes every shape of term at the stated depth", async (it) => {
  for (const [shape, levels] of SHAPES) {
    const term = shape(396 / levels);
    await it.page.goto(linkTo(`def first = ${term}\n${COMMANDS.map((command) => `${command} ${term}\n`).join("")}:report\n:save s\nadd 2 3`));
    await eventually(() => it.text("#editor .cm-line >> nth=0"), new RegExp(`^def first = ${term.slice(0, 2).replace(/[({]/g, "\\$&")}`));
    const results = await it.results();
    assert.deepEqual(results.filter((text) => /browser's stack|error\[internal|this is nested/.test(text)), [], shape(2));
    assert.equal(results.at(-1), "5 : ℕ", shape(2));
    await it.page.waitForSelector(".current");
  }
});

scenario("what is nested deeper gets a limit error, and the next item runs", async (it) => {
  const results = await it.results();
  assert.equal(results.length, SHAPES.length + 4);
  for (const result of results.slice(0, -2)) assert.match(result, /^error\[limit\]: (this|the normal form) is nested more than 400 levels/);
  assert.deepEqual(results.slice(-2), ["50000 : ℕ", "5 : ℕ"]);
}, linkTo([...SHAPES.map(([shape]) => shape(3_000)), "replicate 50000 z", ":reduce replicate 50000 z", "length (replicate 50000 z)", "add 2 3"].join(";\n")));

scenario("an item that still overflows the stack gets a limit error too", async (it) => {
  const [before, error = "", after] = await it.results();
  assert.deepEqual([before, after], ["1 : ℕ", "2 : ℕ"]);
  assert.match(error, /^error\[limit\]: this goes deeper than the browser's stack holds\n --> shared.slti:2:1/);
  assert.equal(await it.enter("it"), "2 : ℕ");
}, linkTo(`1\n:fix ${"(λf. f) ".repeat(5_000)}z\n2`));

const MARKUP = `<img src=x onerror="window.hijacked=1"><script>window.hijacked=1</script>[a](javascript:window.hijacked=1)`;

scenario("text stays text, and a link downloads nothing", async (it) => {
  it.page.on("download", (download) => it.faults.push(download.suggestedFilename()));
  assert.match((await it.results()).join(), /<img src=x/);
  await it.page.hover(".token-function >> nth=-1");
  await eventually(() => it.text(".cm-tooltip"), /<img src=x onerror=.*\[a\]\(javascript:/);
  await it.page.hover(".cm-lintRange-error >> nth=0");
  await it.page.waitForSelector(".explanation.error");
  await it.page.waitForSelector(".current");
  assert.match(await it.enter(MARKUP), /<img src=x/);
  await it.page.fill("#name", "<img src=x onerror=hijacked=1>");
  await it.press("Enter");
  await it.page.click("#files");
  assert.match(await it.text(".menu:popover-open"), /<img src=x onerror=hijacked=1>/);
  assert.equal(await it.page.locator("img:not(.cm-widgetBuffer), script, a[href^=j]").count(), 1);
  assert.equal(await it.page.evaluate("window.hijacked"), undefined);
}, linkTo(`-- ${MARKUP}\ndef f = λx:ℕ. {- ${MARKUP} -} x\n${MARKUP}\n:info f\n:export "<img src=x>.html" id z\n:save s.slti\nf 1`));

scenario("a flood of results is cut short, and says so", async (it) => {
  assert.equal((await it.results(".line")).length, 5_000);
  assert.deepEqual(await it.texts("#results .note"), ["the page has no room for 3000 more results"]);
}, linkTo("z\n".repeat(8_000)));
