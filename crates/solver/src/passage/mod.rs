//! The passage from a start state until the first goal state.
//!
//! A state's *absorption probability* is its chance of ever reaching the goal, and the state is *live* if that is
//! not 0. Weighting each transition by that of its target gives the chain as it runs *given* that the goal is reached
//! (Doob's h-transform).

mod steps;
mod substochastic;

use crate::classes::check_start;
use crate::columns::Columns;
use crate::error::SolveError;
use crate::matrix::StochasticMatrix;
use crate::methods::Choice;
use crate::options::{Method, Options};
use crate::sum::{Sum, accurate_sum, normalise};
pub use steps::Steps;
use substochastic::{Substochastic, Visits};

const NOT_LIVE: u32 = u32::MAX;

/// What happens until the goal.
#[derive(Debug)]
#[non_exhaustive]
pub struct Passage {
    /// The chance of ever reaching it.
    pub chance: f64,
    /// Whether no way leads anywhere else.
    pub is_certain: bool,
    /// For each state short of the goal that can still reach it, the mean number of steps taken from it. Others have 0.
    pub visits: Vec<f64>,
    /// For each state that is visited, the chance of reaching the goal from there.
    pub absorption: Vec<f64>,
    /// The steps taken, given that the goal is reached. `None` if it never is.
    pub steps: Option<Steps>,
    /// Their mean. Not part of the stable API.
    #[doc(hidden)]
    pub mean_steps: Option<f64>,
    /// The method that found the visits.
    pub method: Method,
    /// An estimate of the relative error of the means.
    pub error_estimate: f64,
    /// The methods that were considered for the visits. Not part of the stable API.
    #[doc(hidden)]
    pub choices: Vec<Choice>,
}

/// How much of a passage to find. Each takes a solve more than the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    /// Only the chance of the goal.
    Chance,
    /// Also the visits, the absorption probabilities and the mean steps.
    Means,
    /// Also the distribution of the steps.
    Whole,
}

/// The way from `start` to the first of the states `goals`.
///
/// ```
/// use procchain_solver::{Options, StochasticMatrix, passage};
///
/// // Heads in a row, up to two.
/// let moves = [(0, 0, 0.5), (0, 1, 0.5), (1, 0, 0.5), (1, 2, 0.5), (2, 2, 1.0)];
/// let coin = StochasticMatrix::from_transitions(3, moves)?;
/// let mut tosses = passage(&coin, 0, &[2], &Options::default())?.steps.unwrap();
/// assert!((tosses.mean - 6.0).abs() < 1e-14);
/// assert_eq!(tosses.done_by(2.0), Some(0.25));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the start or a goal is no state, or the method cannot vouch for the visits.
pub fn passage(
    matrix: &StochasticMatrix,
    start: usize,
    goals: &[usize],
    options: &Options,
) -> Result<Passage, SolveError> {
    check_start(&matrix.0, start)?;
    passage_from(&matrix.0, &[start], goals, Extent::Whole, options)
}

