//! The metrics that a play of a model can be judged by, each as the solver's objective.

use procchain_builder::internal::ChoiceProcess;
use procchain_model::internal::{Event, Explain, Reads, Rules, Set, Setting, error, rules_of};
use procchain_model::{Model, remedy};
use procchain_solver::Objective;

use super::game::Stakes;
use super::timelines::{Held, Timelines};
use crate::common::error::{Error, position_of};
use crate::common::frame::Frame;
use crate::exact::fight::{last_share, length_in_ticks};
use crate::results::figure::{Metric, Quantity};

/// What a metric adds up.
#[derive(Clone, Copy)]
pub(super) enum Earned {
    /// So much for each step.
    Steps(f64),
    Procs(usize),
    Gain(usize),
    /// Something that holds between instants.
    Held(Held),
}

#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// That of the goal, or of the goal within the budgets.
    Chance,
    ChanceWithin(u64),
    /// A total on the way to the goal, with an `offset`.
    ToGoal {
        earned: Earned,
        offset: f64,
    },
    /// A total over a fight of so many `ticks`, or of one tick in the long run, times a `factor`.
    OverTime {
        earned: Earned,
        ticks: Option<f64>,
        factor: f64,
    },
}

impl Aim {
    /// `metric` exists within `frame`.
    pub fn of(model: &Model, metric: &Metric, frame: &Frame) -> Result<Self, Error> {
        let rules = rules_of(model);
        let owner = || position_of("name", &metric.owner, metric.quantity.owner().names(model).into_iter());
        let ticks = frame.length.map(|length| length_in_ticks(length, rules)).transpose()?;
        let to_goal = |earned| Self::ToGoal { earned, offset: 0.0 };
        let for_each =
            |earned, ticks_in_unit: f64| Self::OverTime { earned, ticks, factor: ticks_in_unit / ticks.unwrap_or(1.0) };
        let minute = 60.0 / rules.unit();
        Ok(match metric.quantity {
            Quantity::GoalChance | Quantity::GoalWithinBudget => Self::Chance,
            Quantity::GoalWithin => Self::ChanceWithin(frame.goal.as_ref().and_then(|goal| goal.within).unwrap_or(0)),
            Quantity::StepsMean => to_goal(Earned::Steps(1.0)),
            // The first step is at 0 s.
            Quantity::SecondsMean => Self::ToGoal { earned: Earned::Steps(rules.unit()), offset: -rules.unit() },
            Quantity::ProcsToGoal => to_goal(Earned::Procs(owner()?)),
            Quantity::GainToGoal => to_goal(Earned::Gain(owner()?)),
            Quantity::StatAverage => for_each(Earned::Held(Held::Stat(owner()?)), 1.0),
            Quantity::Uptime => for_each(Earned::Held(Held::Uptime(owner()?)), 1.0),
            Quantity::MeanStacks => for_each(Earned::Held(Held::Stacks(owner()?)), 1.0),
            Quantity::ProcsPerMinute => for_each(Earned::Procs(owner()?), minute),
            Quantity::GainPerMinute => for_each(Earned::Gain(owner()?), minute),
            Quantity::GainTotal => Self::OverTime { earned: Earned::Gain(owner()?), ticks, factor: 1.0 },
            _ => {
                return Err(unfit(
                    &metric.to_string(),
                    "a stat, an uptime, mean stacks, or a proc's or a gain's rate or total",
                ));
            }
        })
    }

    /// What its metric depends on, besides any goal.
    pub fn reads(self, rules: &Rules<f64>) -> Reads {
        let (Self::ToGoal { earned, .. } | Self::OverTime { earned, .. }) = self else { return Reads::default() };
        match earned {
            Earned::Steps(_) => Reads::default(),
            Earned::Procs(proc) => Reads::of_procs(Set::of(proc)),
            Earned::Gain(gain) | Earned::Held(Held::Flows(gain)) => rules.sources_of(gain),
            Earned::Held(Held::Uptime(buff) | Held::Stacks(buff)) => Reads::of_buffs(Set::of(buff)),
            Earned::Held(Held::Stat(stat)) => rules.reads(&rules.stats[stat].expr),
        }
    }

