//! The shape of a model file, as serde reads it. Values stay raw text, so each keeps its exact digits and its place.

use std::fmt;

use ron::value::RawValue;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};

/// A number, a string or a bare word, as written.
pub(crate) type Raw<'a> = &'a RawValue;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Model<'a> {
    pub format: Option<Raw<'a>>,
    pub name: Option<Raw<'a>>,
    pub about: Option<Raw<'a>>,
    #[serde(default)]
    pub params: Entries<'a>,
    #[serde(default)]
    pub labels: Entries<'a>,
    #[serde(default)]
    pub workings: Vec<Raw<'a>>,
    pub tick: Option<Raw<'a>>,
    #[serde(default)]
    pub triggers: Vec<Trigger<'a>>,
    #[serde(default)]
    pub stats: Entries<'a>,
    #[serde(default)]
    pub flows: Entries<'a>,
    #[serde(default)]
    pub buffs: Vec<Buff<'a>>,
    #[serde(default)]
    pub choices: Vec<Choice<'a>>,
    /// It needs one at least, which may be an item's.
    #[serde(default)]
    pub procs: Vec<Proc<'a>>,
    #[serde(default)]
    pub items: Vec<Item<'a>>,
    pub margin: Option<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Item<'a> {
    pub name: Option<Raw<'a>>,
    pub from: Option<Raw<'a>>,
    pub prefix: Option<Raw<'a>>,
    #[serde(default)]
    pub on: Vec<Raw<'a>>,
    #[serde(default)]
    pub params: Entries<'a>,
    #[serde(default)]
    pub adds: Entries<'a>,
    #[serde(default)]
    pub multiplies: Entries<'a>,
    #[serde(default)]
    pub optional: Vec<Raw<'a>>,
    #[serde(default)]
    pub buffs: Vec<Buff<'a>>,
    #[serde(default)]
    pub procs: Vec<Proc<'a>>,
    #[serde(default)]
    pub choices: Vec<Choice<'a>>,
    #[serde(default)]
    pub triggers: Vec<Trigger<'a>>,
    #[serde(default)]
    pub stats: Entries<'a>,
    #[serde(default)]
    pub flows: Entries<'a>,
    pub about: Option<Raw<'a>>,
    #[serde(default)]
    pub tags: Vec<Raw<'a>>,
    pub level: Option<Raw<'a>>,
    #[serde(default)]
    pub versions: Vec<Raw<'a>>,
    pub margin: Option<Raw<'a>>,
    pub format: Option<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Trigger<'a> {
    pub name: Raw<'a>,
    pub every: Option<Raw<'a>>,
    pub timing: Option<Raw<'a>>,
    pub during: Option<Raw<'a>>,
    pub offset: Option<Raw<'a>>,
    pub weapon_speed: Option<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Buff<'a> {
    pub name: Raw<'a>,
    pub duration: Option<Raw<'a>>,
    pub max_stacks: Option<Raw<'a>>,
    pub per_apply: Option<Raw<'a>>,
    pub start: Option<Raw<'a>>,
    pub refresh: Option<Raw<'a>>,
    pub max_duration: Option<Raw<'a>>,
    pub expiry: Option<Raw<'a>>,
    pub ramp: Option<Ramp<'a>>,
    #[serde(default)]
    pub on_max: Vec<Effect<'a>>,
    #[serde(default)]
    pub on_expire: Vec<Effect<'a>>,
    pub on_stack_expire: Option<Vec<Effect<'a>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Ramp<'a> {
    pub every: Raw<'a>,
    pub by: Raw<'a>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Choice<'a> {
    pub name: Raw<'a>,
    pub options: Option<Vec<Raw<'a>>>,
    #[serde(default)]
    pub allowed: Entries<'a>,
    pub rule: Option<Raw<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) struct Proc<'a> {
    pub name: Raw<'a>,
    pub roll: Roll<'a>,
    pub every: Option<Raw<'a>>,
    pub offset: Option<Raw<'a>>,
    #[serde(default)]
    pub on: Vec<Raw<'a>>,
    pub attempt_chance: Option<Raw<'a>>,
    pub cooldown: Option<Raw<'a>>,
    pub pull_cooldown: Option<Raw<'a>>,
    #[serde(default)]
    pub on_proc: Vec<Effect<'a>>,
    #[serde(default)]
    pub on_miss: Vec<Effect<'a>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
pub(crate) enum Roll<'a> {
    Chance(Raw<'a>),
    Ppm {
        rate: Raw<'a>,
        weapon_speed: Option<Raw<'a>>,
    },
    Rppm {
        rate: Raw<'a>,
        bad_luck: Raw<'a>,
        max_gap: Option<Raw<'a>>,
        pull_gap: Option<Raw<'a>>,
        pull_since_proc: Option<Raw<'a>>,
        hold_pull_gap: Option<Raw<'a>>,
    },
    Pity {
        base: Option<Raw<'a>>,
        step: Option<Raw<'a>>,
        step_after: Option<Raw<'a>>,
        ceiling: Option<Raw<'a>>,
        certain_at: Option<Raw<'a>>,
        pull_misses: Option<Raw<'a>>,
    },
    Prd(Raw<'a>),
    Deck {
        successes: Raw<'a>,
        cards: Raw<'a>,
    },
}

#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
pub(crate) enum Effect<'a> {
    Apply(Raw<'a>, #[serde(default)] Option<Raw<'a>>),
    ApplyFor(Raw<'a>, Raw<'a>, #[serde(default)] Option<Raw<'a>>),
    Refresh(Raw<'a>),
    AddStacks(Raw<'a>, #[serde(default)] Option<Raw<'a>>),
    Spend(Raw<'a>, #[serde(default)] Option<Raw<'a>>),
    Clear(Raw<'a>),
    Prolong(Raw<'a>, Raw<'a>),
    Shorten(Raw<'a>, Raw<'a>),
    Ready(Raw<'a>, #[serde(default)] Option<Raw<'a>>),
    Gain(Raw<'a>, Raw<'a>),
    If(Raw<'a>, Box<Effect<'a>>, #[serde(default)] Option<Box<Effect<'a>>>),
    OneOf(Vec<Effect<'a>>),
    Weighted(Vec<(Raw<'a>, Effect<'a>)>),
    Fire(Raw<'a>),
    Restart(Raw<'a>),
    All(Vec<Effect<'a>>),
    Repeat(Raw<'a>, Box<Effect<'a>>),
}

/// What can stand for a count, an amount or seconds. It is read from their raw text.
#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
pub(crate) struct Between<'a>(pub Raw<'a>, pub Raw<'a>);

/// The lists that a model and an item both have.
#[derive(Clone, Copy)]
pub(crate) struct Definitions<'a> {
    pub params: &'a Entries<'a>,
    pub stats: &'a Entries<'a>,
    pub flows: &'a Entries<'a>,
    pub triggers: &'a [Trigger<'a>],
    pub buffs: &'a [Buff<'a>],
    pub choices: &'a [Choice<'a>],
    pub procs: &'a [Proc<'a>],
}

impl Model<'_> {
    pub fn definitions(&self) -> Definitions<'_> {
        let Self { params, stats, flows, triggers, buffs, choices, procs, .. } = self;
        Definitions { params, stats, flows, triggers, buffs, choices, procs }
    }
}

impl Item<'_> {
    pub fn definitions(&self) -> Definitions<'_> {
        let Self { params, stats, flows, triggers, buffs, choices, procs, .. } = self;
        Definitions { params, stats, flows, triggers, buffs, choices, procs }
    }
}

