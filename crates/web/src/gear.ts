// The character and its items, for those who do not edit the model's text. Each change goes through the engine, which
// gives the new text.

import { button, byId, element, notify, offer } from "./dom";
import type { Engine } from "./engine";
import { ItemForm } from "./item-form";
import { type Pickable, Picker } from "./picker";
import type { Change, Changed, Controls, Entry, Gear, Tooltip, Work, Worn } from "./protocol";
import type { Collection, SavedItem } from "./saved";

export interface Owner {
  work(): Work;
  /** Takes `text` as the model's own, in the same way as if it had been typed. */
  rewrite(text: string): void;
  /**
   * Opens the user's character for a built-in wearer, and returns its name. If they have none, it opens the wearer with
   * the `text` that has their items on it.
   */
  become(wearer: Entry, text: string): string | undefined;
}

export class GearPanel {
  private readonly wearer = byId<HTMLSelectElement>("wearer");
  private readonly form = new ItemForm();
  private readonly picker = new Picker();
  private gear: Gear | undefined;
  /** The row of the item that is being taken off. It stays, or a second tap would land on the next item. */
  private vacated: { place: number; row: HTMLElement } | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly wearers: Entry[],
    private readonly collection: Collection,
    private readonly owner: Owner,
  ) {
    this.wearer.onchange = () => void this.moveTo(this.wearer.value);
    byId("new-item").onclick = () => this.edit(null, null);
    byId("add-item").onclick = () => void this.pick();
  }

  /** Without `controls` the text has an error, and the gear cannot be changed until that is mended. */
  show(controls: Controls | null): void {
    byId<HTMLFieldSetElement>("gear-controls").disabled = !controls;
    this.wearer.disabled = !controls;
    byId("gear-error").hidden = !!controls;
    if (!controls) return;
    const { gear, title } = controls;
    const isNew = JSON.stringify(gear) !== JSON.stringify(this.gear);
    this.gear = gear;
    const options = this.wearers.map(({ title, work }): [string, string] => [work.item.name, title]);
    const present = options.find((option) => option[1] === title)?.[0] ?? "";
    offer(
      this.wearer,
      present ? options : [["", gear.is_made_to_wear ? title : "Choose one, to put items on it"], ...options],
    );
    this.wearer.value = present;
    byId("gear-controls").hidden = !gear.is_wearer && gear.worn.length === 0;
    byId("stand-in").hidden = !present;
    if (!isNew) return;
    const rows = gear.worn.map((worn, place) => this.row(worn, place));
    if (this.vacated) rows.splice(this.vacated.place, 0, this.vacated.row);
    this.vacated = undefined;
    byId("worn").replaceChildren(...rows);
  }

  /** Puts on the item in a file, and keeps it whether or not it fits. */
  async takeFile(name: string, text: string): Promise<void> {
    const refusal = await this.change({ text });
    if (refusal) this.collection.keepItem(name, text, null);
    notify(refusal ? `${name} is kept among your items, but is not on. ${refusal}` : `${name} is on.`);
  }

  private row(worn: Worn, place: number): HTMLElement {
    const { name, summary, tooltip } = worn;
    const words = element("span", {}, element("b", {}, name), element("small", {}, summary));
    const change = tooltip ? [button("Change", () => this.edit(tooltip, place), `Change ${name}`)] : [];
    const row = element("li", {}, words, ...change);
    row.append(button("×", () => void this.remove(worn, place, row), `Take off ${name}`));
    return row;
  }

  private edit(editing: Worn["tooltip"], place: number | null): void {
    this.form.open(this.gear?.stats ?? [], editing, async (tooltip) => {
      const refusal = await this.change({ form: { tooltip, place } });
      if (!refusal && editing) void this.changeElsewhere(editing, tooltip);
      return refusal;
    });
  }

  /** An item is the same on every saved character that wears it, unless the change does not fit there. */
  private async changeElsewhere(before: Tooltip, tooltip: Tooltip): Promise<void> {
    for (const { id, work } of this.collection.models()) {
      const { controls } = await this.engine.call({ name: "describe", work });
      const place =
        controls?.gear.worn.findIndex((worn) => JSON.stringify(worn.tooltip) === JSON.stringify(before)) ?? -1;
      if (place < 0) continue;
      const changed = await this.engine.call({ name: "change", work, change: { form: { tooltip, place } } });
      const saved = this.collection.models().find((each) => each.id === id && each.work.item.text === work.item.text);
      if (saved && "Ok" in changed)
        this.collection.put({ ...saved, work: { ...saved.work, item: { ...saved.work.item, text: changed.Ok.text } } });
    }
  }

  private async pick(): Promise<void> {
    const own = this.collection
      .items()
      .map((item): Pickable => ({ title: item.name, tags: ["yours"], about: "", putOn: () => this.putOn(item) }));
    const builtIn = await this.engine.call({ name: "choices", work: this.owner.work() });
    this.picker.open([
      ...own,
      ...builtIn.map((item) => ({ ...item, putOn: () => this.change({ built_in: item.name }) })),
    ]);
  }

  /** It goes by its name in the list, which may have a number, or be from a release that renamed only the list. */
  private async putOn(saved: SavedItem): Promise<string | undefined> {
    const { item: text } = await this.engine.call({ name: "rename", item: saved.text, to: saved.name, models: [] });
    this.collection.put({ ...saved, text });
    return this.change({ text });
  }

  private async remove({ name, entry }: Worn, place: number, row: HTMLElement): Promise<void> {
    const before = this.owner.work().item.text;
    row.inert = true;
    const refusal = await this.change({ remove: entry });
    row.inert = !refusal;
    if (!refusal) this.vacated = { place, row };
    const after = this.owner.work().item.text;
    const undo = (): void =>
      this.owner.work().item.text === after
        ? this.owner.rewrite(before)
        : notify("The model has changed since, so that cannot be undone here.");
    notify(refusal ?? `${name} is off.`, refusal ? undefined : undo);
  }

  private async moveTo(name: string): Promise<void> {
    const wearer = this.wearers.find(({ work }) => work.item.name === name);
    if (!wearer) return;
    const changed = await this.ask({ wearer: name });
    if (typeof changed === "string") return notify(changed);
    const { text, left_behind } = changed;
    const own = this.owner.become(wearer, text);
    if (own) notify(`This is “${own}”, as you left it.`);
    else if (left_behind.length)
      notify(`${left_behind.join(" and ")} did not fit. Your earlier character is still under Yours.`);
  }

  /** Resolves to why it was refused, or to nothing. */
  private async change(change: Change): Promise<string | undefined> {
    const changed = await this.ask(change);
    if (typeof changed === "string") return changed;
    notify("");
    if (changed.own) this.collection.keepItem(...changed.own, changed.replaced);
    this.owner.rewrite(changed.text);
  }

  private async ask(change: Change): Promise<Changed | string> {
    const work = this.owner.work();
    const result = await this.engine.call({ name: "change", work, change });
    // The new text was made from the old one, and would wipe out whatever has been typed since.
    if (work.item.text !== this.owner.work().item.text) return "The model changed meanwhile. Try again.";
    return "Ok" in result ? result.Ok : result.Err;
  }
}
