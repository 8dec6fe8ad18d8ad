"""Arguments written as the command line's flags, and the engine's remarks given as warnings."""

import inspect
import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from typing import IO, Any, TypedDict

import numpy as np

from .errors import ProcchainWarning

Json = dict[str, Any]
# A number, or an expression such as "25%".
Value = float | str
# "p=0:1:0.1" as for `--vary`; or by name, such a range or any values.
Vary = str | Iterable[str] | Mapping[str, Value | Iterable[Value]]
# "p=0:1" as for `--vary`; or by name, two ends.
Ranges = str | Iterable[str] | Mapping[str, str | tuple[Value, Value]]
# A path, or a file that is open.
Output = str | PathLike[str] | IO[Any]


class Changes(TypedDict, total=False):
    """The keywords that every method takes. Each is the flag of that name."""

    set: Mapping[str, Value]
    # An item, or several.
    equip: Any
    # The stacks of some buffs at the pull.
    start: Mapping[str, Value]
    # A Pawn string.
    weights: str | None
    max_states: int | None
    # Whether the answer has a `plan`: the methods that were considered, and why each was taken or passed over.
    explain: bool


class Common(Changes, total=False):
    """Those of every question."""

    format: str | None
    output: Output | None
    # More levels for each set of quantiles, such as [0.95] or "95%,99.5%".
    quantiles: list[Value] | Value


class Estimating(TypedDict, total=False):
    """The keywords that say when to estimate, and how precisely."""

    method: str
    estimate: bool
    precision: float
    time_limit: float
    seed: int


class Options(Common, Estimating, total=False):
    """The keywords of the questions that may be estimated."""


class Frame(TypedDict, total=False):
    """The keywords that say what a metric is about: a fight, or a goal."""

    length: Value | None
    goal: str | None
    proc: str | None
    count: int | None
    within: int | None
    budget: Mapping[str, Value] | None


class FramedCommon(Common, Frame, total=False):
    """The keywords of a question that takes a metric, and is never estimated."""


class FramedOptions(Options, Frame, total=False):
    """The keywords of the questions that take a metric."""


class FormulaOptions(Changes, Estimating, Frame, total=False):
    """The same but for `format`, which is a formula's first argument."""

    output: Output | None


def flags(**keywords: object) -> list[str]:
    """True is a bare flag, a list is a repeated one, as is a mapping of NAME=VALUE, and None and False are none."""
    written = []
    for name, value in keywords.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool | np.bool_):
            written += [flag] if value else []
        elif isinstance(value, Mapping):
            written += [f"{flag}={each}" for each in assignments(value)]
        elif value is not None:
            written += [f"{flag}={each}" for each in (value if isinstance(value, list) else [value])]
    return written


def _text(value: object) -> str:
    """A bool is 1 or 0 in an expression."""
    return str(int(value) if isinstance(value, bool | np.bool_) else value)


def assignments(values: Mapping[str, object]) -> list[str]:
    """Each as NAME=VALUE."""
    return [f"{name}={_text(value)}" for name, value in values.items()]


def several(texts: str | Iterable[str]) -> list[str]:
    """One text stands for a list of it."""
    return [texts] if isinstance(texts, str) else list(texts)


def axes(vary: Vary) -> list[str]:
    """Each as `--vary` takes it."""
    if not isinstance(vary, Mapping):
        return several(vary)
    # With the space, a list is never taken for numbers with decimal commas.
    return assignments(
        {
            name: axis if isinstance(axis, str) or not isinstance(axis, Iterable) else ", ".join(map(_text, axis))
            for name, axis in vary.items()
        }
    )


def warn(remarks: Iterable[str]) -> None:
    """Each points at the user's own line, since Python shows a warning once for each line."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for remark in remarks:
        warnings.warn(remark, ProcchainWarning, stacklevel=level)