    pub fn stakes(self, found: &ChoiceProcess, metric: &Metric) -> Result<Stakes, Error> {
        let goals = vec![ChoiceProcess::GOAL];
        let objective = match self {
            Self::Chance => Objective::Chance { goals },
            Self::ChanceWithin(steps) => {
                Objective::ChanceWithin { goals, steps: steps.try_into().unwrap_or(usize::MAX) }
            }
            Self::ToGoal { earned, .. } => Objective::TotalUntil { goals, rewards: at_instants(found, earned, true) },
            Self::OverTime { earned, ticks, factor } => over_time(found, earned, ticks, factor)?,
        };
        let offset = if let Self::ToGoal { offset, .. } = self { offset } else { 0.0 };
        Ok(Stakes { objective, offset, path: metric.to_string(), label: metric.label(), unit: metric.quantity.unit() })
    }
}

/// The refusal of the metric at `path`, where those that are not about a goal are these `others`.
pub(super) fn unfit(path: &str, others: &str) -> Error {
    let report = error(format!("there is no best play for `{path}`"));
    if !path.contains("quantiles") {
        return report.help(format!("give a chance or a mean on the way to a goal; or {others}")).into();
    }
    let report = report.note("the play that is best for a quantile depends on where that quantile falls");
    report
        .help(remedy!["ask for the best chance within so many steps: `until.within`, with ", Setting::Within])
        .help(remedy!["or within a budget: `until.within_budget`, with ", Setting::Budget])
        .into()
}

/// What each action earns at its instant; and if it `counts_flows`, over the tick before that.
fn at_instants(found: &ChoiceProcess, earned: Earned, counts_flows: bool) -> Vec<f64> {
    let counts = |event: Event| match (earned, event) {
        (Earned::Procs(wanted), Event::Success(proc)) => proc == wanted,
        (Earned::Gain(wanted), Event::Gain { gain, .. }) => gain == wanted,
        (Earned::Gain(wanted), Event::Flow { gain, .. }) => counts_flows && gain == wanted,
        _ => false,
    };
    let places = Vec::from_iter((0..found.events.len()).filter(|&place| counts(found.events[place])));
    let for_step = if let Earned::Steps(amount) = earned { amount } else { 0.0 };
    let of_action = |action| places.iter().fold(for_step, |sum, &place| sum + found.earned_by(action)[place]);
    (0..found.process.actions()).map(of_action).collect()
}

/// An action earns the tick before its instant too. So the tick after a fight's last instant, which may be cut short, is
/// what its last state is worth.
fn over_time(found: &ChoiceProcess, earned: Earned, ticks: Option<f64>, factor: f64) -> Result<Objective, Error> {
    let held = match earned {
        Earned::Held(held) => Some(held),
        Earned::Gain(gain) => Some(Held::Flows(gain)),
        Earned::Steps(_) | Earned::Procs(_) => None,
    };
    let timelines = Timelines::of(found);
    let integrals =
        |share| held.map_or_else(|| Ok(vec![0.0; found.process.states()]), |held| timelines.integrals(held, share));
    let mut rewards = at_instants(found, earned, false);
    for (state, held) in integrals(1.0)?.into_iter().enumerate() {
        rewards[found.process.actions_of(state)].iter_mut().for_each(|reward| *reward = factor * (*reward + held));
    }
    let Some(ticks) = ticks else { return Ok(Objective::Average { rewards }) };
    let last = integrals(last_share(ticks))?.into_iter().map(|held| factor * held).collect();
    Ok(Objective::TotalOver { steps: ticks.ceil() as usize, rewards, last })
}
