// Models in from files; and the model, the answer and the report out to them.

import type { Answer } from "./answer";
import { byId, element, notify, save } from "./dom";
import { type Engine, Stopped } from "./engine";
import type { Draft, Sheet, Shown, Work } from "./protocol";

/** Whether a file starts, after any comments, with the word `Item`. */
export function holdsItem({ text }: Draft): boolean {
  return /^\s*Item\s*\(/.test(text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ""));
}

/** What to do with a model or an item, and with a table. */
export interface Openings {
  draft(draft: Draft): void;
  table(fileName: string, sheets: Sheet[]): void;
}

export class Opener {
  constructor(
    private readonly engine: Engine,
    private readonly maxBytes: number,
  ) {}

  ask(openings: Openings): void {
    const input = element("input", { type: "file" });
    input.onchange = () => void this.read(input.files?.[0], openings);
    input.click();
  }

  /** A file that is dropped anywhere on the page, even on the editor, is opened. */
  takeDrops(openings: Openings): void {
    const take = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "drop") void this.read(event.dataTransfer.files[0], openings);
    };
    for (const type of ["dragover", "drop"] as const) addEventListener(type, take, { capture: true });
  }

  private async read(file: File | undefined, openings: Openings): Promise<void> {
    if (!file) return;
    try {
      if (file.size > this.maxBytes) throw new Error(`it is past this page's limit of ${this.maxBytes >> 20} MiB`);
      const bytes = new Uint8Array(await file.arrayBuffer());
      const opened = await this.engine.call({ name: "open", fileName: file.name, bytes });
      if ("Err" in opened) throw new Error(opened.Err.replaceAll("`", ""));
      if ("sheets" in opened.Ok) openings.table(file.name, opened.Ok.sheets);
      else openings.draft({ name: stem(file.name), text: opened.Ok.text, settings: {} });
    } catch (fault) {
      notify(`${file.name} could not be opened: ${(fault as Error).message}.`);
    }
  }
}

export function stem(fileName: string): string {
  return fileName.replace(/\.[^.]*$/, "");
}

export const ANSWER_FORMATS = ["csv", "json", "xlsx"] as const;

export function saveAnswer(name: string, shown: Shown | undefined, format: (typeof ANSWER_FORMATS)[number]): void {
  // Without the byte-order mark, Excel on Windows does not read a CSV file as UTF-8.
  const start = format === "csv" ? "\ufeff" : "";
  save(
    `${name}.${format}`,
    format === "xlsx" ? new Blob([Uint8Array.from(shown?.xlsx ?? [])]) : start + (shown?.[format] ?? ""),
  );
}

/** `quick` is for calls that take no time. `reporter` makes reports, and is stopped by a second click. */
export function offerDownloads(work: () => Work, answer: Answer, quick: Engine, reporter: Engine): void {
  byId("save-ron").onclick = async () =>
    save(`${work().item.name}.ron`, await quick.call({ name: "ron", work: work() }));
  for (const format of ANSWER_FORMATS)
    byId(`save-${format}`).onclick = () => saveAnswer(`${work().item.name}-${work().view}`, answer.current, format);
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
