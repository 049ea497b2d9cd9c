import assert from "node:assert/strict";
import { ADDRESS, eventually, PHONE, PROJECTOR } from "./playground.ts";
import { scenario } from "./scenario.ts";

for (const [device, options] of Object.entries({ projector: PROJECTOR, phone: PHONE })) {
  scenario(`on a ${device}, every control and result fits the screen`, async (it) => {
    const overflowing = (): Promise<string[]> =>
      it.page.locator(":is(button, label, input, .reply pre, .judgment, .menu):visible").evaluateAll((all) =>
        all.filter((each) => each.getBoundingClientRect().right > innerWidth || each.getBoundingClientRect().left < 0).map((each) => each.outerHTML),
      );
    await it.results();
    assert.deepEqual(await overflowing(), []);
    if (device === "phone") await it.click("Derivation");
    await it.page.waitForSelector(".current");
    for (const menu of ["examples", "files", "export"]) {
      await it.page.click(`#${menu}`);
      assert.deepEqual(await overflowing(), []);
      await it.press("Escape");
    }
  }, ADDRESS, options);
}

scenario("the colours follow the system, and the button turns them over", async (it) => {
  const background = (): Promise<string> => it.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await background(), "rgb(20, 22, 28)");
  await it.page.hover(".token-function");
  assert.equal(await it.page.locator(".cm-tooltip").evaluate((tip) => getComputedStyle(tip).backgroundColor), await background());
  await it.click("Light or dark");
  assert.equal(await background(), "rgb(255, 255, 255)");
}, ADDRESS, { ...PROJECTOR, colorScheme: "dark" });

scenario("Tab goes once through the page, and a menu works by its keys", async (it) => {
  await it.page.waitForSelector(".current");
  const stops: string[] = [];
  while (stops.at(-1) !== "tree" && stops.length < 30) {
    await it.press("Tab");
    stops.push(await it.page.evaluate(() => document.activeElement?.closest("[id]")?.id ?? ""));
  }
  assert.equal(stops.join(" "), "name subtyping examples tutorial files share theme help editor results line fold-pane strategies details back forward widen export enlarge tree");
  await it.page.focus("#examples");
  await it.press("Enter", "ArrowDown", "Enter");
  await eventually(() => it.page.inputValue("#name"), "strategies.slti");
});
