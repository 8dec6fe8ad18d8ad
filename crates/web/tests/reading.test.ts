// The page reads numbers as it prints them, shows the ranges that it picks, and speaks a player's words.

import assert from "node:assert/strict";
import { test } from "node:test";
import { answer, fillItem, overflow, tab, unfold, useSite, visit } from "./site";

useSite();

test("a likely slip says how it was read, and one tap gives the other reading", () =>
  visit("model=mists-strength&view=fight", async (page) => {
    await unfold(page, "params");
    const total = page.getByLabel("Strength on gear", { exact: true });
    await total.fill("17.302");
    await page.getByRole("button", { name: "I meant 17302" }).click();
    await page.waitForURL(/gear_strength=17302/);
    await page.getByLabel("Fight length").fill("5");
    await page.getByRole("button", { name: "I meant 5 minutes" }).click();
    await page.waitForSelector("#doubts:empty", { state: "attached" });
    assert.equal(await page.getByLabel("Fight length").inputValue(), "5m");

    await page.click("#new-item");
    await fillItem(page, { Name: "Horn", "It gives": "7.000", "for seconds": "20", Cooldown: "2" });
    await page.waitForSelector('#item-error:text("could be 7000 or 7")');
    await fillItem(page, { "It gives": "7000" });
    await page.waitForSelector('#item-error:text("minutes or seconds")');
  }));

test("after a reload, a box shows what is in force", () =>
  visit("model=mists-strength&view=matrix", async (page) => {
    for (const [typed, shown] of [
      ["0,5", "0.5"],
      ["half", "half"],
    ]) {
      await unfold(page, "params");
      await page.getByLabel("Haste weight", { exact: true }).fill(typed);
      await page.reload();
      await unfold(page, "params");
      assert.equal(await page.getByLabel("Haste weight", { exact: true }).inputValue(), shown);
    }
  }));

test("a copy stays put while the param in which it differs is varied, over a range that is on show", () =>
  visit("model=simple&view=versus", async (page) => {
    await answer(page);
    await page.click("#copy-rival");
    await page.getByLabel("Proc chance", { exact: true }).fill("0.8");
    await page.selectOption('[name="across"]', { label: "Proc chance" });
    assert.match(await answer(page), /keeps its “Proc chance” of 0\.1\.[\s\S]*At .* = 0\.1/);
    assert.equal(await page.getAttribute('[name="across_to"]', "placeholder"), "1");
  }));

// 150 in 1,543 hits of a 2.8 s weapon is 2.08 a minute, which is past the end of the slider.
test("the search for a rate widens by itself", () =>
  visit("model=unknown-rate&seen=150&steps=1,543", async (page) => {
    assert.match(await answer(page), /Procs a minute\s+2\.08\d*\s+from 150 procs in 1,543 steps/);
  }));

test("on a phone no word is broken, and no figure is named by its workings", () =>
  visit(
    "model=upgrade-ladder",
    async (page) => {
      for (const [model, view] of [
        ["upgrade-ladder", "Until"],
        ["mists-strength", "Long run"],
        ["mists-arms", "Rank"],
        ["three-stacks", "Matrix"],
      ]) {
        await page.selectOption("#model", model);
        await tab(page, view);
        await answer(page);
        const broken = await page.evaluate(() => {
          // The account of the methods is for those who know the model, and names all its parts.
          for (const fold of document.querySelectorAll("#answer details"))
            fold.open = !fold.textContent.startsWith("How this");
          const isBroken = (text, { 0: word, index }) => {
            const range = new Range();
            range.setStart(text, index);
            range.setEnd(text, index + word.length);
            return range.getClientRects().length > 1;
          };
          const texts = [...document.querySelectorAll("#answer :is(th, td)")].flatMap((cell) => [...cell.childNodes]);
          const words = (text) => (text instanceof Text ? [...text.data.matchAll(/\w+/g)] : []);
          return texts.flatMap((text) => words(text).filter((word) => isBroken(text, word))).map(String);
        });
        assert.deepEqual(broken, [], model);
        assert.equal(await overflow(page), 0, model);
        await unfold(page, "params");
        assert.doesNotMatch(
          (await page.innerText("#results")) + (await page.innerText("#params")),
          /gear_|usual_crit|locked|\bdp\n/,
          model,
        );
      }
    },
    { viewport: { width: 390, height: 800 } },
  ));
