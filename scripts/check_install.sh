#!/usr/bin/env bash
# Installs the committed tree: the command from git and from its packaged crates, and the Python package from its wheel
# and from git. Each must then solve a built-in model from an empty folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$work/target

solves() {
  (cd "$(mktemp -d -p "$work")" && "$1/bin/procchain" solve simple) | grep 'uptime 40.9510%'
}

cargo install --quiet --locked --git "file://$root" --root "$work/from-git" procchain
solves "$work/from-git"

git clone --quiet "$root" "$work/clone"
(cd "$work/clone" && cargo package --quiet --locked --no-verify)
mkdir "$work/crates"
for crate in "$CARGO_TARGET_DIR"/package/*.crate; do
  tar -xzf "$crate" -C "$work/crates"
done
# The libraries are not published, so the binary's package is pointed at the ones just unpacked.
patches=()
for name in model solver builder simulator exchange analysis render questions; do
  patches+=(--config "patch.crates-io.procchain-$name.path='$(echo "$work/crates/procchain-$name"-*)'")
done
cargo install --quiet --path "$work"/crates/procchain-[0-9]* --root "$work/from-package" "${patches[@]}"
solves "$work/from-package"

# Installs `$1` into a new environment.
imports() {
  local place
  place=$(mktemp -d -p "$work")
  python3 -m venv "$place/venv"
  "$place/venv/bin/pip" install --quiet --disable-pip-version-check "$1"
  (cd "$place" && venv/bin/python -c 'import procchain; print(procchain.load("simple").solve(exact=True)["exact"])') |
    grep -o "'uptime': '40951/100000'"
}

python3 -m venv "$work/builder"
"$work/builder/bin/pip" wheel --quiet --disable-pip-version-check --no-deps --wheel-dir "$work/wheels" "$work/clone/crates/python"
rm -rf "$work/clone"
imports "$work"/wheels/procchain-*-abi3-*.whl
imports "git+file://$root#subdirectory=crates/python"
