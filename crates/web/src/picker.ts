// A list of items to put on, which a search narrows.

import { button, byId, dialog, element } from "./dom";

export interface Pickable {
  title: string;
  tags: string[];
  about: string;
  /** Resolves to why it was refused, or to nothing once the item is on. */
  putOn(): Promise<string | undefined>;
}

export class Picker {
  private readonly dialog = dialog("picker");
  private readonly search = byId<HTMLInputElement>("search");

  open(all: Pickable[]): void {
    this.search.value = "";
    this.search.oninput = () => this.show(all);
    this.show(all);
    this.dialog.showModal();
  }

  private show(all: Pickable[]): void {
    const plain = (text: string): string => text.toLowerCase().replace(/['’]/g, "");
    const words = plain(this.search.value).split(/\s+/);
    const found = all.filter(({ title, tags }) =>
      words.every((word) => plain([title, ...tags].join(" ")).includes(word)),
    );
    byId("picker-list").replaceChildren(...found.map((item) => this.row(item)));
    byId("picker-note").textContent = found.length
      ? ""
      : "No such item fits this character. You can make it as a new item.";
  }

  private row(item: Pickable): HTMLElement {
    const pick = async (): Promise<void> => {
      const refusal = await item.putOn();
      byId("picker-note").textContent = refusal?.replaceAll("`", "") ?? "";
      if (!refusal) this.dialog.close();
    };
    const words = element(
      "span",
      { title: item.about },
      element("b", {}, item.title),
      element("small", {}, item.tags.join(", ")),
    );
    return element("li", {}, words, button("Add", pick, `Add ${item.title}`));
  }
}
