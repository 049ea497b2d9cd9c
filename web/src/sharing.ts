// The Share dialog.
import type { Desk } from "./desk.ts";
import { byId, prose } from "./dom.ts";
import type { Engine } from "./engine.ts";
import { linkTo } from "./link.ts";
import { notify } from "./notices.ts";
import type { Crash } from "./protocol.ts";

/** Some mail programs and chats cut a longer link. */
const SAFE_LINK = 2_000;

async function share(desk: Desk, engine: Engine, crashes: Crash[]): Promise<void> {
  const files = desk.files();
  const reads = await engine.ask({ kind: "reads", files, crashes }, "reads");
  if (!reads) {
    notify("No link was made, since the file did not run far enough to show what it loads.");
    return;
  }
  const link = linkTo([files.name, ...reads.names].map((name) => ({ name, text: files.texts[name] ?? "" })));
  byId("link-carries").replaceChildren(...prose(`It also holds what the file loads: \`${reads.names.join("`, `")}\`.`));
  byId("link-carries").hidden = reads.names.length === 0;
  byId("link-lacks").replaceChildren(...prose(`You have no \`${reads.missing.join("` or `")}\`, so there a reader gets an error, or their own file of that name.`));
  byId("link-lacks").hidden = reads.missing.length === 0;
  byId("link-is-local").hidden = location.protocol !== "file:";
  byId("link-is-long").hidden = link.length <= SAFE_LINK;
  byId("copy").textContent = "Copy";
  byId("link", HTMLTextAreaElement).value = link;
  byId("sharing", HTMLDialogElement).showModal();
  byId("link", HTMLTextAreaElement).select();
}

async function copy(): Promise<void> {
  const field = byId("link", HTMLTextAreaElement);
  try {
    await navigator.clipboard.writeText(field.value);
    byId("copy").textContent = "Copied";
  } catch {
    field.select();
    byId("copy").textContent = "Selected: now copy it yourself";
  }
}

export function offerSharing(desk: Desk, engine: Engine, crashes: () => Crash[]): void {
  byId("share").addEventListener("click", () => void share(desk, engine, crashes()));
  byId("copy").addEventListener("click", () => void copy());
}
