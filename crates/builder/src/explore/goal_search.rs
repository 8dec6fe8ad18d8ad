//! The search for the states short of a goal, nearest first. The steps are taken on all cores, and their outcomes are
//! numbered on one, so the chain does not depend on how many there are.

use procchain_model::internal::{Comparison, Explain, Expr, Finish, Kind, Number, Setting, error};
use procchain_model::remedy;
use procchain_solver::internal::Columns;
use rayon::prelude::*;

use super::goal_states::{Arrivals, GoalStates, MET};
use super::goal_steps::{Findings, GoalProblem, Worker};
use super::index::merge_targets;
use super::limits::{Limit, Limits, Spent};
use crate::error::BuildError;
use crate::options::Options;
use crate::work::{self, Work};

/// How many times the memory and time of the long run a passage takes for each state.
const COSTLIER: usize = 4;

/// So many states are allowed all the same, if the limit on states allows them: they take only 50 MB.
const FEW_STATES: usize = 100_000;

/// More than there are cores, so that a slow batch does not leave one idle.
const WORKERS: usize = 4;

/// About the fewest outcomes that are worth sharing out, and the most that a worker is meant to find at once.
const OUTCOMES: [usize; 2] = [256, 16_384];

/// The cores that the work is taken to be shared by.
const CORES: Work = 2;

struct Search<'a, S: Number> {
    problem: &'a GoalProblem<'a, S>,
    options: &'a Options,
    workers: Vec<Worker<'a, S>>,
    states: GoalStates,
    /// The next state to step from, and the transitions of those before it.
    source: u32,
    transitions: usize,
    /// The outcomes of a state in the last batch, on average.
    branching: usize,
    /// The columns. They stop where a chain that may pass a limit has taken all the memory of its probe.
    starts: Vec<u32>,
    targets: Vec<u32>,
    chances: Vec<S>,
}

/// The transitions, the states, and the number of the one before the pull.
pub(super) fn search<S: Number>(
    problem: &GoalProblem<S>,
    options: &Options,
) -> Result<(Columns<S>, GoalStates, usize), BuildError> {
    let GoalProblem { instants, .. } = problem;
    let mut workers = vec![problem.worker(false)];
    let goal_test = &mut workers[0].goal_test;
    let mut states = GoalStates::new(instants.words, goal_test.followed.len());
    let mut pull = Arrivals::default();
    goal_test.arrive(instants, (&instants.before_pull(), &goal_test.at_pull()), |_| 0.0, &mut pull)?;
    let start = states.number(&pull)[0] as usize;
    let (starts, targets, chances) = (vec![0, 1], vec![MET], vec![S::one()]);
    let mut search = Search {
        problem,
        options,
        workers,
        states,
        source: 1,
        transitions: 1,
        branching: OUTCOMES[1],
        starts,
        targets,
        chances,
    };

    let mut is_storing = true;
    while search.source <= search.states.count {
        search.take_batch(is_storing)?;
        is_storing &= search.check_limits()?;
    }
    search.source = search.starts.len() as u32 - 1;
    while search.source <= search.states.count {
        search.take_batch(true)?;
    }
    Ok((Columns::new(search.starts, search.targets, search.chances), search.states, start))
}

impl<S: Number> Search<'_, S> {
    fn take_batch(&mut self, stores: bool) -> Result<(), BuildError> {
        let waiting = (self.states.count + 1 - self.source) as usize;
        let sharing = if waiting * self.branching < OUTCOMES[0] { 1 } else { WORKERS.min(waiting) };
        self.workers.resize_with(self.workers.len().max(sharing), || self.problem.worker(false));
        let each = (waiting / sharing).min(OUTCOMES[1].div_ceil(self.branching)) as u32;
        let (first, states) = (self.source, &self.states);
        let take = |(index, worker): (usize, &mut Worker<S>)| {
            worker.steps_from(first + index as u32 * each..first + (index as u32 + 1) * each, 2 * OUTCOMES[1], states)
        };
        let found: Vec<_> = match &mut self.workers[..sharing] {
            [only] => vec![take((0, only))],
            several => several.par_iter_mut().enumerate().map(take).collect(),
        };
        let mut outcomes = 0;
        for (findings, index) in found.into_iter().zip(0..) {
            // Where a worker has stopped short, those after it are out of turn.
            if self.source != first + index * each {
                break;
            }
            outcomes += self.take_in(findings?, stores);
        }
        self.branching = outcomes.div_ceil((self.source - first) as usize).max(1);
        self.options.progress.report("states built", self.source.into(), None);
        Ok(())
    }

    /// Returns the number of outcomes.
    fn take_in(&mut self, Findings { counts, arrivals, chances }: Findings<S>, stores: bool) -> usize {
        let mut moves = self.states.number(&arrivals).into_iter().zip(chances);
        let mut column = Vec::new();
        for &count in &counts {
            column.clear();
            column.extend(moves.by_ref().take(count).chain((count == 0).then(|| (self.source, S::one()))));
            merge_targets(&mut column);
            self.source += 1;
            self.transitions += column.len();
            if stores {
                self.targets.extend(column.iter().map(|entry| entry.0));
                self.chances.extend(column.drain(..).map(|entry| entry.1));
                self.starts.push(self.targets.len() as u32);
            }
        }
        counts.iter().sum()
    }

    /// Returns whether there is room to store more.
    fn check_limits(&self) -> Result<bool, BuildError> {
        let Self { problem: GoalProblem { instants, finish, .. }, options, transitions, .. } = *self;
        let limits = Limits {
            states: (options.state_limit() / COSTLIER).max(options.state_limit().min(FEW_STATES)),
            transitions: options.entry_limit() / COSTLIER,
            wide_states: options.entry_limit() / (instants.words + 1),
            budget: options.search_budget(),
        };
        let progress = match finish {
            _ if !self.workers[0].goal_test.followed.is_empty() => f64::INFINITY,
            Finish::Procs { count, .. } => *count as f64,
            Finish::Holds(_) => 1.0,
        };
        let outlook = limits.outlook(instants.most_states() * progress, self.branching as f64);
        let work = self.workers.iter().map(Worker::work).sum::<Work>() / CORES + work::NUMBERED * transitions as Work;
        let spent = |bytes| Spent { states: self.states.count as usize, transitions, work, bytes };
        limits.check(spent(self.states.bytes()), outlook).map_err(|limit| too_large(finish, limit, options))?;
        Ok(limits.check(spent(self.states.bytes() + 12 * self.targets.len()), outlook).is_ok())
    }
}

fn too_large(finish: &Finish, limit: Limit, options: &Options) -> BuildError {
    let mut report = error(format!("there are {}", limit.in_words("states short of the goal", options)));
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
