// The page against the binary, on the cases that `cargo test` holds the binary to.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { linkTo, native } from "./playground.ts";
import { scenario } from "./scenario.ts";

const read = (name: string): string => readFileSync(new URL(`../../tests/cases/${name}`, import.meta.url), "utf8");
const lines = (name: string): string[] => read(name).trim().split("\n");
const queries = (name: string): string[] => lines(name).map((it) => (JSON.parse(it) as { query: string }).query);
const asked = (commands: string[], terms: string[]): string => terms.flatMap((term) => commands.map((it) => `${it} ${term}\n`)).join("");

const SOURCES = {
  "inference.jsonl": read("context.slti") + asked([":elab", ":compare"], queries("inference.jsonl")),
  "erase.jsonl": read("context.slti") + asked([":erase", ":annotations", ":why", ":trace +brief", ":eval"], queries("erase.jsonl")),
  "fix.jsonl": read("context.slti") + asked([":fix", ":types"], queries("fix.jsonl")),
  "ml.txt": asked([":fix"], lines("ml.txt")),
  "textbook.slti": read("textbook.slti"),
  "saved-0.1.slti": `${read("saved-0.1.slti")}\n:report\n:browse`,
};

/** The binary sets errors apart with blank lines, where the page has rows. */
const filled = (text: string): string[] => text.split("\n").filter((it) => it !== "");

for (const [name, source] of Object.entries(SOURCES)) {
  scenario(`the page gives the binary's results on ${name}`, async (it) => {
    const shown = await it.results(".reply:not(.declared) pre");
    assert.ok(shown.length >= 2);
    assert.deepEqual(filled(shown.join("\n")), filled(native(source, Number(await it.page.getAttribute("#results", "data-columns")))));
  }, linkTo(source));
}