/// The passage from an even start in `starts`, which must be distinct states, and at least one.
///
/// # Errors
/// If a goal is no state, or the method cannot vouch for the visits.
pub fn passage_from(
    columns: &Columns<f64>,
    starts: &[usize],
    goals: &[usize],
    extent: Extent,
    options: &Options,
) -> Result<Passage, SolveError> {
    let is_goal = &mut vec![false; columns.states()][..];
    for &goal in goals {
        *is_goal.get_mut(goal).ok_or(SolveError::NoSuchGoal { goal, states: columns.states() })? = true;
    }
    let Live { states: live, starts: live_starts, is_certain } = live_states(columns, starts, is_goal);
    let starts_at_goal = starts.iter().filter(|&&start| is_goal[start]).count() as f64 / starts.len() as f64;
    let mut passage = Passage {
        chance: starts_at_goal,
        is_certain,
        visits: vec![0.0; is_goal.len()],
        absorption: is_goal.iter().map(|&is_goal| f64::from(is_goal)).collect(),
        steps: (starts_at_goal > 0.0).then(Steps::none),
        mean_steps: (starts_at_goal > 0.0).then_some(0.0),
        method: Method::Condense,
        error_estimate: 0.0,
        choices: Vec::new(),
    };
    if live.is_empty() {
        return Ok(passage);
    }

    if is_certain && extent == Extent::Chance {
        return Ok(Passage { chance: 1.0, steps: None, mean_steps: None, ..passage });
    }

    // First as if every start were live and short of the goal. The others take no steps that count.
    let mut chain = short_of_goal(columns, &live);
    let into_goal =
        |&state: &usize| accurate_sum(columns.moves(state).filter(|step| is_goal[step.0]).map(|step| *step.1));
    let finishes = if is_certain { Vec::new() } else { live.iter().map(into_goal).collect() };
    let at_start = vec![1.0 / live_starts as f64; live_starts];
    let chance_of =
        |visits: &[f64]| if is_certain { 1.0 } else { accurate_sum(visits.iter().zip(&finishes).map(|(a, b)| a * b)) };
    let Visits { counts: mut visits, method, choices, error } = chain.visits(&at_start, chance_of, options)?;
    let chance = chance_of(&visits).min(1.0);
    if chance < f64::MIN_POSITIVE {
        return Err(SolveError::OutOfRange { what: "the chance of the goal, which is not 0 but under 1e-308," });
    }
    let starts_live = live_starts as f64 / starts.len() as f64;
    // Rounding must not make certain what is not.
    let overall = if is_certain { 1.0 } else { (starts_at_goal + starts_live * chance).min(1.0_f64.next_down()) };
    passage =
        Passage { chance: overall, steps: None, mean_steps: None, method, error_estimate: error, choices, ..passage };
    if extent == Extent::Chance {
        return Ok(passage);
    }

    for (&state, visits) in live.iter().zip(&visits) {
        (passage.visits[state], passage.absorption[state]) = (starts_live * visits, 1.0);
    }
    if !is_certain {
        let successful = visits_given_goal(&mut chain, &visits, [&at_start, &finishes], chance, options)?;
        for ((&state, successful), &all) in live.iter().zip(&successful.counts).zip(&visits) {
            passage.absorption[state] = if all > 0.0 { (successful * chance / all).min(1.0) } else { 0.0 };
        }
        passage.error_estimate = error.max(successful.error);
        visits = successful.counts;
    }
    visits.iter_mut().for_each(|visits| *visits *= starts_live * chance / overall);
    passage.mean_steps = Some(accurate_sum(visits.iter().copied()));
    if extent == Extent::Means {
        return Ok(passage);
    }

    // Given the goal, a move or a start is as likely as it is to lead there.
    let absorption = |place: usize| passage.absorption[live[place]];
    if !is_certain {
        chain = Substochastic::new(live.len(), chain.most_transitions(), |state, moves| {
            moves.extend(chain.moves(state).map(|(target, chance)| (target as u32, chance * absorption(target))));
            finishes[state]
        });
    }
    let mut start = vec![0.0; live.len() + 1];
    (0..live_starts).for_each(|place| start[place] = absorption(place) / starts.len() as f64);
    start[live.len()] = starts_at_goal;
    normalise(&mut start);
    Ok(Passage { steps: Some(Steps::new(chain, start, &visits, passage.error_estimate, options)?), ..passage })
}

/// The live states short of the goal that can be reached.
struct Live {
    states: Vec<usize>,
    /// How many of them are starts. Those come first.
    starts: usize,
    /// Whether all states that can be reached are live.
    is_certain: bool,
}

fn live_states(columns: &Columns<f64>, starts: &[usize], is_goal: &[bool]) -> Live {
    let mut is_live = vec![false; is_goal.len()];
    let goals = (0..is_goal.len()).filter(|&state| is_goal[state]);
    let ((), reached) = rayon::join(
        || columns.transposed_with(|_| ()).reach(goals, |_| true).into_iter().for_each(|state| is_live[state] = true),
        || columns.reach(starts.iter().copied(), |state| !is_goal[state]),
    );
    let is_on_the_way = |state: &usize| is_live[*state] && !is_goal[*state];
    Live {
        is_certain: reached.iter().all(|&state| is_live[state]),
        starts: starts.iter().copied().filter(is_on_the_way).count(),
        states: reached.into_iter().filter(is_on_the_way).collect(),
    }
}

/// The chain of the `live` states.
fn short_of_goal(columns: &Columns<f64>, live: &[usize]) -> Substochastic {
    let mut places = vec![NOT_LIVE; columns.states()];
    live.iter().zip(0..).for_each(|(&state, place)| places[state] = place);
    Substochastic::new(live.len(), columns.transitions(), |place, moves| {
        let mut exit = Sum::default();
        for (target, &chance) in columns.moves(live[place]) {
            match places[target] {
                NOT_LIVE => exit.add(chance),
                target => moves.push((target, chance)),
            }
        }
        exit.value()
    })
}

/// Runs the chain backwards from the goal. Only paths that get there are then counted, and still nothing is subtracted.
/// `at_start` may stop short of the last states.
fn visits_given_goal(
    chain: &mut Substochastic,
    visits: &[f64],
    [at_start, finishes]: [&[f64]; 2],
    chance: f64,
    options: &Options,
) -> Result<Visits, SolveError> {
    let ways_in = chain.ways_in();
    let mut backwards = Substochastic::new(visits.len(), chain.most_transitions(), |state, moves| {
        moves.extend(ways_in.moves(state).map(|(source, chance)| (source as u32, visits[source] * chance)));
        at_start.get(state).copied().unwrap_or(0.0)
    });
    drop(ways_in);
    let last_states: Vec<f64> = visits.iter().zip(finishes).map(|(visits, finish)| visits * finish / chance).collect();
    backwards.visits(&last_states, |_| 1.0, options)
}
