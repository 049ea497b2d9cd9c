// Drives the built page from disk, in Chromium, as a user would.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Browser, type BrowserContext, type BrowserContextOptions, chromium, type Page } from "playwright-core";

export const ADDRESS = new URL("../dist/index.html", import.meta.url).href;
export const PROJECTOR = { viewport: { width: 1280, height: 720 } };
export const PHONE = { viewport: { width: 390, height: 760 }, isMobile: true, hasTouch: true };

export const linkTo = (source: string): string => `${ADDRESS}#src=${encodeURIComponent(source)}`;

export function launch(): Promise<Browser> {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath });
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

export class Playground {
  /** Script errors, breaches of the page's policy, and requests: there must never be any. */
  readonly faults: string[] = [];

  constructor(readonly page: Page) {
    page.on("pageerror", (error) => this.faults.push(error.stack ?? error.message));
    page.on("console", (message) => message.type() === "error" && this.faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith("blob:") || request.url() === ADDRESS || this.faults.push(request.url()));
  }

  static async open(context: BrowserContext, address = ADDRESS): Promise<Playground> {
    const playground = new Playground(await context.newPage());
    await playground.page.goto(address);
    return playground;
  }

  static context(browser: Browser, options: BrowserContextOptions = PROJECTOR): Promise<BrowserContext> {
    return browser.newContext({ offline: true, ...options });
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
    const [download] = await Promise.all([this.page.waitForEvent("download"), action()]);
    return [download.suggestedFilename(), readFileSync(await download.path(), "utf8")];
  }
}
