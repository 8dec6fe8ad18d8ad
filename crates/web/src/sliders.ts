// A slider and a number box for each param.

import { element } from "./dom";
import type { Slider } from "./protocol";

interface Row {
  range: HTMLInputElement;
  box: HTMLInputElement;
  reset: HTMLButtonElement;
}

export class Sliders {
  /** While the text has an error, these are from when it last had none. */
  shown: Slider[] = [];
  private rows: Row[] = [];
  /** Which params have a row. While it stays the same, so do the rows, and with them the focus. */
  private shape = "";

  /** `onSet` is given no value for a param that is to be as the text has it. */
  constructor(
    private readonly parent: HTMLElement,
    private readonly onSet: (name: string, value?: string) => void,
  ) {}

  /** Unless `areSettingsSound`, the values are not those of the settings, so a box has what was entered. */
  show(sliders: Slider[], settings: Record<string, string>, areSettingsSound: boolean): void {
    this.shown = sliders;
    const shape = JSON.stringify(sliders.map(({ name, label, unit }) => [name, label, unit]));
    const isNew = shape !== this.shape;
    if (isNew) {
      this.parent.replaceChildren();
      [this.shape, this.rows] = [shape, sliders.map((slider, index) => this.add(slider, index))];
    }
    for (const [index, { name, value, unit, least, most, step }] of sliders.entries()) {
      const { range, box, reset } = this.rows[index] as Row;
      const isSet = Object.hasOwn(settings, name);
      reset.disabled = !isSet;
      // A range that followed its value while the thumb was held would run away from the finger.
      if (isNew || range !== document.activeElement)
        Object.assign(range, { min: least, max: most, step, disabled: least === most });
      if (isSet && !areSettingsSound) {
        if (box !== document.activeElement) box.value = settings[name]?.replace(unit, "") ?? "";
        paint(range);
        continue;
      }
      if (!isSet || isNew || box !== document.activeElement) box.value = String(value);
      range.value = String(value);
      paint(range);
    }
  }

  private add({ name, label: words, unit }: Slider, index: number): Row {
    const id = `param-${index}`;
    const range = element("input", { type: "range", ariaLabel: `${words}, slider` });
    // A field of the type `number` would silently read "1,5" as 15.
    const box = element("input", { id, autocomplete: "off", spellcheck: false });
    const reset = element("button", { type: "button", title: "Back to the model's own value" }, "↺");
    reset.ariaLabel = `Reset ${words}`;
    range.oninput = () => {
      box.value = range.value;
      paint(range);
      this.onSet(name, range.value + unit);
    };
    box.oninput = () => {
      const typed = box.value.trim();
      if (!typed) return;
      const inUnit = /^-?[\d.,\s]*\d$/.test(typed) ? typed + unit : `(${typed}) / 100`;
      this.onSet(name, unit && !typed.includes(unit) ? inUnit : typed);
    };
    box.onblur = () => {
      if (!box.value.trim()) this.onSet(name);
    };
    reset.onclick = () => {
      range.focus();
      this.onSet(name);
    };
    // A long name breaks between its words.
    const label = element(
      "label",
      { htmlFor: id, title: name },
      ...words.split(/(?<=_)/).flatMap((word) => [word, element("wbr")]),
    );
    const entry = element("span", { className: "entry" }, box, element("span", {}, unit));
    this.parent.append(element("div", { className: "param" }, label, range, entry, reset));
    return { range, box, reset };
  }
}

/** Tells the style sheet how far to fill the track. */
function paint(range: HTMLInputElement): void {
  const share = (range.valueAsNumber - Number(range.min)) / (Number(range.max) - Number(range.min));
  range.style.setProperty("--filled", `${100 * (share || 0)}%`);
}
