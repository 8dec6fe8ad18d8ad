//! Which candidates fit the wearer, and what their rows cannot show.

use procchain_model::internal::{Explain, Setting, error, is_misfit, rules_of, worn_items};
use procchain_model::{Diagnostic, Item, Model, remedy};

use super::shortlist::Shortlist;
use crate::common::error::Error;
use crate::results::figure::{Metric, Owner};

/// The tag of an item whose main effect is not in its text.
const INCOMPLETE: &str = "incomplete";

/// A reason why an item may be worth more in the game than its row says.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Caveat {
    /// It has the tag `incomplete`: its main effect is left out.
    MainEffectLeftOut,
    /// It changes this stat, which nothing of the wearer's reads.
    IgnoredStat(String),
    /// It adds to this gain, which the metric is not about.
    IgnoredGain(String),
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

/// What comes of trying each candidate on alone.
pub(super) struct Fitting {
    pub metric: Metric,
    /// The indices of those that fit.
    pub fitting: Vec<usize>,
    pub left_out: Vec<LeftOut>,
    /// For each candidate.
    pub caveats: Vec<Vec<Caveat>>,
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
                Err(fault) => return Err(fault.into()),
            }
        }
        let metric = metric(wearer, dressed.iter().map(|(_, model)| model), shortlist)?;
        let mut all_caveats = vec![Vec::new(); shortlist.candidates.len()];
        let mut warnings = Vec::new();
        for (index, model) in &dressed {
            let own = caveats(&shortlist.candidates[*index].item, model, &metric);
            let label = shortlist.in_words(&[*index]);
            let is_new = |message: &&str| wearer.warnings().iter().all(|old| old.message() != *message);
            let about_text = model.warnings().iter().map(Diagnostic::message).filter(is_new);
            warnings.extend(about_text.map(|message| format!("with {label}, {message}")));
            warnings.extend(own.iter().filter_map(|caveat| match caveat {
                Caveat::IgnoredGain(gain) => {
                    Some(format!("{label} adds to the gain `{gain}`, which `{metric}` ignores"))
                }
                Caveat::MainEffectLeftOut | Caveat::IgnoredStat(_) => None,
            }));
            all_caveats[*index] = own;
        }
        let fitting = dressed.iter().map(|(index, _)| *index).collect();
        Ok(Self { metric, fitting, left_out, caveats: all_caveats, warnings })
    }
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
                .help("or start from a built-in wearer, such as `mists-strength`")
                .into(),
        })
    })
}

/// Those of `item`, which is the last that `model` wears.
fn caveats(item: &Item, model: &Model, metric: &Metric) -> Vec<Caveat> {
    let rules = rules_of(model);
    let is_in_use = rules.stats_in_use(rules.stats.iter().position(|stat| stat.name == metric.owner));
    let mut caveats = Vec::from_iter(item.tags().any(|tag| tag == INCOMPLETE).then_some(Caveat::MainEffectLeftOut));
    if let Some(worn) = worn_items(model).last() {
        let stats = worn.stats.iter().filter(|&&stat| !is_in_use[stat]);
        caveats.extend(stats.map(|&stat| Caveat::IgnoredStat(rules.stats[stat].name.clone())));
        let gains = worn.gains.iter().map(|&gain| &rules.gains[gain]).filter(|&gain| *gain != metric.owner);
        caveats.extend(gains.cloned().map(Caveat::IgnoredGain));
    }
    caveats
}
