//! How long until a goal, exactly.
//!
//! The steps depend only on the part that the goal reads. The total of a proc or gain outside that part needs a chain
//! of both.

use std::cell::LazyCell;

use procchain_builder::internal::{GoalChain, Part, most_states};
use procchain_model::internal::{Event, Explain, Finish, Reads, Rules, Set, Setting, count, error, list, rules_of};
use procchain_model::{Model, remedy};
use procchain_solver::Passage;
use procchain_solver::internal::{Extent, Sum, passage_from};

use crate::common::error::Error;
use crate::common::goal::Goal;
use crate::common::options::Options;
use crate::common::plan::fits;
use crate::parts::largest;
use crate::results::averages::SolverReport;
use crate::results::details::GoalDetails;
use crate::results::until::{Curve, GOAL_QUANTILES, GainTotal, ProcTotals, Spread, Until};

/// The way from the pull to `goal`: its chance, its steps and seconds, and what is used and gained on it. Figures
/// beyond the `details` may be missing.
pub(crate) fn until(model: &Model, goal: &Goal, details: GoalDetails, options: &Options) -> Result<Until, Error> {
    let rules = rules_of(model);
    let finish = goal.bind(model)?;
    let own = Part::around(rules, finish.reads(rules));
    let for_totals = if details.totals { parts_for_totals(rules, own) } else { Vec::new() };
    // What remembers nothing, such as a proc that only pays, adds no states and so needs no chain of its own.
    let bound = LazyCell::new(|| most_states(rules, own));
    let adds_no_states = |part: &Part| *part == own || bound.is_finite() && most_states(rules, *part) == *bound;
    let (for_free, others): (Vec<_>, Vec<_>) = for_totals.into_iter().partition(adds_no_states);
    let own = for_free.into_iter().fold(own, Part::union);
    let mut solved = SolvedGoalChain::find(model, own, &finish, details.extent, options)?;
    let mut answer = summarise(&mut solved.passage, goal.within, options)?;
    answer.within_budget = match &goal.bind_budgets(model)?[..] {
        [] => None,
        _ if answer.chance == 0.0 => Some(0.0),
        budgets => Some(chance_within(model, &finish, budgets, options)?),
    };
    let Some(steps) = &answer.steps else { return Ok(answer) };
    answer.seconds = Some(steps.moved(-1.0, model.tick()));
    if !details.totals {
        return Ok(answer);
    }

    let mut nearby = options.clone();
    nearby.builder.max_states = options
        .near(4 * solved.chain.columns.states())
        .builder
        .max_states
        .saturating_mul(4)
        .min(options.builder.max_states);
    let mut totals = solved.totals()?;
    for part in others {
        match SolvedGoalChain::find(model, part, &finish, Extent::Means, &nearby).and_then(|solved| solved.totals()) {
            Err(Error::TooLarge(_) | Error::NoAnswer(_)) => {}
            found => totals.extend(found?),
        }
    }

    let total = |event: Event| totals.iter().find(|total| total.0 == event).map(|total| total.1);
    let of_proc =
        |proc: usize| ProcTotals { count: total(Event::Success(proc)), attempts: total(Event::Attempt(proc)) };
    let of_gain = |gain: usize| {
        let sites = rules.gain_sites.iter().enumerate().filter(|(_, site)| site.gain == gain);
        let flows = rules.flows.iter().enumerate().filter(|(_, flow)| flow.gain == gain);
        let events =
            sites.map(|(site, _)| Event::Gain { gain, site }).chain(flows.map(|(flow, _)| Event::Flow { gain, flow }));
        GainTotal { total: events.map(total).sum(), ..GainTotal::default() }
    };
    answer.procs = model.proc_names().enumerate().map(|(proc, name)| (name.to_owned(), of_proc(proc))).collect();
    answer.gains = model.gain_names().enumerate().map(|(gain, name)| (name.to_owned(), of_gain(gain))).collect();
    answer.reasons.extend(answer.why_totals_are_missing());
    Ok(answer)
}

/// The parts that hold a goal's `own`, and between them decide every proc and gain.
fn parts_for_totals(rules: &Rules<f64>, own: Part) -> Vec<Part> {
    let of_procs = (0..rules.procs.len()).map(|proc| Reads::of_procs(Set::of(proc)));
    let of_sites = rules.gain_sites.iter().map(|site| site.depends_on);
    let of_flows = rules.flows.iter().map(|flow| rules.reads(&flow.per_second));
    largest(of_procs.chain(of_sites).chain(of_flows).map(|reads| own.union(Part::around(rules, reads))))
}

