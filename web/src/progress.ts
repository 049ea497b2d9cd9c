// The sign of a long computation, with Stop and Run again.
import { byId } from "./dom.ts";
import type { Engine } from "./engine.ts";
import type { Results } from "./results.ts";

/** Work that takes longer than this, in milliseconds, can be seen and stopped. */
export const NOTICEABLE = 250;

export interface Stoppable {
  engine: Engine;
  stop: () => void;
}

export function showProgress(results: Results, others: Stoppable[], runAgain: () => void): void {
  const workers = [{ engine: results.engine, stop: () => { results.engine.stop(); } }, ...others];
  const busy = (): Stoppable[] => workers.filter((it) => it.engine.busyFor > NOTICEABLE);

  function draw(): void {
    const [isBusy, { state, runningLine }] = [busy().length > 0, results];
    let words = state === "stopped" ? results.whereStopped : "";
    if (isBusy) words = state === "running" && runningLine !== null ? `Running line ${String(runningLine)}…` : "Working…";
    if (byId("progress-text").textContent !== words) byId("progress-text").textContent = words;
    byId("progress").hidden = words === "";
    byId("stop").hidden = !isBusy;
    byId("again").hidden = isBusy;
    document.body.classList.toggle("busy", isBusy);
  }

  function stop(): void {
    for (const worker of busy()) worker.stop();
    draw();
  }

  setInterval(draw, 100);
  byId("stop").addEventListener("click", stop);
  byId("again").addEventListener("click", () => { runAgain(); draw(); });
  addEventListener("keydown", (event) => {
    const closesSomething = event.defaultPrevented || document.querySelector("dialog[open], :popover-open");
    if (event.key === "Escape" && !closesSomething) stop();
  });
}
