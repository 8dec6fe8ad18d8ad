"""The best play of a decision process that is given as arrays.

A *pair* is a state with one of the actions that it allows.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from . import _engine
from ._chains import Matrix
from .errors import InvalidError


@dataclass(frozen=True)
class Play:
    """The best play. `v` and `sigma` are named as QuantEcon names them."""

    v: NDArray[np.float64]
    """The value of each state."""
    sigma: NDArray[np.int64]
    """The best action in each state; of several, the first."""
    error_bound: float
    """A proved bound, up to rounding, on the error of any value."""


@dataclass(frozen=True)
class _Pairs:
    """In no special order. `moves` has a row for each, and a column for each state."""

    states: NDArray[np.int64]
    actions: NDArray[np.int64]
    rewards: NDArray[np.float64]
    moves: sparse.csr_array


def _reals(name: str, given: Matrix) -> Any:
    array: Any = given if sparse.issparse(given) else np.asarray(given)
    if array.dtype.kind not in "biuf":
        raise InvalidError(f"expected real numbers in `{name}`, but it has type {array.dtype}")
    return array.astype(np.float64)


def _of_product(R: ArrayLike, Q: Matrix) -> _Pairs:
    rewards, moves = _reals("R", R), _reals("Q", Q)
    if rewards.ndim != 2 or moves.shape != (*rewards.shape, len(rewards)):
        raise InvalidError(
            f"for n states and m actions, `R` must have shape (n, m) and `Q` (n, m, n), but they have {rewards.shape} "
            f"and {moves.shape}: for a row for each pair, give `s_indices` and `a_indices` too"
        )
    states, actions = np.indices(rewards.shape, dtype=np.int64).reshape(2, -1)
    return _Pairs(states, actions, rewards.ravel(), sparse.csr_array(moves.reshape(rewards.size, len(rewards))))


def _of_pairs(R: ArrayLike, Q: Matrix, s_indices: ArrayLike | None, a_indices: ArrayLike | None) -> _Pairs:
    rewards, moves, states, actions = _reals("R", R), _reals("Q", Q), np.asarray(s_indices), np.asarray(a_indices)
    if moves.ndim != 2 or not rewards.shape == states.shape == actions.shape == moves.shape[:1]:
        raise InvalidError("`R`, `s_indices` and `a_indices` must each have one entry for each row of the matrix `Q`")
    for name, indices, end in [("s_indices", states, moves.shape[1]), ("a_indices", actions, np.inf)]:
        if indices.dtype.kind not in "iu" or ((indices < 0) | (indices >= end)).any():
            raise InvalidError(f"`{name}` must have whole numbers from 0, and `Q` a column for each state")
    if len(np.unique(np.stack([states, actions]), axis=1).T) < len(states):
        raise InvalidError("a state has the same action twice: list each pair once")
    return _Pairs(states.astype(np.int64), actions.astype(np.int64), rewards, sparse.csr_array(moves))


def best_play(
    R: ArrayLike, Q: Matrix, beta: float, s_indices: ArrayLike | None = None, a_indices: ArrayLike | None = None
) -> Play:
    """The play with the highest total reward, where each step counts `beta` times as much as the one before.

    The arguments are those of QuantEcon's `DiscreteDP`. `R[s, a]` is the reward of action `a` in state `s`, or `-inf`
    if it is not allowed there, and `Q[s, a, t]` the chance that it leads to state `t`. With `s_indices` and `a_indices`,
    `R` and `Q` have a row for each pair instead, and `Q` may be sparse.

    >>> play = best_play([[1, 0], [3, -np.inf]], [[[1, 0], [0, 1]], [[0, 1], [0, 1]]], beta=0.5)
    >>> play.v, play.sigma
    (array([3., 6.]), array([1, 0]))
    """
    is_product = s_indices is None and a_indices is None
    pairs = _of_product(R, Q) if is_product else _of_pairs(R, Q, s_indices, a_indices)
    if not 0 <= beta < 1:
        raise InvalidError(f"`beta` must be at least 0 and below 1, but it is {beta}")
    if not (pairs.rewards < np.inf).all():
        raise InvalidError("each reward in `R` must be finite, or `-inf` for an action that is not allowed")
    order = np.lexsort((pairs.actions, pairs.states))
    allowed = order[pairs.rewards[order] > -np.inf]
    moves = pairs.moves[allowed, :]
    moves.sum_duplicates()
    first_action = np.searchsorted(pairs.states[allowed], np.arange(moves.shape[1] + 1))
    firsts, first_moves, targets = (
        indices.astype(np.uint64).tobytes() for indices in (first_action, moves.indptr, moves.indices)
    )
    values, best, error_bound = _engine.best_discounted(
        firsts, (first_moves, targets, moves.data.tobytes()), pairs.rewards[allowed].tobytes(), beta
    )
    sigma = pairs.actions[allowed][np.frombuffer(best, dtype=np.int64)]
    return Play(np.frombuffer(values, dtype=np.float64).copy(), sigma, error_bound)
