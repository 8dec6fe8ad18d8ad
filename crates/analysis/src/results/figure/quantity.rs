//! Every kind of number that an answer has, and the one definition of each.

use strum::VariantArray;

use super::definition::Place::{
    Buff, FirstWait, Gain, GainUntilGoal, Gap, Goal, Param, Proc, ProcUntilGoal, Report, Stat, Trigger,
};
use super::definition::Shape::{Distribution, Quantiles, Series};
use super::definition::Unit::{PerMinute, Plain, Seconds, Share};
use super::definition::{Condition, Definition};
use crate::results::averages::FIGHT_QUANTILES;
use crate::results::details::Details;
use crate::results::gaps::WAIT_QUANTILES;
use crate::results::until::GOAL_QUANTILES;

/// A kind of number. The columns of a summary come in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray)]
#[allow(missing_docs, reason = "each has its label in its definition")]
pub enum Quantity {
    Uptime,
    MeanStacks,
    StackDistribution,
    AppliedPerMinute,
    MaxedPerMinute,
    UptimeSd,
    UptimeQuantiles,
    MeanStacksByTick,
    MeanStacksOverTime,
    ProcsPerMinute,
    AttemptsPerMinute,
    ChancePerAttempt,
    CountDistribution,
    FiringsPerMinute,
    GainPerMinute,
    GainTotal,
    GainTotalSd,
    GainTotalQuantiles,
    StatAverage,
    StatSd,
    ParamValue,
    Tick,
    Schema,
    States,
    Transitions,
    Parts,
    Residual,
    ErrorEstimate,
    GapMean,
    GapSd,
    GapQuantiles,
    GapAttempts,
    GapDistribution,
    FirstWaitMean,
    FirstWaitSd,
    FirstWaitQuantiles,
    FirstWaitAttempts,
    FirstWaitDistribution,
    GoalChance,
    GoalWithin,
    GoalWithinBudget,
    StepsMean,
    StepsSd,
    StepsQuantiles,
    SecondsMean,
    SecondsSd,
    SecondsQuantiles,
    ProcsToGoal,
    AttemptsToGoal,
    GainToGoal,
    GainToGoalSd,
    GainToGoalQuantiles,
}

