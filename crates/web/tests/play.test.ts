// A player who follows the Play tab beside the game.

import assert from "node:assert/strict";
import { test } from "node:test";
import { answer, overflow, useSite, visit } from "./site";

useSite();

async function tap(page, name, then) {
  const button = page.locator("#answer").getByRole("button", { name }).first();
  // Playwright cannot tap in an ordinary Firefox.
  await (process.env.FIREFOX ? button.click() : button.tap());
  await page.getByText(then).waitFor();
}

// The chance is the one that Storm finds in `benches/peers/choices.py`.
test("a whole stone fits in the page", () =>
  visit("model=ability-stone", async (page) => {
    assert.match(await answer(page), /Best move: line: first, or line: second[\s\S]*4\.8145%/);
  }));

test("on a phone, a player types their stars, taps what happened, undoes it and comes back by the address", () =>
  visit(
    "model=star-force&view=play",
    async (page) => {
      await page.getByLabel("I start at").fill("star=16");
      await page.getByText("After 0 steps: star 16.").waitFor();
      await tap(page, "star 16 → 17", "After 1 step: star 17.");
      assert.match(await answer(page), /Best move: safeguard: yes[\s\S]*safeguard: no worse by/);
      await tap(page, "star 17 → 12", "After 2 steps: star 12.");
      await tap(page, "Undo", "After 1 step: star 17.");
      assert.equal(await overflow(page), 0);
      await page.waitForURL(/taps=\w+$/);
      await visit(new URL(page.url()).hash.slice(1), async (other) => {
        assert.match(await answer(other), /After 1 step: star 17/);
      });
    },
    { viewport: { width: 390, height: 800 }, hasTouch: true },
  ));
