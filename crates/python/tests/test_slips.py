"""Slips of typing, and formulas that SymPy must be able to evaluate."""

import warnings

import pytest
import sympy

import procchain


def test_a_percentage_without_its_sign_is_warned_of():
    with pytest.warns(procchain.ProcchainWarning, match="write `25%`"):
        procchain.load("gaze-of-the-twins-5.4", base_crit=25)
    with pytest.warns(procchain.ProcchainWarning, match="write `10%`"):
        procchain.load("gaze-of-the-twins-5.4").sweep({"base_crit": [10, 20]}, "buffs.gaze.uptime")


def test_a_comma_in_a_number_gets_both_readings():
    with pytest.raises(procchain.InvalidError, match="write `1800`"):
        procchain.load("simple").fight("1,800")


def test_a_list_is_never_taken_for_decimal_commas():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(procchain.load("simple").sweep({"p": [0, 1, 0, "5%"]}, "buffs.buff.uptime")["rows"]) == 4


def test_sympy_evaluates_a_pity_that_skips_attempts():
    model = procchain.parse("""(params: {"D": 12}, tick: 1, buffs: [(name: "b", duration: "D")],
        procs: [(name: "p", roll: Pity(base: 0.02, step: 0.02, certain_at: 7), attempt_chance: 0.4,
                 on_proc: [Apply("b")])])""")
    for duration in (12, 7.5):
        names = {**vars(sympy), "D": duration}
        exec(model.formula("sympy"), names)  # noqa: S102 (the formula is meant to be run)
        by_chain = model.with_params(D=duration).solve()["buffs"]["b"]["uptime"]
        assert float(names["uptime"]) == pytest.approx(by_chain, abs=1e-12)
    names = {**vars(sympy), "D": sympy.Symbol("D")}
    exec(model.formula("sympy"), names)  # noqa: S102 (the formula is meant to be run)
    assert names["uptime"].free_symbols == {sympy.Symbol("D")}


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda model: model.mixing(max_states=2), "raise `max_states`"),
        (lambda model: model.solve(method="best"), "`method` cannot be `best`"),
        (lambda model: model.fight(-1), "`length` cannot be `-1`"),
        (lambda model: model.until("buff", proc="proc"), "do not go together"),
        (lambda model: model.until(count=2), "`proc` is needed"),
        (lambda model: model.until(), '`goal="level == 7"`'),
        (lambda model: model.until("buff =="), "goal:1"),
        (lambda model: model.sweep("p=0.1", "buffs.buff.uptime_sd"), "give `length`"),
        (lambda _: procchain.load("no-such-model"), "`procchain.models()`"),
        (lambda _: procchain.long_run([[0.5, 0.5], [0.4999, 0.4999]], stochastic="columns"), "`normalise=True`"),
    ],
)
def test_a_remedy_names_keywords_and_no_flags(call, words):
    with pytest.raises(procchain.Error) as raised:
        call(procchain.load("simple"))
    assert words in str(raised.value)
    assert "`--" not in str(raised.value)
