// What the page has to tell the user, in a stack under the header.
import { button, byId, make, prose } from "./dom.ts";

export type Remedy = [label: string, action: () => void];

/** The notice goes when one of its buttons is pressed, or when another file is opened. */
export function notify(message: string, ...remedies: Remedy[]): void {
  const notice = make("div", "notice", make("p", "", ...prose(message)));
  const dismiss: Remedy = ["Dismiss", () => undefined];
  for (const [label, action] of [...remedies, dismiss]) {
    notice.append(button(label, () => {
      notice.remove();
      action();
    }, label === "Dismiss" ? "" : "offer"));
  }
  const list = byId("notices");
  for (const older of [...list.children]) {
    if (older.textContent === notice.textContent) older.remove();
  }
  list.append(notice);
}

export function clearNotices(): void {
  byId("notices").replaceChildren();
}

export function download(name: string, text: string): void {
  const link = make("a");
  // A type that no browser shows, so that an exported page never runs as a part of this one.
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => { URL.revokeObjectURL(link.href); }, 60_000);
  // A frame can forbid downloads, and no script is told.
  if (top !== self) notify("If no download began, the frame around this page forbids it. Open the page in a tab of its own.");
}
