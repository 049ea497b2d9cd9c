// A worker that can be ended at any time, and starts again when it is next needed. A page opened
// from disk can share no memory with a worker, so there is no gentler way to interrupt one.
import type { Crashed, FromWorker, News, NewsOf, Order, ToWorker } from "./protocol.ts";

/** The bundler supplies these: the worker's script, and the gzipped module in base 64. */
declare const WORKER: string;
declare const MODULE: string;

export type Ending = "done" | "stopped" | Crashed;

interface Job {
  hear: (news: News) => void;
  end: (ending: Ending) => void;
}

export async function compile(): Promise<WebAssembly.Module> {
  const packed = atob(MODULE);
  const bytes = new Uint8Array(packed.length);
  for (let n = 0; n < bytes.length; n += 1) bytes[n] = packed.charCodeAt(n);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** The editor can hold half of a UTF-16 pair, and Rust cannot. */
const wellFormed = (_: string, value: unknown): unknown => (typeof value === "string" ? value.toWellFormed() : value);

const script = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));

export class Engine {
  private worker: Worker | undefined;
  /** The first is the one that is running. */
  private jobs: Job[] = [];
  private begunAt = 0;

  constructor(private readonly module: WebAssembly.Module) {}

  /** How many milliseconds the running order has taken. */
  get busyFor(): number {
    return this.jobs.length > 0 ? performance.now() - this.begunAt : 0;
  }

  /** Bytes are an order to decode them. */
  order(order: Order | Uint8Array, hear: (news: News) => void): Promise<Ending> {
    if (!this.worker) this.start();
    return new Promise((end) => {
      this.post(order instanceof Uint8Array ? order : JSON.stringify(order, wellFormed), { hear, end });
    });
  }

  /** For an order that has one answer. `undefined` if it gave none. */
  async ask<Kind extends News["kind"]>(order: Order | Uint8Array, kind: Kind): Promise<NewsOf<Kind> | undefined> {
    let answer: NewsOf<Kind> | undefined;
    await this.order(order, (news) => { if (news.kind === kind) answer = news as NewsOf<Kind>; });
    return answer;
  }

  stop(ending: Ending = "stopped"): void {
    if (this.jobs.length === 0) return;
    this.worker?.terminate();
    this.worker = undefined;
    for (const job of this.jobs.splice(0)) job.end(ending);
  }

  private start(): void {
    const worker = (this.worker = new Worker(script));
    worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => {
      if (this.worker === worker) this.receive(data);
    };
    worker.onerror = worker.onmessageerror = (): void => {
      if (this.worker === worker) this.stop({ item: null, cause: "the browser would not run its worker" });
    };
    this.post(this.module, { hear: () => undefined, end: () => undefined });
  }

  private post(message: ToWorker, job: Job): void {
    if (this.jobs.push(job) === 1) this.begunAt = performance.now();
    this.worker?.postMessage(message);
  }

  private receive({ news, end }: FromWorker): void {
    for (const each of JSON.parse(news) as News[]) this.jobs[0]?.hear(each);
    if (end === "done") {
      this.begunAt = performance.now();
      this.jobs.shift()?.end(end);
    } else if (end) {
      this.stop(end);
    }
  }
}

/** For a crash that no item of the file can be blamed for. */
export function inWords({ cause }: Crashed): string {
  return cause === null
    ? "error[limit]: this goes deeper than the browser's stack holds"
    : `error[internal]: slti failed here: ${cause}`;
}
