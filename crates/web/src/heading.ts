// The model's title, and which parts of the page are unfolded for it.

import { byId } from "./dom";
import type { Controls } from "./protocol";

export class Heading {
  /** Whether the folds are yet to be set for the model that has just been opened. After that they are the reader's. */
  private isNew = true;

  begin(name: string): void {
    this.isNew = true;
    this.write(name, "");
    byId<HTMLFormElement>("pawn-form").reset();
    byId("pawn-note").textContent = "";
  }

  /** There are no `controls` while the text has an error. */
  show(controls: Controls | null): void {
    if (controls) this.write(controls.title, controls.about_html);
    const isCharacter = controls?.gear.is_made_to_wear ?? false;
    if (controls) byId("params-title").textContent = isCharacter ? "Your totals and weights" : "Params";
    if (controls) byId("totals-hint").hidden = !controls.params.some((name) => name.startsWith("gear_"));
    if (controls) byId("pawn-form").hidden = !controls.params.includes("crit_weight");
    if (!this.isNew) return;
    this.isNew = false;
    const isWide = matchMedia("(min-width: 56rem)").matches;
    byId<HTMLDetailsElement>("notes").open = isWide && !isCharacter;
    byId<HTMLDetailsElement>("bags").open ||= isWide;
    byId<HTMLDetailsElement>("params").open = !isCharacter;
    byId<HTMLDetailsElement>("source").open = !controls || (isWide && !isCharacter);
  }

  private write(title: string, aboutHtml: string): void {
    document.title = `${title} · procchain`;
    byId("title").textContent = title;
    // The engine escapes all that a user wrote.
    byId("about").innerHTML = aboutHtml;
    byId("notes").hidden = !aboutHtml;
  }
}
