//! The means of the way to a goal, and of the waits for a proc, in symbols.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Zero};
use procchain_builder::internal::{GoalChain, MeanRewards, Part};
use procchain_model::internal::{Event, Finish, Number};
use procchain_solver::internal::closed_classes_of_columns;

use super::averages::{class_means, with_labels};
use super::chains::{Chains, step};
use crate::algebra::elimination::{Graph, LabelledChain, Workings, reduce};
use crate::algebra::symbolic::Symbolic;
use crate::common::error::Error;
use crate::results::figure::{Metric, Quantity};

/// The state that stands for all that meet the goal.
const MET: usize = 0;

/// Whether [`until`] or [`gap`] gives this quantity.
pub(super) fn is_covered(quantity: Quantity) -> bool {
    use Quantity::*;
    matches!(
        quantity,
        GoalChance
            | GoalWithin
            | StepsMean
            | SecondsMean
            | ProcsToGoal
            | AttemptsToGoal
            | GainToGoal
            | GapMean
            | GapAttempts
            | FirstWaitMean
            | FirstWaitAttempts
    )
}

/// A figure of the way to a goal.
pub(super) struct OnTheWay {
    pub figure: Symbolic,
    /// Whether it counts only the runs that reach the goal, which not all do.
    pub is_conditional: bool,
}

/// `None` if the goal is never reached.
pub(super) fn until(
    chains: &Chains,
    metric: &Metric,
    (finish, within): (&Finish, Option<u64>),
    workings: &mut Workings,
) -> Result<Option<OnTheWay>, Error> {
    let rules = chains.rules;
    let owner = metric.quantity.owner().names(chains.model).iter().position(|name| *name == metric.owner).unwrap_or(0);
    let own = Part::around(rules, finish.reads(rules));
    let part = match metric.quantity {
        Quantity::ProcsToGoal | Quantity::AttemptsToGoal => own.union(Part::around_proc(rules, owner)),
        Quantity::GainToGoal => own.union(Part::around(rules, rules.sources_of(owner))),
        _ => own,
    };
    let chain = chains.to_goal(part, finish, workings)?;
    let unconditional = |figure| Ok(Some(OnTheWay { figure, is_conditional: false }));
    match metric.quantity {
        Quantity::GoalWithin => return unconditional(chance_within(&chain, within.unwrap_or(0), workings)?),
        Quantity::GoalChance => {
            let graph = graph_of(&chain, &|_, _| true, workings)?;
            return unconditional(
                reduce(&graph, &BTreeSet::new(), workings)?.arrivals.remove(&MET).unwrap_or_else(Symbolic::zero),
            );
        }
        _ => {}
    }

    let counted = Vec::from_iter(chain.events.iter().map(|&event| counts_towards(metric.quantity, owner, event)));
    let earned = |counts: &[Symbolic]| match metric.quantity {
        Quantity::StepsMean | Quantity::SecondsMean => Symbolic::one(),
        _ => Symbolic::total(counts.iter().zip(&counted).filter(|count| *count.1).map(|count| count.0.clone())),
    };
    let is_conditional = !is_certain(&chain);
    let total = if is_conditional {
        total_given_goal(&chain, earned, workings)?
    } else {
        Some(total(&chain, earned, workings)?)
    };
    // The first instant is at the pull.
    let is_in_seconds = metric.quantity == Quantity::SecondsMean && chain.start != MET;
    let figure = total.map(|total| if is_in_seconds { (total - Symbolic::one()) * rules.unit() } else { total });
    Ok(figure.map(|figure| OnTheWay { figure, is_conditional }))
}

/// Whether `event` adds to the `quantity` of the proc or gain with the index `owner`.
fn counts_towards(quantity: Quantity, owner: usize, event: Event) -> bool {
    match (quantity, event) {
        (Quantity::ProcsToGoal, Event::Success(member))
        | (Quantity::AttemptsToGoal, Event::Attempt(member))
        | (Quantity::GainToGoal, Event::Gain { gain: member, .. } | Event::Flow { gain: member, .. }) => {
            member == owner
        }
        _ => false,
    }
}

fn graph_of(
    chain: &GoalChain<Symbolic>,
    are_alike: &dyn Fn(usize, usize) -> bool,
    workings: &mut Workings,
) -> Result<Graph, Error> {
    let labelled =
        LabelledChain { columns: &chain.columns, start: chain.start, label: &|state| chain.label(state), are_alike };
    Graph::of(&labelled, |state| state == MET, workings)
}

