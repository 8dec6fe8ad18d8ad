// The time from a move of a slider to the first new figures on the page, beside the native command's for the whole
// answer.

import { execFileSync } from "node:child_process";
import { answer, finish, start, visit } from "./site";

const MOVES = 9;

function median(times) {
  return Math.round(times.toSorted((a, b) => a - b)[times.length >> 1]);
}

async function move() {
  const slider = document.querySelector("input[type=range]");
  const shown = new Promise((resolve) => {
    new MutationObserver(resolve).observe(document.querySelector("#answer"), { childList: true });
  });
  const started = performance.now();
  slider.stepUp();
  slider.dispatchEvent(new Event("input"));
  await shown;
  return performance.now() - started;
}

function follow(link) {
  const [panel, times, started] = [document.querySelector("#panel"), [], performance.now()];
  const note = () => document.querySelector("#answer figure") && times.push(performance.now() - started);
  new MutationObserver(note).observe(document.querySelector("#answer"), { childList: true });
  location.hash = link;
  return new Promise((resolve) => {
    new MutationObserver(() => panel.dataset.state === "done" && resolve(times)).observe(panel, { attributes: true });
  });
}

function native(words) {
  const started = performance.now();
  execFileSync(process.env.PROCCHAIN, words);
  return performance.now() - started;
}

await start();
for (const [view, ...words] of [
  ["long-run", "solve", "gaze-of-the-twins-5.4"],
  ["fight", "fight", "gaze-of-the-twins-5.4", "--length=300"],
  ["long-run", "solve", "renataki-hasted"],
  ["long-run", "solve", "fury"],
]) {
  const times = [];
  await visit(`model=${words[1]}&view=${view}`, async (page) => {
    await answer(page);
    while (times.length < MOVES) times.push(await page.evaluate(move));
  });
  const [ours, theirs] = [times, times.map(() => native(words))].map(median);
  console.log(`${words.join(" ")}: ${ours} ms in the page, ${theirs} ms natively; ratio ${(ours / theirs).toFixed(1)}`);
}

// From opening a view to its first picture, to the first with all its points, and to its last digits.
for (const link of ["model=mists-arms&view=rank", "model=mists-arms&view=rank&take=2", "model=fury&view=sweep"]) {
  await visit("model=simple", async (page) => {
    await answer(page);
    const times = await page.evaluate(follow, link);
    console.log(`${link}: pictures after ${times.map((time) => (time / 1000).toFixed(1)).join(", ")} s`);
  });
}
await finish();
