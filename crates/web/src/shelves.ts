// A list of the built-in models, by game and kind.

import { element } from "./dom";
import { type BuiltIns, isBuiltIn } from "./link";
import type { Item, Shelf } from "./protocol";

export class ModelList {
  /** Stands for a model that is not built in, or for none. */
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
    select.append(this.other, ...shelves.map(group));
    select.onchange = () => onPick(select.value);
  }

  show(item: Item | null): void {
    const isListed = item !== null && isBuiltIn(item, this.builtIns);
    [this.other.text, this.other.hidden] = [item ? `${item.name}.ron, your own` : "Choose…", isListed];
    this.select.value = isListed ? item.name : "";
  }
}
