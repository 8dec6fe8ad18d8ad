"""Questions about a matrix with no model behind it."""

import json
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from . import _engine
from ._calls import Json, flags, warn
from .errors import InvalidError

# In quotes, as SciPy has had `sparray` only since 1.11.
Matrix: TypeAlias = "ArrayLike | sparse.sparray | sparse.spmatrix"
Sums = Literal["columns", "rows"] | None


def _index(state: object) -> int:
    if not isinstance(state, int | np.integer) or state < 0:
        raise InvalidError(f"expected the index of a state, counted from 0, but this is {state!r}")
    return int(state)


def _matrix(matrix: Matrix, start: int, **keywords: object) -> _engine.Matrix:
    given: Any = matrix if sparse.issparse(matrix) else np.asarray(matrix)
    if given.ndim != 2 or given.dtype.kind not in "biuf":
        raise InvalidError(
            f"expected a matrix of real numbers, but this has shape {given.shape} and type {given.dtype}"
        )
    found = sparse.coo_array(given if sparse.issparse(given) else given.astype(np.float64))
    entries = sparse.coo_array((found.data.astype(np.float64), (found.row.copy(), found.col.copy())), shape=found.shape)
    # SciPy takes entries in one place to add up, so only their sum must be a probability.
    if (entries.data < 0).any():
        entries.sum_duplicates()
    rows, columns = (indices.astype(np.uint64).tobytes() for indices in (entries.row, entries.col))
    return _engine.Matrix(entries.shape, rows, columns, entries.data.tobytes(), flags(start=_index(start), **keywords))


def _ask(command: str, matrix: _engine.Matrix, own: list[str], max_states: int | None) -> Json:
    text, remarks = _engine.ask_matrix(command, matrix, own, flags(max_states=max_states))
    warn(remarks)
    answer: Json = json.loads(text)
    return answer


def long_run(
    P: Matrix,
    start: int = 0,
    *,
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    method: str | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    max_states: int | None = None,
) -> NDArray[np.float64]:
    """The share of time in each state, from `start`. It is right for periodic and reducible chains too.

    The sums of `P` tell whether its columns or its rows are the moves out of a state. If both sum to 1 and it matters,
    say which with `stochastic`. `normalise` rescales sums within 1e-3 of 1, as those of float32 need.

    >>> long_run([[0.9, 0.3], [0.1, 0.7]])
    array([0.75, 0.25])
    """
    shares, remarks = _engine.long_run(
        _matrix(P, start, stochastic=stochastic, normalise=normalise, deadlocks=deadlocks),
        flags(tolerance=tolerance, max_iterations=max_iterations),
        flags(method=method, max_states=max_states),
    )
    warn(remarks)
    return np.frombuffer(shares, dtype=np.float64).copy()


def until(
    P: Matrix,
    goal: int | Iterable[int],
    start: int = 0,
    *,
    within: int | None = None,
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    max_states: int | None = None,
) -> Json:
    """The way from `start` to the first of the states `goal`: the JSON of `procchain until`.

    For a model's own matrix, the pull is `model.states()["start"]`, which need not be 0.
    `goal` may also be a mask with a bool for each state. `curve["done"]` is a NumPy vector. See `long_run` for the rest.

    >>> round(until([[0.9, 0.3], [0.1, 0.7]], goal=1)["steps"]["mean"], 9)
    10.0
    """
    states = np.array(list(goal) if isinstance(goal, Iterable) else [goal])
    matrix = _matrix(P, start, stochastic=stochastic, normalise=normalise, deadlocks=deadlocks)
    if states.dtype == bool:
        if states.shape != np.shape(P)[:1]:
            raise InvalidError(
                f"a mask needs a bool for each of the {np.shape(P)[0]} states, but this has shape {states.shape}"
            )
        states = np.flatnonzero(states)
    answer = _ask("until", matrix, flags(state=[_index(state) for state in states], within=within), max_states)
    if answer.get("curve"):
        answer["curve"]["done"] = np.array(answer["curve"]["done"])
    return answer


def mixing(
    P: Matrix,
    start: int = 0,
    *,
    steps: int | None = None,
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    max_states: int | None = None,
) -> Json:
    """How fast `start` is forgotten: the JSON of `procchain mixing`.

    `distance` is a NumPy vector. See `long_run` for the rest.

    >>> mixing([[0.9, 0.3], [0.1, 0.7]], steps=2)["distance"]
    array([0.25, 0.15, 0.09])
    """
    matrix = _matrix(P, start, stochastic=stochastic, normalise=normalise, deadlocks=deadlocks)
    answer = _ask("mixing", matrix, flags(steps=steps), max_states)
    answer["distance"] = np.array(answer["distance"])
    return answer
