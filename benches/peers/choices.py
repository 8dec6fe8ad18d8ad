"""Runs the release binary beside Storm on decision processes, from the file to the value of the best play.

usage: scripts/python benches/peers/choices.py

The two sides are timed as in `counters.py`. procchain gives the whole answer of `best`, and Storm only the value.
"""

import json
import sys
import tempfile
import time
from dataclasses import dataclass

from counters import BINARY, MODELS, TURNS, Run, median, run


@dataclass
class Family:
    """One question, in both tools' languages."""

    name: str
    arguments: list[str]
    program: str
    property: str
    storm_settings: list[str]


def stone() -> Family:
    """No cycles: the built-in ability stone."""
    lines = ["mdp", "module stone", "odds : [0..5] init 5;"]
    lines += [f"{line} : [0..10]; cuts_{line} : [0..10];" for line in "abc"]
    lines += [
        f"[] cuts_{line} < 10 -> 0.25 + 0.1 * odds : ({line}' = min({line} + 1, 10)) & (cuts_{line}' = cuts_{line} + 1)"
        f" & (odds' = max(odds - 1, 0)) + 0.75 - 0.1 * odds : (cuts_{line}' = cuts_{line} + 1) & (odds' = min(odds + 1, 5));"
        for line in "abc"
    ]
    lines += ["endmodule", 'label "goal" = cuts_a + cuts_b + cuts_c = 30 & a >= 7 & b >= 7 & c <= 4;']
    arguments = ["ability-stone", "--goal=won", "--metric=until.chance"]
    return Family("Stone", arguments, "\n".join(lines), 'Pmax=? [F "goal"]', ["default"])


def guarded_piles(cap: int) -> Family:
    """Nearly every state is on a cycle."""
    lines = ["mdp", "module ladder", "level : [0..4];", *(f"f{k} : [0..{cap}];" for k in range(4))]
    for k, chance in enumerate(["0.3 + 0.02 * f0", "0.2 + 0.02 * f1", "0.1 + 0.02 * f2", "0.05 + 0.01 * f3"]):
        tried = f"level = {k} -> {chance} : (level' = {k + 1}) & (f{k}' = 0) + 1 - ({chance}) : (f{k}' = min(f{k} + 1, {cap}))"
        lines += [f"[plain] {tried} & (level' = 0);"] + [f"[guard] {tried};"] * (k > 0)
    prices = [f"[guard] level = {k} : {price};" for k, price in [(1, 3), (2, 9), (3, 25)]]
    lines += ["endmodule", "rewards", "true : 1;", *prices, "endrewards", 'label "goal" = level = 4;']
    question = [f"--set=cap={cap}", "--goal=level==4", "--metric=until.gains.gold.total", "--lowest"]
    arguments = [str(MODELS / "guarded-piles.ron"), *question]
    return Family(f"Guarded piles({cap})", arguments, "\n".join(lines), 'Rmin=? [F "goal"]', ["default", "sound"])


def ours(family: Family) -> Run:
    output, seconds, megabytes = run([BINARY, "best", *family.arguments, "--format=json"])
    return Run(json.loads(output)["value"], seconds, megabytes)


def storm(family: Family, setting: str) -> Run:
    with tempfile.NamedTemporaryFile("w", suffix=".prism") as file:
        file.write(family.program)
        file.flush()
        output, _, megabytes = run([sys.executable, __file__, setting, file.name, family.property])
    answer = json.loads(output)
    return Run(answer["value"], answer["seconds"], megabytes - answer["megabytes_before"])


def be_storm(setting: str, path: str, formula: str) -> None:
    import resource

    import stormpy

    environment = stormpy.Environment()
    environment.solver().force_soundness = setting == "sound"
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    started = time.perf_counter()
    program = stormpy.parse_prism_program(path)
    properties = stormpy.parse_properties(formula, program)
    model = stormpy.build_model(program, properties)
    result = stormpy.model_checking(model, properties[0], only_initial_states=True, environment=environment)
    value = float(result.get_value(model.initial_states[0]))
    print(json.dumps({"value": value, "seconds": time.perf_counter() - started, "megabytes_before": megabytes}))


def compare(family: Family) -> None:
    runs: dict[str, list[Run]] = {}
    for _ in range(TURNS):
        runs.setdefault("procchain", []).append(ours(family))
        for setting in family.storm_settings:
            runs.setdefault(f"Storm, {setting}", []).append(storm(family, setting))
    print(family.name)
    own = median(runs["procchain"])
    for name, turns in runs.items():
        typical = median(turns)
        figures = f"{typical.seconds:6.2f} s {typical.seconds / own.seconds:5.1f}x {typical.megabytes:5.0f} MB"
        print(f"  {name:16} {figures}   {typical.value:.12g}", flush=True)


if __name__ == "__main__":
    if sys.argv[1:]:
        be_storm(*sys.argv[1:])
    else:
        for family in [stone(), guarded_piles(14), guarded_piles(24)]:
            compare(family)
