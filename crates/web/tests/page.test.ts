// The page as people use it. `simple` has a chance p every 3 s for a 15 s buff, so its uptime is 1 - (1 - p)^5.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { address, answer, download, overflow, paste, tab, useSite, visit } from "./site";

useSite();

const COIN = '(name: "Coin", params: {"q": "25%"}, tick: 1, procs: [(name: "hit", roll: Chance("q"))])';

function packed(text) {
  return deflateSync(text).toString("base64url");
}

test("the figures follow the number box and the slider, and a reset", () =>
  visit("model=simple", async (page) => {
    assert.match(await answer(page), /40\.95%/);
    await page.getByLabel("Proc chance", { exact: true }).fill("0.2");
    assert.match(await answer(page), /67\.23%/);
    await page.getByLabel("Proc chance, slider").press("End");
    assert.match(await answer(page), /96\.88%/);
    assert.equal(await page.getByLabel("Proc chance", { exact: true }).inputValue(), "0.5");
    await page.getByLabel("Reset Proc chance").click();
    assert.match(await answer(page), /40\.95%/);
  }));

test("an error is underlined where it lies, and takes the old figures away", () =>
  visit("model=simple", async (page) => {
    await paste(page, `// 🎲 ü\n${COIN.replace('Chance("q")', 'Chance("2 * quux")')}`);
    assert.match(await answer(page), /^error.*`quux`/);
    assert.equal(await page.innerText(".cm-lintRange-error"), "quux");
    assert.ok(await page.isDisabled("#save-csv"));
  }));

test("fields, effects and names are completed", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    for (const [typed, offered] of [
      ['Model(procs: [Proc(name: "a (", coo', "cooldown"],
      ["(procs: [(roll: Rppm(rate: 1, bad_luck: Cl", "Clock"],
      ["(procs: [(on_proc: [OneOf([Pro", "Prolong"],
      ['(stats: {"x": "2 * bu', "buff"],
    ]) {
      await paste(page, typed);
      await page.keyboard.press("Control+Space");
      await page.locator("li[aria-selected] .cm-completionLabel", { hasText: new RegExp(`^${offered}$`) }).waitFor();
    }
  }));

test("a link carries an edited model and its settings to another visitor, and a reload keeps them", () =>
  visit("model=simple", async (page) => {
    await paste(page, COIN);
    await page.getByLabel("q", { exact: true }).fill("40");
    await tab(page, "Until");
    await page.reload();
    assert.match(await answer(page), /2\.5\s+steps/);
    await page.click("#share");
    await page.waitForURL(/ron=/);
    await visit(new URL(page.url()).hash.slice(1), async (other) => {
      assert.match(await answer(other), /2\.5\s+steps/);
      assert.equal(await other.innerText("#title"), "Coin");
    });
    await page.goto(`${address()}#model=simple`);
    await page.waitForSelector('#title:text-is("Simple proc")');
    await page.goBack();
    await page.waitForSelector('#title:text-is("Coin")');
  }));

test("one's own model outlasts browsing others", () =>
  visit("model=simple", async (page) => {
    await paste(page, COIN);
    await page.goto(`${address()}#model=simple`);
    await page.waitForSelector('#title:text-is("Simple proc")');
    await tab(page, "Until");
    await page.selectOption("#model", "flurry");
    await page.reload();
    await page.selectOption("#model", { label: "Coin" });
    await page.waitForSelector('#title:text-is("Coin")');
  }));

test("editing a param in the text ends its setting", () =>
  visit(
    `ron=${packed('(tick: 1, procs: [(name: "hit", roll: Chance("q"))], params: {"q": 0.2})')}&set.q=0.5&set.typo=1`,
    async (page) => {
      await page.waitForSelector('#notice :text("no param \\"typo\\"")');
      assert.match(await answer(page), /50\s+procs in 100 steps/);
      await page.click(".cm-content");
      for (const key of ["ControlOrMeta+End", "ArrowLeft", "ArrowLeft", "5"]) await page.keyboard.press(key);
      await page.waitForSelector('[aria-label="Reset q"]:disabled', { state: "attached" });
      assert.match(await answer(page), /25\s+procs in 100 steps/);
    },
  ));

test("a box takes a percentage, and a decimal comma", () =>
  visit("model=simple", async (page) => {
    await page.getByLabel("Proc chance", { exact: true }).fill("20%");
    assert.match(await answer(page), /67\.23%/);
    await page.getByLabel("Proc chance", { exact: true }).fill("0,5");
    assert.match(await answer(page), /96\.88%/);
  }));

