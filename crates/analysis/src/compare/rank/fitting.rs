//! Which candidates fit the wearer, and what their rows cannot show.

use itertools::Itertools;
use procchain_model::internal::{
    Explain, Finish, Kind, Setting, error, is_misfit, list, margins_of, rules_of, short, worn_items,
};
use procchain_model::{Diagnostic, Item, Model, remedy};

use super::shortlist::Shortlist;
use crate::common::error::Error;
use crate::common::frame::Frame;
use crate::results::figure::{Metric, Owner, Topic, Unit};

/// The tag of an item whose main effect is not in its text.
const INCOMPLETE: &str = "incomplete";

/// That of one with some lesser effect left out.
const SIMPLIFIED: &str = "simplified";

/// That of one whose main effect does nothing against one target.
const CLEAVE: &str = "cleave";

/// How far past its versions an item's level may lie, as a share. Upgrades add under half of this.
const NEAR_A_VERSION: f64 = 0.08;

/// What a reader must know of a row, beside its worth.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Caveat {
    /// It has the tag `incomplete`: its main effect is left out.
    MainEffectLeftOut,
    /// It has the tag `simplified`: a lesser effect is left out.
    PartLeftOut,
    /// The wearer already has it, so this is the worth of one more.
    SecondCopy,
    /// It changes this stat, which nothing of the wearer's reads.
    IgnoredStat(String),
    /// It adds to this gain, which the metric is not about.
    IgnoredGain(String),
    /// It would change this `optional` stat, which the wearer lacks.
    MissingStat(String),
    /// It has the tag `cleave`: its main effect needs more than one target.
    NeedsMoreTargets,
}

/// A candidate that does not fit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its index.
    pub candidate: usize,
    /// What the wearer lacks.
    pub reason: Diagnostic,
}

/// What one candidate brings to each row that it is in.
#[derive(Clone, Default)]
pub(super) struct Traits {
    pub level: Option<f64>,
    /// What it adds to the wearer's margin.
    pub margin: f64,
    pub caveats: Vec<Caveat>,
}

/// What comes of trying each candidate on alone.
pub(super) struct Fitting {
    pub metric: Metric,
    /// The indices of those that fit.
    pub fitting: Vec<usize>,
    pub left_out: Vec<LeftOut>,
    /// For each candidate.
    pub traits: Vec<Traits>,
    /// About the text of a candidate, or a gain of its that does not count.
    pub warnings: Vec<String>,
}

impl Fitting {
    pub fn new(wearer: &Model, shortlist: &Shortlist) -> Result<Self, Error> {
        let mut dressed = Vec::new();
        let mut left_out = Vec::new();
        for candidate in 0..shortlist.candidates.len() {
            match shortlist.dress(wearer, &[candidate]) {
                Ok(model) => dressed.push((candidate, model)),
                Err(reason) if is_misfit(&reason) => left_out.push(LeftOut { candidate, reason }),
                Err(fault) => return Err(fault.note(format!("with {}", shortlist.in_words(&[candidate]))).into()),
            }
        }
        let metric = metric(wearer, dressed.iter().map(|(_, model)| model), shortlist)?;
        let mut traits = vec![Traits::default(); shortlist.candidates.len()];
        let is_wait =
            matches!(metric.quantity.topic(), Topic::Until | Topic::Gaps) && metric.quantity.unit() != Unit::Share;
        let mut warnings = Vec::from_iter((is_wait && !shortlist.lowest).then(|| {
            format!("the highest `{metric}` comes first, though a shorter wait may be better: ask for the lowest if so")
        }));
        warnings.extend(missing_from_worn(wearer));
        for (index, model) in &dressed {
            let own = caveats(&shortlist.candidates[*index].item, model, &metric, &shortlist.frame)?;
            let label = shortlist.in_words(&[*index]);
            let is_new = |message: &&str| wearer.warnings().iter().all(|old| old.message() != *message);
            let about_text = model.warnings().iter().map(Diagnostic::message).filter(is_new);
            warnings.extend(about_text.map(|message| format!("with {label}, {message}")));
            warnings.extend(own.iter().filter_map(|caveat| match caveat {
                Caveat::IgnoredGain(gain) => {
                    Some(format!("{label} adds to the gain `{gain}`, which `{metric}` ignores"))
                }
                _ => None,
            }));
            let level = worn_items(model).last().and_then(|worn| worn.level);
            warnings.extend(level.and_then(|level| far_from_versions(&shortlist.candidates[*index].item, level)));
            traits[*index] =
                Traits { level, margin: margins_of(model).items.last().copied().unwrap_or(0.0), caveats: own };
        }
        let fitting = dressed.iter().map(|(index, _)| *index).collect();
        Ok(Self { metric, fitting, left_out, traits, warnings })
    }
}

