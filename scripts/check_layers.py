"""Checks that imports run one way within each crate, and name the module where a thing lives.

The files and folders of one folder are its *entries*. No two may import each other, however indirectly. Nor may one
import from the folder's own `mod.rs` or `lib.rs`, since that file names them all.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]


def expand(tree: str) -> Iterator[str]:
    """The paths of a `use` tree, such as `a::b` and `a::c` for `a::{b,c}`."""
    group = re.search(r"\{([^{}]*)\}", tree)
    if not group:
        yield from filter(None, tree.split(","))
        return
    start = max(tree.rfind("{", 0, group.start()), tree.rfind(",", 0, group.start())) + 1
    paths = ",".join(tree[start : group.start()] + name for name in group[1].split(",") if name)
    yield from expand(tree[:start] + paths + tree[group.end() :])


def imports(text: str, own: Module) -> Iterator[Module]:
    """Each path within the crate that the module `own` names, outside its tests and comments."""
    code = re.sub(r"//.*", "", text.split("#[cfg(test)]\nmod tests {")[0])
    trees = re.findall(r"\buse ((?:crate|super)::[^;]*);", code)
    inline = re.findall(r"(?<!use )(?<!pub\(in )(?<!\$)\b((?:crate|super)(?:::\w+)+)", code)
    for path in [path for tree in trees for path in expand(re.sub(r"\s+as\s+\w+|\s", "", tree))] + inline:
        names = path.split("::")
        ups = names.count("super")
        yield (*own[: len(own) - ups], *names[ups:]) if ups else tuple(names[1:])


def faults(source: Path) -> Iterator[str]:
    """What is wrong in the crate whose code is in `source`."""
    files = {path: path.relative_to(source).with_suffix("").parts for path in source.rglob("*.rs")}
    modules = {parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts: path for path, parts in files.items()}
    graph: dict[Module, set[Module]] = defaultdict(set)
    for own, path in modules.items():
        for named in imports(path.read_text(), own) if path.stem != "tests" else []:
            target = next(named[:length] for length in range(len(named), -1, -1) if named[:length] in modules)
            shared = next(length for length in range(len(own), -1, -1) if own[:length] == target[:length])
            if shared == len(target) < len(own):
                yield f"{path}: `{named[-1]}` comes from {modules[target].name}; name the module where it lives"
            elif shared < len(own):
                graph[own[: shared + 1]].add(target[: shared + 1])
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as circle:
        yield f"{source}: a circle of imports: {' <- '.join('::'.join(module) for module in circle.args[1])}"


if __name__ == "__main__":
    crates = Path(__file__).parent.parent / "crates"
    found = [fault for source in sorted(crates.glob("*/src")) if any(source.glob("*.rs")) for fault in faults(source)]
    print(*found or ["Imports run one way."], sep="\n")
    sys.exit(bool(found))
