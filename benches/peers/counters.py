"""Runs the release binary beside Storm on chains of plain counters, from the file to the mean cost of a goal.

usage: scripts/python benches/peers/counters.py

procchain is timed as a whole process. Storm is timed from parsing its program to its answer, without starting Python,
in each of several settings; its peak memory is less that of Python with stormpy loaded. The two sides take turns, and
the median turn counts. Each answer is held against a derivation that builds no chain.
"""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
BINARY = HERE / "../../target/release/procchain"
MODELS = HERE / "../models"
TURNS = 3
STORM_SETTINGS = ["default", "gauss-seidel"]


@dataclass
class Family:
    """One question, in both tools' languages."""

    name: str
    model: str
    goal: str
    metric: str
    # A param at its value, since `sweep` is the command that asks for one metric.
    param: str
    program: str
    exact: float


@dataclass
class Run:
    value: float
    seconds: float
    megabytes: float


@dataclass
class Level:
    """A rung of a ladder, with a failstack of its own that a miss raises and a success clears."""

    cap: int
    # In PRISM's language, where the failstack is `f`; and the same for Python.
    formula: str
    chance: Callable[[int], float]
    costs: tuple[float, float]

    def mean_misses(self) -> float:
        """Before a success, from an empty failstack."""
        misses, unlucky = 0.0, 1.0
        for stack in range(self.cap):
            unlucky *= 1 - self.chance(stack)
            misses += unlucky
        return misses + unlucky * (1 / self.chance(self.cap) - 1)


def ladder(name: str, model: str, metric: str, param: str, levels: Sequence[Level]) -> Family:
    """A miss falls to the foot of the ladder, so each try at a level needs one success at the level below."""
    exact, successes = 0.0, 1.0
    for level in reversed(levels):
        exact += successes * (level.costs[0] + level.mean_misses() * level.costs[1])
        successes *= 1 + level.mean_misses()

    stacks, commands, rewards = [], [], []
    for k, level in enumerate(levels):
        chance = level.formula.replace("f", f"f{k}")
        stacks.append(f"f{k} : [0..{level.cap}];")
        commands.append(
            f"[] level = {k} -> {chance} : (level' = {k + 1}) & (f{k}' = 0)"
            f" + 1 - {chance} : (level' = 0) & (f{k}' = min(f{k} + 1, {level.cap}));"
        )
        rewards.append(f"level = {k} : {level.costs[1]} + ({level.costs[0] - level.costs[1]}) * {chance};")
    program = prism([f"level : [0..{len(levels)}];", *stacks, *commands], rewards, f"level = {len(levels)}")
    return Family(name, model, f"level == {len(levels)}", metric, param, program, exact)


def prism(module: Sequence[str], rewards: Sequence[str], goal: str) -> str:
    lines = ["dtmc", "module game", *module, "endmodule", "rewards", *rewards, "endrewards", f'label "goal" = {goal};']
    return "\n".join(lines)


def piles(cap: int) -> Family:
    def level(base: float, start: int, cost: float) -> Level:
        formula = f"min(0.9, {base} * (1 + ({start} + f) / 10))"
        return Level(cap, formula, lambda stack: min(0.9, base * (1 + (start + stack) / 10)), (cost, cost))

    levels = [level(0.25, 18, 2), level(0.1, 40, 1), level(0.075, 44, 1), level(0.025, 110, 1)]
    return ladder(f"Piles({cap})", "piles.ron", "until.gains.rings.total", f"cap={cap}", levels)


def failstacks() -> Family:
    def level(cap: int, base: float, rise: float) -> Level:
        return Level(cap, f"({base} + {rise} * f)", lambda stack: base + rise * stack, (1, 2))

    levels = [level(18, 0.7, 0.005), level(25, 0.5, 0.002), level(40, 0.405, 0.0015), level(60, 0.3, 0.0005)]
    return ladder("Four failstacks", "four-failstacks.ron", "until.gains.copies.total", "top=60", levels)


