// One browser for a file of tests, and a new profile for each test.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import type { BrowserContextOptions } from "playwright-core";
import { ADDRESS, launch, Playground } from "./playground.ts";

const browser = await launch();
after(() => browser.close());

export function scenario(name: string, play: (playground: Playground) => Promise<void>, address = ADDRESS, options?: BrowserContextOptions): void {
  void test(name, async () => {
    const context = await Playground.context(browser, options);
    const playground = await Playground.open(context, address);
    try {
      await play(playground);
      assert.deepEqual(playground.faults, []);
    } finally {
      await context.close();
    }
  });
}
