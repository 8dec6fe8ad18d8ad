//! The functions that programs written for earlier releases call. Each is one call of [`Analysis`], whose method has
//! its documentation and its errors. A new question gets none. They are hidden from the docs, so that a reader sees one
//! way in, but they stay stable.

use std::ops::RangeInclusive;

use super::analysis::{Analysis, Error, Model, Options};
use super::of_chain::{BareChain, ChainComparison, ChainResults, Shares};
use super::of_model::{
    Averages, ChainSize, Comparison, Gaps, Goal, Horizon, Layout, Luck, Mixing, Notation, Results, Seen, Simulation,
    Until,
};
use super::what_if::{Axis, Contest, Fit, Frame, Row, Sensitivity, Versus};

/// [`Analysis::long_run`], never estimated.
pub fn solve(model: &Model, options: &Options) -> Result<Results, Error> {
    Analysis::of(model).with(options).exact_only().long_run()
}

/// [`Analysis::long_run`].
pub fn solve_or_estimate(model: &Model, options: &Options) -> Result<Results, Error> {
    Analysis::of(model).with(options).long_run()
}

/// [`Analysis::fight`], never estimated.
pub fn fight(model: &Model, length: f64, options: &Options) -> Result<Results, Error> {
    Analysis::of(model).with(options).exact_only().fight(length)
}

/// [`Analysis::fight`].
pub fn fight_or_estimate(model: &Model, length: f64, options: &Options) -> Result<Results, Error> {
    Analysis::of(model).with(options).fight(length)
}

/// [`Analysis::gaps`], never estimated.
pub fn gaps(model: &Model, proc: &str, options: &Options) -> Result<Gaps, Error> {
    Analysis::of(model).with(options).exact_only().gaps(proc)
}

/// [`Analysis::gaps`].
pub fn gaps_or_estimate(model: &Model, proc: &str, options: &Options) -> Result<Gaps, Error> {
    Analysis::of(model).with(options).gaps(proc)
}

/// [`Analysis::until`], never estimated.
pub fn until(model: &Model, goal: &Goal, options: &Options) -> Result<Until, Error> {
    Analysis::of(model).with(options).exact_only().until(goal)
}

/// [`Analysis::until`].
pub fn until_or_estimate(model: &Model, goal: &Goal, options: &Options) -> Result<Until, Error> {
    Analysis::of(model).with(options).until(goal)
}

/// [`Analysis::check`], never estimated.
pub fn check(model: &Model, options: &Options) -> Result<ChainSize, Error> {
    Analysis::of(model).with(options).exact_only().check().map(Option::unwrap_or_default)
}

/// [`Analysis::check`].
pub fn check_or_sample(model: &Model, options: &Options) -> Result<Option<ChainSize>, Error> {
    Analysis::of(model).with(options).check()
}

/// [`Analysis::luck`].
pub fn luck(model: &Model, fought: &Results, seen: Seen, options: &Options) -> Result<Luck, Error> {
    Analysis::of(model).with(options).luck(fought, seen)
}

/// [`Analysis::mixing`].
pub fn mixing(model: &Model, steps: Option<usize>, options: &Options) -> Result<Mixing, Error> {
    Analysis::of(model).with(options).mixing(steps)
}

/// [`Analysis::fractions`].
pub fn solve_exactly(model: &Model, options: &Options) -> Result<Averages<String>, Error> {
    Analysis::of(model).with(options).fractions()
}

/// [`Analysis::state_fractions`].
pub fn distribution_exactly(model: &Model, options: &Options) -> Result<Vec<String>, Error> {
    Analysis::of(model).with(options).state_fractions()
}

/// [`Analysis::closed_form`].
pub fn closed_form(model: &Model) -> Result<Averages, Error> {
    Analysis::of(model).closed_form()
}

/// [`Analysis::formula`].
pub fn formula(model: &Model, notation: Notation) -> Result<String, Error> {
    Analysis::of(model).formula(notation)
}

