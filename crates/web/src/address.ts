// The page's address, which follows the work so that it can be bookmarked. Each entry of the browser's history holds its
// work too, so that Back returns to it.
//
// Browsers drop changes to it that come too fast, as those from a slider do. So it is changed a few times a second at
// most, and may lag. Nothing else relies on it: a link is made from the work, and a reload opens the kept work.

import type { Work } from "./protocol";
import { keepAddress } from "./storage";

/** Safari, the strictest, allows 100 changes in 30 seconds. */
const PAUSE_MS = 400;

/** The full address of `link`, which is the part after `#` or empty. */
export function addressOf(link: string): string {
  return `${location.href.split("#")[0]}${link && `#${link}`}`;
}

/** What an entry of the history holds: some work, and the id of the saved model that it is. */
export interface Visit {
  work: Work;
  id: string | undefined;
}

export class Address {
  private waiting: [link: string, visit: Visit] | undefined;
  private isPausing = false;

  /** Shows `link` now, or after the pause. The work must have been kept first. */
  follow(link: string, visit: Visit): void {
    this.waiting = [link, visit];
    if (!this.isPausing) this.showWaiting();
    keepAddress(location.hash);
  }

  /** Notes what the present address has opened, and leaves that address as it is. */
  mark(visit: Visit): void {
    attempt(() => history.replaceState(visit, ""));
  }

  /** Leaves the work that is on show in its entry of the history, and begins another. */
  advance(): void {
    this.write();
    attempt(() => history.pushState(null, ""));
  }

  /** For when the user has gone to another address, which must not be overwritten. */
  cancel(): void {
    this.waiting = undefined;
    keepAddress(null);
  }

  private showWaiting(): void {
    this.isPausing = this.waiting !== undefined;
    this.write();
    if (this.isPausing) setTimeout(() => this.showWaiting(), PAUSE_MS);
  }

  private write(): void {
    if (!this.waiting) return;
    const [link, visit] = this.waiting;
    this.waiting = undefined;
    attempt(() => history.replaceState(visit, "", addressOf(link)));
    keepAddress(location.hash);
  }
}

function attempt(change: () => void): void {
  try {
    change();
  } catch {
    // The kept work is still there for a reload.
  }
}
