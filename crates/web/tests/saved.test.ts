// Nothing that the user has made is lost.

import assert from "node:assert/strict";
import { test } from "node:test";
import { address, answer, download, goBack, paste, retype, tab, useSite, visit } from "./site";

useSite();

function coin(name, chance = 0.25) {
  return `(name: "${name}", params: {"q": ${chance}}, tick: 1, procs: [(name: "hit", roll: Chance("q"))])`;
}

/** Resolves once the user's own models are just those with these `names`. */
function untilYoursAre(page, names) {
  return page.waitForFunction(
    (wanted) =>
      String([...document.querySelectorAll('#model [label="Yours"] option')].map(({ text }) => text)) === wanted,
    String(names),
  );
}

async function type(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.insertText(text);
}

test("typing in a built-in model leaves one's own alone", () =>
  visit("model=simple", async (page) => {
    await paste(page, coin("Mine"));
    await untilYoursAre(page, ["Mine"]);
    await page.selectOption("#model", "flurry");
    await type(page, " ");
    await type(page, " ");
    await untilYoursAre(page, ["Mine", "my flurry"]);
    await page.reload();
    await answer(page);
    await untilYoursAre(page, ["Mine", "my flurry"]);
    await page.selectOption("#model", { label: "Mine" });
    await page.waitForSelector('#title:text-is("Mine")');
  }));

test("a model is renamed, deleted and brought back", () =>
  visit("model=simple", async (page) => {
    await paste(page, coin("Mine"));
    await untilYoursAre(page, ["Mine"]);
    await page.click("#show-yours");
    await retype(page.getByLabel("Name of Mine"), "coin");
    await page.getByLabel("Delete Mine").click();
    await untilYoursAre(page, []);
    await page.locator("#yours-undo button").click();
    await untilYoursAre(page, ["coin"]);
    await page.getByLabel("Delete coin").click();
    await page.reload();
    await answer(page);
    await page.click("#show-yours");
    await page.getByLabel("Restore coin").click();
    await untilYoursAre(page, ["coin"]);
  }));

test("two tabs that change one model both keep theirs", () =>
  visit("model=simple", async (page) => {
    await paste(page, coin("Mine"));
    await untilYoursAre(page, ["Mine"]);
    const other = await page.context().newPage();
    await other.goto(address());
    await other.waitForSelector('#title:text-is("Mine")');
    await type(other, "// There");
    await page.waitForFunction(() => Object.values(localStorage).filter((json) => json.includes("There")).length === 2);
    await type(page, "// Here");
    await untilYoursAre(page, ["Mine", "Mine 2"]);
  }));

test("what the released page stored is carried over whole", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    // As bc22de6 wrote them.
    const work = (name, settings) => ({
      item: { name, text: coin(name), settings },
      rival: null,
      view: "until",
      form: { count: "2" },
    });
    await page.evaluate(
      ([own, last]) => {
        for (const storage of [localStorage, sessionStorage]) storage.clear();
        localStorage.setItem("procchain-own", JSON.stringify(own));
        localStorage.setItem("procchain-last", JSON.stringify(last));
      },
      [work("old", { q: "0.5" }), work("linked", {})],
    );
    await page.goto("about:blank");
    await page.goto(address());
    // Two procs take 2 / q tries.
    assert.match(await answer(page), /on average\s+8\s+steps/);
    await untilYoursAre(page, ["linked", "old"]);
    await page.selectOption("#model", { label: "old" });
    assert.match(await answer(page), /on average\s+4\s+steps/);
  }));

test("both sides of a contest can be edited", () =>
  visit("model=simple&view=versus", async (page) => {
    await page.click("#copy-rival");
    await page.getByLabel("Proc chance", { exact: true }).fill("0.2");
    await answer(page);
    await page.click("#swap");
    await page.waitForFunction(() => document.querySelector("#param-0")?.value === "0.1");
    await page.getByLabel("Proc chance", { exact: true }).fill("0.5");
    assert.match(await answer(page), /The best is the one being edited[\s\S]*96\.88%[\s\S]*67\.23%/);
  }));

test("one fight length serves every tab", () =>
  visit("model=simple&view=fight", async (page) => {
    await page.getByLabel("Fight length").fill("2m");
    await tab(page, "Sweep");
    assert.match(await answer(page), /In a fight of 120 s/);
  }));

test("a revision keeps its entry and its sliders, and another model gets its own", () =>
  visit("model=simple", async (page) => {
    await paste(page, coin("Mine"));
    await page.getByLabel("q", { exact: true }).fill("0.5");
    await paste(page, `// Revised.\n${coin("Mine")}`);
    assert.match(await answer(page), /50/);
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.press("Delete");
    await page.keyboard.insertText(`// Again.\n${coin("Mine")}`);
    await answer(page);
    assert.equal(await page.getByLabel("q", { exact: true }).inputValue(), "0.5");
    await paste(page, coin("Other"));
    await untilYoursAre(page, ["Mine", "Other"]);
    await page.click("#new-model");
    await page.waitForSelector('#title:text-is("My model")');
  }));

test("an edit that was made while the text was broken wins over a slider, even after a reload", () =>
  visit("model=simple", async (page) => {
    await paste(page, coin("Mine"));
    await page.getByLabel("q", { exact: true }).fill("0.5");
    await paste(page, coin("Mine", 0.75).slice(0, -1));
    await page.waitForSelector("#text-error:not(:empty)");
    await page.reload();
    await page.waitForSelector("#text-error:not(:empty)");
    await type(page, ")");
    await page.waitForFunction(() => document.querySelector("#param-0")?.value === "0.75");
  }));

test("Back returns to the model that was left, as it is now", () =>
  visit("model=simple", async (page) => {
    await paste(page, coin("Mine"));
    await untilYoursAre(page, ["Mine"]);
    for (const leave of [() => page.selectOption("#model", "flurry"), () => page.goto(`${address()}#model=flurry`)]) {
      await page.waitForFunction(() => history.state?.id);
      await leave();
      await page.waitForSelector('#title:text("Flurry")');
      await goBack(page);
      await page.waitForSelector('#title:text-is("Mine")');
    }
    await page.getByRole("link", { name: "Recipes" }).click();
    await page.getByRole("link", { name: "Open this in the playground" }).first().click();
    await page.waitForSelector('#title:text-is("On-use trinket")');
    await goBack(page);
    await page.waitForSelector("a.try");
    await goBack(page);
    await page.waitForSelector('#title:text-is("Mine")');
  }));

test("all that is one's own goes to another browser as one file", () =>
  visit("model=simple", async (page) => {
    await paste(page, coin("Mine"));
    await untilYoursAre(page, ["Mine"]);
    await page.click("#show-yours");
    const backup = await download(page, "#save-yours");
    await visit("model=simple", async (other) => {
      await answer(other);
      await other.click("#show-yours");
      for (const [text, outcome] of [
        ["{}", "Not loaded"],
        [backup, "Added 1."],
        [backup, "You have all of those already."],
      ]) {
        const [chooser] = await Promise.all([other.waitForEvent("filechooser"), other.click("#load-yours")]);
        await chooser.setFiles({ name: "yours.json", mimeType: "application/json", buffer: Buffer.from(text) });
        await other.waitForSelector(`#yours-undo:text("${outcome}")`);
      }
      await untilYoursAre(other, ["Mine"]);
    });
  }));
