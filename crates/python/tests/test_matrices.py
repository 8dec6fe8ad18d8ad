"""Matrices in and out, against NumPy's own algebra."""

import numpy as np
import pytest
from pytest import approx
from scipy import sparse

import procchain

COLUMNS = np.array([[0.9, 0.3], [0.1, 0.7]])


def test_a_models_matrix_is_column_stochastic_and_has_its_long_run():
    model = procchain.load("three-stacks")
    matrix, states = model.matrix(), model.states()
    assert sparse.issparse(matrix)
    assert matrix.shape == (len(states["labels"]),) * 2 == (61, 61)
    assert matrix.sum(axis=0) == approx(np.ones(61))
    far = np.linalg.matrix_power(matrix.toarray(), 2000)
    assert procchain.long_run(matrix, states["start"]) == approx(far[:, states["start"]], abs=1e-12)
    assert model.matrix(power=2000).toarray() == approx(far, abs=1e-12)


@pytest.mark.parametrize("form", [np.asarray, np.asfortranarray, np.transpose, sparse.csr_matrix, sparse.dok_array])
def test_any_form_of_a_matrix_gives_the_same_vector(form):
    assert procchain.long_run(form(COLUMNS)) == approx(np.array([0.75, 0.25]), abs=1e-15)


def test_the_start_decides_where_a_reducible_chain_ends():
    ruin = np.array([[1, 0.75, 0], [0, 0, 0], [0, 0.25, 1]])
    assert procchain.long_run(ruin, start=1) == approx(np.array([0.75, 0, 0.25]))
    with pytest.warns(procchain.ProcchainWarning, match="cannot reach"):
        assert procchain.long_run(ruin).tolist() == [1, 0, 0]


@pytest.mark.parametrize("start", [[0, 1], (1, 0), {0, 1}, range(2), np.arange(2), np.array([True, True])])
def test_several_starts_are_equally_likely(start):
    # Half the time it starts at the goal, and else waits 1 / 0.1 steps.
    assert procchain.until(COLUMNS, 1, start)["steps"]["mean"] == approx(5)
    assert procchain.mixing(COLUMNS, start, steps=2)["distance"] == approx(0.25 * 0.6 ** np.arange(3))
    assert procchain.long_run(np.eye(2), start) == approx(np.array([0.5, 0.5]))


@pytest.mark.parametrize("start", [[], [1, 0, 0], [0, 2], "initial", np.array([False, False])])
def test_starts_must_be_distinct_states(start):
    with pytest.raises(procchain.InvalidError, match="start"):
        procchain.long_run(COLUMNS, start)


def test_all_classes_has_those_out_of_reach():
    apart = [[0.9, 0.3, 0, 0], [0.1, 0.7, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    with pytest.warns(procchain.ProcchainWarning, match="all_classes=True"):
        procchain.long_run(apart)
    found = procchain.long_run(apart, all_classes=True)
    assert found["distribution"] == approx(np.array([0.75, 0.25, 0, 0]))
    assert [(each["states"], each["period"]) for each in found["all_classes"]] == [(2, 1), (2, 2)]
    assert found["all_classes"][1]["distribution"] == approx(np.array([0, 0, 0.5, 0.5]))


@pytest.mark.parametrize("goal", [1, np.int64(1), [1], {1}, np.array([False, True])])
def test_until_takes_states_or_a_mask(goal):
    way = procchain.until(COLUMNS, goal, within=2)
    assert (way["steps"]["mean"], way["within"]) == approx((10, 0.19))
    assert way["curve"]["done"][:3] == approx(np.array([0, 0.1, 0.19]))


def test_mixing_falls_by_the_second_eigenvalue():
    found = procchain.mixing(COLUMNS, start=1, steps=3)
    assert found["distance"] == approx(0.75 * 0.6 ** np.arange(4))
    assert found["second_eigenvalue"] == approx(0.6)


def test_an_orientation_that_matters_must_be_stated():
    cycle = np.roll(np.eye(3, dtype=int), 1, axis=0)
    with pytest.raises(procchain.InvalidError, match="stochastic"):
        procchain.until(cycle, 1)
    assert [procchain.until(cycle, 1, stochastic=sums)["steps"]["mean"] for sums in ("columns", "rows")] == [1, 2]


def test_float32_is_told_of_normalise():
    with pytest.raises(procchain.InvalidError, match="normalise"):
        procchain.long_run(COLUMNS.astype(np.float32))
    assert procchain.long_run(COLUMNS.astype(np.float32), normalise=True)[0] == approx(0.75, abs=1e-7)


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        ([0.5, 0.5], "shape"),
        (COLUMNS + 0j, "complex"),
        (np.ones((2, 3)) / 2, "2 rows and 3 columns"),
        (np.zeros((0, 0)), "at least one state"),
        ([[1.5, 0], [-0.5, 1]], "row 1 and column 0 is -0.5"),
        ([[np.nan, 0], [1, 1]], "is NaN"),
        ([[0.5, 0.2], [0.2, 0.5]], "sums to 0.7"),
    ],
)
def test_what_is_no_chain_is_refused(matrix, words):
    with pytest.raises(procchain.InvalidError, match=words):
        procchain.long_run(matrix)


@pytest.mark.parametrize("state", [-1, 0.5, [0.5, 0.5]])
def test_a_state_is_an_index(state):
    with pytest.raises(procchain.InvalidError, match="index of a state"):
        procchain.long_run(COLUMNS, start=state)
    with pytest.raises(procchain.InvalidError, match="index of a state"):
        procchain.until(COLUMNS, goal=state)


def test_entries_in_one_place_add_up_before_their_sign_counts():
    places = ([0, 0, 1, 0, 1], [0, 0, 0, 1, 1])
    matrix = sparse.coo_array(([1.0, -0.1, 0.1, 0.3, 0.7], places))
    assert procchain.long_run(matrix) == approx([0.75, 0.25], abs=1e-14)
    assert matrix.nnz == 5


def test_numpy_booleans_are_booleans():
    rough = [[0.9001, 0.3], [0.1, 0.7]]
    assert procchain.long_run(rough, normalise=np.True_) == approx([0.75, 0.25], abs=1e-4)
    with pytest.raises(procchain.InvalidError, match="sum"):
        procchain.long_run(rough, normalise=np.False_)
    assert procchain.load("simple", p=np.True_).params["p"] == 1


def test_a_mask_has_a_bool_for_each_state():
    matrix = [[0.9, 0.3], [0.1, 0.7]]
    for given in (matrix, sparse.csr_array(matrix)):
        assert procchain.until(given, [False, True])["steps"]["mean"] == approx(10)
        for mask in ([True], [False, True, False], True):
            with pytest.raises(procchain.InvalidError, match="each of the 2 states"):
                procchain.until(given, mask)
