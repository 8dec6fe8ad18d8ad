"""A model, with a method for each command."""

from __future__ import annotations

import copy
import html
import json
from collections.abc import Iterable, Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from scipy import sparse

from . import _engine
from ._asking import answers
from ._calls import (
    Changes,
    Common,
    FormulaOptions,
    Frame,
    FramedCommon,
    FramedOptions,
    Json,
    Options,
    Ranges,
    Value,
    Vary,
    assignments,
    axes,
    flags,
    several,
    warn,
)
from ._formula import Formula, symbolic_matrix
from ._frames import Table, path_of_rows
from ._item import Item, ItemLike, as_candidates, as_equipment
from ._sweep import Sweep
from .errors import Error, InvalidError

if TYPE_CHECKING:
    import sympy
    from typing_extensions import Unpack

Layout = Literal["compact", "blocks"] | None


def load(name_or_path: str | PathLike[str], /, **params: Value) -> Model:
    """A model from its file, or a built-in one by name. A param may be given a number or an expression.

    >>> load("gaze-of-the-twins-5.4", base_crit="30%").params
    {'base_crit': 0.3, 'interval': 1.0}
    """
    if isinstance(name_or_path, str) and "procs:" in name_or_path:
        raise InvalidError("this is the text of a model, and not its name or path: give it to `procchain.parse`")
    own, listed = _engine.Model.read(name_or_path)
    return Model(*own, params, listed)


def parse(text: str, /, **params: Value) -> Model:
    """A model from its text.

    >>> parse('(tick: 1, procs: [(name: "hit", roll: Chance(0.25))])').solve()["procs"]["hit"]["per_minute"]
    15.0
    """
    return Model("model", text, params)


def models() -> list[Json]:
    """The `name`, title (`model`) and `about` of each built-in model."""
    listed: list[Json] = json.loads(_engine.built_in())["models"]
    return listed


def _frame_apart(options: Mapping[str, Any]) -> tuple[list[str], dict[str, Any]]:
    """The flags that say what a metric is about, and the other options."""
    shared = dict(options)
    return flags(**{name: shared.pop(name, None) for name in Frame.__annotations__}), shared


def _engine_flags(shared: Mapping[str, Any]) -> list[str]:
    """All but those that say where the answer goes."""
    return flags(**{name: value for name, value in shared.items() if name not in ("format", "output")})


def _ends(vary: Ranges) -> list[str]:
    """Each as NAME=LOW:HIGH."""
    if not isinstance(vary, Mapping):
        return several(vary)
    return [f"{name}={ends if isinstance(ends, str) else ':'.join(map(str, ends))}" for name, ends in vary.items()]


