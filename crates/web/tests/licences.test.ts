// What the licences of the libraries in a build ask for goes with it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { crates, licences } from "../tools/licences";

test("the command's notices have every holder, and say where the source under the MPL is", () => {
  const sections = licences(crates("procchain")).split("=".repeat(40));
  const of = (name) => sections.filter((section) => section.trim().split("\n")[0].includes(`${name} 0.`)).join();
  assert.match(of("libmimalloc-sys"), /Microsoft Corporation/);
  for (const name of ["faer", "nano-gemm"])
    assert.match(of(name), /Copyright \(c\) \S.*\s+Permission is hereby granted/);
  assert.match(of("faer"), /its source is at https:/);
});
