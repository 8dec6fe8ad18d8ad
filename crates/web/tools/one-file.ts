// The whole site as one page, which works from a disk.

import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import type { Page } from "./pages";

/** `read` gives a file of the site. */
export function oneFile(read: (name: string) => Buffer, pages: Page[]): string {
  // Nothing in a script may look like the end of its element.
  const script = (name: string): string =>
    read(name)
      .toString()
      .replace(/<(\/script|!--)/gi, "\\x3c$1");
  const main = script("main.js");
  const hash = createHash("sha256").update(main).digest("base64");
  const engine = gzipSync(read("engine.wasm"), { level: 9 }).toString("base64");
  const carried = [
    ...pages.map(({ file, body }) => `<template data-page="${file}">${body}</template>`),
    `<script id="carried-worker" type="text/plain">${script("worker.js")}</script>`,
    `<script id="carried-engine" type="text/plain">${engine}</script>`,
    `<script>${main}</script>`,
  ];
  const changes = [
    ["script-src 'self'", `worker-src blob:; script-src 'sha256-${hash}'`],
    ['"icon.svg"', `"data:image/svg+xml;base64,${read("icon.svg").toString("base64")}"`],
    ['<link rel="stylesheet" href="style.css">', `<style>${read("style.css")}</style>`],
    ['<script defer src="main.js"></script>', ""],
    ["</body>", `${carried.join("\n")}\n</body>`],
  ] as const;
  return changes.reduce((page, [from, to]) => {
    if (!page.includes(from)) throw new Error(`index.html has no ${from}`);
    return page.replaceAll(from, () => to);
  }, read("index.html").toString());
}
