// An item and a character each have one identity, whatever is done to them.

import assert from "node:assert/strict";
import { test } from "node:test";
import { address, answer, fillItem, retype, tab, unfold, useSite, visit } from "./site";

useSite();

const EFFECT = { "It gives": "6,000", "for seconds": "20", Cooldown: "2 min" };

async function putOn(page, name, fields = EFFECT) {
  // Until then the button moves.
  await page.waitForSelector("#bags-list li", { state: "attached" });
  await page.click("#new-item");
  await fillItem(page, { Name: name, ...fields });
  await page.locator("#worn li", { hasText: name }).waitFor();
}

function untilWorn(page, names) {
  return page.waitForFunction(
    (wanted) =>
      String([...document.querySelectorAll("#worn li:not([inert]) b")].map((name) => name.textContent)) === wanted,
    String(names),
  );
}

async function become(page, wearer, title) {
  await page.selectOption("#wearer", wearer);
  await page.waitForSelector(`#title:text("${title}")`);
}

async function namesInYours(page) {
  await page.click("#show-yours");
  const names = await page.$$eval("#yours-list input", (fields) => fields.map(({ value }) => value));
  await page.getByLabel("Close the list").click();
  return names;
}

async function linkOf(page) {
  await page.click("#share");
  await page.waitForSelector('#notice :text("It holds the model")');
  await page.waitForURL(/items=/);
  return page.url();
}

test("a renamed item has its new name on every character, and keeps it when it is changed", () =>
  visit("model=mists-arms&view=matrix", async (page) => {
    await putOn(page, "Horn");
    await become(page, "mists-fury", "Fury");
    await page.click("#show-yours");
    await retype(page.getByLabel("Name of Horn"), "Gong");
    await page.getByLabel("Close the list").click();
    await untilWorn(page, ["Gong"]);
    await become(page, "mists-arms", "Arms");
    await page.getByLabel("Change Gong").click();
    await fillItem(page, { "It gives": "7 000" });
    await page.locator("#worn li", { hasText: /Gong.*7000 strength/ }).waitFor();
    assert.deepEqual(await namesInYours(page), ["my mists-arms", "my mists-fury", "Gong"]);
  }));

test("a double tap takes off one item", () =>
  visit("model=mists-arms&view=matrix", async (page) => {
    for (const name of ["1st Horn", "2nd Horn"]) await putOn(page, name);
    await putOn(page, "Plain Ring", { "Passive amount": "500" });
    const { x, y } = await page.getByLabel("Take off 1st Horn").boundingBox();
    await page.mouse.click(x + 10, y + 10);
    await page.waitForFunction(() => !JSON.parse(localStorage.getItem("procchain-last")).item.text.includes("1st"));
    await answer(page);
    await page.mouse.click(x + 10, y + 10);
    await page.click("#undo");
    await untilWorn(page, ["1st Horn", "2nd Horn", "Plain Ring"]);
  }));

test("a short link brings its items to Yours, and its character does not take the place of one's own", () =>
  visit("model=mists-arms&view=matrix&set.gear_crit=1234", async (friend) => {
    for (const name of ["Horn of the Friend", "Drum of the Friend"]) await putOn(friend, name);
    const link = new URL(await linkOf(friend));
    assert.ok(link.href.length < 600, link.href);

    await visit("model=mists-arms&view=matrix", async (page) => {
      await putOn(page, "My Horn");
      await page.goto(link.href);
      await untilWorn(page, ["Horn of the Friend", "Drum of the Friend"]);
      await become(page, "wrath-fury", "(Wrath)");
      await become(page, "mists-arms", "Arms");
      await untilWorn(page, ["My Horn"]);
      await unfold(page, "params");
      assert.notEqual(await page.getByLabel("Crit rating on gear", { exact: true }).inputValue(), "1234");
      const names = await namesInYours(page);
      assert.deepEqual(
        names.filter((name) => !name.includes("wrath")),
        ["mists-arms, from a link", "my mists-arms", "Drum of the Friend", "Horn of the Friend", "My Horn"],
      );
    });
  }));

test("a changed item is changed on every character that wears it", () =>
  visit("model=mists-arms&view=matrix", async (page) => {
    await putOn(page, "Horn");
    await become(page, "mists-fury", "Fury");
    await page.getByLabel("Change Horn").click();
    await fillItem(page, { "It gives": "9000" });
    await page.waitForFunction(() => !Object.values(localStorage).some((json) => json.includes("6000 * horn")));
    await become(page, "mists-arms", "Arms");
    await page.locator("#worn li", { hasText: "9000 strength" }).waitFor();
  }));

test("ticked trinkets outlast the built-in character, and a link to it that is reloaded", () =>
  visit("model=mists-arms&view=matrix", async (page) => {
    await unfold(page, "bags");
    await page.getByRole("checkbox", { name: "Relic of Xuen" }).check();
    await page.selectOption("#model", "mists-arms");
    await page.waitForFunction(() => !location.hash.includes("bags"));
    await page.goto(`${address()}#model=mists-arms&view=matrix&bags=thoks-tail-tip&set.gear_crit=1234`);
    await page.waitForSelector("#bags-list :checked");
    await tab(page, "After");
    await page.reload();
    await answer(page);
    await become(page, "mists-fury", "Fury");
    await become(page, "mists-arms", "Arms");
    await page.waitForURL(/bags=relic-of-xuen[^&+]*$/);
  }));
