// Every built-in model gives in the browser what the command line gives.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { answer, download, paste, tab, useSite, visit } from "./site";

useSite();

function native(...words) {
  return JSON.parse(execFileSync(process.env.PROCCHAIN, [...words, "--format=json"], { encoding: "utf8" }));
}

/** Exact figures agree to rounding, and estimates to five standard errors of their difference. */
function assertAgree(found, expected, errors, path) {
  if (typeof expected === "number") {
    const allowed = 5 * Math.hypot(...errors.map((error) => error ?? 0)) + 1e-11 * Math.max(1, Math.abs(expected));
    assert.ok(Math.abs(found - expected) <= allowed, `${path}: ${found} is not ${expected}`);
  } else if (expected && typeof expected === "object") {
    assert.deepEqual(Object.keys(found), Object.keys(expected), path);
    for (const key of Object.keys(expected).filter((key) => !["solver", "estimate", "standard_errors"].includes(key))) {
      assertAgree(
        found[key],
        expected[key],
        errors.map((error) => error?.[key]),
        `${path}.${key}`,
      );
    }
  } else {
    assert.equal(found, expected, path);
  }
}

async function assertNative(page, ...words) {
  await answer(page);
  const [found, expected] = [JSON.parse(await download(page, "#save-json")), native(...words)];
  assertAgree(found, expected, [found.standard_errors, expected.standard_errors], words.join(" "));
}

test("every built-in is listed, opens without an error, and has the native long run", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    const names = native("models").models.map(({ name }) => name);
    const listed = await page.$$eval("#model optgroup option", (options) => options.map(({ value }) => value));
    assert.deepEqual(listed.toSorted(), names.toSorted());
    for (const name of names) {
      await page.selectOption("#model", name);
      assert.doesNotMatch(await answer(page), /^error/, name);
      await tab(page, "Long run");
      await assertNative(page, "solve", name);
      // Chromium drops downloads past ten a second.
      await page.waitForTimeout(110);
    }
  }));

test("counts that pass 32 bits on the way do not wrap", () =>
  visit("model=simple", async (page) => {
    await paste(
      page,
      `(tick: 1, buffs: [(name: "b", duration: 131072, max_stacks: 65536, per_apply: 65536, expiry: Independent)],
      procs: [(name: "p", roll: Chance(0.5), on_proc: [Apply("b")])])`,
    );
    assert.match(await answer(page), /^b\s+100%/);
  }));

for (const [link, command] of [
  [
    "model=gaze-of-the-twins-5.4&view=fight&length=2:30&observed=eye=1",
    "fight gaze-of-the-twins-5.4 --length=150 --observed=eye=1",
  ],
  [
    "model=genshin-fifty-fifty&set.pity=60&within=90",
    "until genshin-fifty-fifty --proc=featured --set=pity=60 --within=90",
  ],
  ["model=simple&view=sweep&from=0&to=50%25", "sweep simple --vary=p=0:0.5:0.02 --metric=buffs.buff.uptime"],
]) {
  test(command, () => visit(link, (page) => assertNative(page, ...command.split(" "))));
}
