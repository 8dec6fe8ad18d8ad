// The field that takes stat weights as a Pawn string.

import { byId } from "./dom";
import type { Engine } from "./engine";
import type { Work } from "./protocol";

export function takePawnStrings(
  engine: Engine,
  work: () => Work,
  set: (settings: Record<string, string>) => void,
): void {
  const [field, note] = [byId<HTMLInputElement>("pawn"), byId("pawn-note")];
  byId("pawn-form").onsubmit = async (event) => {
    event.preventDefault();
    const asked = work();
    const result = await engine.call({ name: "weights", work: asked, pawn: field.value });
    // They were scaled for that character.
    if (asked.item.text !== work().item.text) return;
    const sentences = "Ok" in result ? ["The weights below are now yours.", ...result.Ok.warnings] : [result.Err];
    note.textContent = sentences.join(" ").replaceAll("`", "");
    note.className = "Ok" in result ? "faint" : "refusal";
    if ("Ok" in result) set(result.Ok.settings);
  };
}
