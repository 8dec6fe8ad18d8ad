"""Times the release binary on bad-luck clocks beside plain countdowns, and on models that it must refuse.

usage: scripts/python benches/clocks.py

Each time is that of a whole process, and the median of three runs.
"""

import json
import statistics
import subprocess
import time
from pathlib import Path

MODELS = Path(__file__).parent / "models"
BINARY = Path(__file__).parent / "../target/release/procchain"
RUNS = 3


def timed(*arguments: str | Path, status: int = 0) -> tuple[float, bytes]:
    """The seconds that a command takes, and what it prints."""
    seconds = []
    for _ in range(RUNS):
        started = time.perf_counter()
        run = subprocess.run([BINARY, *arguments], capture_output=True, check=False)
        seconds.append(time.perf_counter() - started)
        if run.returncode != status:
            raise RuntimeError(run.stderr.decode())
    return statistics.median(seconds), run.stdout


def per_transition(model: str) -> float:
    """Naming the method keeps countdowns from being folded, so both chains are stored whole."""
    seconds, printed = timed("solve", MODELS / model, "--method=iterate", "--format=json")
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
    for model in sorted(MODELS.glob("too-many-*.ron")):
        print(f"{model.name}: refused in {timed('solve', model, status=2)[0]:.1f} s", flush=True)
    print(f"The matrix of rppm-eras: refused in {timed('matrix', 'rppm-eras', '--format=mtx', status=2)[0]:.1f} s")


if __name__ == "__main__":
    main()
