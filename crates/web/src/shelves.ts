// A list of the user's own model, and of the built-in ones by game and kind.

import { element } from "./dom";
import { type BuiltIns, isBuiltIn } from "./link";
import type { Item, Shelf } from "./protocol";

/** What is picked in place of a built-in model's name, for the user's own. */
export const OWN = ":own";

export class ModelList {
  private readonly own = element("option", { value: OWN });
  /** Stands for a model that is not in the list, or for none. */
  private readonly other = element("option", { value: "", disabled: true });

  constructor(
    private readonly select: HTMLSelectElement,
    shelves: Shelf[],
    private readonly builtIns: BuiltIns,
    onPick: (name: string) => void,
  ) {
    const group = ({ game, kind, models }: Shelf): HTMLOptGroupElement =>
      element(
        "optgroup",
        { label: `${game}: ${kind}` },
        ...models.map(({ title, work }) => new Option(title, work.item.name)),
      );
    select.append(this.other, this.own, ...shelves.map(group));
    select.onchange = () => onPick(select.value);
  }

  show(item: Item | null, own: Item | undefined): void {
    const listed = item && isBuiltIn(item, this.builtIns) ? item.name : own && item?.text === own.text ? OWN : "";
    [this.own.text, this.own.hidden] = [`Your own: ${own?.name}.ron`, !own];
    [this.other.text, this.other.hidden] = [item ? `${item.name}.ron` : "Choose…", listed !== ""];
    this.select.value = listed;
  }
}
