// A file, a sheet, a link or a lesson means the same to everyone.
import assert from "node:assert/strict";
import { ADDRESS, eventually, linkTo, type Playground } from "../playground.ts";
import { scenario } from "../scenario.ts";

const sheet = (answer: number): string => `:exercise 1 a : ℕ\n:assert a = ${String(answer)}\n`;
const ANSWERS = ":load sheet\ndef a = 2\n";
const lastResult = async (it: Playground): Promise<string | undefined> => (await it.results()).at(-1);

scenario("a corrected sheet is offered in place of the old one, which is kept", async (it) => {
  await it.results();
  await it.openFiles({ "mine.slti": ANSWERS, "sheet.slti": sheet(1) });
  await eventually(async () => [await it.name(), await it.text("#score")], ["mine.slti", "0/1"]);
  await it.openFiles({ "sheet.slti": sheet(2), "mine.slti": ANSWERS });
  await eventually(() => it.text("#notices"), /You have a different sheet.slti, and :load still reads that/);
  await it.click("Replace mine");
  await eventually(() => it.text("#score"), "1/1");
  assert.deepEqual(await it.storedNames(), ["mine.slti", "sheet-old.slti", "sheet.slti"]);
  await it.choose("files", /^sheet-old/);
  assert.equal(await it.source(), sheet(1));
});

scenario("a sheet from a link can be kept under its name, even after New", async (it) => {
  await it.results();
  assert.deepEqual([await it.name(), await it.text("#standing"), await it.storedNames()], ["sheet.slti", "Not stored", []]);
  await it.choose("files", "New");
  await it.keys(ANSWERS);
  await it.click("Keep it");
  await eventually(() => it.text("#score"), "1/1");
}, `${ADDRESS}#file=sheet.slti&src=${encodeURIComponent(sheet(2))}&end=${String(sheet(2).length)}`);

scenario("a link carries what its file loads, and neither reads nor replaces the reader's own", async (it) => {
  await it.results();
  await it.openFiles({ "base.slti": "def one = 1", "lib.slti": ":load base\ndef n = suc one", "private.slti": "def secret = 0", "main.slti": ":load lib\nn" });
  await eventually(() => lastResult(it), "2 : ℕ");
  const link = await it.share();
  assert.deepEqual([...link.matchAll(/file=([^&]*)/g)].map((each) => each[1]), ["main.slti", "base.slti", "lib.slti"]);
  await it.page.evaluate(() => {
    localStorage.clear();
    localStorage.setItem("slti.file:lib.slti", '{"text":"def n = true","kept":[]}');
  });

  const reader = await it.otherTab(link);
  assert.deepEqual([await lastResult(reader), await reader.storedNames()], ["2 : ℕ", ["lib.slti"]]);
  assert.doesNotMatch(await reader.text("#notices"), /reads yours/);
  await reader.page.focus("#editor .cm-content");
  await reader.keys("\n");
  await reader.page.reload();
  assert.deepEqual([await lastResult(reader), await reader.storedNames()], ["2 : ℕ", ["base.slti", "lib.slti", "main.slti"]]);
  assert.match(await reader.text("#notices"), /loads the lib.slti that came with its link/);
  await reader.click("Use mine");
  await eventually(() => lastResult(reader), "true : 𝔹");
});

scenario("a link that is cut short anywhere says so", async (it) => {
  await it.write("def a = 12\nadd a 345");
  const link = await it.share();
  const other = await it.otherTab();
  for (const cut of [1, 3, 7, 8, 20, link.length - link.indexOf("&src")]) {
    await other.page.goto(link.slice(0, -cut));
    await eventually(() => other.text("#notices"), /^This link is broken: it was cut short/);
    await other.page.evaluate(() => document.querySelector(".notice:not([id])")?.remove());
  }
});

scenario("a link of release 0.2 reads the user's files, and a lesson that it stored with a file goes on", async (it) => {
  await it.results();
  await it.page.evaluate(() => {
    localStorage.setItem("slti.file:old.slti", '{"text":"def n = 2","kept":["def m = suc n",":fail :type cons z nil",":tutorial 1"]}');
    localStorage.setItem("slti.last", "old.slti");
  });
  assert.equal(await lastResult(await it.otherTab(linkTo(":load old\nn"))), "2 : ℕ");
  const later = await it.otherTab();
  assert.equal(await later.enter("m"), "3 : ℕ");
  assert.match(await later.enter(":solve λf:ℕ → ℕ. λx:ℕ. f (f x)"), /^Correct/);
  assert.match(await later.enter(":tutorial next"), /^Lesson 2/);
});

scenario("a lesson keeps its place, apart from any file", async (it) => {
  const question = ":type rapp z (λy. y) : ℕ";
  await it.results();
  assert.match(await it.enter(question), /^error/);
  await it.type(":tutorial 2");
  await eventually(() => it.texts("#transcript h3"), ["Lesson 2. Checking"]);
  assert.equal(await it.enter(question), "ℕ");
  await it.enter("def mine = 7");
  await it.enter(":solve λx. x");
  await it.choose("examples", "Shapes");
  await it.page.reload();
  await it.results();
  await eventually(() => it.texts("#transcript :is(h3, .typed)"), ["Lesson 2. Checking"]);
  assert.match(await it.enter(":solve ΛX Y. λx y. x"), /^Correct/);
  await it.click("Leave");
  assert.match(await it.enter("mine"), /unbound-variable/);

  const other = await it.otherTab();
  await other.choose("tutorial", "Go on with 2");
  await eventually(() => other.text("#transcript h3"), "Lesson 2. Checking");
  assert.equal(await other.enter("mine"), "7 : ℕ");
}, linkTo(":set inference local"));

scenario("Share says which loaded file the link cannot carry", async (it) => {
  await it.write(":load church\n:load gone");
  await it.click("Share");
  await eventually(() => it.text("#sharing[open] #link-lacks"), /^You have no gone.slti, /);
});

scenario("a link that reads a file of the reader's says so", async (it) => {
  await it.write(":load church\n:load gone\nn");
  const link = await it.share();
  await it.page.evaluate(() => {
    localStorage.clear();
    localStorage.setItem("slti.file:gone.slti", '{"text":"def n = 2","kept":[]}');
  });
  for (const address of [link, linkTo(":load gone\nn")]) {
    const reader = await it.otherTab(address);
    assert.deepEqual([await lastResult(reader), await reader.texts("#notices .notice:not([id]) p")], ["2 : ℕ", ["This link does not hold gone.slti, so it reads yours."]]);
  }
});

scenario("a second download of a sheet is offered in its place, and stored once", async (it) => {
  await it.results();
  await it.openFiles({ "sheet.slti": ":exercise 1 a : ℕ" });
  await eventually(() => it.name(), "sheet.slti");
  for (const name of ["sheet (1).slti", "sheet(2).slti"]) {
    await it.choose("files", /^sheet.slti/);
    await it.openFiles({ [name]: ":exercise 2 a : ℕ" });
    await eventually(() => it.text("#notices"), /You have a different sheet.slti.*Replace mine/);
    assert.deepEqual(await it.storedNames(), ["sheet-2.slti", "sheet.slti"]);
  }
});
