// The dialog that lists the user's own models and items, to rename, download, delete or restore them.

import { button, byId, dialog, element, save } from "./dom";
import type { Collection, Saved, SavedModel } from "./saved";

export class Yours {
  private readonly dialog = dialog("yours");

  /** `textOf` gives a model's text with its settings written in. */
  constructor(
    private readonly collection: Collection,
    private readonly onOpen: (saved: SavedModel) => void,
    private readonly textOf: (saved: SavedModel) => Promise<string>,
  ) {
    byId("show-yours").onclick = () => {
      this.show();
      this.dialog.showModal();
    };
  }

  private show(undo?: [message: string, before: Saved]): void {
    const section = (title: string, rows: HTMLElement[]): HTMLElement[] =>
      rows.length ? [element("h3", {}, title), element("ul", { className: "rows" }, ...rows)] : [];
    const deleted = this.collection.all().filter((saved) => saved.deleted);
    const sections = [
      ...section(
        "Models",
        this.collection.models().map((saved) => this.row(saved)),
      ),
      ...section(
        "Items",
        this.collection.items().map((saved) => this.row(saved)),
      ),
      ...section(
        "Deleted",
        deleted.map((saved) => this.deletedRow(saved)),
      ),
    ];
    byId("yours-list").replaceChildren(
      ...(sections.length ? sections : ["Whatever you change or make is kept here, in this browser."]),
    );
    const again = undo && button("Undo", () => this.apply(() => this.collection.put(undo[1])));
    byId("yours-undo").replaceChildren(...(again ? [`${undo[0]} `, again] : []));
  }

  private apply(change: () => void, undo?: [string, Saved]): void {
    change();
    this.show(undo);
  }

  private row(saved: Saved): HTMLElement {
    const name = element("input", { value: saved.name, ariaLabel: `Name of ${saved.name}`, maxLength: 80 });
    // The list is not drawn again, since that would take away the button that is being pressed.
    name.onchange = () => {
      const before = { ...saved };
      saved.name = name.value.trim() || saved.name;
      this.collection.put(saved);
      byId("yours-undo").replaceChildren(
        "Renamed. ",
        button("Undo", () => this.apply(() => this.collection.put(before))),
      );
    };
    const download = async (): Promise<void> =>
      save(`${saved.name}.ron`, "work" in saved ? await this.textOf(saved) : saved.text);
    const remove = (): void => this.apply(() => this.collection.delete(saved), ["Deleted.", saved]);
    const buttons = [
      button("Download", download, `Download ${saved.name}`),
      button("Delete", remove, `Delete ${saved.name}`),
    ];
    if ("work" in saved) {
      const open = (): void => {
        this.dialog.close();
        this.onOpen(saved);
      };
      buttons.unshift(button("Open", open, `Open ${saved.name}`));
    }
    return element("li", {}, name, ...buttons);
  }

  private deletedRow(saved: Saved): HTMLElement {
    const restore = button("Restore", () => this.apply(() => this.collection.restore(saved)), `Restore ${saved.name}`);
    return element("li", {}, element("span", {}, saved.name), restore);
  }
}
