// Puts the site together in target/playground, and holds it to its size. Beside it goes the same as one file.

import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { crates, licences, packages } from "./licences";
import { oneFile } from "./one-file";
import { escaped, pages, whole } from "./pages";

const SITE = "../../target/playground";
const MAX_GZIPPED_BYTES = 4_000_000;

const read = (name: string): Buffer => readFileSync(`${SITE}/${name}`);

rmSync(SITE, { recursive: true, force: true });
const { metafile } = buildSync({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css"],
  outdir: SITE,
  bundle: true,
  minify: true,
  // A page that is opened from a disk can start no module as a worker.
  format: "iife",
  // The oldest that docs/playground.md names.
  target: ["chrome111", "firefox121", "safari16.4"],
  metafile: true,
});
for (const name of ["index.html", "icon.svg"]) copyFileSync(`src/${name}`, `${SITE}/${name}`);
copyFileSync("generated/engine_bg.wasm", `${SITE}/engine.wasm`);

const bundled = [...crates("procchain-web", "wasm32-unknown-unknown"), ...packages(Object.keys(metafile.inputs))];
const notices = {
  file: "licences.html",
  title: "Licences",
  body: `<h1>Licences</h1>\n<pre>${escaped(licences(bundled))}</pre>\n`,
};
const allPages = [...pages(), notices];
for (const page of allPages) writeFileSync(`${SITE}/${page.file}`, whole(page));

const gzipped = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(read(name)).length, 0);
console.log(`The site is ${Math.round(gzipped / 1000)} kB gzipped.`);
if (gzipped > MAX_GZIPPED_BYTES) throw new Error(`That is past its limit of ${MAX_GZIPPED_BYTES / 1000} kB.`);

writeFileSync(`${SITE}/procchain.html`, oneFile(read, allPages));
