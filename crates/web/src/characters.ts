// Which of the saved models is the user's character for each built-in wearer.

import type { Collection, SavedModel } from "./saved";

/** The last that they used of their own. Failing that, one from a link will do if they have used it. */
export function characterFor(wearer: string, collection: Collection): SavedModel | undefined {
  const all = collection.models().filter(({ work }) => work.item.name === wearer);
  all.sort((a, b) => (a.used ?? 0) - (b.used ?? 0));
  return all.findLast(({ work }) => !work.item.is_from_link) ?? all.findLast(({ used }) => used);
}
