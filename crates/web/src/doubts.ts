// What was probably not read as it was meant, above the answer that rests on it.

import { button, byId, element } from "./dom";
import type { Doubt, Mend } from "./protocol";

export function showDoubts(doubts: Doubt[], onMend: (mend: Mend) => void): void {
  const line = ({ words, offer, mend }: Doubt): HTMLElement =>
    element(
      "p",
      { className: "warning" },
      `${words} `,
      button(offer, () => onMend(mend)),
    );
  byId("doubts").replaceChildren(...doubts.map(line));
}
