"""Best plays of models and of arrays, against published values and plain value iteration."""

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import procchain

# Example 6.2.1 of Puterman's Markov Decision Processes.
R = [[5, 10], [-1, -np.inf]]
Q = [[[0.5, 0.5], [0, 1]], [[0, 1], [0.5, 0.5]]]


def test_putermans_example_in_both_forms():
    in_pairs = ([-1, 10, 5], sparse.csr_matrix([[0, 1], [0, 1], [0.5, 0.5]]), 0.95, [1, 0, 0], [0, 1, 0])
    for play in [procchain.best_play(R, Q, 0.95), procchain.best_play(*in_pairs)]:
        assert play.v == approx(np.array([-60 / 7, -20]), abs=1e-12)
        assert play.sigma.tolist() == [0, 0]
        assert play.error_bound < 1e-9


@pytest.mark.parametrize("beta", [0, 0.9])
def test_a_random_process_agrees_with_value_iteration(beta):
    random = np.random.default_rng(1)
    rewards, moves = random.normal(size=(60, 4)), random.dirichlet(np.full(60, 0.1), size=(60, 4))
    rewards[::3, 0] = -np.inf
    values = np.zeros(60)
    for _ in range(400):
        totals = rewards + beta * moves @ values
        values = totals.max(axis=1)
    play = procchain.best_play(rewards, moves, beta)
    assert play.v == approx(values, abs=1e-11)
    assert play.sigma.tolist() == totals.argmax(axis=1).tolist()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((R, Q, 1), "below 1"),
        ((R, Q[0], 0.5), "shape"),
        (([[5, np.nan], [1, 1]], Q, 0.5), "finite"),
        (([[5, 10], [-np.inf, -np.inf]], Q, 0.5), "state 1"),
        ((R, np.array(Q) * 0.9, 0.5), "0.9"),
        (([1, 2], np.eye(2), 0.5, [0, 2], [0, 0]), "s_indices"),
        (([1, 2], np.eye(2), 0.5, [0, 0], [1, 1]), "twice"),
        (([1, 2], np.eye(2), 0.5, [0, 1]), "one entry for each row"),
    ],
)
def test_bad_arrays_are_refused(arguments, words):
    with pytest.raises(procchain.InvalidError, match=words):
        procchain.best_play(*arguments)


def test_a_model_takes_the_cheaper_of_two_tries():
    """Ten tries at 1, or two at 4."""
    win = procchain.Proc("win", procchain.Chance("if(dear, 0.5, 0.1)"))
    pay = procchain.Proc("pay", procchain.Chance(1), on_proc=[procchain.Gain("gold", "1 + 3 * dear")])
    model = procchain.build(tick=1, choices=[procchain.Choice("dear")], procs=[pay, win])
    best = model.best("until.gains.gold.total", lowest=True, proc="win")
    assert [best["value"], best["rule_value"]] == approx([8, 10])
