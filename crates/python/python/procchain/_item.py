"""An item, for a model to wear."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable

from . import _engine
from ._calls import Json, several


def load_item(name_or_path: str | os.PathLike[str], /, prefix: str | None = None) -> Item:
    """A built-in item by name, or one from its `.ron` file. A `prefix` goes before each name that it defines.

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


class Item:
    """A trinket, an enchant or the like, made by `load_item` or `parse_item`. It never changes."""

    def __init__(self, file_name: str, text: str, prefix: str | None = None) -> None:
        self._made_from = (file_name, text, prefix)
        self._checked = _engine.Item((file_name, text), prefix)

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
    def text(self) -> str:
        """Its file."""
        return self._made_from[1]

    def __repr__(self) -> str:
        return f"<procchain.Item {self.name!r}>"

    def __reduce__(self) -> tuple[type[Item], tuple[str, str, str | None]]:
        return Item, self._made_from


# An item, or what `load_item` takes.
ItemLike = Item | str | os.PathLike[str]


def as_equipment(item: ItemLike) -> Item:
    """A name or a path may start with `PREFIX=`, as for `--equip`."""
    if isinstance(item, str) and "=" in item and item.partition("=")[0].isidentifier():
        prefix, _, name = item.partition("=")
        return load_item(name, prefix)
    return item if isinstance(item, Item) else load_item(item)


def as_candidate(item: ItemLike) -> tuple[str, _engine.Item]:
    """With what a ranking calls it."""
    if isinstance(item, Item):
        return item.name, item._checked
    return os.fspath(item), load_item(item)._checked
