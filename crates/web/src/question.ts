// The tabs, and the fields of the open one.

import { byId, element, offer } from "./dom";
import type { Controls, Form, Metric, View } from "./protocol";

type Field = HTMLInputElement | HTMLSelectElement;

/** What follows from a change of a field. A range belongs to its param, and which end is best to its metric. */
const CONSEQUENCES: Record<string, Form> = {
  param: { from: "", to: "" },
  unknown: { least: "", most: "" },
  across: { across_from: "", across_to: "" },
  fitted: { low: "", high: "" },
  contest: { best: "" },
  aim: { seek: "" },
  stand: { taps: "" },
  // Whoever gives a length wants every tab to use it.
  length: { over: "fight" },
};

/**
 * The menus that a field goes with. A model's first question holds only while its fields are all blank, so a change of
 * one fixes the others as they are shown.
 */
const COMPANIONS: Record<string, string[]> = {
  count: ["proc"],
  seen: ["counted"],
  metric: ["param"],
  param: ["metric"],
  from: ["metric", "param"],
  to: ["metric", "param"],
};

export class Question {
  private readonly tabs: HTMLButtonElement[];
  private readonly fields = [...byId("fields").querySelectorAll<Field>("[name]")];

  constructor(views: View[], onView: (view: string) => void, onFields: (changes: Form) => void) {
    this.tabs = views.map(({ id, label }) => element("button", { type: "button", role: "tab", value: id }, label));
    byId("tabs").replaceChildren(...this.tabs);
    for (const [index, tab] of this.tabs.entries()) {
      tab.setAttribute("aria-controls", "panel");
      tab.onclick = () => onView(tab.value);
      tab.onkeydown = (event) => {
        const to = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
        if (to === undefined) return;
        event.preventDefault();
        const next = this.tabs.at(to % this.tabs.length);
        next?.focus();
        next?.click();
      };
    }
    for (const field of this.fields) {
      const together = this.fields.filter((other) => other === field || COMPANIONS[field.name]?.includes(other.name));
      field.oninput = () =>
        onFields({
          ...CONSEQUENCES[field.name],
          ...Object.fromEntries(together.map(({ name, value }) => [name, value])),
        });
    }
    byId("answer").addEventListener("click", ({ target }) => {
      const taps = (target as Element).closest<HTMLElement>("[data-taps]")?.dataset.taps;
      if (taps !== undefined) onFields({ taps });
    });
  }

  showView(view: string): void {
    for (const tab of this.tabs) {
      const isOpen = tab.value === view;
      [tab.ariaSelected, tab.tabIndex] = [String(isOpen), isOpen ? 0 : -1];
      if (isOpen) byId("panel").ariaLabel = tab.textContent;
    }
  }

  /** `typed` is the form without its defaults, which are shown as placeholders. */
  showFields(controls: Controls, typed: Form): void {
    const plain = (name: string): [string, string] => [name, name];
    const labelled = (metric: Metric): [string, string] => [metric.path, metric.label];
    const params = controls.sliders.map(({ name, label }): [string, string] => [name, label]);
    const choices: Record<string, [string, string][]> = {
      proc: controls.procs.map(plain),
      counted: controls.procs.map(plain),
      param: params,
      unknown: params,
      fitted: params,
      figure: controls.metrics.map(labelled),
      across: [["", "nothing"], ...params],
      metric: controls.metrics.map(labelled),
      aim: controls.aims.map(labelled),
      tags: controls.gear.rankings,
      contest: controls.shared_metrics.map(labelled),
    };
    for (const field of this.fields) {
      const filled = controls.form[field.name] ?? "";
      if (field instanceof HTMLSelectElement) {
        const own = choices[field.name];
        if (own) offer(field, own);
        field.value = filled;
        field.selectedIndex = Math.max(field.selectedIndex, 0);
      } else {
        if (field.value !== typed[field.name]) field.value = typed[field.name] ?? "";
        field.placeholder = controls.examples[field.name] || filled;
      }
    }
    for (const tab of this.tabs) {
      const obstacle = controls.obstacles[tab.value]?.replaceAll("`", "");
      tab.title = obstacle ?? "";
      tab.classList.toggle("moot", obstacle !== undefined);
    }
    for (const label of byId("fields").querySelectorAll<HTMLElement>("[data-field]")) {
      label.hidden = !controls.fields.includes(label.dataset.field ?? "");
    }
  }
}
