// Runs the engine off the page's thread.

import * as engine from "../generated/engine.js";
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

/** The engine's answer as JSON. */
function answer(call: Call): string {
  const work = "work" in call ? JSON.stringify(call.work) : "";
  switch (call.name) {
    case "library":
      return engine.library();
    case "open":
      return engine.open(call.fileName, call.bytes);
    case "table":
      return engine.table(work, JSON.stringify(call.form));
    case "change":
      return engine.change(work, JSON.stringify(call.change));
    case "rename":
      return engine.rename(call.item, call.to, JSON.stringify(call.models));
    case "added":
      return engine.added(JSON.stringify(call.draft));
    case "dress":
      return engine.dress(call.text, call.entries);
    case "weights":
      return engine.weights(work, call.pawn);
    case "sample":
      return engine.sample(work, call.seed);
    case "find":
      return engine.find(work, call.stage, call.index, call.count);
    case "show":
      return engine.show(work, call.stage, JSON.stringify(call.shares));
    default: {
      const { complete, describe, report, ron, choices } = engine;
      return { complete, describe, report, ron, choices }[call.name](work);
    }
  }
}

self.onmessage = ({ data }: MessageEvent<ToWorker>): void => {
  try {
    if ("module" in data) engine.initSync({ module: data.module });
    else send({ result: JSON.parse(answer(data)) });
  } catch (fault) {
    // After a trap or an overflow of the stack, the engine's memory cannot be trusted.
    const isFatal = fault instanceof WebAssembly.RuntimeError || fault instanceof RangeError;
    send({ fault: fault instanceof Error ? fault.message : String(fault), isFatal });
  }
};
