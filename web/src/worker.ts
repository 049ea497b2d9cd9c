// Runs the engine off the page's thread.
import { decode, initSync, obey } from "../generated/slti.js";
import type { FromWorker, ToWorker } from "./protocol.ts";

/** A message for each of a thousand declarations would take longer than checking them. */
const MOST_MILLISECONDS_HELD = 30;

let held: string[] = [];
let sentAt = 0;
let item: number | null = null;
let cause: string | null = null;

function send(end?: FromWorker["end"]): void {
  postMessage({ news: `[${held.join()}]`, end } satisfies FromWorker);
  [held, sentAt] = [[], performance.now()];
}

// What `bindings.rs` imports.
Object.assign(globalThis, {
  playground: {
    tell(news: string, canWait: boolean): void {
      held.push(news);
      if (!canWait || performance.now() - sentAt > MOST_MILLISECONDS_HELD) send();
    },
    begin(offset: number): void {
      item = offset;
    },
    confess(message: string): void {
      cause = message;
    },
  },
});

/** Browsers differ in what they call it. */
const isOverflow = (error: unknown): boolean => /call stack|too much recursion/i.test(String(error));

onmessage = ({ data }: MessageEvent<ToWorker>): void => {
  item = null;
  try {
    if (data instanceof WebAssembly.Module) initSync({ module: data });
    else if (typeof data === "string") obey(data);
    else held.push(JSON.stringify({ kind: "text", text: decode(data) }));
    send("done");
  } catch (error) {
    send({ item, cause: cause ?? (isOverflow(error) ? null : String(error)) });
  }
};
