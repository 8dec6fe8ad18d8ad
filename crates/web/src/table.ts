// The dialog for cells from a spreadsheet: a chain, or a sheet of params for the open model.

import { byId, dialog, element, offer, save } from "./dom";
import { Engine, Stopped } from "./engine";
import { ANSWER_FORMATS, saveAnswer, stem } from "./files";
import { Pictures } from "./pictures";
import type { Form, Sheet, TableShown, Work } from "./protocol";

type Field = HTMLInputElement | HTMLSelectElement;

const PASTED = "Pasted cells";

/** A spreadsheet program copies its rows with tabs between the cells. A model may be indented with tabs. */
function isCells(text: string): boolean {
  return (
    text.split("\n").filter((line) => /\S\t/.test(line)).length > 1 && !/\b(procs|buffs|tick|triggers):/.test(text)
  );
}

export class TableDialog {
  private readonly box = dialog("table");
  private readonly cells = byId<HTMLTextAreaElement>("table-cells");
  private readonly sheetMenu = byId<HTMLSelectElement>("table-sheet");
  private readonly fields = [...byId("table-fields").querySelectorAll<Field>("[name]")];
  private readonly answer = byId("table-answer");
  private readonly engine: Engine;
  private readonly pictures: Pictures;
  private sheets: Sheet[] = [];
  /** Only what the user has chosen, so that the rest can follow the cells. */
  private typed: Form = { name: PASTED };
  private current: TableShown | undefined;
  private isBusy = false;

  constructor(
    module: WebAssembly.Module,
    chartStyle: string,
    private readonly work: () => Work,
  ) {
    this.engine = new Engine(module);
    this.pictures = new Pictures(chartStyle, () => ({
      fileName: this.stem(),
      title: this.typed.name ?? "",
      settings: "",
    }));
    this.cells.oninput = () => void this.refresh();
    this.sheetMenu.oninput = () => this.showSheet(this.sheetMenu.selectedIndex);
    for (const field of this.fields) {
      field.oninput = () => {
        this.typed = {
          ...this.typed,
          ...(field.name === "balanced" && { low: "", high: "" }),
          [field.name]: field.value,
        };
        void this.refresh();
      };
    }
    for (const format of ANSWER_FORMATS)
      byId(`table-save-${format}`).onclick = () => saveAnswer(`${this.stem()}-answer`, this.current?.shown, format);
    byId("table-save-report").onclick = () => save(`${this.stem()}.html`, this.current?.report ?? "");
    byId("show-table").onclick = () => {
      this.box.showModal();
      void this.refresh();
    };
    this.box.onclose = () => this.stop();
    addEventListener("paste", (event) => this.takePaste(event), { capture: true });
  }

  open(name: string, sheets: Sheet[]): void {
    this.sheets = sheets;
    this.typed = { name };
    offer(
      this.sheetMenu,
      sheets.map(([sheet]) => [sheet, sheet]),
    );
    this.sheetMenu.selectedIndex = 0;
    byId("table-sheets").hidden = sheets.length < 2;
    if (!this.box.open) this.box.showModal();
    this.showSheet(0);
  }

  /** Cells that are pasted anywhere open here, unless they are added to those that are here already. */
  private takePaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (event.target === this.cells || !isCells(text)) return;
    event.preventDefault();
    event.stopPropagation();
    this.open(PASTED, [["", text]]);
  }

  private stem(): string {
    return stem(this.typed.name ?? PASTED);
  }

  private showSheet(index: number): void {
    this.cells.value = this.sheets[index]?.[1] ?? "";
    void this.refresh();
  }

  private stop(): void {
    if (this.isBusy) this.engine.stop();
    this.isBusy = false;
  }

  private async refresh(): Promise<void> {
    this.stop();
    if (!this.cells.value.trim()) return this.show(undefined);
    this.isBusy = true;
    this.setCurrent(undefined, "working");
    try {
      const form = { ...this.typed, cells: this.cells.value };
      this.show(await this.engine.call({ name: "table", work: this.work(), form }));
    } catch (fault) {
      if (fault instanceof Stopped) return;
      this.show(undefined);
      this.showError((fault as Error).message);
    }
    this.isBusy = false;
  }

  private show(found: TableShown | undefined): void {
    for (const field of this.fields) {
      const [menu, filled] = [found?.menus[field.name], found?.form[field.name] ?? ""];
      if (field instanceof HTMLSelectElement) {
        if (menu) offer(field, menu);
        field.value = filled;
      } else {
        if (field.value !== this.typed[field.name]) field.value = this.typed[field.name] ?? "";
        field.placeholder = filled;
      }
      (field.parentElement as HTMLElement).hidden = !found?.fields.includes(field.name);
    }
    // The engine escapes all that a user wrote, and the page's security policy runs no script in it.
    this.answer.innerHTML = found?.shown.html ?? "";
    if (found?.shown.error) this.showError(found.shown.error.report);
    this.pictures.offer(this.answer);
    this.setCurrent(found, "done");
  }

  private showError(report: string): void {
    this.answer.replaceChildren(element("pre", { className: "error", role: "alert" }, report));
  }

  private setCurrent(found: TableShown | undefined, state: "working" | "done"): void {
    this.current = found;
    this.box.dataset.state = state;
    this.answer.ariaBusy = String(state === "working");
    for (const format of ANSWER_FORMATS)
      byId<HTMLButtonElement>(`table-save-${format}`).disabled = !found?.shown[format];
    byId<HTMLButtonElement>("table-save-report").disabled = !found?.report;
  }
}
