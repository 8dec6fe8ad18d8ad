// The dialog that lists the user's own models and items, to rename, download, delete or restore them.

import { restoreBackup, toBackup } from "./backup";
import { button, byId, dialog, element, save } from "./dom";
import type { Engine } from "./engine";
import type { Work } from "./protocol";
import type { Collection, Saved, SavedItem, SavedModel } from "./saved";

export interface Owner {
  work(): Work;
  /** Takes `text` as the open model's own. */
  rewrite(text: string): void;
  open(saved: SavedModel): void;
}

export class Yours {
  private readonly dialog = dialog("yours");
  /** The last change. Each waits for the one before, as a rename takes a call to the engine. */
  private changing = Promise.resolve();

  constructor(
    private readonly collection: Collection,
    private readonly engine: Engine,
    private readonly owner: Owner,
  ) {
    byId("show-yours").onclick = () => {
      this.show();
      this.dialog.showModal();
    };
    byId("yours-on-disk").hidden = location.protocol !== "file:";
    byId("save-yours").onclick = () => save("procchain-yours.json", toBackup(collection));
    byId("load-yours").onclick = () => {
      const input = element("input", { type: "file", accept: ".json" });
      input.onchange = () => void this.load(input.files?.[0]);
      input.click();
    };
  }

  private async load(file: File | undefined): Promise<void> {
    if (!file) return;
    const complete = (work: unknown): Promise<Work> => this.engine.call({ name: "complete", work });
    const outcome = await restoreBackup(await file.text(), this.collection, complete).then(
      (added) => (added ? `Added ${added}.` : "You have all of those already."),
      (fault: Error) => `Not loaded: ${fault.message}.`,
    );
    this.show();
    byId("yours-undo").textContent = outcome;
  }

  private show(): void {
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
    byId("yours-undo").replaceChildren();
  }

  /** Makes a `change` to the entry with this `id`, as it is by then. */
  private change(id: string, change: (saved: Saved) => void | Promise<void>): void {
    this.changing = this.changing.then(() => {
      const saved = this.collection.all().find((each) => each.id === id);
      return saved && change(saved);
    });
  }

  private offerUndo(done: string, id: string, undo: (saved: Saved) => void | Promise<void>): void {
    const undoAndShow = async (saved: Saved): Promise<void> => {
      await undo(saved);
      this.show();
    };
    byId("yours-undo").replaceChildren(
      `${done} `,
      button("Undo", () => this.change(id, undoAndShow)),
    );
  }

  private async rename(saved: Saved, name: string): Promise<void> {
    if ("work" in saved) this.collection.put({ ...saved, name });
    else await this.renameItem(saved, name);
  }

  /** An item has one name: here, in its own text, and on every model that wears it. */
  private async renameItem(saved: SavedItem, name: string): Promise<void> {
    const [open, models] = [this.owner.work().item.text, this.collection.models()];
    const before = [open, ...models.map(({ work }) => work.item.text)];
    const after = await this.engine.call({ name: "rename", item: saved.text, to: name, models: before });
    const renamed = (text: string): string => after.models[before.indexOf(text)] ?? text;
    this.collection.put({ ...saved, name, text: after.item });
    if (renamed(open) !== open) this.owner.rewrite(renamed(open));
    for (const model of this.collection.models()) {
      const item = { ...model.work.item, text: renamed(model.work.item.text) };
      if (item.text !== model.work.item.text) this.collection.put({ ...model, work: { ...model.work, item } });
    }
  }

  private row({ id, name, ...contents }: Saved): HTMLElement {
    const field = element("input", { value: name, ariaLabel: `Name of ${name}`, maxLength: 80 });
    // The list is not drawn again, since that would take away the button that is being pressed.
    field.onchange = () =>
      this.change(id, async (saved) => {
        field.value = field.value.trim() || saved.name;
        await this.rename(saved, field.value);
        this.offerUndo("Renamed.", id, (renamed) => this.rename(renamed, saved.name));
      });
    const download = async (saved: Saved): Promise<void> =>
      save(
        `${saved.name}.ron`,
        "work" in saved ? await this.engine.call({ name: "ron", work: saved.work }) : saved.text,
      );
    const remove = (saved: Saved): void => {
      this.collection.delete(saved);
      this.show();
      this.offerUndo("Deleted.", id, (deleted) => this.collection.restore(deleted));
    };
    const open = (saved: Saved): void => {
      this.dialog.close();
      if ("work" in saved) this.owner.open(saved);
    };
    const action = (label: string, change: (saved: Saved) => void | Promise<void>): HTMLElement =>
      button(label, () => this.change(id, change), `${label} ${name}`);
    const opener = "work" in contents ? [action("Open", open)] : [];
    return element("li", {}, field, ...opener, action("Download", download), action("Delete", remove));
  }

  private deletedRow(saved: Saved): HTMLElement {
    const restore = (): void => {
      this.collection.restore(saved);
      this.show();
    };
    return element("li", {}, element("span", {}, saved.name), button("Restore", restore, `Restore ${saved.name}`));
  }
}
