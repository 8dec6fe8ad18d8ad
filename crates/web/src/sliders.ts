// A slider and a number box for each param.

import { element } from "./dom";
import type { Slider } from "./protocol";

interface Row {
  range: HTMLInputElement;
  box: HTMLInputElement;
  reset: HTMLButtonElement;
}

export class Sliders {
  private rows: Row[] = [];
  /** All about the rows but their values. While it stays the same, so do the rows, and with them the focus. */
  private shape = "";

  /** `onSet` is given no value for a param that is to be as the text has it. */
  constructor(
    private readonly parent: HTMLElement,
    private readonly onSet: (name: string, value?: string) => void,
  ) {}

  /** Unless `areSettingsSound`, the values are not those of the settings, so what the user entered is kept. */
  show(sliders: Slider[], settings: Record<string, string>, areSettingsSound: boolean): void {
    const shape = JSON.stringify(sliders.map(({ name, unit, least, most, step }) => [name, unit, least, most, step]));
    const isNew = shape !== this.shape;
    if (isNew) {
      this.parent.replaceChildren();
      [this.shape, this.rows] = [shape, sliders.map((slider, index) => this.add(slider, index))];
    }
    for (const [index, { name, value }] of sliders.entries()) {
      const { range, box, reset } = this.rows[index] as Row;
      const isSet = Object.hasOwn(settings, name);
      reset.disabled = !isSet;
      if (isSet && !isNew && !areSettingsSound) continue;
      if (!isSet || isNew || box !== document.activeElement) box.value = String(value);
      range.value = String(value);
      paint(range);
    }
  }

  private add({ name, unit, least, most, step }: Slider, index: number): Row {
    const id = `param-${index}`;
    const ends = { min: String(least), max: String(most), step: String(step) };
    const range = element("input", { type: "range", ariaLabel: `${name}, slider`, disabled: least === most, ...ends });
    // A field of the type `number` would silently read "1,5" as 15.
    const box = element("input", { id, autocomplete: "off", spellcheck: false });
    const reset = element("button", { type: "button", title: "Back to the model's own value" }, "↺");
    reset.ariaLabel = `Reset ${name}`;
    range.oninput = () => {
      box.value = range.value;
      paint(range);
      this.onSet(name, range.value + unit);
    };
    box.oninput = () => {
      const typed = box.value.trim();
      if (!typed) return;
      // A total in the thousands, such as a rating, is never meant to have three decimals.
      const isTotal = !unit && most >= 500;
      const plain = isTotal && /^\d{1,3}(,\d{3})+$/.test(typed) ? typed.replaceAll(",", "") : typed;
      const inUnit = /^-?[\d.]*\d$/.test(plain) ? plain + unit : `(${plain}) / 100`;
      this.onSet(name, unit && !plain.includes(unit) ? inUnit : plain);
    };
    box.onblur = () => {
      if (!box.value.trim()) this.onSet(name);
    };
    reset.onclick = () => {
      range.focus();
      this.onSet(name);
    };
    // A long name breaks between its words.
    const label = element("label", { htmlFor: id }, ...name.split(/(?<=_)/).flatMap((word) => [word, element("wbr")]));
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
