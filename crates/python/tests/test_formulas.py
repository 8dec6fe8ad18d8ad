"""Formulas as SymPy objects, and the keywords that every question takes."""

import inspect
import io
import typing
import zipfile

import pytest
import sympy

import procchain as pc
from procchain import _calls, _engine

p, q = sympy.symbols("p q")


def two_procs():
    return pc.build(
        params={"p": 0.2, "q": 0.1, "lambda": 1, "S": 1},
        tick=1,
        buffs=[pc.Buff("a", duration=2), pc.Buff("b", duration=2)],
        procs=[
            pc.Proc("first", pc.Chance("p * lambda * (1 + b)"), on_proc=[pc.Apply("a")]),
            pc.Proc("second", pc.Chance("q * S * (1 + a)"), on_proc=[pc.Apply("b")]),
        ],
    )


def test_the_formula_is_the_long_run_of_the_symbolic_matrix():
    model = two_procs()
    values = {p: sympy.Rational(1, 3), q: sympy.Rational(1, 7), sympy.Symbol("lambda"): 1, sympy.Symbol("S"): 1}
    matrix = model.matrix(symbolic=True)
    assert isinstance(matrix, sympy.Matrix)
    assert matrix.shape == (9, 9)
    (shares,) = (matrix.subs(values) - sympy.eye(9)).nullspace()
    up = sum(share for share, label in zip(shares, model.states()["labels"], strict=True) if "a 1" in label)
    formula = model.formula(metric="buffs.a.uptime")
    assert formula.expr.subs(values) == up / sum(shares)
    assert sympy.sympify(formula) == formula.expr
    assert (formula.worst_error, formula.ranges, formula.fixed) == (None, None, {})


def test_a_fit_has_its_range_and_its_miss():
    fit = pc.load("simple").formula(metric="buffs.buff.uptime", vary={"p": (0.1, 0.4)})
    assert fit.ranges == {"p": (0.1, 0.4)}
    assert abs(fit.expr.subs(p, 0.3) - (1 - 0.7**5)) <= fit.worst_error < 1e-4
    assert "not an exact formula" in fit


def test_answers_are_written_to_files(tmp_path):
    simple = pc.load("simple")
    simple.formula(metric="buffs.buff.uptime", output=tmp_path / "uptime.xlsx")
    assert b"<f>" in zipfile.ZipFile(tmp_path / "uptime.xlsx").read("xl/worksheets/sheet1.xml")
    text = io.StringIO()
    rows = simple.sweep({"p": [0.5]}, "buffs.buff.uptime", format="csv", output=text)["rows"]
    assert text.getvalue() == "p,buffs.buff.uptime\n0.5,0.96875\n"
    assert simple.solve(set={"p": 0.5})["buffs"]["buff"]["uptime"] == rows[0]["metrics"]["buffs.buff.uptime"]
    with pytest.raises(pc.InvalidError, match="needs an `output`"):
        simple.solve(format="csv")
    with pytest.raises(pc.InvalidError, match="no format `svg`"):
        simple.solve(output=tmp_path / "solved.svg")


@pytest.mark.parametrize(
    "command",
    [
        "solve",
        "fight",
        "gaps",
        "until",
        "sweep",
        "rank",
        "versus",
        "fit",
        "sensitivity",
        "mixing",
        "compare",
        "simulate",
        "check",
        "formula",
        "report",
        "matrix",
        "best",
    ],
)
def test_every_flag_is_a_keyword(command):
    keywords = set()
    for parameter in inspect.signature(getattr(pc.Model, command)).parameters.values():
        if parameter.kind == parameter.VAR_KEYWORD:
            shared = getattr(_calls, parameter.annotation.removeprefix("Unpack[").removesuffix("]"))
            keywords |= typing.get_type_hints(shared).keys()
        keywords.add(parameter.name)
    files = set() if command == "matrix" else {"format", "output"}
    for_bare_chains = {"all_classes", "state", "label"}
    without_effect = {"quantiles"} if command in ("matrix", "formula") else set()
    assert {*_engine.flags_of(command), "set", "equip", *files} - for_bare_chains - without_effect <= keywords


def test_a_param_that_others_define_follows_them():
    model = pc.build(params={"p": 0.2, "half": "p / 2"}, tick=1, procs=[pc.Proc("hit", pc.Chance("half"))])
    assert model.formula(metric="procs.hit.per_minute").expr == 30 * p


def test_sympy_is_not_led_to_take_a_fraction_for_a_whole_number():
    """Each attempt is credited with all the time since the last, so the rate is the nominal one."""
    model = pc.build(params={"rate": 6}, tick=2, procs=[pc.Proc("hit", pc.Rppm("rate", pc.Off), cooldown=3)])
    names = {**vars(sympy), "rate": sympy.Integer(6)}
    exec(model.formula("sympy", metric="procs.hit.per_minute"), names)  # noqa: S102 (the formula is meant to be run)
    assert names["value"].doit() == 6
