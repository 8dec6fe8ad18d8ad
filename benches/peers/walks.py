"""Times the release binary beside SciPy on chains without countdowns, each side reading the same Matrix Market file.

usage: scripts/python benches/peers/walks.py [NAME...]      NAME picks the chains whose names contain it

procchain is timed as a whole process that writes the distribution as JSON. SciPy is timed from the file to the
distribution, without starting Python or importing, by the best of its methods that comes within 1e-9. Each time is the
least of three runs. The error is the L1 distance from the known answer, or else from SciPy's.
"""

import json
import multiprocessing
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io, sparse
from scipy.sparse import linalg

BINARY = Path(__file__).parent / "../../target/release/procchain"
TIMEOUT = 30
RUNS = 3

# NumPy's arrays, and SciPy's sparse ones.
Array = Any
# A column-stochastic matrix, and its long run if that is known.
Chain = tuple[Array, Array | None]


def from_moves(shape: tuple[int, ...], moves: list[tuple[tuple[int, ...], float]]) -> Array:
    """A walk on a box, which stays put where a move would leave it."""
    states = np.arange(np.prod(shape))
    places = np.stack(np.unravel_index(states, shape), axis=1)
    targets = []
    for step, _ in moves:
        moved = places + step
        inside = ((moved >= 0) & (moved < shape)).all(axis=1, keepdims=True)
        targets.append(np.ravel_multi_index(tuple(np.where(inside, moved, places).T), shape))
    chances = np.repeat([chance for _, chance in moves], len(states))
    return sparse.csc_array((chances, (np.concatenate(targets), np.tile(states, len(moves)))))


def walk(side: int, dimensions: int) -> Chain:
    """It drifts a little along each axis, so that its long run is geometric there and not uniform."""
    ratio, shape = 1 - 2 / side, (side,) * dimensions
    down = 1 / (dimensions * (1 + ratio))
    steps = [tuple(row) for row in np.eye(dimensions, dtype=int)]
    moves = [(step, ratio * down) for step in steps] + [(tuple(-x for x in step), down) for step in steps]
    weights = ratio ** np.indices(shape).sum(axis=0).ravel()
    return from_moves(shape, moves), weights / weights.sum()


def in_series(room: int) -> Chain:
    """Two queues, the first of which feeds the second."""
    return from_moves((room, room), [((1, 0), 0.33), ((-1, 1), 0.335), ((0, -1), 0.335)]), None


def web(pages: int) -> Chain:
    """Each page has eight links, most to popular pages. One more state stands for the jump to any page."""
    links, own = 8, np.arange(pages)
    linked = (pages * np.random.default_rng(1).random(links * pages) ** 3).astype(int)
    targets = np.concatenate([linked, np.full(pages, pages), own])
    sources = np.concatenate([np.tile(own, links), own, np.full(pages, pages)])
    chances = np.repeat([0.85 / links, 0.15, 1 / pages], [links * pages, pages, pages])
    return sparse.csc_array((chances, (targets, sources))), None


CHAINS: dict[str, tuple[Callable[[], Chain], list[str]]] = {
    "plane 200": (lambda: walk(200, 2), ["lu", "lu-symmetric"]),
    "plane 700": (lambda: walk(700, 2), ["lu-symmetric"]),
    "cube 35": (lambda: walk(35, 3), ["gcrot", "bicgstab"]),
    "cube 79": (lambda: walk(79, 3), ["gcrot", "bicgstab"]),
    "queue 40000": (lambda: walk(40_000, 1), ["lu", "lu-symmetric"]),
    "queue 500000": (lambda: walk(500_000, 1), ["lu", "lu-symmetric"]),
    "series 200": (lambda: in_series(200), ["lu", "lu-symmetric"]),
    "series 700": (lambda: in_series(700), ["lu", "lu-symmetric"]),
    "web 40000": (lambda: web(40_000), ["power", "bicgstab"]),
    "web 500000": (lambda: web(500_000), ["power", "bicgstab"]),
}


def by_scipy(path: Path, method: str) -> tuple[float, Array]:
    started = time.perf_counter()
    matrix = sparse.csr_array(io.mmread(path, spmatrix=False))
    states = matrix.shape[0]
    uniform = np.full(states, 1 / states)
    if method == "power":
        weights, change = uniform, 1.0
        while change > 1e-13:
            weights, before = matrix @ weights, weights
            change = np.abs(weights - before).sum()
    elif method.startswith("lu"):
        equations = sparse.csc_array(sparse.eye_array(states) - matrix)
        factors = linalg.splu(equations[1:, 1:], permc_spec="COLAMD" if method == "lu" else "MMD_AT_PLUS_A")
        weights = np.append(1, factors.solve(-equations[1:, [0]].toarray().ravel()))
    else:
        deflated = linalg.LinearOperator(matrix.shape, lambda x: x - matrix @ x + x.mean(), dtype=float)
        solve = linalg.gcrotmk if method == "gcrot" else linalg.bicgstab
        weights, _ = solve(deflated, uniform, x0=np.random.default_rng(1).random(states) / states, rtol=1e-12)
    return time.perf_counter() - started, weights / weights.sum()


def best_of_scipy(path: Path, methods: list[str], expected: Array) -> tuple[float, str, float]:
    """The least time of any method that is right, its name and its error."""
    found = []
    for method in methods:
        for _ in range(RUNS):
            with multiprocessing.Pool(1) as pool:
                try:
                    seconds, distribution = pool.apply_async(by_scipy, (path, method)).get(TIMEOUT)
                except multiprocessing.TimeoutError:
                    break
            found.append((seconds, method, float(np.abs(distribution - expected).sum())))
            if seconds > 2:
                break
    return min([run for run in found if run[2] < 1e-9] or found)


def by_procchain(path: Path) -> tuple[float, dict[str, Any]]:
    started = time.perf_counter()
    command: list[str | Path] = [BINARY, "solve", path, "--format=json"]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, env={"PROCCHAIN_QUIET": "1"}).stdout
    return time.perf_counter() - started, json.loads(printed)


def main() -> None:
    for name, (make, methods) in CHAINS.items():
        if not any(wanted in name for wanted in sys.argv[1:] or [""]):
            continue
        matrix, known = make()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "chain.mtx"
            io.mmwrite(path, matrix, symmetry="general")
            seconds, answer = min((by_procchain(path) for _ in range(RUNS)), key=lambda run: run[0])
            ours = np.array(answer["distribution"])
            theirs, method, their_error = best_of_scipy(path, methods, ours if known is None else known)
        error = their_error if known is None else np.abs(ours - known).sum()
        print(
            f"{name:13} {len(ours):7} states: {answer['solver']['method']:8} {seconds:5.2f} s, error {error:.0e};"
            f" SciPy's {method:12} {theirs:5.2f} s, error {their_error:.0e}; ratio {seconds / theirs:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
