// One worker with the engine in it. It cannot be interrupted, so it is stopped by replacing it.

import { workerAddress } from "./assets";
import type { Call, FromWorker, Progress, Returns } from "./protocol";

/** What a call ends in if its worker is stopped. */
export class Stopped extends Error {}

const OUT_OF_MEMORY =
  "The engine stopped, most likely because this model needs more memory than a browser tab has. " +
  "Try a coarser tick or fewer stacks, or download the model and use the command line.";

export class Engine {
  private worker: Worker | undefined;
  private waiting: { resolve: (result: never) => void; reject: (fault: Error) => void }[] = [];

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly onProgress: (progress: Progress) => void = () => {},
  ) {}

  call<C extends Call>(call: C): Promise<Returns[C["name"]]> {
    this.worker ??= this.start();
    this.worker.postMessage(call);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  /** Ends every call with `reason`. */
  stop(reason: Error = new Stopped()): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.waiting.splice(0)) reject(reason);
  }

  private start(): Worker {
    const worker = new Worker(workerAddress());
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (worker !== this.worker) return;
      if ("progress" in data) this.onProgress(data.progress);
      else if ("result" in data) this.waiting.shift()?.resolve(data.result as never);
      else if (data.isFatal) this.stop(new Error(OUT_OF_MEMORY));
      else this.waiting.shift()?.reject(new Error(data.fault));
    };
    worker.onerror = () => worker === this.worker && this.stop(new Error("The engine could not be started."));
    worker.postMessage({ module: this.module });
    return worker;
  }
}
