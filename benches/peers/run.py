"""Runs the release binary beside Storm and SciPy on the same chains, and prints time, memory and error.

usage: scripts/python benches/peers/run.py [--quick]      --quick leaves out each peer's slower settings

procchain is timed as a whole process, from RON file to JSON. A peer is timed from its model to its answer, without
starting Python or importing. Each time is the median of up to five runs. procchain takes such a turn before each peer's
setting, and its median turn counts.
"""
import json
import os
import statistics
import subprocess
import sys
import threading
import time
from pathlib import Path

HERE = Path(__file__).parent
BINARY = HERE / "../../target/release/procchain"
TIMEOUT = 60
FAST = ["storm-gauss-seidel", "scipy-gmres"]
SLOW = ["storm-default", "storm-visiting-times", "scipy-lu"]
# The family, its buffs, M, N, and the uptime to twelve digits. The first is also the closed form.
CHAINS = [("stacking", 1, 20, 50000, 0.637943241112), ("coupled", 2, 5, 200, 0.693890701185)]


def run_once(command):
    """The JSON printed, the seconds and the peak megabytes; or None after the timeout."""
    # Pinning OpenBLAS to an old kernel would slow SciPy.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("OPENBLAS_")}
    started = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, env=environment)
    watchdog = threading.Timer(TIMEOUT, process.kill)
    watchdog.start()
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    watchdog.cancel()
    if status:
        return None
    answer = json.loads(output[output.index(b"{"):])
    return answer, answer.get("seconds", seconds), usage.ru_maxrss / 1024


def measure(command):
    runs = [run_once(command)]
    while runs[-1] and len(runs) < 5 and sum(run[1] for run in runs) < 15:
        runs.append(run_once(command))
    return runs[-1] and (runs[-1][0], statistics.median(run[1] for run in runs), max(run[2] for run in runs))


def procchain(model, *flags):
    return measure([BINARY, "solve", model, "--format", "json", *flags])


def report(name, measured, exact, baseline):
    if not measured:
        print(f"  {name:24} failed, or over {TIMEOUT} s", flush=True)
        return
    answer, seconds, megabytes = measured
    error = abs((answer["uptime"] if "uptime" in answer else answer["buffs"]["a"]["uptime"]) - exact)
    shown = f"{error:.0e}" if error >= 1e-12 else "<1e-12"
    print(f"  {name:24} {seconds:7.2f} s {seconds / baseline:6.1f}x {megabytes:6.0f} MB   error {shown}", flush=True)


def main():
    models = HERE / "../models"
    for family, buffs, stacks, ticks, exact in CHAINS:
        print(f"{family.title()}({stacks}, {ticks})")
        # The two sides take turns, since a machine's speed drifts.
        turns, peers = [], {}
        for setting in FAST if "--quick" in sys.argv else FAST + SLOW:
            turns.append(procchain(models / f"{family}.ron", f"--set=M={stacks}", f"--set=N={ticks}"))
            peers[setting] = measure([sys.executable, HERE / "peer.py", setting, *map(str, (buffs, stacks, ticks))])
        ours = sorted(turns, key=lambda turn: turn[1])[len(turns) // 2]
        report("procchain", ours, exact, ours[1])
        if buffs == 1:
            report("procchain --method lu", procchain(models / "stacking.ron", "--method=lu"), exact, ours[1])
        for setting, peer in peers.items():
            report(setting, peer, exact, ours[1])

    answer, seconds, megabytes = procchain(models / "coupled.ron", "--set=N=632")
    per_state = megabytes * 2**20 / answer["chain"]["states"]
    print(f"Coupled(5, 632): {seconds:.2f} s, {seconds / ours[1]:.1f}x Coupled(5, 200), {per_state:.0f} bytes a state")
    for name, arguments in [
        ("Coupled(3, 100) by lu", [models / "coupled.ron", "--set=M=3", "--set=N=100", "--method=lu"]),
        ("Six independent procs", [models / "six-procs.ron"]),
        ("Gaze of the Twins (5.4)", ["gaze-of-the-twins-5.4"]),
    ]:
        print(f"{name}: {1000 * procchain(*arguments)[1]:.1f} ms")
    for name, arguments in [
        ("An hour's fight of it", ["fight", "--length=3600"]),
        ("A sweep of 1,000 points of it", ["sweep", "--vary=base_crit=0.1:0.4996:0.0004"]),
    ]:
        print(f"{name}: {measure([BINARY, *arguments, 'gaze-of-the-twins-5.4', '--format=json'])[1]:.2f} s")


if __name__ == "__main__":
    main()
