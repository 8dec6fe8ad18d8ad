// The page's address, which follows the work so that it can be bookmarked.
//
// Browsers drop changes to it that come too fast, as those from a slider do. So it is changed a few times a second at
// most, and may lag. Nothing else relies on it: a link is made from the work, and a reload opens the kept work.

import { keepAddress } from "./storage";

/** Safari, the strictest, allows 100 changes in 30 seconds. */
const PAUSE_MS = 400;

/** The full address of `link`, which is the part after `#` or empty. */
export function addressOf(link: string): string {
  return `${location.href.split("#")[0]}${link && `#${link}`}`;
}

export class Address {
  private waiting: string | undefined;
  private isPausing = false;

  /** Shows `link` now, or after the pause. The work must have been kept first. */
  follow(link: string): void {
    this.waiting = link;
    if (!this.isPausing) this.showWaiting();
    keepAddress(location.hash);
  }

  /** For when the user has gone to another address, which must not be overwritten. */
  cancel(): void {
    this.waiting = undefined;
    keepAddress(null);
  }

  private showWaiting(): void {
    const link = this.waiting;
    this.waiting = undefined;
    this.isPausing = link !== undefined;
    if (link === undefined) return;
    try {
      history.replaceState(null, "", addressOf(link));
    } catch {
      // The kept work is still there for a reload.
    }
    keepAddress(location.hash);
    setTimeout(() => this.showWaiting(), PAUSE_MS);
  }
}