impl<'a> Definitions<'a> {
    /// Each name of a gain: in the buffs, in the procs, and in the flows.
    pub fn gains(&self) -> [Vec<Raw<'a>>; 3] {
        let of_buffs = self
            .buffs
            .iter()
            .flat_map(|buff| buff.on_max.iter().chain(&buff.on_expire).chain(buff.on_stack_expire.iter().flatten()));
        let of_procs = self.procs.iter().flat_map(|proc| proc.on_proc.iter().chain(&proc.on_miss));
        [
            of_buffs.flat_map(Effect::gains).collect(),
            of_procs.flat_map(Effect::gains).collect(),
            self.flows.names().collect(),
        ]
    }
}

impl<'a> Effect<'a> {
    fn gains(&self) -> Vec<Raw<'a>> {
        match self {
            Self::Gain(name, _) => vec![name],
            Self::If(_, then, otherwise) => {
                [then].into_iter().chain(otherwise).flat_map(|effect| effect.gains()).collect()
            }
            Self::OneOf(effects) | Self::All(effects) => effects.iter().flat_map(Self::gains).collect(),
            Self::Repeat(_, effect) => effect.gains(),
            Self::Weighted(choices) => choices.iter().flat_map(|choice| choice.1.gains()).collect(),
            _ => Vec::new(),
        }
    }
}

/// A map in the order written, with repeated keys kept so that they can be reported.
#[derive(Default)]
pub(crate) struct Entries<'a>(pub Vec<(Raw<'a>, Raw<'a>)>);

impl<'a> Entries<'a> {
    pub fn names(&self) -> impl Iterator<Item = Raw<'a>> {
        self.0.iter().map(|entry| entry.0)
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Entries<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries::default())
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Entries<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from names to values")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