def parts() -> Family:
    """The coupon collector, where only a share of the chests hold a part."""
    count, drop = 20, 0.25
    owned = [f"p{k} : [0..1];" for k in range(count)]
    drops = " + ".join(f"{drop} / {count} : (p{k}' = 1)" for k in range(count))
    goal = " + ".join(f"p{k}" for k in range(count)) + f" = {count}"
    program = prism([*owned, f"[] true -> {drops} + {1 - drop} : true;"], ["true : 1;"], goal)
    exact = count * math.fsum(1 / k for k in range(1, count + 1)) / drop
    return Family(
        "20 parts", "twenty-parts.ron", f"owned == {count}", "until.steps.mean", f"drop={drop}", program, exact
    )


def run(command: Sequence[object]) -> tuple[str, float, float]:
    """What it printed, its seconds and its peak megabytes."""
    started = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    assert process.stdout
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return output[output.index("{") :], time.perf_counter() - started, usage.ru_maxrss / 1024


def mean_alone(family: Family) -> Run:
    flags = ["--vary", family.param, "--goal", family.goal, "--metric", family.metric, "--format=json"]
    output, seconds, megabytes = run([BINARY, "sweep", MODELS / family.model, *flags])
    return Run(json.loads(output)["rows"][0]["metrics"][family.metric], seconds, megabytes)


def whole_answer(family: Family) -> Run:
    flags = ["--set", family.param, "--goal", family.goal, "--format=json"]
    output, seconds, megabytes = run([BINARY, "until", MODELS / family.model, *flags])
    value = json.loads(output)
    for key in family.metric.split(".")[1:]:
        value = value[key]
    return Run(value, seconds, megabytes)


def storm(family: Family, setting: str) -> Run:
    with tempfile.NamedTemporaryFile("w", suffix=".prism") as file:
        file.write(family.program)
        file.flush()
        output, _, megabytes = run([sys.executable, __file__, setting, file.name])
    answer = json.loads(output)
    return Run(answer["value"], answer["seconds"], megabytes - answer["megabytes_before"])


def be_storm(setting: str, path: str) -> None:
    import resource

    import stormpy

    environment = stormpy.Environment()
    if setting == "gauss-seidel":
        environment.solver().set_linear_equation_solver_type(stormpy.environments.EquationSolverType.NATIVE)
        environment.solver().native().method = stormpy.environments.NativeLinearEquationSolverMethod.GAUSS_SEIDEL
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    started = time.perf_counter()
    program = stormpy.parse_prism_program(path)
    properties = stormpy.parse_properties('R=? [F "goal"]', program)
    model = stormpy.build_model(program, properties)
    result = stormpy.model_checking(model, properties[0], only_initial_states=True, environment=environment)
    value = float(result.get_value(model.initial_states[0]))
    print(json.dumps({"value": value, "seconds": time.perf_counter() - started, "megabytes_before": megabytes}))


def median(runs: Sequence[Run]) -> Run:
    return Run(runs[0].value, statistics.median(run.seconds for run in runs), max(run.megabytes for run in runs))


def compare(family: Family) -> None:
    runs: dict[str, list[Run]] = {}
    for _ in range(TURNS):
        runs.setdefault("procchain, the mean", []).append(mean_alone(family))
        runs.setdefault("procchain, all of until", []).append(whole_answer(family))
        for setting in STORM_SETTINGS:
            runs.setdefault(f"Storm, {setting}", []).append(storm(family, setting))
    print(family.name)
    ours = median(runs["procchain, the mean"])
    for name, own in runs.items():
        typical = median(own)
        figures = f"{typical.seconds:6.2f} s {typical.seconds / ours.seconds:5.1f}x {typical.megabytes:5.0f} MB"
        print(f"  {name:24} {figures}   relative error {abs(typical.value / family.exact - 1):.0e}", flush=True)


def main() -> None:
    for family in [piles(30), failstacks(), parts()]:
        compare(family)
    # Piles(cap) has (cap + 1)^k states at the level 4 - k.
    caps = [16, 30]
    states = [sum((cap + 1) ** k for k in range(1, 5)) for cap in caps]
    turns = [[mean_alone(piles(cap)) for cap in caps] for _ in range(2 * TURNS + 1)]
    small, large = (median(runs).seconds for runs in zip(*turns, strict=True))
    print(
        f"Piles({caps[1]}) has {states[1] / states[0]:.1f}x the states of Piles({caps[0]}), and takes {large / small:.1f}x the time"
    )


if __name__ == "__main__":
    if sys.argv[1:]:
        be_storm(*sys.argv[1:])
    else:
        main()
