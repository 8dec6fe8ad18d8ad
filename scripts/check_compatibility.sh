#!/usr/bin/env bash
# Holds the public API of each library to that of the last release, with cargo-semver-checks.
# usage: scripts/check_compatibility.sh [RELEASED_COMMIT]
set -euo pipefail
cd "$(dirname "$0")/.."
released=${1:-0301c5f}

if ! cargo semver-checks --version >/dev/null 2>&1; then
  cargo install --locked --root target/tools cargo-semver-checks
  export PATH=$PWD/target/tools/bin:$PATH
fi

# A library that the release did not have has nothing to keep.
packages=()
for manifest in $(git ls-tree -r --name-only "$released" crates | grep '/Cargo.toml$'); do
  packages+=(--package "$(git show "$released:$manifest" | sed -n 's/^name = "\(.*\)"/\1/p' | head -n 1)")
done
cargo semver-checks --baseline-rev "$released" --release-type minor "${packages[@]}"
