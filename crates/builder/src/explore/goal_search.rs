//! The search for the states short of a goal, and how it gives up on too many.

use procchain_model::internal::{Comparison, Explain, Expr, Finish, Kind, Number, Setting, error};
use procchain_model::remedy;

use super::goal_states::{End, GoalProblem};
use super::goal_steps::GoalSteps;
use super::limits::{Limit, Limits, Spent, UNCOUNTED_BITS};
use super::room::FIRST_ROOM;
use super::search::{Found, GENERATORS, Generator, Order, Search};
use crate::error::BuildError;
use crate::options::Options;
use crate::work;

/// So many states are allowed all the same, if the limit on states allows them: they take only 50 MB.
const FEW_STATES: usize = 100_000;

/// State 0 stands for all that meet the goal. Also returns the number of the one before the pull.
///
/// Where a chain that may pass a limit has taken all the memory of its probe, the rest of it is only counted. Its steps
/// are taken again once it is known to fit.
///
/// The `generator` of each turn is made here. What follows is so many times `costlier` for each state than a long run.
pub(super) fn search<'a, S: Number + 'a, G: Generator<Move = S, Note: Send> + AsMut<GoalSteps<'a, S>> + Send>(
    problem: &GoalProblem<S>,
    generator: impl Fn(u8) -> G,
    costlier: usize,
    options: &Options,
) -> Result<(Found<'static, G>, usize), BuildError> {
    let limits = Limits {
        states: (options.state_limit() / costlier).max(options.state_limit().min(FEW_STATES)),
        transitions: options.entry_limit() / costlier,
        wide_states: options.entry_limit() / (problem.instants.words + 1),
        budget: options.search_budget(),
    };
    let most_states = problem.most_states();
    let mut generators = Vec::from_iter((0..GENERATORS as u8).map(generator));
    let mut states = problem.no_states(problem.bits <= UNCOUNTED_BITS || most_states <= limits.states as f64);
    states.number(&problem.state_of(End::Met));
    let start = states.number(&generators[0].as_mut().start()?) as usize;

    let mut search = Search::new(states, generators, Order::NearestFirst, work::NUMBERED);
    while search.waiting() > 0 {
        search.advance_on_all_cores()?;
        options.progress.report("states built", search.stepped() as u64, None);
        let outlook = limits.outlook(most_states, search.branching());
        let needed = Spent { states: search.states.len() - 1, bytes: search.bytes_of_states(), ..search.spent() };
        limits.check(needed, outlook).map_err(|limit| too_large(&problem.finish, limit, options))?;
        let kept = search.bytes_of_steps()
            + search.generators.iter_mut().map(|steps| steps.as_mut().earnings.bytes()).sum::<usize>();
        if limits.check(Spent { bytes: needed.bytes + kept, ..needed }, outlook).is_err() {
            search.stop_keeping();
            search.generators.iter_mut().for_each(|steps| steps.as_mut().keeps_earnings = false);
        }
        search.expect(FIRST_ROOM.min(most_states * search.branching()));
    }
    search.rewind();
    search.generators.iter_mut().for_each(|steps| steps.as_mut().keeps_earnings = true);
    while search.waiting() > 0 {
        search.advance_on_all_cores()?;
        options.progress.report("states built", search.stepped() as u64, Some(search.states.len() as u64));
    }
    Ok((search.finish(), start))
}

fn too_large(finish: &Finish, limit: Limit, options: &Options) -> BuildError {
    let mut report = error(format!("there are {}", limit.in_words("states short of the goal", options)));
    if matches!(limit, Limit::States(most) if most < options.state_limit()) {
        report =
            report.note("the way to a goal takes more memory for each state, so its limit is lower than the usual one");
    }
    if !finish.gains().is_empty() {
        report = report.note("each total of a gain that the goal reads is a state");
    }
    if matches!(finish, Finish::Holds(goal) if asks_for_one_total(goal)) {
        report = report.help("a total can jump past one value, and then grows for ever: write `>=` in place of `==`");
    }
    report = report.help("ask for a nearer goal, or use a coarser `tick` if timers run");
    BuildError::TooLarge(report.help(remedy!["with memory to spare, raise ", Setting::MaxStates]))
}

/// Whether `goal` tests a gain with `==`.
fn asks_for_one_total(goal: &Expr) -> bool {
    let mut found = false;
    goal.walk(&mut |node| {
        found |= matches!(node.kind, Kind::Compare(Comparison::Equal, ..)) && !node.gauges().is_empty()
    });
    found
}
