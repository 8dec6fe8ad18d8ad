// Keeps work across a reload, and for the next visit. A tab's own copy comes first, so two tabs keep apart.

import type { Work } from "./protocol";

/** Keeps the work that is on show. Returns whether it could: a browser may refuse, or be full. */
export function keep(work: Work): boolean {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem("procchain-last", JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}

export function recall(): unknown {
  try {
    return JSON.parse(sessionStorage.getItem("procchain-last") ?? localStorage.getItem("procchain-last") ?? "null");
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
    return noted === location.hash || (noted !== null && arrival() === "reload");
  } catch {
    return false;
  }
}

/** How the browser came to this page. */
export function arrival(): NavigationTimingType | undefined {
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  return navigation?.type;
}
