// Joins the script, the style and the engine into `dist/index.html`.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { gzipAsync } from "@gfx/zopfli";
import { type BuildOptions, buildSync } from "esbuild";

const MOST_GZIPPED_BYTES = 1_600_000;

/** The folder of each package that is in the page. */
const included = new Set<string>();

function bundled(entry: string, options: BuildOptions = {}): string {
  const { outputFiles, metafile } = buildSync({ ...options, entryPoints: [entry], bundle: true, minify: true, legalComments: "none", write: false, metafile: true });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) included.add(folder);
  }
  return outputFiles.map((it) => it.text).join("");
}

function cargo(...words: string[]): string {
  const what = ["--locked", "--no-default-features", "--features", "playground"];
  return execFileSync("cargo", [...words, ...what], { cwd: "..", encoding: "utf8", maxBuffer: 1 << 26 });
}

/** The page is a copy of each library, and their licences ask for a notice with every copy. */
function licences(): string {
  const target = "wasm32-unknown-unknown";
  const linked = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none").split("\n");
  const { packages } = JSON.parse(cargo("metadata", "--format-version", "1", "--filter-platform", target)) as {
    packages: { name: string; version: string; manifest_path: string }[];
  };
  const crates = packages.filter((it) => linked.some((line) => line.startsWith(`${it.name} v${it.version}`)));
  const folders = [...crates.map((it) => [it.name, dirname(it.manifest_path)]), ...[...included].map((it) => [it.replace(/.*node_modules\//, ""), it])];
  const holders = new Map<string, string[]>();
  for (const [name = "", folder = ""] of folders) {
    // Where there is a choice of Apache or MIT, the page takes MIT.
    const files = readdirSync(folder).filter((it) => /^licen[cs]e/i.test(it));
    for (const file of files.filter((it) => !/apache/i.test(it) || files.length === 1)) {
      const text = readFileSync(join(folder, file), "utf8").trim();
      holders.set(text, [...(holders.get(text) ?? []), name]);
    }
  }
  return [...holders].map(([text, names]) => `==== ${names.join(", ")}\n\n${text}`).join("\n\n").replace(/--!?>/g, "->");
}

// Zopfli writes the format of gzip, a twentieth smaller.
const engine = await gzipAsync(readFileSync("generated/slti_bg.wasm"), { numiterations: 1 });
const define = {
  WORKER: JSON.stringify(bundled("src/worker.ts")),
  MODULE: JSON.stringify(Buffer.from(engine).toString("base64")),
};
// esbuild escapes `</script`, but after a comment opener a browser could miss the real one.
const script = bundled("src/main.ts", { define, format: "esm", loader: { ".slti": "text" } }).replaceAll("<!--", "\\x3c!--");
const parts: Record<string, string> = {
  script,
  hash: `sha256-${createHash("sha256").update(script).digest("base64")}`,
  style: bundled("src/style.css"),
  version: /^version = "(.*)"/m.exec(readFileSync("../Cargo.toml", "utf8"))?.[1] ?? "",
  licences: licences(),
};
const page = readFileSync("src/index.html", "utf8").replace(/\{\{(\w+)\}\}/g, (_, name: string) => parts[name] ?? "");
mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.html", page);

const gzipped = gzipSync(page).length;
console.log(`web/dist/index.html: ${String(Buffer.byteLength(page))} bytes, ${String(gzipped)} gzipped`);
if (gzipped > MOST_GZIPPED_BYTES) throw new Error(`the page must stay within ${String(MOST_GZIPPED_BYTES)} bytes gzipped`);
