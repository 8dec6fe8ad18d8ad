// All of the user's models and items as one file, to keep or to take to another browser.

import { isSame } from "./keeper";
import type { Work } from "./protocol";
import { type Collection, isSaved, type Saved } from "./saved";

/** Says what the file is, and its version. */
const FORMAT = "procchain-yours-1";

export function toBackup(collection: Collection): string {
  return JSON.stringify({ format: FORMAT, saved: [...collection.models(), ...collection.items()] }, null, 1);
}

function savedIn(json: string): Saved[] {
  try {
    const { format, saved } = JSON.parse(json);
    if (format === FORMAT && saved.every(isSaved)) return saved;
  } catch {
    // It gets the same words as JSON of another kind.
  }
  throw new Error("it is not one that “Save all” made");
}

/**
 * Adds what the collection lacks, and changes nothing that it has. Resolves to how many that is. `complete` fills in
 * some work, and fails for anything else.
 */
export async function restoreBackup(
  json: string,
  collection: Collection,
  complete: (work: unknown) => Promise<Work>,
): Promise<number> {
  const checked = async (saved: Saved): Promise<Saved> =>
    "work" in saved ? { ...saved, work: await complete(saved.work) } : saved;
  const [models, items] = [collection.models(), collection.items()];
  const isNew = (saved: Saved): boolean =>
    "work" in saved
      ? !models.some(({ work }) => isSame(work, saved.work))
      : !items.some(({ text }) => text === saved.text);
  const added = (await Promise.all(savedIn(json).map(checked))).filter(isNew);
  for (const saved of added) collection.add(saved.name, saved);
  return added.length;
}
