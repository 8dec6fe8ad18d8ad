"""Formulas, as text and as SymPy objects."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ._calls import Json

if TYPE_CHECKING:
    import sympy


def _namespace(params: Iterable[str]) -> dict[str, Any]:
    """All that the engine's code for SymPy reads. A param whose name that code needs has two underscores added."""
    import sympy

    symbols = {unicodedata.normalize("NFKC", name): sympy.Symbol(name) for name in params}
    own = {name: getattr(sympy, name) for name in _FROM_SYMPY.split()} | {"map": map, "range": range}
    return {**{f"{name}__": symbol for name, symbol in symbols.items()}, **symbols, **own, "__builtins__": {}}


_FROM_SYMPY = "Abs Add Dummy Eq Integer Lambda Max Min Ne Piecewise Product Rational Sum Symbol ceiling exp floor log piecewise_fold sqrt"


def symbolic_matrix(states: int, entries: list[tuple[int, int, str]], params: Iterable[str]) -> sympy.Matrix:
    """Each of `entries` is a row, a column, and the engine's code for SymPy."""
    import sympy

    names = _namespace(params)
    values = {(row, column): eval(code, names) for row, column, code in entries}
    return sympy.Matrix(sympy.SparseMatrix(states, states, values))


class Formula(str):
    """The text of a formula, which can also be had for SymPy. Each param is the plain `Symbol` of its name."""

    _code: str
    _json: Json

    @classmethod
    def _of(cls, text: str, code: str, json: Json) -> Formula:
        formula = cls(text)
        formula._code, formula._json = code, json
        return formula

    @cached_property
    def lines(self) -> dict[str, sympy.Expr]:
        """Each line by its name, in terms of the params. One that others define is replaced by its definition."""
        fit = self._json["formula"]["fit"]
        names = _namespace([*self._json["params"], *(fit["ranges"] if fit else [])])
        for name, code in self._json["formula"]["derived"].items():
            key = name if name not in _FROM_SYMPY.split() else f"{name}__"
            names[unicodedata.normalize("NFKC", key)] = eval(code, names)
        exec(self._code, names)  # noqa: S102 (the engine wrote it, from names and numbers alone)
        written = (line["name"].partition("(")[0] for line in self._json["formula"]["lines"])
        return {name: names[name] for name in written}

    @property
    def expr(self) -> sympy.Expr:
        """The metric; or without one, the uptime of the buff, or else the procs a minute."""
        return next(self.lines[name] for name in ("value", "uptime", "per_minute") if name in self.lines)

    @property
    def fixed(self) -> dict[str, float]:
        """The params that must keep these values for it to hold."""
        return dict(self._json["formula"]["fixed"])

    @property
    def ranges(self) -> dict[str, tuple[float, float]] | None:
        """Where a fit holds. None if the formula is exact."""
        fit = self._json["formula"]["fit"]
        return {name: (low, high) for name, (low, high) in fit["ranges"].items()} if fit else None

    @property
    def worst_error(self) -> float | None:
        """The most that a fit misses by within its ranges. None if the formula is exact."""
        fit = self._json["formula"]["fit"]
        return float(fit["worst_error"]) if fit else None

    def _sympy_(self) -> sympy.Expr:
        return self.expr
