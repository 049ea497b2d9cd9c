// The page away from its usual place: saved by a browser, on a strict host, in a frame, on a Mac.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { ADDRESS, eventually, Playground } from "./playground.ts";
import { scenario } from "./scenario.ts";

const PAGE = readFileSync(new URL(ADDRESS), "utf8");

/** Opens a page that the test itself answers for, so no request leaves the browser. */
async function hosted(it: Playground, body: string, policy?: string): Promise<Playground> {
  const headers = { "content-type": "text/html", ...(policy && { "content-security-policy": policy }) };
  await it.page.context().unrouteAll();
  await it.page.context().route("http://localhost/*", (route) => route.fulfill({ headers, body: route.request().url().endsWith("/inner") ? PAGE : body }));
  return Playground.open(it.page.context(), "http://localhost/");
}

scenario("a page that the browser has saved works, with one editor", async (it) => {
  await it.enter("1");
  const saved = await hosted(it, await it.page.content());
  await saved.write("add 2 3");
  await eventually(() => saved.results(), ["5 : ℕ"]);
  assert.deepEqual([await saved.page.locator(".cm-editor").count(), await saved.texts("#transcript .entry")], [2, []]);
});

scenario("a host that forbids what the page needs gets a message", async (it) => {
  for (const [policy, message] of [
    ["script-src 'self'", /must allow inline scripts/],
    ["sandbox", /must allow inline scripts/],
    ["script-src 'unsafe-inline'", /slti cannot run here/],
    ["worker-src 'none'", /slti cannot run here/],
  ] as const) {
    const page = await hosted(it, PAGE, policy);
    await eventually(() => page.text(":is(#waiting, #notices):visible"), message);
  }
});

scenario("a frame without storage or downloads runs, and says what it lacks", async (it) => {
  const outer = await hosted(it, '<iframe sandbox="allow-scripts" src="/inner" width="1200" height="680"></iframe>');
  const frame = outer.page.frameLocator("iframe");
  await frame.locator("#results .reply").first().waitFor();
  await frame.getByLabel("Source", { exact: true }).focus();
  await outer.keys("1\n");
  await outer.press("Control+s");
  await eventually(() => frame.locator(".notice:visible").allTextContents(), /will not store your work.*the frame around this page forbids it/);
  assert.equal(await frame.locator("#standing").textContent(), "Not stored");
});

scenario("on a Mac the help names the Command key, which works", async (it) => {
  await it.page.addInitScript('Object.defineProperty(navigator, "platform", { value: "MacIntel" })');
  await it.page.reload();
  await it.results();
  assert.deepEqual((await it.texts("#manual kbd")).filter((key) => /Ctrl|⌘/.test(key)), ["Ctrl", "⌘", "⌘", "⌘"]);
  await it.page.click(".token-function");
  await it.page.mouse.move(0, 0);
  await it.press("Meta+i");
  await it.page.waitForSelector(".explanations");
});
