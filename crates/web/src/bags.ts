// The built-in trinkets that fit the character, to tick and to give a level. The form's field `bags` is the one truth.

import { byId, element } from "./dom";
import type { Engine } from "./engine";
import type { Choice, Work } from "./protocol";

/** The level that was typed for each ticked trinket, by its name. A blank one is the usual level. */
type Ticked = Map<string, string>;

function read(bags: string): Ticked {
  const entries = bags.split(" ").filter((entry) => entry !== "");
  return new Map(entries.map((entry) => [entry.split("@")[0] ?? "", entry.split("@").slice(1).join("@")]));
}

function write(ticked: Ticked): string {
  return Array.from(ticked, ([name, level]) => (level ? `${name}@${level}` : name)).join(" ");
}

interface Row {
  name: string;
  tick: HTMLInputElement;
  level: HTMLInputElement;
}

export class Bags {
  private rows: Row[] = [];
  /** The text of the model that the rows are for. */
  private text: string | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly work: () => Work,
    private readonly onChange: (bags: string) => void,
  ) {}

  /** Only a character has bags. */
  async show(isCharacter: boolean): Promise<void> {
    const work = this.work();
    const text = isCharacter ? work.item.text : undefined;
    if (text !== this.text) {
      this.text = text;
      const choices = isCharacter ? await this.engine.call({ name: "choices", work }) : [];
      if (text !== this.text) return;
      this.list(choices.filter(({ tags }) => tags.includes("trinket")));
    }
    const ticked = this.ticked();
    for (const { name, tick, level } of this.rows) {
      tick.checked = ticked.has(name);
      if (level !== document.activeElement) level.value = ticked.get(name) ?? "";
    }
  }

  private ticked(): Ticked {
    return read(this.work().form.bags ?? "");
  }

  /** The rows stay if they are the same, since one may have the focus. */
  private list(trinkets: Choice[]): void {
    trinkets.sort((a, b) => (b.level ?? 0) - (a.level ?? 0));
    if (trinkets.map(({ name }) => name).join() === this.rows.map(({ name }) => name).join()) return;
    byId("bags-list").replaceChildren();
    this.rows = trinkets.map((trinket) => this.add(trinket));
    byId("bags").hidden = trinkets.length === 0;
  }

  private add({ name, title, level: usual, versions }: Choice): Row {
    const tick = element("input", { type: "checkbox" });
    const level = element("input", {
      inputMode: "numeric",
      autocomplete: "off",
      ariaLabel: `Item level of ${title}`,
      placeholder: String(usual ?? ""),
      hidden: usual === null,
    });
    const known = element("datalist", { id: `versions-${name}` }, ...versions.map((each) => new Option("", `${each}`)));
    level.setAttribute("list", known.id);
    const update = (): void => {
      const ticked = this.ticked();
      // A space would part one entry into two. This way the engine refuses it.
      if (tick.checked) ticked.set(name, level.value.trim().replace(/\s/g, "_"));
      else ticked.delete(name);
      this.onChange(write(ticked));
    };
    tick.onchange = update;
    level.oninput = () => {
      tick.checked = true;
      update();
    };
    byId("bags-list").append(element("li", {}, element("label", {}, tick, title), level, known));
    return { name, tick, level };
  }
}