impl Quantity {
    pub(super) fn definition(self) -> Definition {
        match self {
            Self::Uptime => {
                Definition::new("buffs.*.uptime", "uptime", Share, Buff(|buff| buff.uptime.into())).column("uptime")
            }
            Self::MeanStacks => {
                Definition::new("buffs.*.mean_stacks", "mean stacks", Plain, Buff(|buff| buff.mean_stacks.into()))
                    .column("mean stacks")
            }
            Self::StackDistribution => Definition::new(
                "buffs.*.stack_distribution",
                "share of time at these stacks",
                Share,
                Buff(|buff| (&buff.stack_distribution).into()),
            )
            .shape(Distribution),
            Self::AppliedPerMinute => Definition::new(
                "buffs.*.applied_per_minute",
                "applications a minute",
                PerMinute,
                Buff(|buff| buff.applied_per_minute.into()),
            ),
            Self::MaxedPerMinute => Definition::new(
                "buffs.*.maxed_per_minute",
                "times at its cap a minute",
                PerMinute,
                Buff(|buff| buff.maxed_per_minute.into()),
            ),
            Self::UptimeSd => {
                Definition::new("buffs.*.uptime_sd", "sd of the uptime", Share, Buff(|buff| buff.uptime_sd.into()))
                    .of_fight(Details::HISTORY)
            }
            Self::UptimeQuantiles => Definition::new(
                "buffs.*.uptime_quantiles",
                "quantile of the uptime",
                Share,
                Buff(|buff| buff.uptime_quantiles.as_ref().into()),
            )
            .shape(Quantiles(&FIGHT_QUANTILES))
            .of_fight(Details::SPREADS),
            Self::MeanStacksByTick => Definition::new(
                "buffs.*.mean_stacks_by_tick",
                "mean stacks at this tick",
                Plain,
                Buff(|buff| buff.mean_stacks_by_tick.as_ref().into()),
            )
            .shape(Series)
            .of_fight(Details::HISTORY)
            .only_with(Condition::Tick),
            Self::MeanStacksOverTime => Definition::new(
                "buffs.*.mean_stacks_over_time",
                "mean stacks at this time",
                Plain,
                Buff(|buff| buff.mean_stacks_over_time.as_ref().into()),
            )
            .shape(Series)
            .of_fight(Details::HISTORY)
            .only_with(Condition::Triggers),
            Self::ProcsPerMinute => {
                Definition::new("procs.*.per_minute", "procs a minute", PerMinute, Proc(|proc| proc.per_minute.into()))
                    .column("per minute")
            }
            Self::AttemptsPerMinute => Definition::new(
                "procs.*.attempts_per_minute",
                "attempts a minute",
                PerMinute,
                Proc(|proc| proc.attempts_per_minute.into()),
            )
            .column("attempts a minute"),
            Self::ChancePerAttempt => Definition::new(
                "procs.*.chance_per_attempt",
                "chance per attempt",
                Share,
                Proc(|proc| proc.chance_per_attempt.into()),
            )
            .column("chance per attempt"),
            Self::CountDistribution => Definition::new(
                "procs.*.count_distribution",
                "chance of this count",
                Share,
                Proc(|proc| proc.count_distribution.as_ref().into()),
            )
            .shape(Distribution)
            .of_fight(Details::COUNTS),
            Self::FiringsPerMinute => Definition::new(
                "triggers.*.per_minute",
                "firings a minute",
                PerMinute,
                Trigger(|trigger| trigger.per_minute.into()),
            )
            .column("per minute"),
            Self::GainPerMinute => {
                Definition::new("gains.*.per_minute", "gained a minute", PerMinute, Gain(|gain| gain.per_minute.into()))
                    .column("per minute")
            }
            Self::GainTotal => {
                Definition::new("gains.*.total", "gained in the fight", Plain, Gain(|gain| gain.total.into()))
                    .of_fight(Details::NONE)
                    .column("in the fight")
            }
            Self::GainTotalSd => {
                Definition::new("gains.*.total_sd", "sd of the total", Plain, Gain(|gain| gain.total_sd.into()))
                    .of_fight(Details::SPREADS)
                    .column("sd between fights")
            }
            Self::GainTotalQuantiles => Definition::new(
                "gains.*.total_quantiles",
                "quantile of the total",
                Plain,
                Gain(|gain| gain.total_quantiles.as_ref().into()),
            )
            .shape(Quantiles(&FIGHT_QUANTILES))
            .of_fight(Details::SPREADS),
            Self::StatAverage => Definition::new("stats.*", "average", Plain, Stat(|all| &all.stats)).column("average"),
            Self::StatSd => Definition::new("stats_sd.*", "sd of the average", Plain, Stat(|all| &all.stats_sd))
                .of_fight(Details::SPREADS)
                .column("sd between fights"),
            Self::ParamValue => Definition::new("params.*", "value", Plain, Param),
            Self::Tick => Definition::new("tick", "tick", Seconds, Report(|all| all.tick.into())),
            Self::Schema => {
                Definition::new("schema", "version of the JSON", Plain, Report(|all| f64::from(all.schema).into()))
            }
            Self::States => Definition::new("chain.states", "states", Plain, Report(|all| all.chain.states.into())),
            Self::Transitions => {
                Definition::new("chain.transitions", "transitions", Plain, Report(|all| all.chain.transitions.into()))
            }
            Self::Parts => Definition::new("chain.parts", "parts", Plain, Report(|all| all.chain.parts.into())),
            Self::Residual => {
                Definition::new("solver.residual", "residual", Plain, Report(|all| all.solver.residual.into()))
            }
            Self::ErrorEstimate => Definition::new(
                "solver.error_estimate",
                "error estimate",
                Plain,
                Report(|all| all.solver.error_estimate.into()),
            ),
            Self::GapMean => Definition::new("gaps.*.mean", "mean gap", Seconds, Gap(|wait| wait.mean.into())),
            Self::GapSd => Definition::new("gaps.*.sd", "sd of the gap", Seconds, Gap(|wait| wait.sd.into())),
            Self::GapQuantiles => Definition::new(
                "gaps.*.quantiles",
                "quantile of the gap",
                Seconds,
                Gap(|wait| (&wait.quantiles).into()),
            )
            .shape(Quantiles(&WAIT_QUANTILES)),
            Self::GapAttempts => Definition::new(
                "gaps.*.mean_attempts",
                "mean attempts in the gap",
                Plain,
                Gap(|wait| wait.mean_attempts.into()),
            ),
            Self::GapDistribution => Definition::new(
                "gaps.*.distribution",
                "chance of this gap",
                Share,
                Gap(|wait| (&wait.distribution).into()),
            )
            .shape(Distribution)
            .only_with(Condition::Tick),
            Self::FirstWaitMean => {
                Definition::new("gaps.*.first.mean", "mean first wait", Seconds, FirstWait(|wait| wait.mean.into()))
            }
            Self::FirstWaitSd => {
                Definition::new("gaps.*.first.sd", "sd of the first wait", Seconds, FirstWait(|wait| wait.sd.into()))
            }
            Self::FirstWaitQuantiles => Definition::new(
                "gaps.*.first.quantiles",
                "quantile of the first wait",
                Seconds,
                FirstWait(|wait| (&wait.quantiles).into()),
            )
            .shape(Quantiles(&WAIT_QUANTILES)),
            Self::FirstWaitAttempts => Definition::new(
                "gaps.*.first.mean_attempts",
                "mean attempts in the first wait",
                Plain,
                FirstWait(|wait| wait.mean_attempts.into()),
            ),
            Self::FirstWaitDistribution => Definition::new(
                "gaps.*.first.distribution",
                "chance of this first wait",
                Share,
                FirstWait(|wait| (&wait.distribution).into()),
            )
            .shape(Distribution)
            .only_with(Condition::Tick),
            Self::GoalChance => {
                Definition::new("until.chance", "chance of the goal", Share, Goal(|way| way.chance.into()))
            }
            Self::GoalWithin => {
                Definition::new("until.within", "chance of the goal in time", Share, Goal(|way| way.within.into()))
                    .only_with(Condition::StepLimit)
            }
            Self::GoalWithinBudget => Definition::new(
                "until.within_budget",
                "chance of the goal within the budget",
                Share,
                Goal(|way| way.within_budget.into()),
            )
            .only_with(Condition::Budget),
            Self::StepsMean => Definition::new(
                "until.steps.mean",
                "mean steps to the goal",
                Plain,
                Goal(|way| way.steps.as_ref().map(|steps| steps.mean).into()),
            ),
            Self::StepsSd => Definition::new(
                "until.steps.sd",
                "sd of the steps",
                Plain,
                Goal(|way| way.steps.as_ref().map(|steps| steps.sd).into()),
            ),
            Self::StepsQuantiles => Definition::new(
                "until.steps.quantiles",
                "steps that are enough",
                Plain,
                Goal(|way| way.steps.as_ref().map(|steps| &steps.quantiles).into()),
            )
            .shape(Quantiles(&GOAL_QUANTILES)),
            Self::SecondsMean => Definition::new(
                "until.seconds.mean",
                "mean seconds to the goal",
                Seconds,
                Goal(|way| way.seconds.as_ref().map(|seconds| seconds.mean).into()),
            ),
            Self::SecondsSd => Definition::new(
                "until.seconds.sd",
                "sd of the seconds",
                Seconds,
                Goal(|way| way.seconds.as_ref().map(|seconds| seconds.sd).into()),
            ),
            Self::SecondsQuantiles => Definition::new(
                "until.seconds.quantiles",
                "seconds that are enough",
                Seconds,
                Goal(|way| way.seconds.as_ref().map(|seconds| &seconds.quantiles).into()),
            )
            .shape(Quantiles(&GOAL_QUANTILES)),
            Self::ProcsToGoal => Definition::new(
                "until.procs.*.count",
                "procs to the goal",
                Plain,
                ProcUntilGoal(|proc| proc.count.into()),
            )
            .column("mean count"),
            Self::AttemptsToGoal => Definition::new(
                "until.procs.*.attempts",
                "attempts to the goal",
                Plain,
                ProcUntilGoal(|proc| proc.attempts.into()),
            )
            .column("mean attempts"),
            Self::GainToGoal => Definition::new(
                "until.gains.*.total",
                "total to the goal",
                Plain,
                GainUntilGoal(|gain| gain.total.into()),
            ),
            Self::GainToGoalSd => Definition::new(
                "until.gains.*.sd",
                "sd of the total to the goal",
                Plain,
                GainUntilGoal(|gain| gain.sd.into()),
            ),
            Self::GainToGoalQuantiles => Definition::new(
                "until.gains.*.quantiles",
                "total that is enough",
                Plain,
                GainUntilGoal(|gain| (&gain.quantiles).into()),
            )
            .shape(Quantiles(&GOAL_QUANTILES)),
        }
    }
}
