// The licences of procchain, and of the libraries that go into one of its builds.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const ROOT = "../..";

export interface Library {
  name: string;
  /** As its manifest names it. */
  licence: string;
  folder: string;
  /** Whose it is, and where its source is. */
  holders?: string;
  source?: string;
}

interface Manifest {
  name: string;
  version: string;
  license: string | null;
  authors: string[];
  repository: string | null;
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
    .map(({ name, version, license, authors, repository, manifest_path }) => ({
      name: `${name} ${version}`,
      licence: license ?? "see its files",
      folder: dirname(manifest_path),
      holders: authors.map((author) => author.replace(/\s*<.*>/, "")).join(", ") || `the authors of ${name}`,
      source: repository ?? undefined,
    }));
}

/** The packages that the `files` of a bundle are from. */
export function packages(files: string[]): Library[] {
  const folders = new Set(files.flatMap((file) => file.match(/^(.*node_modules\/(@[^/]+\/)?[^/]+)\//)?.[1] ?? []));
  return [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    return { name: `${name} ${version}`, licence: license, folder };
  });
}

/** The notices in `folder`, and if it `isDeep` those in the folders within, where other people's code has its own. */
function texts(folder: string, isDeep: boolean): string[] {
  const files = readdirSync(folder, { recursive: isDeep, encoding: "utf8" });
  const isNotice = (file: string): boolean =>
    /^(licen[sc]e|copying|copyright|notice|unlicense)/i.test(basename(file)) && !/\.(rs|js|ts|py)$/.test(file);
  const paths = files
    .filter(isNotice)
    .sort()
    .map((file) => join(folder, file));
  return paths
    .filter((path) => statSync(path).isFile())
    .map((path) => readFileSync(path, "utf8").replaceAll("\r", "").trim());
}

const MIT_OPENING = "Permission is hereby granted, free of charge";

/** Those that it ships, and any that they leave owing. */
function notices({ name, licence, folder, holders, source }: Library): string[] {
  const shipped = texts(folder, folder !== ROOT);
  const has = (words: string): boolean => shipped.some((text) => text.replace(/\s+/g, " ").includes(words));
  const owed: string[] = [];
  // The MIT licence asks for its text and its holder, which a crate may have only in its manifest.
  if (/\bMIT\b/.test(licence) && !has(MIT_OPENING)) {
    const own = readFileSync(`${ROOT}/LICENSE-MIT`, "utf8");
    owed.push(`MIT License\n\nCopyright (c) ${holders}\n\n${own.slice(own.indexOf(MIT_OPENING)).trim()}`);
  }
  // The Mozilla licence asks where the source can be had.
  if (has("Mozilla Public License"))
    owed.push(
      `Some of ${name} is under the Mozilla Public License. It is used unchanged, and its source is at ${source}.`,
    );
  return [...owed, ...shipped];
}

/** As plain text. A text that several libraries have word for word stands once. */
export function licences(libraries: Library[]): string {
  const own = { name: "procchain", licence: "MIT OR Apache-2.0", folder: ROOT };
  const holders = new Map<string, { text: string; names: string[] }>();
  for (const library of [own, ...libraries]) {
    for (const text of notices(library)) {
      const words = text.replace(/\s+/g, " ");
      holders.set(words, { text, names: [...(holders.get(words)?.names ?? []), library.name] });
    }
  }
  const standard = { name: "Rust's standard library", licence: own.licence };
  const index = [standard, ...libraries].map(({ name, licence }) => `${name}: ${licence}`).join("\n");
  const sections = [...holders.values()].map(({ text, names }) => `${"=".repeat(40)}\n${names.join(", ")}\n\n${text}`);
  const opening = `procchain is under ${own.licence}, at your option. It includes these:`;
  return `${[opening, index, ...sections].join("\n\n")}\n`;
}
