"""Times the release binary on seeded random models that are too large for an exact answer, and reports the slowest.

usage: scripts/python benches/refusals.py [MODELS [FIRST_SEED]]

The models take turns through the questions. Any that turns out to fit is counted apart.
"""

import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

BINARY = Path(__file__).parent / "../target/release/procchain"
GIVE_UP_AFTER = 20
GOAL = "--goal=b0==cap0&&b1==cap1&&b2==cap2"
QUESTIONS = [
    "solve",
    "fight --length=300",
    "gaps --proc=p0",
    f"until {GOAL}",
    "mixing",
    "check",
    "compare",
    "matrix --format=mtx",
    "formula --metric=buffs.b0.uptime",
    "sensitivity --metric=buffs.b0.uptime",
    "sweep --vary=k=0.5:1:0.05",
    "fit --vary=k=0.5:1 --target=buffs.b0.uptime=0.5",
    "solve --estimate --precision=0.01",
    "fight --length=60 --estimate --precision=0.01",
    "gaps --proc=p0 --estimate --precision=0.01",
    "until --proc=p0 --count=20 --estimate --precision=0.01",
]


@dataclass(frozen=True)
class Outcome:
    seed: int
    question: str
    status: int
    seconds: float
    megabytes: float


def buff(index: int, dice: random.Random) -> str:
    duration = dice.choice([8, 12, 15, 20, 30])
    timer = dice.choice(
        [
            "",
            f"duration: {duration}",
            f"duration: {duration}",
            f"duration: {duration}, refresh: Keep",
            f"duration: {duration}, refresh: Extend, max_duration: 60",
            f"duration: {duration}, refresh: Pandemic",
            f"duration: {duration}, expiry: Independent",
            f"duration: {duration}, expiry: OneAtATime",
        ]
    )
    return f'(name: "b{index}", max_stacks: "cap{index}", {timer})'


def proc(index: int, buffs: int, dice: random.Random) -> str:
    """It reads the next buff, so that no part of the model can be solved apart."""
    boost = f"k * (1 + 0.01 * b{(index + 1) % buffs})"
    roll = dice.choice(
        [
            f'Chance("{dice.choice([0.05, 0.2, 0.5])} * {boost}")',
            f'Ppm(rate: "6 * {boost}")',
            f'Rppm(rate: "3 * {boost}", bad_luck: {dice.choice(["Off", "Clock"])})',
            f'Pity(step: 0.02), attempt_chance: "0.5 * {boost}"',
            f'Deck(successes: 5, cards: 30), attempt_chance: "0.5 * {boost}"',
        ]
    )
    other = dice.randrange(buffs)
    effect = dice.choice(["", "", f'Spend("b{other}")', f'OneOf([Apply("b{other}"), Clear("b{other}")])'])
    cooldown = dice.choice([0, 0, 3, 10])
    return f'(name: "p{index}", roll: {roll}, cooldown: {cooldown}, on_proc: [Apply("b{index}"), {effect}])'


def model(seed: int) -> str:
    dice = random.Random(seed)
    count = dice.randint(3, 6)
    caps = ", ".join(f'"cap{index}": {dice.choice([3, 5, 10, 25])}' for index in range(count))
    buffs = ", ".join(buff(index, dice) for index in range(count))
    procs = ", ".join(proc(index, count, dice) for index in range(count))
    return f'(params: {{"k": 1, {caps}}}, tick: {dice.choice([0.25, 0.5, 1])}, buffs: [{buffs}], procs: [{procs}])'


def ask(seed: int) -> Outcome:
    question = QUESTIONS[seed % len(QUESTIONS)]
    with tempfile.NamedTemporaryFile("w", suffix=".ron") as file:
        file.write(model(seed))
        file.flush()
        started = time.perf_counter()
        command: list[str | Path] = [BINARY, *question.split(), file.name]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        timer = threading.Timer(GIVE_UP_AFTER, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        timer.cancel()
    seconds = time.perf_counter() - started
    return Outcome(seed, question, os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss / 1000)


def report(title: str, outcomes: list[Outcome]) -> None:
    if not outcomes:
        return
    outcomes = sorted(outcomes, key=lambda outcome: -outcome.seconds)
    median, late = outcomes[len(outcomes) // 2].seconds, sum(outcome.seconds > 5 for outcome in outcomes)
    print(f"{title}: {len(outcomes)}, with a median of {median:.1f} s; {late} took over 5 s")
    for each in [*outcomes[:4], max(outcomes, key=lambda outcome: outcome.megabytes)]:
        print(f"  {each.seconds:4.1f} s {each.megabytes:5.0f} MB  seed {each.seed}: {each.question}")


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 240
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    outcomes = [ask(seed) for seed in range(first, first + count)]
    report("Refused", [each for each in outcomes if each.status > 0])
    report("Answered with --estimate", [each for each in outcomes if each.status == 0 and "--est" in each.question])
    report("Answered exactly", [each for each in outcomes if each.status == 0 and "--est" not in each.question])
    report("Given up", [each for each in outcomes if each.status < 0])


if __name__ == "__main__":
    main()
