"""Python values as the text of a model file."""

import dataclasses
import enum
import json
import numbers
from collections.abc import Iterable, Mapping

import numpy as np

from .errors import InvalidError

# A longer list or entry is broken into lines.
_WIDTH = 100

# These are `true` or `false`. In any other field a truth value is a number.
_SWITCHES = {"hold_pull_gap"}


class Positional:
    """A part of a model whose fields are written without their names, as in `Apply("buff", 2)`."""

    def word(self) -> str:
        """What a file calls it."""
        return type(self).__name__


@dataclasses.dataclass(frozen=True)
class Verbatim:
    """Text that is RON already."""

    text: str


def entry(kind: str, fields: Mapping[str, object]) -> str:
    """Such as `Buff(name: "b")`. A field that is None is left out, and `from_` is `from`."""
    given = {name.rstrip("_"): _field(name, value) for name, value in fields.items() if value is not None}
    return _bracketed(f"{kind}(", [f"{name}: {text}" for name, text in given.items()], ")")


def ron(value: object) -> str:
    """Any field's value."""
    if isinstance(value, Verbatim):
        return value.text
    if isinstance(value, enum.Enum):
        return value.name
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, numbers.Integral | np.bool_):
        return str(int(value))
    if isinstance(value, numbers.Rational):
        return _quoted(f"{value.numerator}/{value.denominator}")
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return _part(value, {field.name: getattr(value, field.name) for field in dataclasses.fields(value)})
    if isinstance(value, Mapping):
        return _bracketed("{", [f"{ron(name)}: {ron(each)}" for name, each in value.items()], "}")
    if isinstance(value, Iterable):
        return _bracketed("[", [ron(each) for each in value], "]")
    raise InvalidError(f"a model cannot hold {value!r}: give a number, a text, or one of procchain's classes")


def _field(name: str, value: object) -> str:
    return str(value).lower() if name in _SWITCHES and isinstance(value, bool | np.bool_) else ron(value)


def _part(part: object, fields: Mapping[str, object]) -> str:
    if not isinstance(part, Positional):
        return entry(type(part).__name__, fields)
    if isinstance(choices := fields.get("choices"), Iterable):
        fields = {"choices": [Verbatim(_bracketed("(", [ron(each) for each in pair], ")")) for pair in choices]}
    return _bracketed(f"{part.word()}(", [ron(value) for value in fields.values() if value is not None], ")")


def _quoted(text: str) -> str:
    """RON's escapes are JSON's, but for those of rare control characters."""
    return '"' + "".join(_escaped(letter) for letter in text) + '"'


def _escaped(letter: str) -> str:
    if letter < " " and letter not in "\n\r\t":
        return f"\\u{{{ord(letter):x}}}"
    return json.dumps(letter, ensure_ascii=False)[1:-1]


def _bracketed(opening: str, parts: list[str], closing: str) -> str:
    line = opening + ", ".join(parts) + closing
    if len(line) <= _WIDTH and "\n" not in line:
        return line
    return opening + "".join("\n    " + part.replace("\n", "\n    ") + "," for part in parts) + "\n" + closing
