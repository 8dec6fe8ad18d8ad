// The pages of the manual that the site has, made from docs/. Each model in them gets a link that opens it in the
// playground.

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { Marked } from "marked";
import { initSync, library } from "../generated/engine.js";
import type { Library } from "../src/protocol";

const ROOT = "../..";

/** Those for players. A link to any other page becomes plain text. */
const NAMES = [
  "guide",
  "items",
  "recipes",
  "spreadsheets",
  "language",
  "estimates",
  "models",
  "playground",
  "commands",
  "json",
  "limits",
];

/** Who wears an item that a page shows alone. */
const WEARER = "mists-arms";

/** The text of each built-in model, by its name. Only the engine has them all, since the build writes the specs'. */
function builtInModels(): Map<string, string> {
  initSync({ module: readFileSync("generated/engine_bg.wasm") });
  const { shelves }: Library = JSON.parse(library());
  return new Map(shelves.flatMap(({ models }) => models).map(({ work }) => [work.item.name, work.item.text]));
}

const BUILT_IN = builtInModels();

export interface Page {
  file: string;
  title: string;
  /** HTML. */
  body: string;
}

export function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function linkTo(name: string, text: string, more = ""): string {
  return `index.html#name=${name}&amp;ron=${deflateSync(text).toString("base64url")}${more}`;
}

/** The link that opens a block of the model language, if that is a whole model or item. */
function opener(block: string, page: string): string | undefined {
  if (block.startsWith("Model(")) return linkTo(`${page}-example`, `${block}\n`);
  if (!block.startsWith("Item(")) return undefined;
  const items = `    items: [\n        ${block.replaceAll("\n", "\n        ")},\n    ],\n)\n`;
  const wearer = (BUILT_IN.get(WEARER) ?? "").replace(/\)\n$/, () => items);
  return linkTo(WEARER, wearer, "&amp;view=rank&amp;over=fight&amp;length=4m..6m");
}

function page(name: string): Page {
  const markdown = readFileSync(`${ROOT}/docs/${name}.md`, "utf8");
  const marked = new Marked({
    renderer: {
      // The same anchors as a code host gives, since the pages link to those.
      heading({ tokens, text, depth }) {
        const anchor = text
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-");
        return `<h${depth} id="${anchor}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
      code({ text, lang }) {
        const link = lang === "ron" && opener(text, name);
        const button = link ? `<p><a class="try" href="${link}">Open this in the playground</a></p>\n` : "";
        return `<pre><code>${escaped(text.trimEnd())}</code></pre>\n${button}`;
      },
      codespan({ text }) {
        const code = `<code>${escaped(text)}</code>`;
        return BUILT_IN.has(text) ? `<a href="index.html#model=${text}">${code}</a>` : code;
      },
      // A picture is part of its page, since the playground is also handed out as one file.
      image({ href, text }) {
        const svg = readFileSync(`${ROOT}/docs/${href}`, "base64");
        return `<img src="data:image/svg+xml;base64,${svg}" alt="${escaped(text)}">`;
      },
      link({ href, tokens }) {
        const words = this.parser.parseInline(tokens);
        if (href.startsWith("https://")) return `<a href="${escaped(href)}">${words}</a>`;
        const [file, anchor] = href.split("#");
        const target = file ? NAMES.find((other) => `${other}.md` === file) : name;
        return target ? `<a href="${target}.html${anchor ? `#${anchor}` : ""}">${words}</a>` : words;
      },
    },
  });
  return {
    file: `${name}.html`,
    title: markdown.match(/^# (.*)/)?.[1] ?? name,
    body: marked.parse(markdown, { async: false }),
  };
}

export function pages(): Page[] {
  return NAMES.map(page);
}

/** As a file of the site. */
export function whole({ title, body }: Page): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escaped(title)} · procchain</title>
<link rel="icon" href="icon.svg">
<link rel="stylesheet" href="style.css">
</head>
<body>
<header>
<div class="brand"><img src="icon.svg" alt="" width="32" height="32"><b>procchain</b></div>
<nav aria-label="Manual">
<a href="index.html">Playground</a>
<a href="guide.html">Guide</a>
<a href="items.html">Items</a>
<a href="recipes.html">Recipes</a>
</nav>
</header>
<article>
${body}</article>
</body>
</html>
`;
}