/// A warning, if `level` is more likely a slip than an upgrade of `item`.
fn far_from_versions(item: &Item, level: f64) -> Option<String> {
    let (lowest, highest) = item.versions().iter().copied().minmax().into_option()?;
    let is_near = (lowest * (1.0 - NEAR_A_VERSION)..=highest * (1.0 + NEAR_A_VERSION)).contains(&level);
    (!is_near).then(|| format!("the level {} is far from any that {} has in the game", short(level), item.name()))
}

/// A warning for each item that is on in every row, and would change a stat that `wearer` lacks.
fn missing_from_worn(wearer: &Model) -> impl Iterator<Item = String> {
    worn_items(wearer).iter().filter(|worn| !worn.missing_stats.is_empty()).map(|worn| {
        let item = worn.name.as_deref().unwrap_or("an item");
        format!("what {item} does to {} is left out, as the wearer has no such stat", list(&worn.missing_stats))
    })
}

/// It may be about a gain that only some of the `dressed` models have.
fn metric<'a>(
    wearer: &Model,
    dressed: impl Iterator<Item = &'a Model>,
    shortlist: &Shortlist,
) -> Result<Metric, Error> {
    let parse = |model: &Model| Metric::parse(model, &shortlist.frame, shortlist.path(wearer));
    parse(wearer).or_else(|fault| {
        let mut of_rows = dressed.filter_map(|model| parse(model).ok());
        of_rows.find(|metric| metric.quantity.owner() == Owner::Gain).ok_or_else(|| match shortlist.metric {
            Some(_) => fault,
            None => error("this wearer has no gain or stat `damage` to rank by")
                .help(remedy!["say what to rank by with ", Setting::Metric])
                .help("or start from a built-in wearer, such as `mists-arms`")
                .into(),
        })
    })
}

/// Those of `item`, which is the last that `model` wears.
fn caveats(item: &Item, model: &Model, metric: &Metric, frame: &Frame) -> Result<Vec<Caveat>, Error> {
    let Some((worn, others)) = worn_items(model).split_last() else { return Ok(Vec::new()) };
    let rules = rules_of(model);
    let has_tag = |wanted: &str| item.tags().any(|tag| tag == wanted);
    let is_second = worn.name.is_some() && others.iter().any(|other| other.name == worn.name);
    let flagged = [
        (has_tag(INCOMPLETE), Caveat::MainEffectLeftOut),
        (has_tag(SIMPLIFIED), Caveat::PartLeftOut),
        (has_tag(CLEAVE), Caveat::NeedsMoreTargets),
        (is_second, Caveat::SecondCopy),
    ];
    let mut caveats = Vec::from_iter(flagged.into_iter().filter(|(holds, _)| *holds).map(|(_, caveat)| caveat));
    caveats.extend(worn.missing_stats.iter().cloned().map(Caveat::MissingStat));

    let goal = frame.goal.as_ref().map(|goal| goal.bind(model)).transpose()?;
    let mut wanted = Vec::from_iter(rules.stats.iter().position(|stat| stat.name == metric.owner));
    if let Some(Finish::Holds(condition)) = &goal {
        condition.walk(&mut |node| wanted.extend(if let Kind::Stat(stat) = node.kind { Some(stat) } else { None }));
    }
    let is_in_use = rules.stats_in_use(&wanted);
    let stats = worn.stats.iter().filter(|&&stat| !is_in_use[stat]);
    caveats.extend(stats.map(|&stat| Caveat::IgnoredStat(rules.stats[stat].name.clone())));

    let budgeted = |name: &String| frame.goal.iter().flat_map(|goal| &goal.budgets).any(|(gain, _)| gain == name);
    let counts = |gain: usize| {
        let name = &rules.gains[gain];
        *name == metric.owner || budgeted(name) || goal.as_ref().is_some_and(|goal| goal.gains().contains(gain))
    };
    caveats.extend(
        worn.gains.iter().filter(|&&gain| !counts(gain)).map(|&gain| Caveat::IgnoredGain(rules.gains[gain].clone())),
    );
    Ok(caveats)
}
