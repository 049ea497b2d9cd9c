// The page's frame: its elements, its theme and its help.
import { switchTheme } from "../../src/render/html/walk.js";
import { byId } from "./dom.ts";
import { recall, remember } from "./storage.ts";

/** A browser's Save Page writes out the elements as they stand, so each start makes them afresh, and keeps the script. */
export function buildShell(): void {
  document.body.replaceChildren(byId("page", HTMLTemplateElement).content.cloneNode(true), ...document.scripts);
  document.body.className = "";

  const { style } = document.documentElement;
  style.colorScheme = recall("theme") ?? "";
  byId("theme").addEventListener("click", () => {
    switchTheme();
    remember("theme", style.colorScheme, "for all tabs");
  });

  // The same test as CodeMirror's, whose keys these are.
  const isApple = /Mac|iPhone|iPad/.test((navigator as { platform: string }).platform);
  for (const key of isApple ? document.querySelectorAll("kbd.mod") : []) key.textContent = "⌘";
  byId("help").addEventListener("click", () => { byId("manual", HTMLDialogElement).showModal(); });
}
