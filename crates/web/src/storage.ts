// Keeps the work across a reload, and for the next visit. A tab's own copy comes first, so two tabs keep apart.

import type { Work } from "./protocol";

const KEY = "procchain-work";

/** Whether it could be kept: a browser may refuse, or be full. */
export function keep(work: Work): boolean {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(KEY, JSON.stringify(work));
    return true;
  } catch {
    return false;
  }
}

export function recall(): unknown {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? "null");
  } catch {
    return null;
  }
}
