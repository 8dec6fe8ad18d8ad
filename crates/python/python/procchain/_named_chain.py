"""A bare chain from a file or a pandas frame, with its states' names."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from functools import partial
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from . import _engine
from ._asking import answers
from ._calls import Output, flags, warn
from ._frames import Table, to_csv
from .errors import InvalidError

if TYPE_CHECKING:
    import pandas
    from typing_extensions import Unpack

# A name; or where no state has that name, an index from 0.
State = str | int


class Asking(TypedDict, total=False):
    """The keywords of every question about a chain."""

    start: State | None
    explain: bool
    format: str | None
    output: Output | None


def load_chain(
    table: Table,
    /,
    *,
    counts: bool = False,
    sheet: str | None = None,
    stochastic: Literal["columns", "rows"] | None = None,
    normalise: bool = False,
    deadlocks: Literal["loop"] | None = None,
    max_states: int | None = None,
) -> Chain:
    """A chain from a pandas frame, or from any file that the command line takes: CSV, a workbook, `.mtx` and so on.

    A frame is a matrix whose index and columns name the states, or a list with the columns `from`, `to` and `chance`.
    With `counts`, each row is divided by its sum.

    >>> import pandas
    >>> weather = pandas.DataFrame([[0.1, 0.9], [0.7, 0.3]], index=["dry", "wet"], columns=["wet", "dry"])
    >>> load_chain(weather).solve().to_pandas()
           share
    state
    dry     0.75
    wet     0.25
    """
    if isinstance(table, str | PathLike):
        try:
            file = (fspath(table), Path(table).read_bytes())
        except OSError as fault:
            raise InvalidError(f"cannot read `{fspath(table)}`: {fault.strerror}") from fault
    else:
        file = ("frame.csv", to_csv(table, with_index=True))
    reading = flags(counts=counts, sheet=sheet, stochastic=stochastic, normalise=normalise, deadlocks=deadlocks)
    return Chain(file, reading, max_states)


class ChainAnswer(dict[str, Any]):
    """The JSON of a command about a bare chain."""

    def __init__(self, answer: Mapping[str, Any], state_labels: list[str]) -> None:
        super().__init__(answer)
        self._state_labels = state_labels

    def to_pandas(self) -> pandas.DataFrame:
        """A row for each state, by name: its `share` in the long run, its `chance`, or that and its `steps` to a goal."""
        import pandas

        index = pandas.Index(self._state_labels, name="state")
        if "from_each" in self:
            return pandas.DataFrame(self["from_each"], index=index, dtype=float)
        if "distribution" in self:
            return pandas.DataFrame({"chance" if "steps" in self else "share": self["distribution"]}, index=index)
        raise InvalidError('this answer has no figure for each state: `solve`, `after` and `until(start="all")` do')


class Chain:
    """A checked chain, made by `load_chain`. Each question returns the JSON of its command.

    All take a `start`, by name or index, `explain`, and an `output` to write to in some `format`.
    """

    def __init__(self, file: tuple[str, bytes], reading: list[str], max_states: int | None) -> None:
        self._made_from = (file, reading, max_states)
        self._file = _engine.ChainFile(*file)
        self._state_labels, remarks = _engine.state_labels_of(self._file, reading, flags(max_states=max_states))
        warn(remarks)

    @property
    def state_labels(self) -> list[str]:
        """The name of each state, or else its index."""
        return list(self._state_labels)

    def solve(self, *, exact: bool = False, all_classes: bool = False, **asking: Unpack[Asking]) -> ChainAnswer:
        """The long run. `exact` adds it in fractions, and `all_classes` that of every closed class."""
        return self._json("solve", flags(exact=exact, all_classes=all_classes), asking)

    def after(self, steps: int, **asking: Unpack[Asking]) -> ChainAnswer:
        """The chance of each state after so many `steps`."""
        return self._json("after", flags(steps=steps), asking)

    def until(
        self,
        goal: State | Iterable[State] = (),
        *,
        label: str | None = None,
        within: int | None = None,
        quantiles: list[float | str] | None = None,
        **asking: Unpack[Asking],
    ) -> ChainAnswer:
        """The way to the first of the states `goal`, or of those with a `label`. `start="all"` gives it from each."""
        states = list(goal) if isinstance(goal, Iterable) and not isinstance(goal, str) else [goal]
        return self._json("until", flags(state=states, label=label, within=within), {**asking, "quantiles": quantiles})

    def mixing(self, steps: int | None = None, **asking: Unpack[Asking]) -> ChainAnswer:
        """How fast the start is forgotten."""
        return self._json("mixing", flags(steps=steps), asking)

    def compare(self, **asking: Unpack[Asking]) -> ChainAnswer:
        """Every numeric method side by side."""
        return self._json("compare", [], asking)

    def report(self, **asking: Unpack[Asking]) -> str:
        """One self-contained HTML page, with a diagram of the states."""
        return self._text("report", [], asking, "html")

    def _text(self, command: str, own: list[str], asking: Mapping[str, Any], wanted: str) -> str:
        _, reading, max_states = self._made_from
        rest = dict(asking)
        start, format, output = (rest.pop(name, None) for name in ("start", "format", "output"))
        shared = flags(max_states=max_states, **rest)
        ask = partial(_engine.ask_chain_file, command, self._file, reading + flags(start=start), own, shared)
        return answers(ask, [wanted], format, output)[0]

    def _json(self, command: str, own: list[str], asking: Mapping[str, Any]) -> ChainAnswer:
        return ChainAnswer(json.loads(self._text(command, own, asking, "json")), self._state_labels)

    def __repr__(self) -> str:
        return f"<procchain.Chain {self._made_from[0][0]!r} of {len(self._state_labels)} states>"

    def __reduce__(self) -> tuple[type[Chain], tuple[Any, ...]]:
        return Chain, self._made_from
