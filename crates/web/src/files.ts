// Models in from files; and the model, the answer and the report out to them.

import type { Answer } from "./answer";
import { byId, element, notify, save } from "./dom";
import { type Engine, Stopped } from "./engine";
import type { Draft, Work } from "./protocol";

/** Whether a file starts, after any comments, with the word `Item`. */
export function holdsItem({ text }: Draft): boolean {
  return /^\s*Item\s*\(/.test(text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ""));
}

export class Opener {
  constructor(
    private readonly engine: Engine,
    private readonly maxBytes: number,
  ) {}

  ask(onOpen: (item: Draft) => void): void {
    const input = element("input", { type: "file" });
    input.onchange = () => void this.read(input.files?.[0], onOpen);
    input.click();
  }

  /** A file that is dropped anywhere on the page, even on the editor, is opened. */
  takeDrops(onOpen: (item: Draft) => void): void {
    const take = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "drop") void this.read(event.dataTransfer.files[0], onOpen);
    };
    for (const type of ["dragover", "drop"] as const) addEventListener(type, take, { capture: true });
  }

  private async read(file: File | undefined, onOpen: (item: Draft) => void): Promise<void> {
    if (!file) return;
    try {
      if (file.size > this.maxBytes) throw new Error(`it is past the limit of ${this.maxBytes >> 20} MiB for a model`);
      const text = await this.engine.call({ name: "decode", bytes: new Uint8Array(await file.arrayBuffer()) });
      onOpen({ name: file.name.replace(/\.[^.]*$/, ""), text, settings: {} });
    } catch (fault) {
      notify(`${file.name} could not be opened: ${(fault as Error).message}.`);
    }
  }
}

/** `quick` is for calls that take no time. `reporter` makes reports, and is stopped by a second click. */
export function offerDownloads(work: () => Work, answer: Answer, quick: Engine, reporter: Engine): void {
  byId("save-ron").onclick = async () =>
    save(`${work().item.name}.ron`, await quick.call({ name: "ron", work: work() }));
  for (const format of ["csv", "json"] as const) {
    // Without the byte-order mark, Excel on Windows does not read a CSV file as UTF-8.
    const start = format === "csv" ? "\ufeff" : "";
    byId(`save-${format}`).onclick = () =>
      save(`${work().item.name}-${work().view}.${format}`, start + (answer.current?.[format] ?? ""));
  }
  byId("save-xlsx").onclick = () =>
    save(`${work().item.name}-${work().view}.xlsx`, new Blob([Uint8Array.from(answer.current?.xlsx ?? [])]));
  const button = byId("save-report");
  const label = button.textContent;
  button.onclick = async () => {
    if (button.textContent !== label) return reporter.stop();
    button.textContent = "Stop the report";
    try {
      const { name } = work().item;
      const page = await reporter.call({ name: "report", work: work() });
      if ("Ok" in page) save(`${name}.html`, page.Ok);
      else notify(page.Err.report);
    } catch (fault) {
      if (!(fault instanceof Stopped)) notify((fault as Error).message);
    }
    // That frees its memory.
    reporter.stop();
    button.textContent = label;
  };
}
