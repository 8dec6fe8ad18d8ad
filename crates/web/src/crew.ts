// Several workers that share the rows of a ranking, or the points of a sweep.

import { Engine } from "./engine";
import type { Progress, Shown, View, Work } from "./protocol";

/** Each worker has a memory of its own, so a machine with many cores does not get one for each. */
const MAX_WORKERS = 4;

export class Crew {
  private readonly engines: [Engine, ...Engine[]];

  /** Only the first worker reports its progress. The others keep about the same pace. */
  constructor(
    module: WebAssembly.Module,
    private readonly views: View[],
    onProgress: (progress: Progress) => void,
  ) {
    const others = Math.min(navigator.hardwareConcurrency || 2, MAX_WORKERS) - 1;
    this.engines = [new Engine(module, onProgress), ...Array.from({ length: others }, () => new Engine(module))];
  }

  async show(work: Work, stage: number): Promise<Shown> {
    const isShared = this.views.some((view) => view.id === work.view && view.is_shared);
    const count = this.engines.length;
    const find = (engine: Engine, index: number): Promise<unknown> =>
      engine.call({ name: "find", work, stage, index, count });
    try {
      const shares = isShared ? await Promise.all(this.engines.map(find)) : [];
      // Where a share has failed, one worker does it all, and so finds the error to show.
      return await this.engines[0].call({ name: "show", work, stage, shares: shares.includes(null) ? [] : shares });
    } catch (fault) {
      this.stop();
      throw fault;
    }
  }

  stop(): void {
    for (const engine of this.engines) engine.stop();
  }
}
