"""A model from Python objects."""

from collections.abc import Mapping, Sequence

from ._calls import Value
from ._item import ItemLike, as_listed
from ._language import Buff, Choice, Proc, Trigger
from ._model import Model, parse
from ._ron import entry


def build(
    *,
    format: int | None = None,
    name: str | None = None,
    about: str | None = None,
    params: Mapping[str, Value] | None = None,
    labels: Mapping[str, str] | None = None,
    workings: Sequence[str] | None = None,
    tick: Value | None = None,
    triggers: Sequence[Trigger] | None = None,
    stats: Mapping[str, Value] | None = None,
    flows: Mapping[str, Value] | None = None,
    buffs: Sequence[Buff] | None = None,
    choices: Sequence[Choice] | None = None,
    procs: Sequence[Proc] | None = None,
    items: Sequence[ItemLike] | None = None,
    margin: Value | None = None,
) -> Model:
    """A model with these fields, which are those of a model file. Its `ron` is that file, and errors point into it.

    >>> from procchain import Apply, Buff, Chance, Proc
    >>> hit = Proc("hit", roll=Chance("p"), on_proc=[Apply("b")])
    >>> model = build(tick=3, buffs=[Buff("b", duration=15)], procs=[hit], params={"p": 0.5})
    >>> model.solve()["buffs"]["b"]["uptime"]
    0.96875
    """
    fields = {
        "format": format,
        "name": name,
        "about": about,
        "params": params,
        "labels": labels,
        "workings": workings,
        "tick": tick,
        "triggers": triggers,
        "stats": stats,
        "flows": flows,
        "buffs": buffs,
        "choices": choices,
        "procs": procs,
        "items": [as_listed(item) for item in ([items] if isinstance(items, str) else items)] if items else None,
        "margin": margin,
    }
    return parse(entry("Model", fields) + "\n")
