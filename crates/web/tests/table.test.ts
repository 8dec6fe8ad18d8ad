// A researcher with a chain, and a designer with a sheet of items.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { answer, download, useSite, visit } from "./site";

useSite();

async function shown(page, pattern) {
  await page.locator('#table[data-state="done"] #table-answer', { hasText: pattern }).waitFor();
}

function pasteAnywhere(page, text) {
  return page.evaluate((text) => {
    // Firefox drops the data of a `ClipboardEvent` that a script makes.
    const event = Object.assign(new Event("paste", { bubbles: true }), { clipboardData: { getData: () => text } });
    document.body.dispatchEvent(event);
  }, text);
}

test("a workbook that is dropped on the page is solved, with its names", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    await page.evaluate(
      (bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], "weather.xlsx"));
        document.body.dispatchEvent(new DragEvent("drop", { bubbles: true, dataTransfer }));
      },
      [...readFileSync("../../tests/cases/tables/workbook.xlsx")],
    );
    await shown(page, /dry56\.25/);
    assert.match(await download(page, "#table-save-csv"), /state,share\ndry,0\.562[45]/);
    await page.selectOption('#table [name="question"]', "until");
    await shown(page, /dry100[.0]*%6/);
  }));

test("pasted cells say where they are mistyped, and can be mended in place", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    await pasteAnywhere(page, "\t<b>\twet\n<b>\t9\t1\nwet\t3\t7");
    await shown(page, /state `<b>`, in row 2, sum to 10[\s\S]*a chain, in counts/);
    await page.getByLabel("These are").selectOption("counts");
    await shown(page, /<b>75\.0/);
    await page.selectOption('#table [name="question"]', "after");
    await page.getByLabel("Steps", { exact: true }).fill("2");
    await shown(page, /<b>84\.0/);
  }));

test("a pasted sheet of items is priced and balanced on the open model", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    await pasteAnywhere(page, "Name\tP\nDrum\t50%\nPebble\t10%");
    await shown(page, /Drum50%0\.96875/);
    await page.getByLabel("Balance by changing").selectOption("p");
    await page.getByLabel("to reach").fill("67.232%");
    await shown(page, /Drum0\.2\s*Pebble0\.2/);
  }));

test("the stacks after some steps, and a wait at any level", async () => {
  await visit("model=simple&view=after&instants=2", async (page) => assert.match(await answer(page), /1\s+19\.0/));
  // The 29th attempt comes at 84 s.
  await visit("model=simple&view=until&quantiles=95%25", async (page) =>
    assert.match(await answer(page), /95% of the time\s+84/),
  );
});
