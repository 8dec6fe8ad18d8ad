"""An item, for a model to wear."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypedDict

from . import _engine
from ._calls import Json, Value, several
from ._language import Buff, Choice, Proc, Trigger
from ._ron import Verbatim, entry
from .errors import InvalidError

if TYPE_CHECKING:
    from typing_extensions import Unpack


def load_item(name_or_path: str | os.PathLike[str], /, prefix: str | None = None) -> Item:
    """A built-in item by name, or one from its `.ron` file. A `prefix` goes before each name that it defines.

    A final "@541" gives it that item level.

    >>> load_item("gaze-of-the-twins").tags
    ['mists', 'trinket', 't15']
    """
    return Item(*_engine.Item.read(os.fspath(name_or_path)), prefix)


def parse_item(text: str, /, prefix: str | None = None) -> Item:
    """An item from its text."""
    return Item("item", text, prefix)


def items(tag: str | Iterable[str] = ()) -> list[Json]:
    """The `name`, title (`item`), `tags` and `about` of each built-in item that has every `tag`."""
    listed: list[Json] = json.loads(_engine.built_in_items(several(tag)))
    return listed


class ItemFields(TypedDict, total=False):
    """Those of an `Item` in a model file, but for its `prefix`. `from_` is `from`."""

    name: str
    from_: str
    on: Sequence[str]
    params: Mapping[str, Value]
    adds: Mapping[str, Value]
    multiplies: Mapping[str, Value]
    optional: Sequence[str]
    buffs: Sequence[Buff]
    choices: Sequence[Choice]
    procs: Sequence[Proc]
    triggers: Sequence[Trigger]
    stats: Mapping[str, Value]
    flows: Mapping[str, Value]
    about: str
    tags: Sequence[str]
    level: str
    versions: Sequence[Value]
    margin: Value
    format: int


class Item:
    """A trinket, an enchant or the like, from `load_item`, `parse_item` or its fields as keywords. It never changes.

    >>> Item(name="Ring", adds={"damage": 4}).text
    'Item(name: "Ring", adds: {"damage": 4})'
    """

    def __init__(
        self,
        file_name: str | None = None,
        text: str | None = None,
        prefix: str | None = None,
        **fields: Unpack[ItemFields],
    ) -> None:
        if text is None and file_name is None:
            text, prefix = entry("Item", {**fields, "prefix": prefix}), None
        elif text is None or fields:
            raise InvalidError("an `Item` takes its fields as keywords, such as `name=`; `load_item` reads one")
        self._made_from = (file_name or "item", text, prefix)
        # One that names another can be read only within a model.
        self._is_reference = "from_" in fields
        if not self._is_reference:
            _ = self._checked

    @cached_property
    def _checked(self) -> _engine.Item:
        if self._is_reference:
            raise InvalidError("an `Item(from_=…)` serves only in the `items` of `build`: elsewhere, use `load_item`")
        file_name, text, prefix = self._made_from
        return _engine.Item((file_name, text), prefix)

    @property
    def name(self) -> str:
        """Its title."""
        return self._checked.name()

    @property
    def about(self) -> str | None:
        """Its source and what it leaves out, if it says."""
        return self._checked.about()

    @property
    def tags(self) -> list[str]:
        """Words to find it by."""
        return self._checked.tags()

    @property
    def level(self) -> float | None:
        """Its item level, if it has one."""
        return self._checked.level()

    @property
    def versions(self) -> list[float]:
        """The levels at which the game has it."""
        return self._checked.versions()

    @property
    def text(self) -> str:
        """Its file."""
        return self._made_from[1]

    def __repr__(self) -> str:
        return f"<procchain.Item {self.text if self._is_reference else self.name!r}>"

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_checked"}


# An item, or what `load_item` takes.
ItemLike = Item | str | os.PathLike[str]


def as_equipment(item: ItemLike) -> Item:
    """A name or a path may start with `PREFIX=`, as for `--equip`."""
    if isinstance(item, str) and "=" in item and item.partition("=")[0].isidentifier():
        prefix, _, name = item.partition("=")
        return load_item(name, prefix)
    return item if isinstance(item, Item) else load_item(item)


def as_listed(item: ItemLike) -> Verbatim:
    """As an entry of a model's `items`."""
    if not isinstance(item, Item):
        return Verbatim(entry("Item", {"from": os.fspath(item)}))
    _, text, prefix = item._made_from
    if prefix is not None:
        raise InvalidError(
            "a loaded item cannot be listed with a prefix: write `Item(from_=…, prefix=…)`, or `equip` it"
        )
    # The text of a file may end in a comment.
    return Verbatim(text.rstrip() + "\n" if "//" in text.rstrip().rpartition("\n")[2] else text.rstrip())


def as_candidates(items: Sequence[ItemLike]) -> list[tuple[str, _engine.Item]]:
    """Each with what a ranking calls it. Only its level tells an `Item` from another version."""
    names = [item.name for item in items if isinstance(item, Item)]

    def labelled(item: ItemLike) -> tuple[str, _engine.Item]:
        if not isinstance(item, Item):
            return os.fspath(item), load_item(item)._checked
        is_version = item.level is not None and names.count(item.name) > 1
        return f"{item.name}@{item.level:g}" if is_version else item.name, item._checked

    return list(map(labelled, items))
