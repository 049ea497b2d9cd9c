import assert from "node:assert/strict";
import { ADDRESS, eventually, PHONE, PROJECTOR, SIDEWAYS } from "./playground.ts";
import { scenario } from "./scenario.ts";

for (const [device, options] of Object.entries({ projector: PROJECTOR, phone: PHONE, "phone held sideways": SIDEWAYS })) {
  scenario(`on a ${device}, every control and result fits the screen`, async (it) => {
    const overflowing = (): Promise<string[]> =>
      it.page.locator(":is(button, label, input, .reply pre, .judgment, .menu):visible").evaluateAll((all) =>
        all.filter((each) => each.getBoundingClientRect().right > innerWidth || each.getBoundingClientRect().left < 0).map((each) => each.outerHTML),
      );
    await it.results();
    assert.deepEqual(await overflowing(), []);
    if (device !== "projector") await it.click("Derivation");
    await it.page.waitForSelector(".current");
    assert.ok(await it.isInView(".current > .judgment", "#tree"));
    assert.ok(await it.page.locator("#tree").evaluate((tree) => tree.clientHeight > 120));
    for (const menu of ["examples", "files", "export"]) {
      await it.page.click(`#${menu}`);
      assert.deepEqual(await overflowing(), []);
      await it.press("Escape");
    }
    await it.click("Enlarge");
    await it.choose("files", "New");
    await it.keys("add 1 2");
    await eventually(() => it.text("#editor .cm-line:visible"), "add 1 2");
  }, ADDRESS, options);
}

scenario("the colours follow the system, and the button turns them over for good", async (it) => {
  const background = (): Promise<string> => it.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await background(), "rgb(20, 22, 28)");
  await it.page.hover(".token-function");
  assert.equal(await it.page.locator(".cm-tooltip").evaluate((tip) => getComputedStyle(tip).backgroundColor), await background());
  await it.click("Light or dark");
  assert.equal(await background(), "rgb(255, 255, 255)");
  await it.page.reload();
  await it.results();
  assert.equal(await background(), "rgb(255, 255, 255)");
}, ADDRESS, { ...PROJECTOR, colorScheme: "dark" });

scenario("Tab goes once through the page, and a menu works by its keys", async (it) => {
  await it.page.waitForSelector(".current");
  const stops: string[] = [];
  while (stops.at(-1) !== "tree" && stops.length < 30) {
    if (["editor", "line"].includes(stops.at(-1) ?? "")) await it.press("Escape");
    await it.press("Tab");
    stops.push(await it.focused());
  }
  assert.equal(stops.join(" "), "name keep subtyping examples tutorial files share theme help editor results line fold-pane strategies details back forward widen export enlarge tree");
  await it.page.focus("#examples");
  await it.press("Enter", "ArrowDown", "Enter");
  await eventually(() => it.page.inputValue("#name"), "strategies.slti");
});
