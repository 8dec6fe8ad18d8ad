// Keeps the answer following the work: a quick first stage for every change, and the later ones once changes stop.

import type { Crew } from "./crew";
import { Stopped } from "./engine";
import type { Shown, Work } from "./protocol";

/** How long a first stage may go on once it is out of date. Most end sooner than a new worker would start. */
const GRACE_MILLISECONDS = 250;

/** The wait before a later stage, in which a slider that is being dragged has moved again. */
const PAUSE_MILLISECONDS = 120;

export interface Audience {
  /** `isCurrent` unless the work has changed since. */
  shown(shown: Shown, work: Work, isCurrent: boolean): void;
  failed(message: string): void;
  ended(wasStopped: boolean): void;
}

export class Stages {
  private next: Work | undefined;
  private isRunning = false;
  /** Cuts short whatever is going on, for new work. */
  private yieldToNext: () => void = () => {};

  constructor(
    private readonly crew: Crew,
    private readonly audience: Audience,
  ) {}

  follow(work: Work): void {
    this.next = work;
    if (this.isRunning) this.yieldToNext();
    else void this.run();
  }

  stop(): void {
    this.next = undefined;
    this.crew.stop();
  }

  private async run(): Promise<void> {
    this.isRunning = true;
    let wasStopped = false;
    for (let work = this.next; work; work = this.next) {
      this.next = undefined;
      try {
        await this.runStages(work);
        wasStopped = false;
      } catch (fault) {
        wasStopped = fault instanceof Stopped;
        if (!wasStopped && !this.next) this.audience.failed((fault as Error).message);
      }
    }
    this.isRunning = false;
    this.audience.ended(wasStopped);
  }

  private async runStages(work: Work): Promise<void> {
    for (let stage = 0; !this.next; stage++) {
      let timer: ReturnType<typeof setTimeout> | undefined;
      this.yieldToNext = () => {
        timer ??= setTimeout(() => this.crew.stop(), stage === 0 ? GRACE_MILLISECONDS : 0);
      };
      const shown = await this.crew.show(work, stage).finally(() => clearTimeout(timer));
      if (shown.html || shown.error) this.audience.shown(shown, work, !this.next);
      if (shown.is_last) return;
      if (stage === 0 && !this.next) await this.pause();
    }
  }

  private pause(): Promise<void> {
    return new Promise((resolve) => {
      this.yieldToNext = resolve;
      setTimeout(resolve, PAUSE_MILLISECONDS);
    });
  }
}
