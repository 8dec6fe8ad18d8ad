// usage: npm run licences -- PACKAGE
//
// Prints the licences that go with a build of that Rust package for this machine.

import { crates, licences } from "./licences";

process.stdout.write(licences(crates(process.argv[2] ?? "procchain")));
