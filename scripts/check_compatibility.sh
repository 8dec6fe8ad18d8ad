#!/usr/bin/env bash
# Holds the public API of each library to that of the last release, with cargo-semver-checks.
# usage: scripts/check_compatibility.sh [RELEASED_COMMIT]
set -euo pipefail
cd "$(dirname "$0")/.."
released=${1:-d5003bf}

if ! cargo semver-checks --version >/dev/null 2>&1; then
  cargo install --locked --root target/tools cargo-semver-checks
  export PATH=$PWD/target/tools/bin:$PATH
fi

# The other crates have no stable API. A library that the release did not have has nothing to keep.
packages=()
for library in model solver builder exchange analysis; do
  if git cat-file -e "$released:crates/$library/Cargo.toml" 2>/dev/null; then
    packages+=(--package "procchain-$library")
  fi
done
cargo semver-checks --baseline-rev "$released" --release-type minor "${packages[@]}"
