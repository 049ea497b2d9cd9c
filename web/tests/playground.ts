// Drives the built page from disk, as a user would, in Chromium or with `SLTI_BROWSER=firefox` in Firefox.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Browser, type BrowserContext, type BrowserContextOptions, chromium, firefox, type Page } from "playwright-core";

export const ADDRESS = new URL("../dist/index.html", import.meta.url).href;
export const IS_FIREFOX = process.env.SLTI_BROWSER === "firefox";
export const PROJECTOR = { viewport: { width: 1280, height: 720 } };
export const PHONE = { viewport: { width: 390, height: 760 }, isMobile: true, hasTouch: true };
export const SIDEWAYS = { ...PHONE, viewport: { width: 760, height: 340 } };

/** Negates 2⁶⁰ times, in constant memory. */
export const ENDLESS = `let two [X] (s : X → X) (x : X) = s (s x) in ${"two (".repeat(60)}not${")".repeat(60)} true`;

/** In the format of release 0.2. */
export const linkTo = (source: string): string => `${ADDRESS}#src=${encodeURIComponent(source)}`;

const DOWNLOADS = mkdtempSync(join(tmpdir(), "slti-"));
process.on("exit", () => { rmSync(DOWNLOADS, { recursive: true, force: true }); });

export function launch(): Promise<Browser> {
  const find = (program: string): string => execFileSync("which", [program], { encoding: "utf8" }).trim();
  // This channel drives an ordinary Firefox. Playwright 1.65 sends it a command that Debian's lacks, hence the pinned version.
  if (IS_FIREFOX) return firefox.launch({ channel: "moz-firefox", downloadsPath: DOWNLOADS, executablePath: process.env.FIREFOX ?? find("firefox-esr") });
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? find("chromium") });
}

/** What the `slti` on the `PATH` prints for a file, errors in their places. */
export function native(source: string, columns: number): string {
  const folder = mkdtempSync(join(tmpdir(), "slti-"));
  writeFileSync(join(folder, "shared.slti"), source);
  const env = { ...process.env, COLUMNS: String(columns) };
  const { stdout } = spawnSync("sh", ["-c", "slti --color always shared.slti 2>&1"], { cwd: folder, env, encoding: "utf8", maxBuffer: 1 << 26 });
  rmSync(folder, { recursive: true });
  return stdout.replaceAll("\u001b[", "␛").replace(/␛[\d;]*m/g, "");
}

