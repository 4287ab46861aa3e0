// Keeps a worker going: one request at a time, and a new worker after a hang or a trap.

import type { Report } from "./report.js";
import type { State } from "./state.js";
import type { Message } from "./worker.js";

const PATIENCE_MS = 4000;

export class Engine {
  #worker = this.#start();
  #isIdle = false;
  #waiting: State | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** `show` gets the report for the latest state, or why there is none. */
  constructor(readonly show: (outcome: Report | string) => void) {}

  ask(state: State): void {
    this.#waiting = state;
    this.#sendWaiting();
  }

  #start(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onerror = () => this.show("The WebAssembly module could not be loaded.");
    worker.onmessage = ({ data }: MessageEvent<Message>) => {
      clearTimeout(this.#timer);
      if (data.kind === "crashed")
        return this.#restart("This nests too deeply, or needs too much memory.");
      if (data.kind === "report" && !this.#waiting) this.show(data.report);
      this.#isIdle = true;
      this.#sendWaiting();
    };
    return worker;
  }

  #sendWaiting(): void {
    if (!this.#isIdle || !this.#waiting) return;
    const hasOwnGrammar = this.#waiting.mode === "formula" && this.#waiting.grammar !== undefined;
    const advice = hasOwnGrammar ? " Do two alternatives of a rule start alike?" : "";
    const reason = `This took too long, and was stopped.${advice}`;
    this.#worker.postMessage(this.#waiting);
    [this.#waiting, this.#isIdle] = [undefined, false];
    this.#timer = setTimeout(() => this.#restart(reason), PATIENCE_MS);
  }

  #restart(reason: string): void {
    this.#worker.terminate();
    this.#worker = this.#start();
    if (!this.#waiting) this.show(reason);
  }
}
