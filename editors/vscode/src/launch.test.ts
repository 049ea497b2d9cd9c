import assert from "node:assert/strict";
import { test } from "node:test";

import { workingFolder } from "./launch";

void test("only a path in a trusted workspace is looked for there", () => {
  assert.equal(workingFolder("slti", false, "safe"), "safe");
  assert.equal(workingFolder("slti", true, "safe"), "safe");
  assert.equal(workingFolder(".\\slti", false, "safe"), "safe");
  assert.equal(workingFolder("./target/debug/slti", true, "safe"), undefined);
});
