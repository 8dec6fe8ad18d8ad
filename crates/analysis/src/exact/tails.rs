//! How surprising one fight was.

use procchain_builder::internal::{ExtraMemory, GainChain, Ranges};
use procchain_model::Model;
use procchain_model::internal::{Explain, error, nearest, rules_of, short};
use procchain_simulator::internal::error_of_chance;
use procchain_solver::internal::{Depth, accurate_sum};
use serde::Serialize;

use super::fight::{Counter, last_share, length_in_ticks};
use crate::common::error::{Error, position_of};
use crate::common::lattice::is_at_most;
use crate::common::options::Options;
use crate::results::averages::Results;

/// Below this, a chance from the likely paths alone has lost digits.
const SHALLOW: f64 = 1e-6;

/// Below this it is only known to be small.
const UNRESOLVED: f64 = 1e-12;

/// How surprising a count of procs is.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Observed {
    /// The name of the proc.
    pub proc: String,
    /// The count that was seen.
    pub count: usize,
    /// The chance of that many or fewer. Below about 1e-15 it may be given as 0:
    /// [`Analysis::luck`](crate::Analysis::luck) follows it further.
    pub at_most: f64,
    /// The chance of that many or more. It too may be given as 0 below about 1e-15.
    pub at_least: f64,
    /// For an estimate, the standard error of the smaller of the two. If that is 0, it is a bound at 95% confidence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<f64>,
}

impl Results {
    /// How surprising it is to see `count` of `proc` in this fight.
    ///
    /// # Errors
    /// If there is no such proc, or these are not the results of a [`fight`](crate::Analysis::fight).
    pub fn observed(&self, proc: &str, count: usize) -> Result<Observed, Error> {
        let index = position_of("proc", proc, self.averages.procs.keys().map(String::as_str))?;
        let chances = self.averages.procs[index]
            .count_distribution
            .as_ref()
            .ok_or_else(|| error("only a fight has counts of procs"))?;
        let at_most = accurate_sum(chances.iter().take(count.saturating_add(1)).copied()).min(1.0);
        let at_least = accurate_sum(chances.iter().skip(count).copied()).min(1.0);
        let tail = at_most.min(at_least);
        let standard_error = self.estimate.as_ref().map(|estimate| error_of_chance(tail, estimate.runs as f64));
        Ok(Observed { proc: proc.to_owned(), count, at_most, at_least, standard_error })
    }
}

/// What was seen in a fight.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Seen {
    /// A number of procs.
    #[non_exhaustive]
    Count {
        /// The name of the proc.
        proc: String,
        /// How many.
        count: usize,
    },
    /// An uptime.
    #[non_exhaustive]
    Uptime {
        /// The name of the buff.
        buff: String,
        /// From 0 to 1.
        uptime: f64,
    },
    /// The total of a gain.
    #[non_exhaustive]
    Total {
        /// The name of the gain.
        gain: String,
        /// How much.
        total: f64,
    },
}

impl Seen {
    /// A count if `name` is a proc of `model`, an uptime if it is a buff, and a total if it is a gain.
    ///
    /// # Errors
    /// If it is none of those, or `value` is no such figure.
    pub fn new(model: &Model, name: &str, value: f64) -> Result<Self, Error> {
        if model.gain_names().any(|gain| gain == name) && value.is_finite() {
            return Ok(Self::Total { gain: name.to_owned(), total: value });
        }
        let is_proc = position_of("proc", name, model.proc_names());
        let refusal =
            |rule: &str, help: String| Err(error(format!("{rule}, but this is {}", short(value))).help(help).into());
        match (model.buff_names().any(|buff| buff == name), is_proc) {
            (true, _) if (0.0..=1.0).contains(&value) => Ok(Self::Uptime { buff: name.to_owned(), uptime: value }),
            (true, _) => refusal(
                &format!("`{name}` is a buff, whose uptime lies between 0 and 1"),
                format!("write a share, as in `{name}=7%`, or name a proc to give a count"),
            ),
            (_, Ok(_)) if value >= 0.0 && value.fract() == 0.0 => {
                Ok(Self::Count { proc: name.to_owned(), count: value as usize })
            }
            (_, Ok(_)) => refusal(
                &format!("`{name}` is a proc, whose count is a whole number from 0"),
                "name a buff to give an uptime".to_owned(),
            ),
            (_, Err(_)) if let Some(gain) = misspelt_gain(model, name) => {
                Err(error(format!("there is no gain `{name}`")).help(format!("did you mean `{gain}`?")).into())
            }
            (_, Err(unknown)) => {
                Err(unknown.note("a buff's name takes an uptime, as in `gaze=7%`, and a gain's takes a total"))
            }
        }
    }
}

/// The gain that is nearer to `name` than any proc is.
fn misspelt_gain<'a>(model: &'a Model, name: &str) -> Option<&'a str> {
    let known: Vec<&str> = model.proc_names().chain(model.gain_names()).collect();
    nearest(name, &known).copied().filter(|&meant| model.gain_names().any(|gain| gain == meant))
}

