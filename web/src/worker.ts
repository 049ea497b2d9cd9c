// Runs the engine off the page's thread.
import { decode, initSync, obey } from "../generated/slti.js";
import type { FromWorker, ToWorker } from "./protocol.ts";

/** The first results of a run are sent one by one, since the next item may take long. */
const SENT_AT_ONCE = 100;
const MOST_MILLISECONDS_HELD = 30;

let held: string[] = [];
let [told, sentAt] = [0, 0];
let item: number | null = null;
let cause: string | null = null;

function send(end?: FromWorker["end"]): void {
  postMessage({ news: `[${held.join()}]`, end } satisfies FromWorker);
  [held, sentAt] = [[], performance.now()];
}

// What `bindings.rs` imports.
Object.assign(globalThis, {
  playground: {
    tell(news: string): void {
      held.push(news);
      told += 1;
      if (told <= SENT_AT_ONCE || performance.now() - sentAt > MOST_MILLISECONDS_HELD) send();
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
  [told, item] = [0, null];
  try {
    if (data instanceof WebAssembly.Module) initSync({ module: data });
    else if (typeof data === "string") obey(data);
    else held.push(JSON.stringify({ kind: "text", text: decode(data) }));
    send("done");
  } catch (error) {
    send({ item, cause: cause ?? (isOverflow(error) ? null : String(error)) });
  }
};
