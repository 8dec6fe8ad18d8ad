// Decides which saved model the open work is, so that a change updates that one and never another.

import type { Draft, Work } from "./protocol";
import type { Collection, SavedModel } from "./saved";

/** The name of a model that was typed or pasted. */
export const UNNAMED = "model";

export function isSameDraft(a: Draft, b: Draft): boolean {
  return a.text === b.text && a.name === b.name && JSON.stringify(a.settings) === JSON.stringify(b.settings);
}

/** Whether they agree in all that a user makes: the model and the ticked trinkets, but not the question. */
export function isSame(a: Work, b: Work): boolean {
  return isSameDraft(a.item, b.item) && (a.form.bags ?? "") === (b.form.bags ?? "");
}

export class Keeper {
  /** The saved model as this tab last saw it. */
  private seen: SavedModel | undefined;

  constructor(private readonly collection: Collection) {}

  get id(): string | undefined {
    return this.seen?.id;
  }

  /** The open work is now `work`, which may be one that is saved. */
  open(work: Work, id?: string): void {
    const alike = this.collection.models().filter((saved) => isSame(saved.work, work));
    this.seen = alike.find((saved) => saved.id === id) ?? alike[0];
  }

  /** Updates the saved model. If there is none, work that `isOwn` is saved under `name`. */
  save(work: Work, isOwn: boolean, name: string): void {
    const seen = this.seen;
    const stored = this.collection.models().find((saved) => saved.id === seen?.id);
    // Another tab may have changed it since. Then both are kept.
    if (seen && stored && isSame(stored.work, seen.work)) {
      this.seen = { ...stored, work, used: isOwn ? Date.now() : stored.used };
      this.collection.put(this.seen);
    } else {
      this.seen = isOwn ? this.collection.add(stored?.name ?? name, { work, used: Date.now() }) : undefined;
    }
  }

  /** A model that was saved before its text could be read takes its `title` as its name. */
  entitle(title: string): void {
    const stored = this.collection.models().find((saved) => saved.id === this.id);
    if (stored && title !== UNNAMED && stored.name.replace(/ \d+$/, "") === UNNAMED)
      this.collection.put({ ...stored, name: this.collection.unusedName(title) });
  }
}