test("a file opens in any encoding, and is saved with its settings written in", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
    await chooser.setFiles({
      name: "coin.ron",
      mimeType: "text/plain",
      buffer: Buffer.from(`\ufeff${COIN}`, "utf16le"),
    });
    await page.getByLabel("q", { exact: true }).fill("40");
    await answer(page);
    assert.equal(await download(page, "#save-ron"), COIN.replace("25%", "40%"));
    assert.match(await download(page, "#save-csv"), /^procs\.hit\.per_minute,24\.0/m);
    assert.match(await download(page, "#save-report"), /<h1>Coin<\/h1>/);
  }));

test("a copy stays as it was while the sliders move the model", () =>
  visit("model=simple&view=versus", async (page) => {
    await page.click("#copy-rival");
    assert.match(await answer(page), /a tie/);
    await page.getByLabel("Proc chance", { exact: true }).fill("0.2");
    assert.match(await answer(page), /The best is the one being edited[\s\S]*67\.23%[\s\S]*40\.95%/);
  }));

test("the tabs work by keyboard, and show the formula and the block matrix", () =>
  visit("model=three-stacks", async (page) => {
    await answer(page);
    await page.getByRole("tab", { name: "Rank" }).press("ArrowLeft");
    assert.match(await answer(page), /An exact formula[\s\S]*value = /);
    await page.keyboard.press("ArrowLeft");
    assert.match(await answer(page), /1 - p/);
    assert.equal(await page.locator(".matrix tr").count(), 1 + 61);
  }));

test("a model with no exact formula gets a fit, and its workbook", () =>
  visit("model=gaze-of-the-twins-5.2&view=formula", async (page) => {
    assert.match(await answer(page), /no exact formula here[\s\S]*A fit to[\s\S]*worst_error = /);
    const [saved] = await Promise.all([page.waitForEvent("download"), page.click("#save-xlsx")]);
    assert.equal(saved.suggestedFilename(), "gaze-of-the-twins-5.2-formula.xlsx");
    assert.ok(readFileSync(await saved.path()).includes("xl/worksheets/sheet1.xml"));
  }));

test("an estimate is shown at once, and its errors shrink", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    await page.evaluate(() => {
      window.errors = [];
      const note = () =>
        window.errors.push(document.querySelector("#answer dd small")?.textContent.match(/± ([\d.]+)/)?.[1]);
      new MutationObserver(note).observe(document.querySelector("#answer"), { childList: true });
    });
    await page.selectOption("#model", "fury");
    assert.match(await answer(page), /An estimate/);
    const errors = (await page.evaluate(() => window.errors)).filter(Boolean).map(Number);
    assert.ok(errors.length > 1 && errors.at(-1) < errors[0], String(errors));
  }));

test("long work can be stopped, and the page then goes on", () =>
  visit("model=fury&view=fight&length=1000h", async (page) => {
    await page.click("#stop");
    await page.waitForSelector('#panel[data-state="stopped"]');
    await page.selectOption("#model", "simple");
    assert.match(await answer(page), /40\.95%/);
  }));

test("a model with too many states gets an estimate or a message", () => {
  const names = ["a", "b", "c", "d"];
  const buffs = names.map((name) => `(name: "${name}", duration: 300)`);
  const procs = names.map(
    (name) => `(name: "p${name}", roll: Chance("0.002 + 0.001 * (a + b + c + d)"), on_proc: [Apply("${name}")])`,
  );
  return visit(`ron=${packed(`(tick: 1, buffs: [${buffs}], procs: [${procs}])`)}&view=matrix`, async (page) => {
    assert.match(await answer(page), /too large/);
    await tab(page, "Long run");
    await page.waitForSelector('#answer :text("An estimate")');
  });
});

test("a link's text stays text in every view", () => {
  const markup = "<img src=x id=planted>";
  const text = COIN.replace('"Coin"', `"${markup}", about: "${markup} \`${markup}\`"`);
  const other = new URLSearchParams({
    name: markup,
    "rival.name": markup,
    "rival.ron": packed(text),
    observed: markup,
    goal: markup,
  });
  return visit(`ron=${packed(text)}&${other}`, async (page) => {
    await answer(page);
    for (const name of await page.getByRole("tab").allInnerTexts()) {
      await tab(page, name);
      await answer(page);
      assert.equal(await page.locator("#planted").count(), 0, name);
    }
    assert.equal(await page.innerText("#title"), markup);
  });
});

