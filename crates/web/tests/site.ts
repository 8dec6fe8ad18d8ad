// The built site on a local server, and pages of it in Chromium, or in Firefox if FIREFOX names one.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, extname } from "node:path";
import { after, before } from "node:test";
import { type Browser, chromium, firefox } from "playwright-core";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

// Only so that a broken page ends the run. No test is about speed.
const PATIENCE = 180_000;

// The site is served from a folder, as it would be on a shared host.
const server = createServer((request, response) => {
  const name = request.url === "/folder/" ? "index.html" : basename(request.url);
  try {
    const content = readFileSync(`../../target/playground/${name}`);
    response.setHeader("Content-Type", TYPES[extname(name)] ?? "application/octet-stream").end(content);
  } catch {
    response.writeHead(404).end();
  }
});
let browser: Browser;

export async function start() {
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  if (process.env.FIREFOX) {
    // This channel drives an ordinary Firefox, and needs no build of Playwright's own.
    // Playwright is held at 1.64, since later ones send a command that Firefox 157 does not know.
    browser = await firefox.launch({
      channel: "moz-firefox",
      executablePath: process.env.FIREFOX,
      // Playwright loses track of a page that Back takes from the cache.
      firefoxUserPrefs: { "browser.sessionhistory.max_total_viewers": 0 },
    });
    return;
  }
  browser = await chromium.launch({
    executablePath: process.env.CHROMIUM,
    // People's browsers limit how often a page may change its address, so this one must too.
    ignoreDefaultArgs: ["--disable-ipc-flooding-protection"],
  });
}

export async function finish() {
  await browser?.close();
  server.close();
}

export function useSite() {
  before(start);
  after(finish);
}

export function address() {
  return `http://127.0.0.1:${server.address().port}/folder/`;
}

function isLocal(url) {
  return /^(blob|data|file):/.test(url) || url.startsWith(new URL(address()).origin);
}

/**
 * Runs `use` on a new visitor's page, which must raise no error and ask no other host. It is opened `at` the site, by
 * default.
 */
export async function visit(link, use, { at = address(), ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, ...options });
  context.setDefaultTimeout(PATIENCE);
  const [page, faults] = [await context.newPage(), []];
  page.on("pageerror", (fault) => faults.push(fault.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => isLocal(request.url()) || faults.push(request.url()));
  try {
    await page.goto(`${at}${link && `#${link}`}`);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await context.close();
  }
}

/** The text of the answer, once nothing more will come. */
export async function answer(page) {
  await page.waitForSelector('#panel[data-state="done"]');
  return page.innerText("#answer");
}

export async function download(page, button) {
  const [saved] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await saved.path(), "utf8");
}

/** Unfolds the box with this `id`. */
export async function unfold(page, id) {
  await page.waitForSelector("#gear option", { state: "attached" });
  if (!(await page.locator(`#${id}[open]`).count())) await page.click(`#${id} > summary`);
}

export async function paste(page, text) {
  await unfold(page, "source");
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

/** Fills in the form for an item, field by field as they are labelled, and submits it. */
export async function fillItem(page, fields) {
  for (const [label, value] of Object.entries(fields)) {
    const field = page.locator("#item-form label", { hasText: new RegExp(`^${label}`) }).locator("input, select");
    if (await field.evaluate(({ tagName }) => tagName === "SELECT")) await field.selectOption({ label: value });
    else await field.fill(value);
  }
  await page.click("#item-submit");
}

export function tab(page, name) {
  return page.getByRole("tab", { name }).click();
}

/** By how many pixels the page is wider than its window. */
export function overflow(page) {
  return page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
}

/** Presses Back. Playwright's own waits for a load, which in Firefox does not come if only the `#` part changes. */
export function goBack(page) {
  return page.evaluate(() => history.back());
}

/** Types over what `field` has. In Firefox, `fill` leaves out the event that comes when the field is left. */
export async function retype(field, text) {
  await field.press("ControlOrMeta+a");
  await field.pressSequentially(text);
}
