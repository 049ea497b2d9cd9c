import assert from "node:assert/strict";
import { ADDRESS, eventually, linkTo, Playground } from "./playground.ts";
import { scenario } from "./scenario.ts";

scenario("work survives a reload, and no link or example replaces it", async (it) => {
  await it.write("def mine = 1");
  await it.page.reload();
  assert.deepEqual([await it.results(), await it.name()], [["mine : ℕ"], "paper.slti"]);
  for (const [source, expected] of [["def a = 1", "shared.slti"], ["def b = 2", "shared-2.slti"]] as const) {
    await it.page.goto(linkTo(source));
    await eventually(() => it.source(), source);
    await it.write(`${source} -- edited`);
    await it.page.reload();
    await it.results();
    assert.deepEqual([await it.source(), await it.name()], [`${source} -- edited`, expected]);
  }
  await it.choose("examples", "The paper's example");
  await it.write("def other = 3");
  assert.equal(await it.name(), "paper-2.slti");
  for (const [file, source] of [["paper.slti", "def mine = 1"], ["shared.slti", "def a = 1 -- edited"]] as const) {
    await it.choose("files", new RegExp(`^${file}`));
    assert.equal(await it.source(), source);
  }
});

scenario("a tab follows what another does to its file, or to one that it loads", async (it) => {
  await it.write("def base = 0");
  const other = await Playground.open(it.page.context());
  await other.write("def base = 2");
  await other.enter("def typed = suc base");
  await eventually(() => it.source(), "def base = 2");
  await it.choose("files", "New");
  await it.write(":load paper\nbase");
  await eventually(() => it.text("#results .reply >> nth=1 >> pre"), "2 : ℕ");
  await other.write("def base = true");
  await eventually(() => it.text("#results .reply >> nth=1 >> pre"), "true : 𝔹");
  assert.equal(await other.name(), "paper.slti");
});

scenario("two tabs that start on one example each keep their text", async (it) => {
  await it.results();
  const other = await Playground.open(it.page.context());
  await other.write("def second = 2");
  await eventually(() => it.page.evaluate(() => localStorage.getItem("slti.file:paper.slti")), /second/);
  await it.write("def first = 1");
  assert.equal(await it.name(), "paper-2.slti");
  assert.match(await it.text("#notices"), /Another tab has a different paper.slti/);
  await it.choose("files", /^paper.slti/);
  assert.equal(await it.source(), "def second = 2");
});

scenario("what release 0.2 stored or shared opens", async (it) => {
  assert.deepEqual(await it.results(), ["λx:ℕ. x : ℕ → ℕ"]);
  assert.equal(await it.source(), "-- a+b&c=100%\nλx:ℕ. x");
  await it.page.evaluate(() => {
    localStorage.setItem("slti.file:old.slti", '{"text":"def n = 2","kept":["def m = suc n"]}');
    localStorage.setItem("slti.last", "old.slti");
  });
  const later = await Playground.open(it.page.context());
  await later.results();
  assert.equal(await later.enter("m"), "3 : ℕ");
}, `${ADDRESS}#src=--%20a+b%26c%3D100%25%0D%0A%CE%BBx%3A%E2%84%95.%20x`);