/// The mean total on the way to a goal that is certain, where a step with some counts of events has `earned` so much.
fn total(
    chain: &GoalChain<Symbolic>,
    earned: impl Fn(&[Symbolic]) -> Symbolic,
    workings: &mut Workings,
) -> Result<Symbolic, Error> {
    let earnings = Vec::from_iter((0..chain.columns.states()).map(|state| earned(chain.earned_after(state))));
    let graph = graph_of(chain, &|state, other| earnings[state] == earnings[other], workings)?;
    let visits = reduce(&graph, &BTreeSet::new(), workings)?.ticks_on_the_way(workings);
    Ok(Symbolic::total(visits.iter().map(|(&state, visits)| earnings[state].clone() * visits)))
}

/// The same over only the runs that reach the goal. `None` if none does.
fn total_given_goal(
    chain: &GoalChain<Symbolic>,
    earned: impl Fn(&[Symbolic]) -> Symbolic,
    workings: &mut Workings,
) -> Result<Option<Symbolic>, Error> {
    // The states of a countdown differ in their chance of the goal.
    let graph = graph_of(chain, &|_, _| false, workings)?;
    let reduced = reduce(&graph, &BTreeSet::new(), workings)?;
    let Some(chance) = reduced.arrivals.get(&MET) else { return Ok(None) };
    let (visits, chances) = (reduced.ticks_on_the_way(workings), reduced.chances_of(MET, workings));
    // What a step earns may bear on where it leads, and so on the chance of the goal.
    let mut by_source: BTreeMap<usize, Symbolic> = BTreeMap::new();
    chain.each_outcome(|source, target, step, counts| {
        let later = chances.get(&target).cloned().unwrap_or_else(Symbolic::zero);
        *by_source.entry(source).or_insert_with(Symbolic::zero) += &(earned(counts) * step * later);
    })?;
    Ok(Some(
        Symbolic::total(by_source.into_iter().filter_map(|(state, earned)| Some(earned * visits.get(&state)?)))
            / chance,
    ))
}

fn is_certain(chain: &GoalChain<Symbolic>) -> bool {
    let classes = closed_classes_of_columns(&chain.columns, chain.start);
    classes.iter().all(|class| class.states == [MET])
}

fn chance_within(chain: &GoalChain<Symbolic>, steps: u64, workings: &mut Workings) -> Result<Symbolic, Error> {
    let mut chances =
        Vec::from_iter((0..chain.columns.states()).map(|state| Symbolic::whole((state == chain.start).into())));
    for taken in 1..=steps {
        chances = step(&chain.columns, &chances, workings)?;
        for (state, chance) in chances.iter().enumerate() {
            workings.writer.note(chance, "c", || format!("chance of [{}] after step {taken}", chain.label(state)));
        }
    }
    Ok(chances.swap_remove(MET))
}

/// A mean of the gaps of a proc, or of the wait for its first. `None` if that wait may never end.
pub(super) fn gap(chains: &Chains, metric: &Metric, workings: &mut Workings) -> Result<Option<Symbolic>, Error> {
    let rules = chains.rules;
    let proc = chains.model.proc_names().position(|name| name == metric.owner).unwrap_or(0);
    let is_first = matches!(metric.quantity, Quantity::FirstWaitMean | Quantity::FirstWaitAttempts);
    let is_in_seconds = matches!(metric.quantity, Quantity::GapMean | Quantity::FirstWaitMean);
    let chain = chains.of_part(Part::around_proc(rules, proc), is_first.then_some(proc), workings)?;
    if !is_first {
        // Kac's formula, over the closed classes in which the proc fires.
        let rate = |mean: &MeanRewards<Symbolic>, event| {
            Symbolic::total(mean.events.iter().filter(|own| own.0 == event).map(|own| own.1.clone()))
        };
        let mut classes = class_means(&chain, workings)?;
        classes.retain(|(_, mean)| !rate(mean, Event::Success(proc)).is_zero());
        let per_tick = |event| Symbolic::total(classes.iter().map(|(chance, mean)| rate(mean, event) * chance));
        let seconds = || Symbolic::total(classes.iter().map(|class| class.0.clone())) * rules.unit();
        let spent = if is_in_seconds { seconds() } else { per_tick(Event::Attempt(proc)) };
        return Ok((!classes.is_empty()).then(|| spent / per_tick(Event::Success(proc))));
    }
    let graph = with_labels(&chain, |labelled| Graph::of(labelled, |state| chain.just_fired[state], workings))?;
    let reduced = reduce(&graph, &BTreeSet::new(), workings)?;
    if !reduced.arrivals.keys().all(|&state| chain.just_fired[state]) {
        return Ok(None);
    }
    let visits = reduced.ticks_on_the_way(workings).into_iter();
    Ok(Some(match is_in_seconds {
        true => (Symbolic::total(visits.map(|(_, visits)| visits)) - Symbolic::one()) * rules.unit(),
        false => Symbolic::total(
            visits.map(|(state, visits)| chain.rewards.expected_after(state, Event::Attempt(proc)) * visits),
        ),
    }))
}
