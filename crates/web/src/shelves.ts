// A list of the user's own models, and of the built-in ones by game and kind.

import { element } from "./dom";
import { type BuiltIns, isBuiltIn } from "./link";
import type { Draft, Shelf } from "./protocol";
import type { SavedModel } from "./saved";

/** Stands before the id of a saved model, where a built-in one has its name. */
export const SAVED = ":";

export class ModelList {
  /** These two are taken out when they are empty, since Safari shows even a hidden option. */
  private readonly own = element("optgroup", { label: "Yours" });
  private readonly other = element("option", { value: "", disabled: true });

  constructor(
    private readonly select: HTMLSelectElement,
    shelves: Shelf[],
    private readonly builtIns: BuiltIns,
    onPick: (value: string) => void,
  ) {
    const group = ({ game, kind, models }: Shelf): HTMLOptGroupElement =>
      element(
        "optgroup",
        { label: `${game}: ${kind}` },
        ...models.map(({ title, work }) => new Option(title, work.item.name)),
      );
    select.append(...shelves.map(group));
    select.onchange = () => onPick(select.value);
  }

  /** `id` is that of the saved model that `draft` is, if it is one. */
  show(draft: Draft | null, saved: SavedModel[], id: string | undefined): void {
    this.own.replaceChildren(...saved.map(({ id, name }) => new Option(name, SAVED + id)));
    this.own.remove();
    if (saved.length) this.select.prepend(this.own);

    const isSaved = saved.some((model) => model.id === id);
    const listed = isSaved ? SAVED + id : draft && isBuiltIn(draft, this.builtIns) ? draft.name : "";
    this.other.text = draft ? draft.name : "Choose…";
    this.other.remove();
    if (!listed) this.select.prepend(this.other);
    this.select.value = listed;
  }
}
