// Which of the saved models is the user's character for each built-in wearer.

import type { Collection, SavedModel } from "./saved";

export class Characters {
  /** The ids of those that were left for another during this visit, the latest last. */
  private readonly left: string[] = [];

  constructor(private readonly collection: Collection) {}

  leave(id: string | undefined): void {
    if (id) this.left.push(id);
  }

  /** Their own comes first. One from a link is theirs only to go back to. */
  of(wearer: string): SavedModel | undefined {
    const all = this.collection.models().filter(({ work }) => work.item.name === wearer);
    const left = this.left.flatMap((id) => all.filter((saved) => saved.id === id));
    return [...all, ...left].findLast(({ isFromLink }) => !isFromLink) ?? left.at(-1);
  }
}
