// Runs the engine off the page's thread.

import { complete, decode, describe, initSync, library, report, ron, show } from "../generated/engine.js";
import type { Call, FromWorker, ToWorker } from "./protocol";

const MILLISECONDS_BETWEEN_REPORTS = 80;

function send(message: FromWorker): void {
  self.postMessage(message);
}

let lastReport = 0;
function reportProgress(unit: string, done: number, total: number | undefined): void {
  if (performance.now() - lastReport < MILLISECONDS_BETWEEN_REPORTS) return;
  lastReport = performance.now();
  send({ progress: { unit, done, total } });
}
Object.assign(globalThis, { reportProgress });

function answer(call: Call): unknown {
  switch (call.name) {
    case "library":
      return JSON.parse(library());
    case "decode":
      return decode(call.bytes);
    case "show":
      return JSON.parse(show(JSON.stringify(call.work), call.stage));
    default:
      return JSON.parse({ complete, describe, report, ron }[call.name](JSON.stringify(call.work)));
  }
}

self.onmessage = ({ data }: MessageEvent<ToWorker>): void => {
  try {
    if ("module" in data) initSync({ module: data.module });
    else send({ result: answer(data) });
  } catch (fault) {
    // After a trap or an overflow of the stack, the engine's memory cannot be trusted.
    const isFatal = fault instanceof WebAssembly.RuntimeError || fault instanceof RangeError;
    send({ fault: fault instanceof Error ? fault.message : String(fault), isFatal });
  }
};