scenario("a link gives back its text", async (it) => {
  const source = "-- 100% 𝔹 #&+'\nid (λx:𝔹. x).";
  await it.write(source);
  const link = await it.share();
  assert.match(link, /#file=paper.slti&src=[\w%.-]*&end=\d+$/);
  const other = await Playground.open(it.page.context(), link);
  await eventually(() => other.source(), source);
});

for (const fragment of ["#src=id%20%E2%84", "#src=%zz", "#source=id"]) {
  scenario(`the broken link ${fragment} says so, and shows one's own work`, async (it) => {
    await it.write("def mine = 1");
    const other = await Playground.open(it.page.context(), ADDRESS + fragment);
    assert.deepEqual(await other.results(), ["mine : ℕ"]);
    assert.match(await other.text("#notices"), /^This link is broken: /);
  });
}

scenario("files are opened in any encoding, loaded, renamed, downloaded and deleted", async (it) => {
  await it.results();
  await it.openFiles({ "lib.slti": Buffer.from("\ufeffdef n : ℕ = 2\r\n", "utf16le") });
  await eventually(() => it.source(), "def n : ℕ = 2\n");
  await it.openFiles({ "lib.slti": ":load lib\nsuc n" });
  await eventually(() => it.name(), "lib-2.slti");
  assert.deepEqual(await it.results(), ["Loaded lib.slti: 1 declaration.", "3 : ℕ"]);
  for (const [typed, expected] of [["lib.slti", "lib-2.slti"], ["user", "user.slti"]] as const) {
    await it.page.fill("#name", typed);
    await it.press("Enter");
    assert.equal(await it.name(), expected);
  }
  assert.deepEqual(await it.downloaded(() => it.choose("files", "Download")), ["user.slti", ":load lib\nsuc n"]);
  await it.choose("files", "Delete");
  await it.click("Delete");
  assert.deepEqual([await it.name(), await it.source()], ["lib.slti", "def n : ℕ = 2\n"]);
});

scenario("a storage that is full says so, and loses neither the old text nor the new", async (it) => {
  await it.write("def old = 0");
  await it.page.evaluate(() => {
    for (let size = 1 << 22, n = 0; size > 0; n += 1) {
      try { localStorage.setItem(String(n), "x".repeat(size)); } catch { size >>= 1; }
    }
  });
  await it.page.keyboard.insertText(" -- and more");
  assert.equal(await it.text("#standing"), "Not stored");
  await it.rename("renamed");
  assert.match(await it.text("#notices"), /no room to rename paper.slti/);
  await it.choose("examples", "Church");
  assert.match(await it.text("#unstored:visible"), /will not store your work/);
  await it.choose("files", "paper.slti not stored");
  assert.equal(await it.source(), "def old = 0 -- and more");
  assert.equal(await (await it.otherTab()).source(), "def old = 0");
});

scenario("exports are downloads, from the menu and from commands", async (it) => {
  await it.page.waitForSelector(".current");
  const formats = { "Web page": /^<!DOCTYPE html>/, LaTeX: /\{article\}/, Beamer: /beamer/, Typst: /^\/\/ A derivation/, Plain: /^1 AppChk/, JSON: /^\{"ok":true/ };
  for (const [label, start] of Object.entries(formats)) {
    assert.match((await it.downloaded(() => it.choose("export", label)))[1], start);
  }
  await it.enter(":save all.slti");
  const [file, text] = await it.downloaded(() => it.click("Download all.slti"));
  assert.deepEqual([file, /^def four : ℕ = /m.test(text)], ["all.slti", true]);
});

scenario("the switch for subtyping is a line of the file, which a link carries and an undo takes back", async (it) => {
  const source = "-- Mine.\n\n(λr:{x : ℕ}. r.x) {x = 1, y = 2}";
  const control = (where: Playground): Promise<string | null> => where.page.getByRole("switch").getAttribute("aria-checked");
  await it.write(source);
  await eventually(() => it.text("#results"), /:set subtyping on.* would allow this/);
  await it.page.getByRole("switch", { name: "Subtyping" }).click();
  await eventually(() => it.source(), source.replace("(λ", ":set subtyping on\n(λ"));
  await eventually(async () => (await it.results()).at(-1)?.trim(), "1 : ℕ");
  const other = await it.otherTab(await it.share());
  await eventually(async () => (await other.results()).at(-1)?.trim(), "1 : ℕ");
  assert.equal(await control(other), "true");
  await other.page.getByRole("switch").click();
  await eventually(() => other.source(), source);
  assert.equal(await control(other), "false");
  await other.page.getByLabel("Source", { exact: true }).focus();
  await other.press("Control+z");
  await eventually(() => control(other), "true");
});
