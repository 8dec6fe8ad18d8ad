// The answer, and how far the work on it has come. One that is out of date fades, so that it is not read as the new
// one.

import { byId, element } from "./dom";
import type { Pictures } from "./pictures";
import type { Progress, Shown } from "./protocol";

export class Answer {
  /** What is on show, if it is up to date. */
  current: Shown | undefined;
  private readonly panel = byId("answer");
  private readonly bar = byId<HTMLProgressElement>("progress");

  constructor(private readonly pictures: Pictures) {}

  begin(): void {
    this.current = undefined;
    this.setState("working", "Working…");
    this.bar.removeAttribute("value");
  }

  progress({ unit, done, total }: Progress): void {
    if (total) this.bar.value = done / total;
    else this.bar.removeAttribute("value");
    byId("status-text").textContent = `${this.current ? "Refining" : "Working"}, ${unit}: ${done.toLocaleString("en")}`;
  }

  show(shown: Shown, isCurrent: boolean): void {
    // What the reader has unfolded stays so as the answer sharpens.
    const unfolded = [...this.panel.querySelectorAll("details[open] > summary")].map((summary) => summary.textContent);
    // Whoever plays by keyboard keeps their place among the buttons.
    const taps = (): HTMLElement[] => [...this.panel.querySelectorAll<HTMLElement>("[data-taps]")];
    const focused = taps().indexOf(document.activeElement as HTMLElement);
    if (shown.error)
      this.panel.replaceChildren(element("pre", { className: "error", role: "alert" }, shown.error.report));
    // The engine escapes all that a user wrote, and the page's security policy runs no script in it.
    else this.panel.innerHTML = shown.html;
    for (const fold of this.panel.querySelectorAll("details"))
      fold.open = unfolded.includes(fold.firstElementChild?.textContent ?? "");
    this.pictures.offer(this.panel);
    if (focused >= 0) (taps()[focused] ?? taps()[0])?.focus({ preventScroll: true });
    this.current = isCurrent ? shown : undefined;
    if (isCurrent) this.setState("refining", "Refining…");
  }

  fail(report: string): void {
    const error = { report, summary: report, mark: null };
    this.show({ html: "", error, is_last: true, csv: null, json: null, xlsx: null }, true);
  }

  end(wasStopped: boolean): void {
    if (!this.current) this.panel.replaceChildren();
    if (wasStopped) this.setState("stopped", this.current ? "Stopped. This is as far as it got." : "Stopped.");
    else this.setState("done", "");
  }

  private setState(state: "working" | "refining" | "stopped" | "done", status: string): void {
    byId("panel").dataset.state = state;
    this.panel.ariaBusy = String(state === "working" || state === "refining");
    byId("status-text").textContent = status;
    for (const format of ["csv", "json", "xlsx"] as const)
      byId<HTMLButtonElement>(`save-${format}`).disabled = !this.current?.[format];
  }
}
