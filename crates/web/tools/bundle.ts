// Puts the site together in target/playground, and holds it to its size.

import { copyFileSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const SITE = "../../target/playground";
const MAX_GZIPPED_BYTES = 2_000_000;

rmSync(SITE, { recursive: true, force: true });
buildSync({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css"],
  outdir: SITE,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
});
for (const name of ["index.html", "icon.svg"]) copyFileSync(`src/${name}`, `${SITE}/${name}`);
copyFileSync("generated/engine_bg.wasm", `${SITE}/engine.wasm`);

const gzipped = readdirSync(SITE).reduce((sum, name) => sum + gzipSync(readFileSync(`${SITE}/${name}`)).length, 0);
console.log(`The site is ${Math.round(gzipped / 1000)} kB gzipped.`);
if (gzipped > MAX_GZIPPED_BYTES) throw new Error(`That is past its limit of ${MAX_GZIPPED_BYTES / 1000} kB.`);
