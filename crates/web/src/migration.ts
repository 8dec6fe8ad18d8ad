// Carries over what the first release of the page stored: one model of the user's own, and the work that was last on
// show. It kept both for the browser and for each tab.

import { type BuiltIns, isBuiltIn } from "./link";
import type { Work } from "./protocol";
import type { Collection } from "./saved";

const OWN = "procchain-own";
const LAST = "procchain-last";

/** Marks a storage whose last work, which is still kept there, has been looked at. */
const DONE = "procchain-carried-over";

/** `complete` fills in some work, and fails for anything else. */
export async function carryOver(
  collection: Collection,
  builtIns: BuiltIns,
  complete: (work: unknown) => Promise<Work>,
): Promise<void> {
  const carry = async (json: string | null): Promise<void> => {
    const work = json && (await complete(JSON.parse(json)).catch(() => undefined));
    if (!work || isBuiltIn(work.item, builtIns)) return;
    const isKnown = collection.all().some((saved) => "work" in saved && saved.work.item.text === work.item.text);
    if (!isKnown) collection.add(work.item.name, { work });
  };
  for (const place of ["sessionStorage", "localStorage"] as const) {
    try {
      const storage = window[place];
      await carry(storage.getItem(OWN));
      if (!storage.getItem(DONE)) await carry(storage.getItem(LAST));
      if (!collection.isStored) continue;
      storage.setItem(DONE, "yes");
      storage.removeItem(OWN);
    } catch {
      // What cannot be read stays where it is.
    }
  }
}
