"""Each question, against a figure worked out by hand. `simple` has a chance p every 3 s for a 15 s buff."""

import html
import math
import pickle

import numpy as np
import pytest
from pytest import approx

import procchain

UPTIME = "buffs.buff.uptime"


@pytest.fixture
def simple():
    return procchain.load("simple")


def test_the_long_run_in_floats_and_in_fractions(simple):
    answer = simple.solve(exact=True)
    assert answer["buffs"]["buff"]["uptime"] == approx(1 - 0.9**5, abs=1e-15)
    assert answer["exact"]["buffs"]["buff"]["uptime"] == "40951/100000"


@pytest.mark.parametrize("half", [0.5, "50%", "1 / 2", np.float64(0.5), np.float32(0.5)])
def test_a_param_takes_numbers_and_expressions(simple, half):
    assert procchain.load("simple", p=half).params == simple.with_params(p=half).params == {"p": 0.5}


def test_a_file_is_read_as_people_save_it(simple, tmp_path):
    path = tmp_path / "mine.ron"
    path.write_bytes(simple.text.replace("\n", "\r\n").encode("utf-16"))
    assert procchain.load(path, p=0.2).params == {"p": 0.2}


def test_every_built_in_loads_and_survives_pickling(simple):
    assert all(procchain.load(each["name"]).name == each["model"] for each in procchain.models())
    assert pickle.loads(pickle.dumps(simple.with_params(p=0.3))).params == {"p": 0.3}


def test_a_fight_and_its_luck(simple):
    assert simple.fight("0:30", observed={"proc": 0})["observed"]["at_most"] == approx(0.9**10)


def test_waits_are_geometric(simple):
    assert simple.gaps()["mean"] == approx(30)
    way = simple.until(proc="proc", count=2, within=2)
    assert (way["steps"]["mean"], way["within"]) == approx((20, 0.01))
    assert simple.until("buff > 0")["steps"]["mean"] == approx(10)


@pytest.mark.parametrize("vary", ["p=0.1:0.3:0.1", {"p": "0.1:0.3:0.1"}, {"p": np.array([0.1, 0.2, 0.3])}])
def test_a_sweep_becomes_a_table(simple, vary):
    table = simple.sweep(vary, UPTIME).to_pandas()
    assert list(table.columns) == ["p", UPTIME]
    assert table[UPTIME].tolist() == approx([1 - 0.9**5, 1 - 0.8**5, 1 - 0.7**5])


def test_an_estimate_says_so_in_a_table_too(simple):
    row = simple.sweep({"p": [0.1]}, UPTIME, method="estimate", precision=1e-3).to_pandas().iloc[0]
    error = row[f"standard_errors.{UPTIME}"]
    assert 0 < error <= 1e-3
    assert row[UPTIME] == approx(1 - 0.9**5, abs=5 * error)


def test_a_point_that_fails_is_a_warning_and_no_number(simple):
    with pytest.warns(procchain.ProcchainWarning) as caught:
        table = simple.sweep({"p": [0.5, 2]}, UPTIME).to_pandas()
    assert "1 of 2 points failed" in str(caught[-1].message)
    assert caught[-1].filename == __file__
    assert math.isnan(table[UPTIME][1])


def test_what_if(simple):
    assert simple.fit("p=0:1", {UPTIME: "96.875%"})["fit"]["value"] == approx(0.5)
    assert simple.sensitivity(UPTIME)["derivatives"]["p"] == approx(5 * 0.9**4)
    assert simple.versus(simple.with_params(p=0.2), metric=UPTIME)["best"] == 1


def test_the_other_commands(simple):
    assert simple.versus("simple", metric=UPTIME)["tied"]
    assert len(simple.sweep({"p": 0.5}, UPTIME)["rows"]) == 1
    assert simple.mixing()["steps_to"]["1e-06"] == 5
    assert simple.compare()["agree"]
    assert simple.check()["models"][0]["chain"]["states"] == 6
    assert "\\" in simple.formula("latex")
    run = simple.simulate(1e5, seed=3)
    error = run["standard_errors"]["buffs"]["buff"]["uptime"]
    assert run["buffs"]["buff"]["uptime"] == approx(1 - 0.9**5, abs=5 * error)


def test_a_notebook_gets_the_report_with_the_users_text_as_text(simple):
    model = procchain.parse(simple.text.replace("Simple proc", "<script>alert(1)</script>"))
    frame = model._repr_html_()
    page = html.unescape(frame.split('srcdoc="')[1].split('"')[0])
    assert frame.startswith("<iframe sandbox")
    assert "40.95%" in page
    assert "&lt;script&gt;" in page
    assert "<script" not in page


def test_errors_are_exceptions_with_the_whole_report(simple):
    with pytest.raises(ValueError, match=r"(?s)model:1:2.*did you mean `tick`"):
        procchain.parse("(tik: 1)")
    with pytest.raises(procchain.InvalidError, match="did you mean `simple`"):
        procchain.load("simpel")
    with pytest.raises(procchain.InvalidError, match="must be positive"):
        simple.fight(-3)
    with pytest.raises(procchain.InvalidError, match="no keyword `precison`"):
        simple.solve(precison=1e-3)
    with pytest.raises(procchain.InvalidError, match="with_params"):
        simple.solve(p=0.2)
    with pytest.raises(procchain.InvalidError, match="procchain.parse"):
        procchain.load(simple.text)
    with pytest.raises(procchain.TooLargeError, match="`estimate=True`"):
        procchain.load("gaze-of-the-twins-5.4").solve(max_states=100)
    with pytest.raises(procchain.NoAnswerError):
        simple.fit({"p": (0, 0.1)}, {UPTIME: 0.9})


def test_a_budget_and_a_gain_as_a_goal():
    throw = '(name: "throw", roll: Chance(1), on_proc: [Gain("pips", Between(1, 6))])'
    dice = procchain.parse(f"(tick: 1, procs: [{throw}])")
    # Two throws come to at most 4 in 6 ways of 36.
    assert dice.until(proc="throw", count=2, budget={"pips": 4})["within_budget"] == approx(6 / 36)
    assert dice.until("pips >= 2")["steps"]["mean"] == approx(7 / 6)


def test_explain_adds_the_reasons_for_each_method():
    answer = procchain.load("three-stacks").solve(explain=True)
    assert [step["method"] for step in answer["plan"] if step["taken"]] == ["whole chain", "condense"]
