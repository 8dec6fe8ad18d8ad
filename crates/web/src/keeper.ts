// Decides which saved model the open work is, so that a change updates that one and never another.

import type { Draft, Work } from "./protocol";
import type { Collection, SavedModel } from "./saved";

/** The name of a model that was typed or pasted. */
export const UNNAMED = "model";

export function isSame(a: Draft, b: Draft): boolean {
  return a.text === b.text && a.name === b.name && JSON.stringify(a.settings) === JSON.stringify(b.settings);
}

export class Keeper {
  /** The saved model as this tab last saw it. */
  private seen: SavedModel | undefined;

  /** Whether the open work came by a link, and is not among the user's own. */
  private isFromLink = false;

  constructor(private readonly collection: Collection) {}

  get id(): string | undefined {
    return this.seen?.id;
  }

  /** The open work is now `draft`, which may be one that is saved. */
  open(draft: Draft, id?: string, isFromLink = false): void {
    this.isFromLink = isFromLink;
    const alike = this.collection.models().filter((saved) => isSame(saved.work.item, draft));
    this.seen = alike.find((saved) => saved.id === id) ?? alike[0];
  }

  /** Updates the saved model. If there is none, work that `isOwn` is saved under `name`. */
  save(work: Work, isOwn: boolean, name: string): void {
    const { seen, isFromLink } = this;
    const stored = this.collection.models().find((saved) => saved.id === seen?.id);
    // Another tab may have changed it since. Then both are kept.
    if (seen && stored && isSame(stored.work.item, seen.work.item)) {
      this.seen = { ...stored, work };
      this.collection.put(this.seen);
    } else {
      this.seen = isOwn ? this.collection.add(stored?.name ?? name, { work, isFromLink }) : undefined;
    }
  }

  /** A model that was saved before its text could be read takes its `title` as its name. */
  entitle(title: string): void {
    const stored = this.collection.models().find((saved) => saved.id === this.id);
    if (stored && title !== UNNAMED && stored.name.replace(/ \d+$/, "") === UNNAMED)
      this.collection.put({ ...stored, name: this.collection.unusedName(title) });
  }
}
