// A player who never sees a model's text.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { address, answer, fillItem, overflow, tab, unfold, useSite, visit } from "./site";

useSite();

// The wearer's damage is 27,856 points, and a point of strength is one of them. Two uses of 20 s in 240 s give a sixth
// of 6,000, which is 3.59%. The wearer's margin leaves fewer digits of that.
const HORN = { Name: "War Horn", "It gives": "6,000", "for seconds": "20", Cooldown: "2 min" };
const CHARM = {
  Name: "Lucky Charm",
  "Its effect is": "a proc with procs per minute",
  "It gives": "2868",
  "of the stat": "critical strike",
  "for seconds": "20",
  "Procs per minute": "0.5",
  "Most stacks": "3",
};

async function putOn(page, item) {
  await page.click("#new-item");
  await fillItem(page, item);
  await page.locator("#worn li", { hasText: item.Name }).waitFor();
}

async function whichIsBetter(page) {
  await page.selectOption("#wearer", "mists-strength");
  await page.waitForSelector('#title:text("Mists strength:")');
  await putOn(page, HORN);
  await putOn(page, CHARM);
  await page.getByLabel("Fight length").fill("4 min");
  assert.match(await answer(page), /The best in a fight of 240 s is War Horn[\s\S]*\+3\.6%/);
  assert.doesNotMatch(await page.innerText("body"), /Proc\(|Item\(|Model\(/);
}

for (const width of [390, 1366]) {
  test(`two tooltips come to a verdict and a link, at ${width} px`, () =>
    visit(
      "",
      async (page) => {
        await whichIsBetter(page);
        assert.equal(await overflow(page), 0);
        await page.click("#share");
        await page.getByText("The link is copied").waitFor();
        const link = await page.evaluate(() => navigator.clipboard.readText());
        await visit(new URL(link).hash.slice(1), async (other) => {
          assert.match(await answer(other), /The best in a fight of 240 s is War Horn/);
        });
      },
      { viewport: { width, height: 800 }, permissions: ["clipboard-read", "clipboard-write"] },
    ));
}

for (const width of [390, 1366]) {
  test(`a player ticks trinkets, gives their levels and reads the best pair, at ${width} px`, () =>
    visit(
      "",
      async (page) => {
        assert.match(await answer(page), /The best in fights of 240 to 360 s is Thok's Tail Tip \(553\)/);
        await page.selectOption("#wearer", "mists-fury");
        await page.waitForSelector('#title:text("Fury warrior")');
        await unfold(page, "bags");
        await page.getByRole("checkbox", { name: "Relic of Xuen" }).check();
        await page.getByLabel("Item level of Thok's Tail Tip").fill("528");
        await page.getByLabel("Item level of Skeer's").fill("580");
        await page.waitForURL(/skeers-bloodsoaked-talisman%40580/);
        assert.match(await answer(page), /is Skeer's Bloodsoaked Talisman \(580\)\./);
        assert.doesNotMatch(await answer(page), /Gaze of the Twins/);
        await page.selectOption('[name="take"]', "2");
        assert.match(await answer(page), /is Thok's Tail Tip \(528\) \+ Skeer's Bloodsoaked Talisman \(580\)\./);
        assert.equal(await overflow(page), 0);

        await page.reload();
        await unfold(page, "bags");
        assert.match(await answer(page), /Thok's Tail Tip \(528\)/);
        assert.equal(await page.getByLabel("Item level of Skeer's").inputValue(), "580");
        await page.getByLabel("Item level of Skeer's").fill("5 80");
        assert.match(await answer(page), /not an item level/);
      },
      { viewport: { width, height: 800 } },
    ));
}

test("a Pawn string sets the weights, or says what is wrong with it", () =>
  visit("model=mists-arms&view=matrix", async (page) => {
    await unfold(page, "params");
    const use = async (pawn) => {
      await page.getByLabel("Pawn string").fill(pawn);
      await page.getByRole("button", { name: "Use", exact: true }).click();
    };
    await use('( Pawn: v1: "Mine": Strength=1, Crit');
    await page.waitForSelector('#pawn-note:text("cut short")');
    await use('( Pawn: v1: "Mine": Strength=100, CritRating=50 )');
    await page.waitForSelector('#pawn-note:text("worth nothing: Ap, HasteRating, MasteryRating")');
    await page.waitForURL(/set\.crit_weight=2\.336/);
  }));

test("the one file works from a disk, with its manual", () =>
  visit(
    "",
    async (page) => {
      await whichIsBetter(page);
      await page.getByRole("link", { name: "Recipes" }).click();
      await page.getByRole("link", { name: "Open this in the playground" }).first().click();
      await page.waitForSelector('#title:text-is("On-use trinket")');
      assert.match(await answer(page), /power\s+500/);
    },
    { at: pathToFileURL(resolve("../../target/playground/procchain.html")).href },
  ));

test("the form says what is wrong, and changes only its own item", () =>
  visit("model=mists-strength&view=fight&length=240", async (page) => {
    await page.click("#new-item");
    await fillItem(page, { ...HORN, "for seconds": "" });
    await page.waitForSelector('#item-error:text("The duration is missing.")');
    await fillItem(page, HORN);
    await page.locator("#answer dl div", { hasText: /War Horn\+3\.6%/ }).waitFor();

    await unfold(page, "source");
    await page.click(".cm-content");
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.insertText("// My note");
    await page.getByLabel("Change War Horn").click();
    await fillItem(page, { "It gives": "12000" });
    await page.locator("#answer dl div", { hasText: /War Horn\+7%/ }).waitFor();
    await page.getByLabel("Take off War Horn").click();
    await page.click("#undo");
    await page.locator("#worn li", { hasText: "12,000 strength" }).waitFor();
    const text = await page.evaluate(() => JSON.parse(localStorage.getItem("procchain-last")).item.text);
    assert.ok(text.endsWith("// My note"));
  }));

test("the library is searched, and another character takes the items that fit", () =>
  visit("model=mists-strength&view=formula", async (page) => {
    for (const [search, title] of [
      ["primordius", "Primordius' Talisman of Rage"],
      ["dancing ench", "Dancing Steel"],
    ]) {
      await page.click("#add-item");
      await page.getByLabel("Search", { exact: true }).fill(search);
      assert.equal(await page.locator("#picker-list li").count(), 1);
      await page.getByLabel(`Add ${title}`).click();
      await page.locator("#worn li", { hasText: title }).waitFor();
    }
    await page.selectOption("#wearer", "mists-agility");
    await page.waitForSelector('#notice :text("Talisman of Rage did not fit")');
    await page.waitForSelector('#title:text("Mists agility:")');
    assert.deepEqual(await page.locator("#worn b").allInnerTexts(), ["Dancing Steel"]);
    assert.equal(await page.locator('#model [label="Yours"] option').count(), 2);
  }));

test("totals are read as a character sheet has them, and come back with their character", () =>
  visit("model=mists-agility&view=matrix&set.gear_crit=3000", async (page) => {
    const become = async (kind) => {
      await page.selectOption("#wearer", `mists-${kind}`);
      await page.waitForSelector(`#title:text("Mists ${kind}:")`);
      await unfold(page, "params");
    };
    // What came from a link is saved when it is left.
    await become("strength");
    await become("agility");
    assert.equal(await page.getByLabel("Crit rating on gear", { exact: true }).inputValue(), "3000");
    await page.getByLabel("Haste rating on gear", { exact: true }).fill("28.2%");
    await page.waitForSelector('#params-error:text("not a percentage")');
    await page.getByLabel("Haste rating on gear", { exact: true }).fill("12,000");
    await page.waitForURL(/set\.gear_haste=12%2C000/);
    assert.equal(await page.locator('#model [label="Yours"] option').count(), 1);
  }));

test("a tab that cannot apply says so beforehand", () =>
  visit("model=flurry-hasted", async (page) => {
    await page.waitForSelector("#tabs .moot");
    assert.match(await page.getByRole("tab", { name: "Matrix" }).getAttribute("title"), /Only a model with a tick/);
    assert.deepEqual(await page.locator("#tabs .moot").allInnerTexts(), ["Rank", "After", "Play", "Matrix"]);
    assert.equal(await page.locator("option[hidden]").count(), 0);
  }));

test("a sample fight can be drawn again, and saved as a picture", () =>
  visit("model=three-stacks", async (page) => {
    await tab(page, "One fight");
    // Until then the buttons move.
    await answer(page);
    const lane = page.locator("#sample path.solid");
    const first = await lane.getAttribute("d");
    await page.click("#another");
    await page.locator(`#sample path.solid:not([d="${first}"])`).waitFor();
    const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#sample figure button")]);
    const png = readFileSync(await saved.path());
    assert.equal(saved.suggestedFilename(), "three-stacks-fight.png");
    assert.deepEqual([png.toString("latin1", 1, 4), png.readUInt32BE(16)], ["PNG", 1100]);
  }));

test("each model of the guide and the recipes opens, and no page is wider than a phone", () =>
  visit(
    "model=simple",
    async (page) => {
      const links = [];
      for (const name of ["guide", "recipes", "items", "language", "commands", "licences"]) {
        await page.goto(`${address()}${name}.html`);
        assert.equal(await overflow(page), 0, name);
        links.push(...(await page.$$eval("a.try", (all) => all.map(({ href }) => href))));
      }
      assert.ok(links.length >= 7);
      for (const link of links) {
        await page.goto("about:blank");
        await page.goto(link);
        await page.waitForSelector("#answer :is(dl, figure)");
      }
    },
    { viewport: { width: 390, height: 800 } },
  ));