/** Waits for `read` to give what is expected, and otherwise fails with the difference. */
export async function eventually<Value>(read: () => Promise<Value>, expected: Value | RegExp): Promise<void> {
  for (const deadline = Date.now() + 20_000; ; await new Promise((wake) => setTimeout(wake, 25))) {
    const value = await read();
    try {
      if (expected instanceof RegExp) assert.match(String(value), expected);
      else assert.deepEqual(value, expected);
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

type Box = Record<"x" | "y" | "width" | "height", number>;

export class Playground {
  /** Script errors, breaches of the page's policy, and requests: there must never be any. */
  readonly faults: string[] = [];

  constructor(readonly page: Page) {
    page.on("pageerror", (error) => this.faults.push(error.stack ?? error.message));
    page.on("console", (message) => message.type() === "error" && this.faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith("blob:") || request.url().replace(/#.*/s, "") === ADDRESS || request.url().startsWith("data:") || this.faults.push(request.url()));
  }

  static async open(context: BrowserContext, address = ADDRESS): Promise<Playground> {
    const playground = new Playground(await context.newPage());
    await playground.page.goto(address);
    return playground;
  }

  static context(browser: Browser, options: BrowserContextOptions = PROJECTOR): Promise<BrowserContext> {
    return browser.newContext({ offline: !IS_FIREFOX, ...options });
  }

  texts(selector: string): Promise<string[]> {
    return this.page.locator(selector).allTextContents();
  }

  async text(selector: string): Promise<string> {
    return (await this.texts(selector)).join("\n");
  }

  /** The lines in view, without their hints. */
  source(): Promise<string> {
    return this.page.locator("#editor .cm-line").evaluateAll((lines) =>
      lines.map((line) => {
        const copy = line.cloneNode(true) as Element;
        for (const hint of copy.querySelectorAll(".hint")) hint.remove();
        return copy.textContent;
      }).join("\n"),
    );
  }

  /** Once the file has run to its end. */
  async results(selector = ".reply pre"): Promise<string[]> {
    await this.page.waitForSelector('#results[aria-busy="false"]', { state: "attached", timeout: 120_000 });
    return this.texts(`#results ${selector}`);
  }

  async write(text: string): Promise<void> {
    await this.page.waitForSelector("#results .reply");
    await this.page.getByLabel("Source", { exact: true }).focus();
    await this.press("Control+a", "Delete");
    await this.page.keyboard.insertText(text);
  }

  /** Real key presses, at 150 words a minute, with no wait for the page. */
  async keys(text: string): Promise<void> {
    for (const character of text) {
      const named = { "\t": "Tab", "\n": "Enter" }[character];
      await (named ? this.page.keyboard.press(named, { delay: 80 }) : this.page.keyboard.type(character, { delay: 80 }));
    }
  }

  /** The id of the part of the page that has the keyboard. */
  focused(): Promise<string> {
    return this.page.evaluate(() => document.activeElement?.closest("[id]")?.id ?? "");
  }

  name(): Promise<string> {
    return this.page.inputValue("#name");
  }

  storedNames(): Promise<string[]> {
    return this.page.evaluate(() => Object.keys(localStorage).flatMap((it) => /^slti\.file:(.*)/.exec(it)?.[1] ?? []).sort());
  }

  /** Waits for an element to show. The page redraws at any time, so it is found and measured in one step. */
  async boxOf(selector: string): Promise<Box> {
    const found = await this.page.waitForFunction((wanted) => {
      const box = document.querySelector(wanted)?.getBoundingClientRect();
      return box && box.width > 0 && { x: box.x, y: box.y, width: box.width, height: box.height };
    }, selector);
    return (await found.jsonValue()) as Box;
  }

  /** Whether the first line of an element can be seen in a pane. */
  isInView(element: string, pane: string): Promise<boolean> {
    return this.page.evaluate((selectors) => {
      const [inner, outer] = selectors.map((it) => document.querySelector(it)?.getBoundingClientRect());
      return !!inner && !!outer && outer.top <= inner.top + 1 && inner.top + Math.min(inner.height, 20) <= outer.bottom + 1;
    }, [element, pane]);
  }

  /** Another tab in the same browser. */
  async otherTab(address = ADDRESS): Promise<Playground> {
    const other = await Playground.open(this.page.context(), address);
    await other.results();
    return other;
  }

  async openFiles(texts: Record<string, string | Buffer>): Promise<void> {
    const folder = mkdtempSync(join(tmpdir(), "slti-"));
    for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text);
    await this.page.setInputFiles("#picker", Object.keys(texts).map((it) => join(folder, it)));
    this.page.context().on("close", () => { rmSync(folder, { recursive: true }); });
  }

  async rename(name: string): Promise<void> {
    await this.choose("files", "Rename");
    await this.keys(`${name}\n`);
  }

  async share(): Promise<string> {
    await this.click("Share");
    await this.page.waitForSelector("#sharing[open]");
    const link = await this.page.inputValue("#link");
    await this.click("Close");
    return link;
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  async type(line: string): Promise<void> {
    await this.page.getByLabel("Prompt", { exact: true }).focus();
    await this.page.keyboard.insertText(line);
    await this.press("Enter");
  }

  /** Gives the reply. */
  async enter(line: string): Promise<string> {
    const entry = this.page.locator("#transcript .entry").nth(await this.page.locator("#transcript .entry").count());
    await this.type(line);
    await entry.and(this.page.locator('[aria-busy="false"]')).waitFor();
    return (await entry.locator(".reply > *").allTextContents()).join("\n");
  }

  async click(name: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name }).first().click();
  }

  async choose(menu: string, choice: string | RegExp): Promise<void> {
    await this.page.click(`#${menu}`);
    await this.page.locator(".menu:popover-open").getByRole("button", { name: choice }).click();
  }

  /** The name and text of the file that `action` downloads. */
  async downloaded(action: () => Promise<void>): Promise<[string, string]> {
    // Playwright is told of no download in Firefox, so there the folder is watched.
    if (IS_FIREFOX) {
      const before = readdirSync(DOWNLOADS);
      const added = (): string[] => readdirSync(DOWNLOADS).filter((it) => !before.includes(it));
      await action();
      const isWhole = (name: string): boolean => !name.endsWith(".part") && !!statSync(join(DOWNLOADS, name), { throwIfNoEntry: false })?.size;
      await eventually(() => Promise.resolve(added().map(isWhole)), [true]);
      const [name = ""] = added();
      return [name, readFileSync(join(DOWNLOADS, name), "utf8")];
    }
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
  }
}