/// Both tails of what was seen.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Luck {
    /// What was seen.
    #[serde(flatten)]
    pub seen: Seen,
    /// The chance of that or less.
    pub at_most: f64,
    /// The chance of that or more.
    pub at_least: f64,
    /// Whether the model has no way at all to give that count, or an uptime or a total that far out. An estimate never
    /// says so.
    pub impossible: bool,
    /// If the smaller tail could not be followed to its end: a chance that it is below.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub below: Option<f64>,
    /// For an estimate, the standard error of the smaller tail. If that is 0, it is a bound at 95% confidence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<f64>,
}

/// Both tails of `seen`, in the fight that has the results `fight`. The likely paths are tried first, and all only for
/// a far tail.
pub(crate) fn luck(model: &Model, fight: &Results, seen: Seen, options: &Options) -> Result<Luck, Error> {
    let length = fight.length.ok_or_else(|| error("only a fight can be lucky"))?;
    let ticks = length_in_ticks(length, rules_of(model))?;
    let mut options = options.clone();
    let (index, value) = match &seen {
        Seen::Count { proc, count } => (position_of("proc", proc, model.proc_names())?, *count as f64),
        Seen::Uptime { buff, uptime } => (position_of("buff", buff, model.buff_names())?, *uptime),
        Seen::Total { gain, total } => (position_of("gain", gain, model.gain_names())?, *total),
    };
    let luck = |[at_most, at_least]: [f64; 2]| Luck {
        seen: seen.clone(),
        at_most,
        at_least,
        impossible: false,
        below: None,
        standard_error: None,
    };
    let is_count = matches!(seen, Seen::Count { .. });
    let counter = |whole_streaks: bool, options: &Options| match seen {
        Seen::Count { .. } => Counter::of_proc(model, index, ticks, whole_streaks, options).map(Some),
        Seen::Uptime { .. } => Counter::of_buff(model, index, ticks, whole_streaks, options),
        Seen::Total { .. } => {
            let extra = ExtraMemory { whole_streaks, ..ExtraMemory::default() };
            let chain = GainChain::build(model, index, Ranges::Drawn, last_share(ticks), extra, &options.builder)?;
            Ok(Counter::of_gain(chain, ticks))
        }
    };
    let sampled = if let Seen::Total { .. } = seen { &fight.gain_totals } else { &fight.uptimes };
    let likely = match (&seen, sampled.get(index)) {
        (Seen::Count { proc, count }, _) if let Ok(observed) = fight.observed(proc, *count) => {
            let listed =
                fight.averages.procs[index].count_distribution.as_ref().and_then(|chances| chances.get(*count));
            if observed.standard_error.is_some() {
                return Ok(Luck {
                    standard_error: observed.standard_error,
                    ..luck([observed.at_most, observed.at_least])
                });
            }
            [observed.at_most, observed.at_least, listed.copied().unwrap_or(0.0)]
        }
        (Seen::Uptime { .. } | Seen::Total { .. }, Some(sample)) => {
            let tails =
                [sample.chance(|other| is_at_most(other, value)), sample.chance(|other| is_at_most(value, other))];
            let standard_error = Some(tails[usize::from(tails[1].value < tails[0].value)].error);
            return Ok(Luck { standard_error, ..luck(tails.map(|tail| tail.value)) });
        }
        _ => counter(false, &options)?
            .and_then(|counter| tails(&counter, value, Depth::Likely, &options))
            .ok_or_else(too_long)?,
    };
    let deciding = |[at_most, at_least, exactly]: [f64; 3]| if is_count { exactly } else { at_most.min(at_least) };
    let likely_luck = luck([likely[0], likely[1]]);
    let smaller = likely[0].min(likely[1]);
    if smaller > SHALLOW && deciding(likely) > 0.0 {
        return Ok(likely_luck);
    }
    options.builder.skips_advice = true;
    let counter = counter(true, &options).ok().flatten();
    let deep = |depth| tails(counter.as_ref()?, value, depth, &options);
    let Some(whole) = deep(Depth::Whole) else {
        return Ok(Luck { below: (smaller < UNRESOLVED).then_some(UNRESOLVED), ..likely_luck });
    };
    let possible = if deciding(whole) > 0.0 { None } else { deep(Depth::Possible) };
    let is_underflow = |side: usize| whole[side] < 1e-270 && possible.is_none_or(|possible| possible[side] > 0.0);
    Ok(Luck {
        impossible: possible.is_some_and(|possible| deciding(possible) == 0.0),
        below: (is_underflow(0) || is_underflow(1)).then_some(1e-270),
        ..luck([whole[0], whole[1]])
    })
}

/// The chances of at most, at least and exactly `value`.
fn tails(counter: &Counter, value: f64, depth: Depth, options: &Options) -> Option<[f64; 3]> {
    let total = (value - counter.origin) * counter.unit;
    let is_whole = (total - total.round()).abs() <= 1e-9 * value.abs().max(1.0) * counter.unit;
    if total.round() < 0.0 || total < 0.0 && !is_whole {
        return Some([0.0, 1.0, 0.0]);
    }
    let highest = if is_whole { total.round() } else { total.floor() } as usize;
    let found = counter.distribution(depth, highest, options)?;
    let exactly = found.chances.get(highest).copied().filter(|_| is_whole).unwrap_or(0.0);
    Some([found.chances.iter().sum::<f64>(), found.beyond + exactly, exactly].map(|chance| chance.min(1.0)))
}

fn too_long() -> Error {
    let report = error(
        "the exact distribution of this figure is past the limit on work, or its times or amounts have no common unit",
    );
    Error::TooLarge(report)
}
