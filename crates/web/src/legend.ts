// What a saved picture says of the work that it shows.

import type { Legend } from "./pictures";
import type { Controls, Work } from "./protocol";

export function legendOf(work: Work, controls: Controls | null): Legend {
  const params = controls?.sliders.map(({ label, text }) => `${label} = ${text}`) ?? [];
  const items = controls?.gear.worn.map(({ name, summary }) => (summary ? `${name} (${summary})` : name)) ?? [];
  const length = controls?.fields.includes("length") ? [`Fight length: ${controls.form.length}.`] : [];
  const settings = [...length, items.length ? `Gear: ${items.join(", ")}.` : "", params.join(", ")].join(" ");
  return {
    fileName: `${work.item.name}-${work.view}`,
    title: controls?.title ?? work.item.name,
    settings,
  };
}
