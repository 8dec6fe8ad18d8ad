// The form that turns a tooltip into an item. The engine checks it, and writes the text.

import { byId, dialog, offer } from "./dom";
import type { Tooltip } from "./protocol";

export class ItemForm {
  private readonly dialog = dialog("item-dialog");
  private readonly form = byId<HTMLFormElement>("item-form");
  /** Whether the form holds a new item that was never finished. That is not thrown away. */
  private isUnfinished = false;

  constructor() {
    this.form.oninput = () => this.showFields();
  }

  /** `submit` resolves to why it was refused, or to nothing once the item is on. */
  open(
    stats: [string, string][],
    editing: Tooltip | null,
    submit: (tooltip: Tooltip) => Promise<string | undefined>,
  ): void {
    for (const name of ["stat", "passive_stat"]) offer(this.field(name) as HTMLSelectElement, stats);
    if (editing || !this.isUnfinished) this.form.reset();
    for (const [name, value] of Object.entries(editing ?? {})) this.field(name).value = value;
    this.isUnfinished = !editing;
    byId("item-title").textContent = editing ? "Change this item" : "New item";
    byId("item-submit").textContent = editing ? "Change it" : "Put it on";
    byId("item-error").textContent = "";
    this.form.onsubmit = async (event) => {
      event.preventDefault();
      const refusal = await submit(Object.fromEntries(new FormData(this.form)) as Tooltip);
      byId("item-error").textContent = refusal?.replaceAll("`", "") ?? "";
      if (refusal) return;
      this.isUnfinished = false;
      this.dialog.close();
    };
    this.showFields();
    this.dialog.showModal();
  }

  private field(name: string): HTMLInputElement | HTMLSelectElement {
    return this.form.elements.namedItem(name) as HTMLInputElement | HTMLSelectElement;
  }

  private showFields(): void {
    const kind = this.field("kind").value;
    for (const label of this.form.querySelectorAll<HTMLElement>("[data-kinds]")) {
      label.hidden = !label.dataset.kinds?.split(" ").includes(kind);
    }
    (this.field("cooldown") as HTMLInputElement).placeholder =
      kind === "use" ? "such as 2 min or 90 s" : "none, or such as 45 s";
  }
}
