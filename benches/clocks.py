"""Times the release binary on bad-luck clocks beside plain countdowns, and on other hard questions.

usage: scripts/python benches/clocks.py

Each time is that of a whole process, and the median of three runs.
"""

import json
import statistics
import subprocess
import time
from pathlib import Path

MODELS = Path(__file__).resolve().parent / "models"
BINARY = Path(__file__).resolve().parent / "../target/release/procchain"
RUNS = 3
# Each with its exit status, which is 2 for a refusal.
HARD_QUESTIONS = [
    ("solve bleeds-under-one-cap.ron", 2),
    ("solve bleeds-under-one-cap.ron --estimate", 0),
    ("solve too-many-states.ron", 2),
    ("solve too-many-timers.ron", 2),
    ("solve too-many-transitions.ron", 2),
    ("until collect-24.ron --goal=owned==24", 2),
    ("until collect-24.ron --goal=owned==24 --estimate", 0),
    ("until four-failstacks.ron --goal=level==4", 0),
    ("fight fast-poison.ron --length=10", 0),
    ("sweep fury --vary=base_crit=0.2:0.4:0.01", 0),
    ("sensitivity fury --metric=stats.power", 0),
]


def timed(*arguments: str | Path, status: int = 0) -> tuple[float, bytes]:
    """The seconds that a command takes, and what it prints."""
    seconds = []
    for _ in range(RUNS):
        started = time.perf_counter()
        run = subprocess.run([BINARY, *arguments], capture_output=True, check=False, cwd=MODELS)
        seconds.append(time.perf_counter() - started)
        if run.returncode != status:
            raise RuntimeError(run.stderr.decode())
    return statistics.median(seconds), run.stdout


def per_transition(model: str) -> float:
    """By the default method, which folds countdowns where no clock runs."""
    seconds, printed = timed("solve", MODELS / model, "--format=json")
    nanoseconds: float = 1e9 * seconds / json.loads(printed)["chain"]["transitions"]
    return nanoseconds


def main() -> None:
    # The two take turns, since a machine's speed drifts.
    turns = [(per_transition("two-clocks.ron"), per_transition("coupled.ron")) for _ in range(5)]
    clocks, countdowns = (statistics.median(times) for times in zip(*turns, strict=True))
    print(f"A transition: {clocks:.0f} ns with clocks, {countdowns:.0f} ns without; ratio {clocks / countdowns:.1f}")
    print(f"The long run of two-clocks.ron: {timed('solve', MODELS / 'two-clocks.ron')[0]:.2f} s", flush=True)
    for flags in ([], ["--no-counts"]):
        seconds, _ = timed("fight", MODELS / "two-clocks.ron", "--length=300", *flags)
        print(f"Its fight {' '.join(flags)}: {seconds:.1f} s", flush=True)
    for question, status in HARD_QUESTIONS:
        print(f"{question}: {timed(*question.split(), status=status)[0]:.2f} s", flush=True)


if __name__ == "__main__":
    main()