/// [`Analysis::symbolic_matrix`].
pub fn symbolic_matrix(
    model: &Model,
    layout: Layout,
    notation: Notation,
    options: &Options,
) -> Result<Vec<(usize, usize, String)>, Error> {
    Analysis::of(model).with(options).symbolic_matrix(layout, notation)
}

/// [`Analysis::simulate`].
pub fn simulate(model: &Model, seed: u64, seconds: Option<f64>, options: &Options) -> Result<Simulation, Error> {
    Analysis::of(model).with(options).simulate(seed, seconds)
}

/// [`Analysis::compare`].
pub fn compare(model: &Model, options: &Options) -> Result<Comparison, Error> {
    Analysis::of(model).with(options).compare()
}

/// [`Analysis::sweep`], over a fight if it has a `length`.
pub fn sweep(
    model: &Model,
    axes: &[Axis],
    metrics: &[&str],
    length: Option<f64>,
    options: &Options,
) -> Result<Vec<Row>, Error> {
    Analysis::of(model).with(options).sweep(axes, metrics, length.map_or(Horizon::LongRun, Horizon::Fight))
}

/// [`Analysis::sweep`].
pub fn sweep_in(
    frame: &Frame,
    model: &Model,
    axes: &[Axis],
    metrics: &[&str],
    options: &Options,
) -> Result<Vec<Row>, Error> {
    Analysis::of(model).with(options).sweep(axes, metrics, frame.clone())
}

/// [`Analysis::fit`], in the long run.
pub fn fit(
    model: &Model,
    param: &str,
    range: RangeInclusive<f64>,
    metric: &str,
    target: f64,
    options: &Options,
) -> Result<Fit, Error> {
    Analysis::of(model).with(options).fit(param, range, metric, target, Horizon::LongRun)
}

/// [`Analysis::fit`], in a fight of `length` seconds.
pub fn fit_in_fight(
    model: &Model,
    length: f64,
    param: &str,
    range: RangeInclusive<f64>,
    metric: &str,
    target: f64,
    options: &Options,
) -> Result<Fit, Error> {
    Analysis::of(model).with(options).fit(param, range, metric, target, Horizon::Fight(length))
}

/// [`Analysis::sensitivity`], in the long run.
pub fn sensitivity(model: &Model, metric: &str, options: &Options) -> Result<Sensitivity, Error> {
    Analysis::of(model).with(options).sensitivity(metric, Horizon::LongRun)
}

/// [`Analysis::sensitivity`], in a fight of `length` seconds.
pub fn sensitivity_in_fight(model: &Model, length: f64, metric: &str, options: &Options) -> Result<Sensitivity, Error> {
    Analysis::of(model).with(options).sensitivity(metric, Horizon::Fight(length))
}

/// [`Analysis::versus`].
pub fn versus(models: &[Model], contest: &Contest, options: &Options) -> Result<Versus, Error> {
    Analysis::of(models).with(options).versus(contest)
}

/// The `long_run` of an [`Analysis`] of a bare chain.
pub fn solve_chain(chain: &BareChain, options: &Options) -> Result<ChainResults, Error> {
    Analysis::of(chain).with(options).long_run()
}

/// The `fractions` of an [`Analysis`] of a bare chain.
pub fn solve_chain_exactly(chain: &BareChain) -> Result<Shares<String>, Error> {
    Analysis::of(chain).fractions()
}

/// The `until` of an [`Analysis`] of a bare chain.
pub fn until_in_chain(
    chain: &BareChain,
    goals: &[usize],
    within: Option<u64>,
    options: &Options,
) -> Result<Until, Error> {
    Analysis::of(chain).with(options).until(goals, within)
}

/// The `mixing` of an [`Analysis`] of a bare chain.
pub fn mixing_of_chain(chain: &BareChain, steps: Option<usize>, options: &Options) -> Result<Mixing, Error> {
    Analysis::of(chain).with(options).mixing(steps)
}

/// The `compare` of an [`Analysis`] of a bare chain.
pub fn compare_chain(chain: &BareChain, options: &Options) -> Result<ChainComparison, Error> {
    Analysis::of(chain).with(options).compare()
}
