//! The shape of a model file, as serde reads it. Values stay raw text, so each keeps its exact digits and its place.

mod ron_errors;
mod slips;
mod tokens;

use std::fmt;
use std::ops::Range;

use ron::extensions::Extensions;
use ron::value::RawValue;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::limits::{MAX_MODEL_BYTES, MAX_NESTING};
use crate::remedy;
use crate::remedy::Referral;
use crate::source::{Source, Span};
use tokens::{Token, TokenKind};

/// The newest version of the language that this release reads.
pub(crate) const FORMAT: u32 = 1;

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
    pub tick: Option<Raw<'a>>,
    #[serde(default)]
    pub triggers: Vec<Trigger<'a>>,
    #[serde(default)]
    pub stats: Entries<'a>,
    #[serde(default)]
    pub flows: Entries<'a>,
    #[serde(default)]
    pub buffs: Vec<Buff<'a>>,
    pub procs: Vec<Proc<'a>>,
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
}

/// What can stand for a count, an amount or seconds. It is read from their raw text.
#[derive(Deserialize)]
#[serde(bound(deserialize = "'de: 'a"))]
pub(crate) struct Between<'a>(pub Raw<'a>, pub Raw<'a>);

impl<'a> Model<'a> {
    /// The name in each `Gain`: first those of the buffs, and then those of the procs. Those of the flows come last.
    pub fn gains(&self) -> Vec<Raw<'a>> {
        let of_buffs = self
            .buffs
            .iter()
            .flat_map(|buff| buff.on_max.iter().chain(&buff.on_expire).chain(buff.on_stack_expire.iter().flatten()));
        let of_procs = self.procs.iter().flat_map(|proc| proc.on_proc.iter().chain(&proc.on_miss));
        of_buffs.chain(of_procs).flat_map(Effect::gains).chain(self.flows.0.iter().map(|flow| flow.0)).collect()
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
            Self::Weighted(choices) => choices.iter().flat_map(|choice| choice.1.gains()).collect(),
            _ => Vec::new(),
        }
    }
}

/// A map in the order written, with repeated keys kept so that they can be reported.
#[derive(Default)]
pub(crate) struct Entries<'a>(pub Vec<(Raw<'a>, Raw<'a>)>);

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

pub(crate) fn parse(source: &Source) -> Result<Model<'_>, Diagnostic> {
    let start = Span::new(source, 0..0);
    if source.text().len() > MAX_MODEL_BYTES {
        let message = format!("this file is past the limit of {} MiB for a model", MAX_MODEL_BYTES >> 20);
        return Err(error_at(&start, message).help("check that it is the right file"));
    }
    let tokens = tokens::split(source.text());
    if tokens.is_empty() {
        return Err(error_at(&start, "this file is empty: it holds no model")
            .help(remedy![Referral::Example, " shows a model to start from"]));
    }
    check_before_parsing(source, &tokens)?;
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME).without_recursion_limit();
    let model = options.from_str(source.text()).map_err(|error| {
        slips::find(source, &tokens).unwrap_or_else(|| ron_errors::explain(source, &tokens, &error))
    })?;
    refuse_empty_lists(source, &tokens)?;
    Ok(model)
}

/// Where the value of each param is written, quotes and all. Empty unless the text parses.
pub fn param_places(source: &Source) -> Vec<Range<usize>> {
    let params = parse(source).map(|model| model.params.0).unwrap_or_default();
    params.into_iter().map(|(_, value)| Span::of(source, value.trim().get_ron()).range).collect()
}

/// The first token of a model.
pub(crate) fn beginning(source: &Source) -> Span {
    tokens::split(source.text()).first().map_or_else(|| Span::new(source, 0..0), |token| Span::of(source, token.text))
}

/// A newer format is named before its unknown fields are, and nesting is bounded before anything recurses.
fn check_before_parsing(source: &Source, tokens: &[Token]) -> Result<(), Diagnostic> {
    for window in tokens.windows(3) {
        if let [key, colon, value] = window
            && (key.depth, key.text, colon.text) == (1, "format", ":")
            && let Ok(format) = value.text.trim_matches('"').parse::<f64>()
        {
            refuse_newer_format(format, &Span::of(source, value.text))?;
        }
    }
    match tokens.iter().find(|token| token.depth > MAX_NESTING) {
        None => Ok(()),
        Some(token) => {
            let message = format!("brackets are nested past the limit of {MAX_NESTING} levels");
            Err(error_at(&Span::of(source, token.text), message).help("check that each bracket is closed"))
        }
    }
}

pub(crate) fn refuse_newer_format(format: f64, span: &Span) -> Result<(), Diagnostic> {
    if format > f64::from(FORMAT) {
        let message = format!("this model has format {format}, which is newer than this procchain reads");
        return Err(error_at(span, message).help(format!("upgrade procchain: this release reads format {FORMAT}")));
    }
    Ok(())
}

/// Found among the tokens, since an empty list leaves no raw value to point at.
fn refuse_empty_lists(source: &Source, tokens: &[Token]) -> Result<(), Diagnostic> {
    for window in tokens.windows(4).filter(|window| window[0].kind == TokenKind::Word) {
        let (message, help) = match [0, 1, 2, 3].map(|index| window[index].text) {
            ["procs", ":", "[", "]"] => {
                ("a model needs at least one proc", "add one, such as `Proc(name: \"hit\", roll: Chance(0.1))`")
            }
            ["triggers", ":", "[", "]"] => (
                "`triggers` is empty",
                "add one, such as `Trigger(name: \"swing\", every: 2.6)`, or give a `tick` instead",
            ),
            ["on", ":", "[", "]"] => (
                "`on` is empty, so this proc is never due",
                "name a trigger, or leave `on` out for all that have no `during`",
            ),
            ["Weighted", "(", "[", "]"] => (
                "`Weighted` is empty: it needs at least one effect",
                "for an effect that does nothing, write `All([])`",
            ),
            ["OneOf", "(", "[", "]"] => {
                ("`OneOf` is empty: it needs at least one effect", "for an effect that does nothing, write `All([])`")
            }
            _ => continue,
        };
        return Err(
            error_at(&Span::of(source, window[0].text).to(&Span::of(source, window[3].text)), message).help(help)
        );
    }
    Ok(())
}