for (const [link, reason] of [
  [`ron=${packed(" ".repeat(20_000_000))}`, "its model is too long"],
  [`ron=${"A".repeat(40_000)}`, "it is too long"],
  [`ron=${packed(COIN).slice(0, -9)}`, "cut short"],
  ["model=nothing", "no built-in model"],
  ["model=simple&view=nothing", "unknown view"],
]) {
  test(`a bad link is refused: ${reason}`, () =>
    visit(link, async (page) => {
      await page.waitForSelector("#answer figure");
      assert.ok((await page.innerText("#notice")).includes(reason));
    }));
}

test("no view is wider than a phone", () =>
  visit(
    "model=three-stacks&rival.model=gaze-of-the-twins-5.4",
    async (page) => {
      await answer(page);
      for (const name of await page.getByRole("tab").allInnerTexts()) {
        await tab(page, name);
        await answer(page);
        assert.equal(await overflow(page), 0, name);
      }
    },
    { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
  ));

test("a link and a reload have the last of hundreds of moves of a slider", () =>
  visit(
    "model=simple",
    async (page) => {
      await answer(page);
      const drag = (last) =>
        page.getByLabel("Proc chance, slider").evaluate((slider, last) => {
          for (let move = 400; move >= 0; move--) {
            slider.value = move === 0 ? last : 0.3 + 0.005 * (move % 20);
            slider.dispatchEvent(new Event("input"));
          }
        }, last);
      await drag(0.2);
      await page.click("#share");
      await page.getByText("The link is copied").waitFor();
      assert.match(await page.evaluate(() => navigator.clipboard.readText()), /set\.p=0\.2$/);
      await drag(0.5);
      await page.reload();
      assert.match(await answer(page), /96\.88%/);
    },
    { permissions: ["clipboard-read", "clipboard-write"] },
  ));

test("a reload that began under an earlier address has the latest work, but a link opened afresh is kept to", () =>
  visit("model=simple", async (page) => {
    await answer(page);
    await page.getByLabel("Proc chance", { exact: true }).fill("0.5");
    await page.waitForURL(/set\.p=0\.5$/);
    await page.evaluate(() => history.replaceState(null, "", "#model=simple&set.p=0.2"));
    await page.reload();
    assert.match(await answer(page), /96\.88%/);
    await page.goto("about:blank");
    await page.goto(`${address()}#model=simple&set.p=0.2`);
    assert.match(await answer(page), /67\.23%/);
    await page.reload();
    assert.match(await answer(page), /67\.23%/);
  }));

test("one fight shows what an on-use trinket is worth in it", () =>
  visit("model=simple", async (page) => {
    await paste(
      page,
      `(tick: 1, stats: {"strength": "3000 * surge"}, buffs: [(name: "surge", duration: 20)],
        procs: [(name: "use", roll: Chance(1), cooldown: 120, on_proc: [Apply("surge")])])`,
    );
    await tab(page, "One fight");
    // Three uses of 20 s in 300 s.
    assert.match(await answer(page), /strength\s+600\s+on average/);
  }));

test("a link that sets a percentage without its sign gets a warning", () =>
  visit("model=gaze-of-the-twins-5.4&set.base_crit=25", (page) =>
    page.locator("#warnings", { hasText: "write `25%`" }).waitFor(),
  ));

test("a count of procs gives a rate with its interval", () =>
  visit("model=unknown-rate&view=rate", async (page) => {
    await page.getByLabel("I saw this many").fill("69");
    await page.getByLabel("in this many steps").fill("1543");
    // 69 / 1543 and Clopper and Pearson's 0.03496 to 0.05626, each times 60 / 2.8.
    await page.locator("#answer", { hasText: /0\.9582[\s\S]*from 0\.7491 to 1\.205/ }).waitFor();
  }));

test("a wearer opens on a ranking that says over what it ranks", () =>
  visit("model=wrath-caster", async (page) => {
    await page.locator("#answer", { hasText: /best in fights of 240 to 360 s/ }).waitFor();
    await page.selectOption("[name=tags]", { label: "enchants" });
    await page.locator("#answer", { hasText: /is Black Magic/ }).waitFor();
  }));

test("a model on the page takes built-in items, and reads no file", () =>
  visit("model=simple", async (page) => {
    const wearing = (item) => `(tick: 1, stats: {"haste": 1}, items: [(from: "${item}")])`;
    await paste(page, wearing("bloodlust"));
    // 40 s in each 600.
    assert.match(await answer(page), /6\.667%/);
    await paste(page, wearing("bloodlust.ron"));
    assert.match(await answer(page), /has no file of its own/);
  }));
