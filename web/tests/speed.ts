// The figures in `docs/performance.md`. The `slti` on the `PATH` must be a release build.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launch, linkTo, Playground } from "./playground.ts";

const ROUNDS = 15;
const median = (times: number[]): number => times.toSorted((left, right) => left - right)[times.length >> 1] ?? NaN;

/** As `benches/speed/workloads.rs` writes them. */
function definitions(size: number): string {
  const [compose, pair, map] = ["∀a b c. (b -> c) -> (a -> b) -> a -> c", "∀a b. a -> b -> Pair a b", "∀a b. (a -> b) -> Seq a -> Seq b"];
  let text = `type Pair a b\ntype Seq a\nassume c0 : ${compose}\nassume p0 : ${pair}\nassume m0 : ${map}\n`;
  for (let n = 1; n < size / 4; n += 1) {
    const [k, last] = [String(n), String(n - 1)];
    text += `def c${k} : ${compose} = Λa b c. λf g x. c${last} f (id g) x
def p${k} : ${pair} = Λa b. λx y. p${last} (id x) y
def m${k} : ${map} = Λa b. λf l. m${last} (c${k} (id [b]) f) l
def u${k} : ∀a b. (a -> b) -> Seq a -> a -> Pair b (Seq b) = Λa b. λf l x. p${k} (f x) (m${k} f l)\n`;
  }
  return text;
}

const church = (size: number): string => `type C = ∀X. (X → X) → X → X
def two : C = ΛX. λs x. s (s x)
def k : C = ΛX. λs x. ${"s (".repeat(size)}x${")".repeat(size)}
:eval k (two [𝔹]) not true\n`;

function timed(program: string, file: string): number {
  const start = performance.now();
  if (spawnSync(program, [file], { stdio: "ignore" }).status !== 0) throw new Error(`${program} failed on ${file}`);
  return performance.now() - start;
}

/** Node takes milliseconds to start any program, which are not slti's. */
const natively = (file: string): number => timed("slti", file) - timed("true", file);

/** When the page's latest run ended, and how long it took. */
async function latestRun(playground: Playground): Promise<{ end: number; duration: number }> {
  await playground.results("#none");
  if ((await playground.page.locator("#results .failed").count()) > 0) throw new Error("an item failed in the page");
  const [start = NaN, duration = NaN] = await playground.page.evaluate(() => {
    const run = performance.getEntriesByName("run").at(-1);
    return [run?.startTime, run?.duration];
  });
  return { end: start + duration, duration };
}

/** Asking the page for news sooner would take a core from the run. */
async function settledRun(playground: Playground): Promise<number> {
  await playground.page.waitForTimeout(700);
  return (await latestRun(playground)).duration;
}

/** A new browser has compiled nothing. */
async function inNewBrowser<Result>(address: string | undefined, work: (playground: Playground) => Promise<Result>): Promise<Result> {
  const browser = await launch();
  try {
    return await work(await Playground.open(await Playground.context(browser), address));
  } finally {
    await browser.close();
  }
}

const firsts: number[] = [];
for (let round = 0; round < 5; round += 1) firsts.push((await inNewBrowser(undefined, latestRun)).end);
console.log(`first result: ${median(firsts).toFixed(0)} ms after the page is asked for`);

const folder = mkdtempSync(join(tmpdir(), "slti-"));
for (const [name, source] of Object.entries({ "definitions 1000": definitions(1_000), "church 20": church(20) })) {
  const file = join(folder, "work.slti");
  writeFileSync(file, source);
  const [cold, edited, own]: [number[], number[], number[]] = [[], [], []];
  for (let round = 0; round < 5; round += 1) cold.push((await inNewBrowser(linkTo(source), latestRun)).duration);
  await inNewBrowser(linkTo(source), async (playground) => {
    await latestRun(playground);
    await playground.page.focus("#editor .cm-content");
    for (let round = 0; round < ROUNDS; round += 1) {
      await playground.press("Enter");
      edited.push(await settledRun(playground));
      own.push(natively(file));
    }
  });
  const beside = (times: number[]): string => `${median(times).toFixed(1)} ms (${(median(times) / median(own)).toFixed(2)})`;
  console.log(`${name}: native ${median(own).toFixed(1)} ms; after an edit ${beside(edited)}; in a new browser ${beside(cold)}`);
}
rmSync(folder, { recursive: true });