class Model:
    """A checked model, made by `load`, `parse` or `build`. It never changes.

    Each question returns the JSON of its command as dicts and lists, and takes that command's flags as keywords. All
    take `set`, `equip`, `start`, `weights`, `max_states`, `explain`, `quantiles`, and an `output` to write to in some `format`. Those
    with `**options` also take `method`, `estimate`, `precision`, `time_limit` and `seed`. Those that take a metric also take
    the `length` of a fight, or a goal as `until` does. An answer is exact unless it has `standard_errors`. A length is
    in seconds, or like "5:30".
    """

    def __init__(
        self,
        file_name: str,
        text: str,
        params: Mapping[str, Value],
        listed: list[tuple[str, str]] | None = None,
        equipped: tuple[Item, ...] = (),
    ) -> None:
        self._made_from = (file_name, text, dict(params), listed, equipped)
        worn = [item._checked for item in equipped]
        self._checked = _engine.Model((file_name, text), listed, worn, assignments(params))
        warn(self._checked.warnings())

    @property
    def name(self) -> str:
        """Its title."""
        return self._checked.name()

    @property
    def about(self) -> str | None:
        """Its source and what it assumes, if it says."""
        return self._checked.about()

    @property
    def params(self) -> dict[str, float]:
        """The value of each param."""
        return dict(self._checked.params())

    @property
    def text(self) -> str:
        """Its file, without the params and items that were given since."""
        return self._made_from[1]

    @property
    def ron(self) -> str:
        """A file that gives this model, with the params that were given since written in."""
        file_name, _, params, listed, equipped = self._made_from
        text = self._checked.text_with(
            [(name, value) for name, _, value in (each.partition("=") for each in assignments(params))]
        )
        if (
            equipped
            or "tick" in params.keys() - self.params
            or dict(_engine.Model((file_name, text), listed, [], []).params()) != self.params
        ):
            raise InvalidError(
                "a change to its tick or its items is not in any file: make the model with `build` instead"
            )
        return text

    def with_params(self, /, **params: Value) -> Model:
        """The same model with other values for some params."""
        file_name, text, earlier, listed, equipped = self._made_from
        return Model(file_name, text, {**earlier, **params}, listed, equipped)

    def with_weights(self, pawn: str) -> Model:
        """The same wearer with the stat weights of a Pawn string, which may be in any scale.

        >>> pawn = '( Pawn: v1: "Arms": Strength=2, Ap=1, HasteRating=1, CritRating=1, MasteryRating=1 )'
        >>> load("mists-arms").with_weights(pawn).params["crit_weight"]
        2.336
        """
        return self._weighted(pawn, [])

    def _weighted(self, pawn: str, also_set: list[str]) -> Model:
        settings, remarks = self._checked.weights(pawn, also_set)
        warn(remarks)
        return self.with_params(**dict(settings))

    def equip(self, *items: ItemLike) -> Model:
        """The same model, wearing `items` too. Each is an `Item`, a built-in one's name, or the path of a file.

        >>> load("mists-arms").equip("gaze-of-the-twins", "second=gaze-of-the-twins").params["second_gaze_amount"]
        2868.0
        """
        file_name, text, params, listed, equipped = self._made_from
        return Model(file_name, text, params, listed, (*equipped, *map(as_equipment, items)))

    def solve(
        self,
        *,
        exact: bool = False,
        distribution: bool = False,
        tolerance: float | None = None,
        max_iterations: int | None = None,
        **options: Unpack[Options],
    ) -> Json:
        """The long run. `exact` adds it in fractions, and `distribution` the share of time in each state."""
        own = flags(exact=exact, distribution=distribution, tolerance=tolerance, max_iterations=max_iterations)
        return self._json("solve", own, options)

    def fight(
        self,
        length: Value,
        *,
        observed: Mapping[str, Value] | None = None,
        no_counts: bool = False,
        **options: Unpack[Options],
    ) -> Json:
        """One fight from the pull. `observed` has what was seen: a proc's count, a buff's uptime or a gain's total."""
        own = flags(length=length, observed=observed, no_counts=no_counts)
        return self._json("fight", own, options)

    def gaps(self, proc: str | None = None, **options: Unpack[Options]) -> Json:
        """The time between procs, and the wait for the first. `proc` is needed if there are several."""
        return self._json("gaps", flags(proc=proc), options)

    def until(
        self,
        goal: str | None = None,
        *,
        proc: str | None = None,
        count: int | None = None,
        within: int | None = None,
        budget: Mapping[str, Value] | None = None,
        **options: Unpack[Options],
    ) -> Json:
        """The way from the pull until the expression `goal` holds, or until `proc` has fired `count` times.

        `budget` is the most of some gains, such as `{"gold": 4000}`, for the chance of getting there with no more.
        """
        return self._json("until", flags(goal=goal, proc=proc, count=count, within=within, budget=budget), options)

    def after(self, steps: int, **common: Unpack[Common]) -> Json:
        """The stacks and the stats just after so many instants, of which the first is the pull.

        >>> round(load("simple").after(2)["buffs"]["buff"]["stack_distribution"][1], 12)
        0.19
        """
        return self._json("after", flags(steps=steps), common)

    def best(self, metric: str, *, lowest: bool = False, **options: Unpack[FramedCommon]) -> Json:
        """The play of the model's choices that makes `metric` highest, or `lowest`. It is exact, or refused.

        >>> load("star-force").best("until.gains.mesos.total", lowest=True, goal="star == 22")["rules"]
        {'safeguard': 'star == 17'}
        """
        return self._framed("best", flags(metric=metric, lowest=lowest), options)

    def sweep(
        self,
        vary: Vary = (),
        metric: str | Iterable[str] = (),
        *,
        rows: Table | None = None,
        sheet: str | None = None,
        **options: Unpack[FramedOptions],
    ) -> Sweep:
        """Metrics over a grid of params. A point that fails gives a warning, and has None for each.

        `rows` is a sheet of params, as a file or a pandas frame. A column that names a param sets it for each row.

        >>> load("simple").sweep({"p": [0.1, 0.5]}, "buffs.buff.uptime").to_pandas()
             p  buffs.buff.uptime
        0  0.1            0.40951
        1  0.5            0.96875
        """
        with path_of_rows(rows) as path:
            own = flags(vary=axes(vary), metric=several(metric), rows=path, sheet=sheet)
            return Sweep(self._framed("sweep", own, options))

    def rank(
        self,
        *items: ItemLike,
        tag: str | Iterable[str] = (),
        take: int | None = None,
        levels: str | float | Iterable[float] | None = None,
        metric: str | None = None,
        lowest: bool = False,
        **options: Unpack[FramedOptions],
    ) -> Json:
        """What each of `items`, or else each built-in item with every `tag`, is worth to this model; the best first.

        Each row wears `take` different items. The `length` may be a range, such as "4m..6m". An item's name may end in
        a level, such as "@541"; and `levels` ranks "all" the versions of each, or those at some levels.

        >>> load("mists-arms").rank(tag=["mists", "trinket"], length="4m..6m")["rows"][0]["items"]
        ['thoks-tail-tip']
        """
        frame, shared = _frame_apart(options)
        wanted = ",".join(map(str, levels)) if isinstance(levels, Iterable) and not isinstance(levels, str) else levels
        own = flags(tag=several(tag), take=take, levels=wanted, metric=metric, lowest=lowest) + frame
        (wearer,), shared = self._changed("rank", shared)
        named = as_candidates(items)
        ask = partial(_engine.ask_rank, wearer._checked, named, own, _engine_flags(shared))
        answer: Json = json.loads(answers(ask, ["json"], shared.get("format"), shared.get("output"))[0])
        return answer

    def versus(
        self,
        *others: Model | str | PathLike[str],
        metric: str,
        lowest: bool = False,
        vary: Vary = (),
        **options: Unpack[FramedOptions],
    ) -> Json:
        """Which is best by `metric`: this model, which is number 0, or one of the `others`. One param may `vary`."""
        rivals = [other if isinstance(other, Model) else load(other) for other in others]
        return self._framed("versus", flags(metric=metric, lowest=lowest, vary=axes(vary)), options, rivals)

    def fit(
        self,
        vary: str | Mapping[str, tuple[Value, Value]],
        target: str | Mapping[str, Value] | None = None,
        *,
        observed: Mapping[str, int] | None = None,
        steps: int | None = None,
        fights: int | None = None,
        confidence: Value | None = None,
        rows: Table | None = None,
        sheet: str | None = None,
        **options: Unpack[FramedOptions],
    ) -> Json:
        """The results at the value of a param, between two ends, at which a metric meets its target.

        With a count of a proc `observed` in place of a target, in some `fights` of a `length` or of so many `steps`,
        it is the value that the count points to, with its interval. With `rows`, as for `sweep`, there is a value for each.

        >>> round(load("simple").fit({"p": (0, 1)}, {"buffs.buff.uptime": 0.96875})["fit"]["value"], 9)
        0.5
        >>> round(load("simple").fit({"p": (0.01, 1)}, {"until.steps.mean": 40}, proc="proc")["fit"]["value"], 9)
        0.025
        >>> rate = load("simple").fit({"p": (0, 1)}, observed={"proc": 5}, steps=20)["fit"]
        >>> [round(end, 4) for end in rate["interval"]]
        [0.0866, 0.491]
        """
        own = flags(
            vary=_ends(vary), target=target, observed=observed, steps=steps, fights=fights, confidence=confidence
        )
        with path_of_rows(rows) as path:
            answer = self._framed("fit", own + flags(rows=path, sheet=sheet), options)
        return answer if rows is None else Sweep(answer)

    def sensitivity(
        self,
        metric: str,
        **options: Unpack[FramedOptions],
    ) -> Json:
        """The derivative of `metric` by every param: stat weights."""
        return self._framed("sensitivity", flags(metric=metric), options)

    def mixing(self, steps: int | None = None, **common: Unpack[Common]) -> Json:
        """How fast the chain forgets its start."""
        return self._json("mixing", flags(steps=steps), common)

    def compare(self, **common: Unpack[Common]) -> Json:
        """Every method side by side. If they disagree there is a warning, and `agree` is False."""
        return self._json("compare", [], common)

    def simulate(self, seconds: float | None = None, *, seed: int | None = None, **common: Unpack[Common]) -> Json:
        """The long run by plain Monte Carlo, with standard errors."""
        return self._json("simulate", flags(seconds=seconds, seed=seed), common)

    def check(self, **common: Unpack[Common]) -> Json:
        """Builds the chain, which finds every error in it, and says how large it is."""
        return self._json("check", [], common)

    def formula(
        self,
        format: Literal["text", "latex", "sympy", "json", "xlsx"] | None = None,
        *,
        metric: str | None = None,
        vary: Ranges = (),
        **options: Unpack[FormulaOptions],
    ) -> Formula:
        """`metric` as a formula in the params: exact, or fitted over the one or two ranges in `vary`.

        Without a metric it is the closed form of the uptime and the mean stacks. It is text, and its `expr` is for SymPy.

        >>> load("simple").formula(metric="procs.proc.per_minute").expr
        20*p
        """
        frame, shared = _frame_apart(options)
        shown = format if format in ("latex", "sympy", "json") else "text"
        own = flags(metric=metric, vary=_ends(vary)) + frame
        text, code, about = self._texts("formula", own, {**shared, "format": format}, [shown, "sympy", "json"])
        return Formula._of(text, code, json.loads(about))

    def report(self, length: Value | None = None, **options: Unpack[Options]) -> str:
        """One self-contained HTML page about the model. A notebook shows it for a model that ends a cell."""
        return self._texts("report", flags(length=length), options, ["html"])[0]

    @overload
    def matrix(
        self,
        *,
        layout: Layout = None,
        power: int | None = None,
        symbolic: Literal[False] = False,
        **changes: Unpack[Changes],
    ) -> sparse.csc_array: ...

    @overload
    def matrix(self, *, layout: Layout = None, symbolic: Literal[True], **changes: Unpack[Changes]) -> sympy.Matrix: ...

    def matrix(
        self, *, layout: Layout = None, power: int | None = None, symbolic: bool = False, **changes: Unpack[Changes]
    ) -> sparse.csc_array | sympy.Matrix:
        """The transition matrix, or its `power`. Column j holds the moves out of state j, and sums to 1.

        A `symbolic` one is SymPy's, in terms of the params.
        """
        (model,), shared = self._changed("matrix", changes)
        own = flags(layout=layout, power=power, symbolic=symbolic)
        if symbolic:
            return symbolic_matrix(*_engine.symbolic_matrix_of(model._checked, own, flags(**shared)), model.params)
        states, (rows, columns, values) = _engine.matrix_of(model._checked, own, flags(**shared))
        places = (np.frombuffer(rows, dtype=np.int64), np.frombuffer(columns, dtype=np.int64))
        return sparse.csc_array((np.frombuffer(values, dtype=np.float64), places), shape=(states, states))

    def states(self, *, layout: Layout = None, max_states: int | None = None) -> Json:
        """The states of `matrix`: their `labels` in words, and which is the `start`."""
        start, labels = _engine.states_of(self._checked, flags(layout=layout), flags(max_states=max_states))
        return {"start": start, "labels": labels}

    def _changed(
        self, command: str, shared: Mapping[str, Any], others: Iterable[Model] = ()
    ) -> tuple[list[Model], dict[str, Any]]:
        """This model and the `others` after `equip`, `weights`, `set` and `start`; and the other keywords."""
        for name in shared.keys() - Options.__annotations__.keys():
            if name in self.params:
                raise InvalidError(f"`{name}` is a param, not an option: write `with_params({name}=…).{command}(…)`")
        rest = dict(shared)
        worn, params = rest.pop("equip", ()), rest.pop("set", {})
        worn = [worn] if isinstance(worn, Item | str | PathLike) else list(worn)
        models = [model.equip(*worn) if worn else model for model in (self, *others)]
        if (pawn := rest.pop("weights", None)) is not None:
            models = [model._weighted(pawn, list(params)) for model in models]
        for name, value in params.items():
            # Of several models, a param is set in those that have it. If none has, the first says so.
            takers = [model for model in models if name in model.params] or models
            models = [model.with_params(**{name: value}) if model in takers else model for model in models]
        if start := rest.pop("start", None):
            models = [model._starting(start) for model in models]
        return models, rest

    def _starting(self, start: Mapping[str, Value]) -> Model:
        """For one question only, since no text says so."""
        if not isinstance(start, Mapping):
            raise InvalidError('a model\'s `start` has the stacks of some buffs, such as `{"level": 3}`')
        moved = copy.copy(self)
        moved._checked = self._checked.with_starts(assignments(start))
        return moved

    def _texts(
        self, command: str, own: list[str], shared: Mapping[str, Any], formats: list[str], others: Iterable[Model] = ()
    ) -> list[str]:
        models, shared = self._changed(command, shared, others)
        ask = partial(_engine.ask, command, [model._checked for model in models], own, _engine_flags(shared))
        return answers(ask, formats, shared.get("format"), shared.get("output"))

    def _json(self, command: str, own: list[str], shared: Mapping[str, Any], others: Iterable[Model] = ()) -> Json:
        answer: Json = json.loads(self._texts(command, own, shared, ["json"], others)[0])
        return answer

    def _framed(self, command: str, own: list[str], options: Mapping[str, Any], others: Iterable[Model] = ()) -> Json:
        frame, shared = _frame_apart(options)
        return self._json(command, own + frame, shared, others)

    def __repr__(self) -> str:
        return f"<procchain.Model {self.name!r} {self.params}>"

    def __reduce__(self) -> tuple[type[Model], tuple[Any, ...]]:
        return Model, self._made_from

    def _repr_html_(self) -> str:
        try:
            page = html.escape(self.report())
        except Error as fault:
            return f"<pre>{html.escape(repr(self))}\n{html.escape(str(fault))}</pre>"
        # A frame keeps the page's style sheet out of the notebook.
        return f'<iframe sandbox title="Report" style="width: 100%; height: 44rem; border: 0" srcdoc="{page}"></iframe>'
