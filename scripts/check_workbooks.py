"""Checks that a workbook follows its params: changes some, has LibreOffice recalculate, and compares with the solver.

usage: scripts/python scripts/check_workbooks.py [BINARY]

It needs `soffice` on the path, as from Debian's `libreoffice-calc`.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import openpyxl

BINARY = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "../target/release/procchain"
NOT_AVAILABLE = "#N/A"


@dataclass(frozen=True)
class Case:
    model: str
    # With its goal or its fight, if it has one.
    metric: str
    changes: dict[str, float]
    vary: str = ""
    holds: bool = True


CASES = [
    Case("three-stacks", "buffs.gaze.mean_stacks", {"p": 0.11, "dp": 0.03}),
    Case("three-stacks", "stats.crit", {"p": 0.11, "dp": 0.03}),
    Case("three-stacks", "stats.crit", {"p": 1.2}, holds=False),
    Case("three-stacks", "buffs.gaze.uptime --length=12", {"p": 0.2}),
    Case("three-stacks", "gaps.eye.mean", {"dp": 0.05}),
    Case("mongoose", "buffs.mongoose.uptime", {"haste": 0.37, "rate": 1.2}),
    Case("dota-constant", "procs.bash.chance_per_attempt", {"c": 0.06}),
    Case("dota-constant", "procs.bash.chance_per_attempt", {"c": 0.001}, holds=False),
    Case("primordius-5.4", "buffs.rampage.mean_stacks", {"interval": 1.3}),
    Case("upgrade-ladder", "until.gains.gold.total --goal=level==7", {"break_chance": 0.3, "item_price": 100}),
    Case("upgrade-ladder", "until.gains.gold.total --goal=level==7", {"from": 2}, holds=False),
    Case("gaze-of-the-twins-5.4", "buffs.gaze.uptime", {"base_crit": 0.41}, vary="base_crit=0.1:0.5"),
    Case("gaze-of-the-twins-5.4", "buffs.gaze.uptime", {"base_crit": 0.51}, vary="base_crit=0.1:0.5", holds=False),
]


def procchain(*arguments: str | Path) -> str:
    return subprocess.run([BINARY, *arguments], stdout=subprocess.PIPE, text=True, check=True).stdout


def write_changed(case: Case, path: Path) -> None:
    """Saving it again also drops each cell's stored value, so that all must be worked out."""
    vary = [f"--vary={case.vary}"] if case.vary else []
    procchain("formula", case.model, "--metric", *case.metric.split(), *vary, "--output", path)
    workbook = openpyxl.load_workbook(path)
    cells = {row[0].value: row[1] for row in workbook.worksheets[0].iter_rows()}
    for name, value in case.changes.items():
        cells[name].value = value
    workbook.save(path)


def problem_with(case: Case, recalculated: Path) -> str | None:
    rows = openpyxl.load_workbook(recalculated, data_only=True).worksheets[0].iter_rows(values_only=True)
    values = {row[0]: row[1] for row in rows}
    found = values["value"]
    if not case.holds:
        return None if found == NOT_AVAILABLE else f"{found}, where it should show an error"
    point = [f"--vary={name}={value}" for name, value in case.changes.items()]
    solved = json.loads(procchain("sweep", case.model, "--metric", *case.metric.split(), *point, "--format=json"))
    (expected,) = solved["rows"][0]["metrics"].values()
    tolerance = values.get("worst_error", 1e-9 * max(1, abs(expected)))
    return None if isinstance(found, int | float) and abs(found - expected) <= tolerance else f"{found} for {expected}"


def problem_with_text(folder: Path) -> str | None:
    """A name that looks like a formula must stay text."""
    model = folder / "named.ron"
    model.write_text('(name: "=1+1", tick: 1, procs: [(name: "proc", roll: Chance(0.5))])')
    procchain("versus", model, "simple", "--metric=procs.proc.per_minute", "--output", folder / "named.xlsx")
    cell = openpyxl.load_workbook(recalculate([folder / "named.xlsx"], folder)[0]).worksheets[0]["A1"]
    return None if (cell.data_type, cell.value) == ("s", "=1+1") else f"{cell.value!r} is not text"


def recalculate(paths: list[Path], folder: Path) -> list[Path]:
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command: list[str | Path] = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "new"]
    subprocess.run([*command, *paths], capture_output=True, check=True)
    return [folder / "new" / path.name for path in paths]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = [folder / f"{index}.xlsx" for index in range(len(CASES))]
        for case, path in zip(CASES, paths, strict=True):
            write_changed(case, path)
        problems = {
            f"{case.model}, {case.metric}, at {case.changes}": problem_with(case, path)
            for case, path in zip(CASES, recalculate(paths, folder), strict=True)
        }
        problems["a model's name"] = problem_with_text(folder)
    for what, problem in problems.items():
        print(f"{what}: {problem or 'ok'}")
    sys.exit(any(problems.values()))


if __name__ == "__main__":
    main()
