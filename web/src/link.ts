// Share links. `docs/playground.md` gives both formats, which must open in every release.
import type { NamedText } from "./desk.ts";
import { attempt } from "./storage.ts";

/** The first file is the one to show, and it loads the others. */
export type Link = { files: [NamedText, ...NamedText[]]; isNamed: boolean } | { fault: string };

/** The editor has only line feeds, and the engine must see the text that the user does. */
export const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, "\n");
/** The page has no folders. */
export const asFileName = (name: string): string => name.trim().replace(/[/\\]/g, "-").normalize();

const withoutLink = (): string => location.href.replace(/#.*/s, "");
const lengthOf = (files: NamedText[]): number => files.reduce((sum, it) => sum + it.text.length, 0);

/** Mail and Markdown would end a link at a bracket. */
function encoded(text: string): string {
  return encodeURIComponent(text.toWellFormed()).replace(/[!'()*~]/g, (it) => `%${it.charCodeAt(0).toString(16).toUpperCase()}`);
}

export function linkTo(files: NamedText[]): string {
  const parts = files.map(({ name, text }) => `file=${encoded(name)}&src=${encoded(text)}`);
  return `${withoutLink()}#${parts.join("&")}&end=${String(lengthOf(files))}`;
}

/** The link in the page's address, if there is one. */
export function readLink(): Link | undefined {
  const fragment = location.hash.slice(1);
  if (fragment === "") return undefined;
  if (fragment.startsWith("src=")) {
    const text = attempt(() => decodeURIComponent(fragment.slice("src=".length)));
    if (text === undefined) return { fault: "its text is not percent-encoded UTF-8, perhaps because it was cut short" };
    return { files: [{ name: "shared.slti", text: withLineFeeds(text) }], isNamed: false };
  }
  if (!fragment.startsWith("file=")) return { fault: "what follows its `#` should start with `file=` or `src=`" };
  const parts = new URLSearchParams(fragment);
  const names = parts.getAll("file").map(asFileName);
  const files = parts.getAll("src").map((text, n) => ({ name: names[n] ?? "", text }));
  const [first, ...rest] = files.map(({ name, text }) => ({ name: name || "shared.slti", text: withLineFeeds(text) }));
  if (!first || parseInt(parts.get("end") ?? "") !== lengthOf(files)) return { fault: "it was cut short, or a part of it is missing" };
  return { files: [first, ...rest], isNamed: true };
}

/** A reload must come back to what is on the screen. */
export function leaveLink(): void {
  if (location.hash) attempt(() => { history.replaceState(null, "", withoutLink()); });
}

/** A short name for the link in the page's address: its FNV-1a hash. */
export function originOfLink(): string {
  let hash = 0x811c9dc5;
  for (const character of location.hash) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return `#${(hash >>> 0).toString(36)}`;
}