/// The chance of meeting `finish` with the total of each gain of `budgets` at most so much. Those totals become part of
/// the state.
fn chance_within(model: &Model, finish: &Finish, budgets: &[(usize, f64)], options: &Options) -> Result<f64, Error> {
    let rules = rules_of(model);
    let sources = budgets.iter().map(|&(gain, _)| rules.sources_of(gain));
    let part = Part::around(rules, sources.fold(finish.reads(rules), Reads::union));
    let solve = || {
        let caps = GoalChain::build(rules, part, finish, &[], &options.builder)?.caps(budgets)?;
        SolvedGoalChain::of(GoalChain::build(rules, part, finish, &caps, &options.builder)?, Extent::Chance, options)
    };
    Ok(solve().map_err(|fault| fault.note(totals_are_states(rules, budgets)))?.passage.chance)
}

/// Why `budgets` make for many states.
pub(crate) fn totals_are_states(rules: &Rules<f64>, budgets: &[(usize, f64)]) -> String {
    format!("for the budget, each total of {} is a state", list(budgets.iter().map(|&(gain, _)| &rules.gains[gain])))
}

/// The figures that a model and a bare chain have in common.
pub(crate) fn summarise(passage: &mut Passage, within: Option<u64>, options: &Options) -> Result<Until, Error> {
    let solver =
        SolverReport { error_estimate: Some(passage.error_estimate), ..SolverReport::named(passage.method.name()) };
    if passage.chance == 0.0 {
        return Ok(Until { solver: Some(solver), ..Until::unreachable(within) });
    }
    let mut answer = Until { chance: passage.chance, solver: Some(solver), ..Until::default() };
    let Some(steps) = &mut passage.steps else {
        return Ok(Until { steps: passage.mean_steps.map(Spread::of_mean_alone), ..answer });
    };
    if let Some(within) = within {
        let too_far = || {
            error(format!("following {} steps is past the limit on work", count(within)))
                .help(remedy!["give fewer steps for ", Setting::Within])
        };
        answer.within = Some(passage.chance * steps.done_by(within as f64).ok_or_else(|| Error::TooLarge(too_far()))?);
    }
    let spread = Spread {
        mean: steps.mean,
        sd: steps.sd,
        quantiles: options
            .levels(&GOAL_QUANTILES)
            .into_iter()
            .map(|level| (level.key(), steps.quantile(level.share())))
            .collect(),
    };
    answer.curve = spread.quantiles["0.999"].and_then(|last| {
        let (stride, entries) = Curve::steps(last);
        Some(Curve { stride, done: entries.map(|entry| steps.done_by(entry)).collect::<Option<_>>()? })
    });
    if spread.quantiles.values().any(Option::is_none) {
        answer.reasons.push("the far quantiles are past the limit on work".to_owned());
    }
    Ok(Until { steps: Some(spread), ..answer })
}

/// The chain of one part until the goal, solved.
struct SolvedGoalChain {
    chain: GoalChain<f64>,
    passage: Passage,
}

impl SolvedGoalChain {
    fn find(model: &Model, part: Part, finish: &Finish, extent: Extent, options: &Options) -> Result<Self, Error> {
        let task = options.task("until", model).of_part(model, part);
        let chain = GoalChain::build(rules_of(model), part, finish, &[], &options.builder)
            .inspect_err(|fault| task.passed_over("chain short of the goal", fault.diagnostic().message()))?;
        task.took("chain short of the goal", fits(chain.columns.states(), chain.columns.transitions()));
        Self::of(chain, extent, options).inspect(|solved| task.solved_by(&solved.passage.choices))
    }

    fn of(chain: GoalChain<f64>, extent: Extent, options: &Options) -> Result<Self, Error> {
        Ok(Self { passage: passage_from(&chain.columns, &[chain.start], &[0], extent, &options.solver)?, chain })
    }

    /// The mean total of each event, given that the goal is reached.
    fn totals(&self) -> Result<Vec<(Event, f64)>, Error> {
        let Passage { visits, absorption, chance, is_certain, .. } = &self.passage;
        let add = |sums: &mut [Sum], weight: f64, counts: &[f64]| {
            sums.iter_mut().zip(counts).for_each(|(sum, count)| sum.add(weight * count))
        };
        let mut sums = vec![Sum::default(); self.chain.events.len()];
        if *is_certain {
            visits
                .iter()
                .enumerate()
                .for_each(|(state, &visits)| add(&mut sums, visits, self.chain.earned_after(state)));
        } else {
            // What a step earns may bear on where it leads, and so on the chance of the goal.
            self.chain.each_outcome(|source, target, step, counts| {
                add(&mut sums, visits[source] * step * (absorption[target] / chance), counts)
            })?;
        }
        if sums.iter().any(|sum| !sum.value().is_finite()) {
            return Err(error("a total until this goal is too large for a float")
                .help("give the gains in larger units")
                .into());
        }
        Ok(self.chain.events.iter().copied().zip(sums.into_iter().map(Sum::value)).collect())
    }
}
