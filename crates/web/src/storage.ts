// Keeps work across a reload, and for the next visit. A tab's own copy comes first, so two tabs keep apart.

import type { Work } from "./protocol";

/** The work that was last on show; and the last whose text the user wrote or opened, which browsing does not replace. */
type Slot = "last" | "own";

/** Whether it could be kept: a browser may refuse, or be full. */
export function keep(slot: Slot, work: Work): boolean {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(`procchain-${slot}`, JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}

export function recall(slot: Slot): unknown {
  try {
    return JSON.parse(
      sessionStorage.getItem(`procchain-${slot}`) ?? localStorage.getItem(`procchain-${slot}`) ?? "null",
    );
  } catch {
    return null;
  }
}

/** Notes the address that this tab had when its work was last kept, or that its address is now that of other work. */
export function keepAddress(hash: string | null): void {
  try {
    if (hash === null) sessionStorage.removeItem("procchain-address");
    else sessionStorage.setItem("procchain-address", hash);
  } catch {
    // Then no work was kept either.
  }
}

/**
 * Whether the kept work is at least as new as the address. A reload takes the address as it was when the reload began,
 * and the old page may have noted a later one since. So then any noted address will do.
 */
export function isAddressOfKeptWork(): boolean {
  try {
    const noted = sessionStorage.getItem("procchain-address");
    return noted === location.hash || (noted !== null && wasReloaded());
  } catch {
    return false;
  }
}

function wasReloaded(): boolean {
  const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  return arrival?.type === "reload";
}
