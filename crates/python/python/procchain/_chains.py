"""Questions about a matrix with no model behind it."""

import json
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from . import _engine
from ._calls import Json, flags, warn
from ._frames import is_frame
from .errors import InvalidError

# In quotes, as SciPy has had `sparray` only since 1.11.
Matrix: TypeAlias = "ArrayLike | sparse.sparray | sparse.spmatrix"
# One state, several, or a mask with a bool for each state. Those of a pandas frame may be given by name.
States = int | str | Iterable[int | str]
Sums = Literal["columns", "rows"] | None


def _index(state: object) -> int:
    if not isinstance(state, int | np.integer) or state < 0:
        raise InvalidError(f"expected the index of a state, counted from 0, but this is {state!r}")
    return int(state)


def _names(matrix: Any) -> list[object]:
    """Those of the rows of a frame."""
    return list(matrix.index) if is_frame(matrix) else []


def _in_order(matrix: Any) -> Any:
    """A frame whose columns name its rows, with those in the same order."""
    names = _names(matrix)
    if not names or len(set(names)) < len(names) or sorted(map(str, names)) != sorted(map(str, matrix.columns)):
        return matrix
    return matrix.iloc[:, [list(map(str, matrix.columns)).index(str(name)) for name in names]]


def _indices(states: States, matrix: Matrix) -> list[int]:
    listed = list(states) if isinstance(states, Iterable) and not isinstance(states, str) else [states]
    if (names := _names(matrix)) and any(isinstance(state, str) for state in listed):
        if unknown := [state for state in listed if state not in names]:
            raise InvalidError(f"no row of this frame is called {unknown[0]!r}")
        return [names.index(state) for state in listed]
    given = np.array(listed)
    if given.dtype == bool:
        if given.shape != np.shape(matrix)[:1]:
            raise InvalidError(
                f"a mask needs a bool for each of the {np.shape(matrix)[0]} states, but this has shape {given.shape}"
            )
        given = np.flatnonzero(given)
    return [_index(state) for state in given]


def _starts(start: States, matrix: Matrix) -> list[int]:
    if isinstance(start, str) and not _names(matrix):
        raise InvalidError(f"a matrix marks no states as {start!r}: give `start` the index of a state, or several")
    if not isinstance(start, Iterable) or getattr(start, "ndim", 1) == 0:
        return [_index(start)]
    starts = sorted(_indices(start, matrix))
    # A repeat is likely to be a vector of chances, such as [1, 0, 0].
    if not starts or len(set(starts)) < len(starts):
        raise InvalidError(
            "`start` needs at least one state, and each only once: give their indices, or a mask of bools"
        )
    return starts


def _matrix(matrix: Matrix, start: States, *, from_each: bool = False, **keywords: object) -> _engine.Matrix:
    given: Any = matrix if sparse.issparse(matrix) else np.asarray(_in_order(matrix))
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
    first, *others = _starts(0 if from_each else start, matrix)
    reading = flags(start="all" if from_each else first, **keywords)
    return _engine.Matrix(entries.shape, rows, columns, entries.data.tobytes(), others, reading)


def _ask(command: str, matrix: _engine.Matrix, own: list[str], **shared: object) -> Json:
    (text,), remarks = _engine.ask_matrix(command, matrix, own, flags(**shared), ["json"])
    warn(remarks)
    answer: Json = json.loads(text)
    return answer


@overload
def long_run(
    P: Matrix,
    start: States = 0,
    *,
    all_classes: Literal[False] = False,
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    method: str | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    max_states: int | None = None,
) -> NDArray[np.float64]: ...
@overload
def long_run(
    P: Matrix,
    start: States = 0,
    *,
    all_classes: Literal[True],
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    method: str | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    max_states: int | None = None,
) -> Json: ...
@overload
def long_run(
    P: Matrix,
    start: States = 0,
    *,
    all_classes: bool,
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    method: str | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    max_states: int | None = None,
) -> NDArray[np.float64] | Json: ...
def long_run(
    P: Matrix,
    start: States = 0,
    *,
    all_classes: bool = False,
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    method: str | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    max_states: int | None = None,
) -> NDArray[np.float64] | Json:
    """The share of time in each state, from `start`. It is right for periodic and reducible chains too.

    `start` may be several states, or a mask with a bool for each state: each is then as likely.
    With `all_classes`, the answer is the JSON of `procchain solve --all-classes`, with each `distribution` a NumPy vector.

    The sums of `P` tell whether its columns or its rows are the moves out of a state. If both sum to 1 and it matters,
    say which with `stochastic`. `normalise` rescales sums within 1e-3 of 1, as those of float32 need.

    >>> long_run([[0.9, 0.3], [0.1, 0.7]])
    array([0.75, 0.25])
    """
    matrix = _matrix(P, start, stochastic=stochastic, normalise=normalise, deadlocks=deadlocks)
    own = flags(tolerance=tolerance, max_iterations=max_iterations, all_classes=all_classes)
    if all_classes:
        answer = _ask("solve", matrix, own, method=method, max_states=max_states)
        for found in [answer, *answer["all_classes"]]:
            found["distribution"] = np.array(found["distribution"])
        return answer
    shares, remarks = _engine.long_run(matrix, own, flags(method=method, max_states=max_states))
    warn(remarks)
    return np.frombuffer(shares, dtype=np.float64).copy()


def until(
    P: Matrix,
    goal: States,
    start: States = 0,
    *,
    within: int | None = None,
    quantiles: list[float | str] | None = None,
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    max_states: int | None = None,
) -> Json:
    """The way from `start` to the first of the states `goal`: the JSON of `procchain until`.

    For a model's own matrix, the pull is `model.states()["start"]`, which need not be 0. `start="all"` gives `from_each`.
    `goal` may also be a mask with a bool for each state. `curve["done"]` is a NumPy vector. See `long_run` for the rest.

    >>> round(until([[0.9, 0.3], [0.1, 0.7]], goal=1)["steps"]["mean"], 9)
    10.0
    """
    from_each = isinstance(start, str) and start == "all" and start not in _names(P)
    matrix = _matrix(P, start, from_each=from_each, stochastic=stochastic, normalise=normalise, deadlocks=deadlocks)
    own = flags(state=_indices(goal, P), within=within)
    answer = _ask("until", matrix, own, quantiles=quantiles, max_states=max_states)
    if answer.get("curve"):
        answer["curve"]["done"] = np.array(answer["curve"]["done"])
    return answer


def after(
    P: Matrix,
    steps: int,
    start: States = 0,
    *,
    stochastic: Sums = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    max_states: int | None = None,
) -> NDArray[np.float64]:
    """The chance of each state so many `steps` after `start`. See `long_run` for the rest.

    >>> after([[0.9, 0.3], [0.1, 0.7]], 2)
    array([0.84, 0.16])
    """
    matrix = _matrix(P, start, stochastic=stochastic, normalise=normalise, deadlocks=deadlocks)
    return np.array(_ask("after", matrix, flags(steps=steps), max_states=max_states)["distribution"])


def mixing(
    P: Matrix,
    start: States = 0,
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
    answer = _ask("mixing", matrix, flags(steps=steps), max_states=max_states)
    answer["distance"] = np.array(answer["distance"])
    return answer
