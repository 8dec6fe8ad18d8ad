// The licences of procchain, and of the libraries that go into one of its builds.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

const ROOT = "../..";

export interface Library {
  name: string;
  /** As its manifest names it. */
  licence: string;
  folder: string;
}

interface Manifest {
  name: string;
  version: string;
  license: string | null;
  authors: string[];
  manifest_path: string;
  source: string | null;
}

function cargo(...words: string[]): string {
  return execFileSync("cargo", [...words, "--locked"], { cwd: ROOT, encoding: "utf8", maxBuffer: 1 << 28 });
}

/** The crates of others that the package `name` is built from, for `target` or else this machine. */
export function crates(name: string, target = cargo("-vV").match(/^host: (.*)/m)?.[1] ?? ""): Library[] {
  const tree = cargo("tree", "--package", name, "--edges=normal,no-proc-macro", "--prefix=none", "--target", target);
  const used = new Set(tree.split("\n").map((line) => line.split(" ").slice(0, 2).join(" ")));
  const all: Manifest[] = JSON.parse(cargo("metadata", "--format-version=1", "--filter-platform", target)).packages;
  return all
    .filter(({ name, version, source }) => source && used.has(`${name} v${version}`))
    .map(({ name, version, license, authors, manifest_path }) => {
      const folder = dirname(manifest_path);
      // A crate that ships no text of its licence has only its manifest to say whose it is.
      const holders = texts(folder).length || !authors.length ? "" : `, by ${authors.join(", ")}`;
      return { name: `${name} ${version}`, licence: (license ?? "see its files") + holders, folder };
    });
}

/** The packages that the `files` of a bundle are from. */
export function packages(files: string[]): Library[] {
  const folders = new Set(files.flatMap((file) => file.match(/^(.*node_modules\/(@[^/]+\/)?[^/]+)\//)?.[1] ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    return { name: `${name} ${version}`, licence: license, folder };
  });
}

function texts(folder: string): string[] {
  const files = readdirSync(folder).filter((file) => /^(licen[sc]e|copying|copyright|notice|unlicense)/i.test(file));
  const paths = files.sort().map((file) => join(folder, file));
  return paths
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, "utf8").replaceAll("\r", "").trim());
}

/** As plain text. A text that several libraries have word for word stands once. */
export function licences(libraries: Library[]): string {
  const own = { name: "procchain", licence: "MIT OR Apache-2.0", folder: ROOT };
  const holders = new Map<string, { text: string; names: string[] }>();
  for (const { name, folder } of [own, ...libraries]) {
    for (const text of texts(folder)) {
      const words = text.replace(/\s+/g, " ");
      holders.set(words, { text, names: [...(holders.get(words)?.names ?? []), name] });
    }
  }
  const standard = { name: "Rust's standard library", licence: own.licence };
  const index = [standard, ...libraries].map(({ name, licence }) => `${name}: ${licence}`).join("\n");
  const sections = [...holders.values()].map(({ text, names }) => `${"=".repeat(40)}\n${names.join(", ")}\n\n${text}`);
  const opening = `procchain is under ${own.licence}, at your option. It includes these:`;
  return `${[opening, index, ...sections].join("\n\n")}\n`;
}
