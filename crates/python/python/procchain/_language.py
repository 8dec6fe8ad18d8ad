"""The model language as classes, each named as in a model file. The manual's page on the language says what each means.

Wherever a number goes, so does an expression in a string, such as "p + 0.01 * buff".
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto

from ._calls import Value
from ._ron import Positional


class Timing(Enum):
    """When a trigger fires."""

    Even = auto()
    Cast = auto()
    Random = auto()


Even = Timing.Even
Cast = Timing.Cast
Random = Timing.Random


class Refresh(Enum):
    """What an `Apply` does to a running timer."""

    Reset = auto()
    Keep = auto()
    Extend = auto()
    Pandemic = auto()


Reset = Refresh.Reset
Keep = Refresh.Keep
Extend = Refresh.Extend
Pandemic = Refresh.Pandemic


class Expiry(Enum):
    """How stacks time out."""

    Together = auto()
    OneAtATime = auto()
    Independent = auto()


Together = Expiry.Together
OneAtATime = Expiry.OneAtATime
Independent = Expiry.Independent


class BadLuck(Enum):
    """The protection of an `Rppm` roll against dry streaks."""

    Off = auto()
    Clock = auto()
    Accumulated = auto()


Off = BadLuck.Off
Clock = BadLuck.Clock
Accumulated = BadLuck.Accumulated


@dataclass(frozen=True)
class Chance(Positional):
    """The same chance on each attempt."""

    chance: Value


@dataclass(frozen=True)
class Ppm:
    """Procs per minute, by weapon speed."""

    rate: Value
    _: KW_ONLY
    weapon_speed: Value | None = None


@dataclass(frozen=True)
class Rppm:
    """Real procs per minute."""

    rate: Value
    bad_luck: BadLuck
    _: KW_ONLY
    max_gap: Value | None = None
    pull_gap: Value | None = None
    pull_since_proc: Value | None = None
    hold_pull_gap: bool | None = None


@dataclass(frozen=True)
class Pity:
    """A chance that rises with each miss."""

    _: KW_ONLY
    base: Value | None = None
    step: Value | None = None
    step_after: Value | None = None
    ceiling: Value | None = None
    certain_at: Value | None = None
    pull_misses: Value | None = None


@dataclass(frozen=True)
class Prd(Positional):
    """Pseudo-random, as in Dota 2, with this share of successes."""

    share: Value


@dataclass(frozen=True)
class Deck:
    """Drawn without replacement."""

    successes: Value
    cards: Value


Roll = Chance | Ppm | Rppm | Pity | Prd | Deck


@dataclass(frozen=True)
class Between(Positional):
    """Any count, amount or number of seconds in a range, with equal odds."""

    low: Value
    high: Value


Amount = Value | Between


@dataclass(frozen=True)
class Apply(Positional):
    """Starts a buff, or adds stacks."""

    buff: str
    stacks: Amount | None = None


@dataclass(frozen=True)
class ApplyFor(Positional):
    """Applies a buff for so many seconds."""

    buff: str
    seconds: Amount
    stacks: Amount | None = None


@dataclass(frozen=True)
class RefreshTimer(Positional):
    """The effect `Refresh`, which renews a running buff's timer. Here that name is the type of a buff's `refresh`."""

    buff: str

    def word(self) -> str:
        return "Refresh"


@dataclass(frozen=True)
class AddStacks(Positional):
    """Adds to a running buff's stacks, and leaves its timer."""

    buff: str
    stacks: Amount | None = None


@dataclass(frozen=True)
class Spend(Positional):
    """Takes stacks; by default one."""

    buff: str
    stacks: Amount | None = None


@dataclass(frozen=True)
class Clear(Positional):
    """Ends a buff."""

    buff: str


@dataclass(frozen=True)
class Prolong(Positional):
    """Adds seconds to a buff."""

    buff: str
    seconds: Amount


@dataclass(frozen=True)
class Shorten(Positional):
    """Takes seconds off a buff."""

    buff: str
    seconds: Amount


@dataclass(frozen=True)
class Ready(Positional):
    """Ends a cooldown, or takes seconds off it."""

    proc: str
    seconds: Amount | None = None


@dataclass(frozen=True)
class Gain(Positional):
    """Adds to a total, such as damage or gold."""

    gain: str
    amount: Amount


@dataclass(frozen=True)
class Fire(Positional):
    """An extra firing of a trigger."""

    trigger: str


@dataclass(frozen=True)
class Restart(Positional):
    """Starts a trigger's timer again."""

    trigger: str


@dataclass(frozen=True)
class If(Positional):
    """One effect if the condition holds, and else the other."""

    condition: Value
    then: Effect
    otherwise: Effect | None = None


@dataclass(frozen=True)
class OneOf(Positional):
    """One effect at random."""

    effects: Sequence[Effect]


@dataclass(frozen=True)
class Weighted(Positional):
    """One effect at unequal odds. Each choice is a weight and an effect."""

    choices: Sequence[tuple[Value, Effect]]


@dataclass(frozen=True)
class All(Positional):
    """Several effects in order."""

    effects: Sequence[Effect]


@dataclass(frozen=True)
class Repeat(Positional):
    """An effect several times over, each with draws of its own."""

    times: Value
    effect: Effect


Effect = (
    Apply
    | ApplyFor
    | RefreshTimer
    | AddStacks
    | Spend
    | Clear
    | Prolong
    | Shorten
    | Ready
    | Gain
    | Fire
    | Restart
    | If
    | OneOf
    | Weighted
    | All
    | Repeat
)


@dataclass(frozen=True)
class Trigger:
    """A swing or a cast, on its own timer."""

    name: str
    _: KW_ONLY
    every: Value | None = None
    timing: Timing | None = None
    during: str | None = None
    offset: Value | None = None
    weapon_speed: Value | None = None


@dataclass(frozen=True)
class Ramp:
    """Stacks that come or go by themselves."""

    every: Value
    by: Value


@dataclass(frozen=True)
class Buff:
    """A buff; or without a duration, a counter."""

    name: str
    _: KW_ONLY
    duration: Value | None = None
    max_stacks: Value | None = None
    per_apply: Value | None = None
    start: Value | None = None
    refresh: Refresh | None = None
    max_duration: Value | None = None
    expiry: Expiry | None = None
    ramp: Ramp | None = None
    on_max: Sequence[Effect] | None = None
    on_expire: Sequence[Effect] | None = None
    on_stack_expire: Sequence[Effect] | None = None


@dataclass(frozen=True)
class Choice:
    """Something that the player decides at each instant. Its `options` are "no" and "yes" unless they are given."""

    name: str
    _: KW_ONLY
    options: Sequence[str] | None = None
    allowed: Mapping[str, Value] | None = None
    rule: Value | None = None


@dataclass(frozen=True)
class Proc:
    """Something that may happen on an attempt."""

    name: str
    roll: Roll
    _: KW_ONLY
    every: Value | None = None
    offset: Value | None = None
    on: Sequence[str] | None = None
    attempt_chance: Value | None = None
    cooldown: Value | None = None
    pull_cooldown: Value | None = None
    on_proc: Sequence[Effect] | None = None
    on_miss: Sequence[Effect] | None = None
