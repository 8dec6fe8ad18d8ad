//! What a play is to make highest or lowest, and the play that does.

use super::failure::too_much_work;
use super::problem::{Problem, Solution, Stop};
use super::process::DecisionProcess;
use super::pruning::end_components;
use super::total::TIE;
use super::{average, horizon, total};
use crate::budget::Meter;
use crate::error::SolveError;
use crate::options::Options;

/// What a play is judged by. `rewards` have a finite amount for each action, which is earned on taking it.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant says what its fields are")]
pub enum Objective {
    /// The chance of ever reaching one of the states `goals`.
    Chance { goals: Vec<usize> },
    /// The same within so many `steps`.
    ChanceWithin { goals: Vec<usize>, steps: usize },
    /// The mean total until a goal, among the plays that are sure to reach one.
    TotalUntil { goals: Vec<usize>, rewards: Vec<f64> },
    /// The mean total over so many `steps`, with what the state after the `last` is worth.
    TotalOver { steps: usize, rewards: Vec<f64>, last: Vec<f64> },
    /// The mean total without end, in which each step counts `discount` times as much as the one before. That is from
    /// 0 to below 1.
    Discounted { rewards: Vec<f64>, discount: f64 },
    /// The mean of a step in the long run.
    Average { rewards: Vec<f64> },
}

/// Which way is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(clippy::exhaustive_enums, reason = "there is no third")]
pub enum Direction {
    /// The highest is best.
    Highest,
    /// The lowest is best.
    Lowest,
}

/// The best play of a process, and its values.
///
/// Its methods take a state and the number of steps that have been taken, which matters only to an objective with a
/// limit on steps. They panic if there is no such state, or past that limit.
#[derive(Debug)]
pub struct Play {
    process: DecisionProcess,
    objective: Objective,
    /// −1 for the lowest. The values here are all for the highest.
    sign: f64,
    /// For each state; or with a limit on steps, for each state after each number of steps.
    values: Vec<f64>,
    /// These two are empty with a limit on steps, where no cycle can multiply an error or keep a tie from arriving.
    error_bounds: Vec<f64>,
    is_best: Vec<bool>,
}

/// The play of `process` that makes `objective` highest or lowest, from every state.
///
/// ```
/// use procchain_solver::{DecisionProcess, Direction, Objective, Options, best_play};
///
/// // From state 0, a cheap try works one time in ten, and one at four times the price works half the time.
/// let tries = vec![vec![(0, 0.9), (1, 0.1)], vec![(0, 0.5), (1, 0.5)]];
/// let process = DecisionProcess::new([tries, vec![vec![(1, 1.0)]]])?;
/// let cost = Objective::TotalUntil { goals: vec![1], rewards: vec![1.0, 4.0, 0.0] };
/// let play = best_play(&process, cost, Direction::Lowest, &Options::default())?;
/// assert_eq!((play.action(0, 0), play.value(0, 0)), (1, 8.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the objective does not fit the process, or the answer cannot be proved within the limits on work.
pub fn best_play(
    process: &DecisionProcess,
    objective: Objective,
    direction: Direction,
    options: &Options,
) -> Result<Play, SolveError> {
    objective.check(process)?;
    let sign = if direction == Direction::Highest { 1.0 } else { -1.0 };
    let mut is_goal = vec![false; process.states()];
    objective.goals().iter().for_each(|&goal| is_goal[goal] = true);
    let rewards = objective.rewards();
    let reward = &|action: usize| rewards.get(action).map_or(0.0, |reward| sign * reward);
    let meter = &mut Meter::new(options.budget.extended());
    let over = |steps: usize, last: Vec<f64>| {
        let values = horizon::maximise(process, (reward, &|state| is_goal[state]), steps, last, options)?;
        Ok(Solution { values, error_bounds: Vec::new(), is_best: Vec::new() })
    };
    let Solution { values, error_bounds, is_best } = match objective {
        Objective::Chance { .. } if direction == Direction::Highest => likeliest(process, &is_goal, options, meter),
        Objective::Chance { .. } => unlikeliest(process, &is_goal, options, meter),
        Objective::ChanceWithin { steps, .. } => over(steps, is_goal.iter().map(|&is| sign * f64::from(is)).collect()),
        Objective::TotalUntil { .. } => {
            let stop = &|state: usize| if is_goal[state] { Stop::Must(0.0) } else { Stop::Never };
            total::maximise(&Problem { process, reward, stop, discount: 1.0 }, options, meter)
        }
        Objective::TotalOver { steps, ref last, .. } => over(steps, last.iter().map(|value| sign * value).collect()),
        Objective::Discounted { discount, .. } => {
            total::maximise(&Problem { process, reward, stop: &|_| Stop::Never, discount }, options, meter)
        }
        Objective::Average { .. } => average::maximise(process, reward, options, meter),
    }?;
    Ok(Play { process: process.clone(), objective, sign, values, error_bounds, is_best })
}

/// A play may give up anywhere, for nothing. Where it must, every action is as good.
fn likeliest(
    process: &DecisionProcess,
    is_goal: &[bool],
    options: &Options,
    meter: &mut Meter,
) -> Result<Solution, SolveError> {
    let stop = &|state: usize| if is_goal[state] { Stop::Must(1.0) } else { Stop::May(0.0) };
    let mut solution = total::maximise(&Problem { process, reward: &|_| 0.0, stop, discount: 1.0 }, options, meter)?;
    for state in (0..process.states()).filter(|&state| solution.values[state] == 0.0) {
        solution.is_best[process.actions_of(state)].fill(true);
    }
    Ok(solution)
}

/// A play that comes to an end component short of the goal does best to stay in it.
fn unlikeliest(
    process: &DecisionProcess,
    is_goal: &[bool],
    options: &Options,
    meter: &mut Meter,
) -> Result<Solution, SolveError> {
    let stays = end_components(process, |state| !is_goal[state], meter).map_err(too_much_work)?.stays;
    let stop = &|state: usize| match () {
        () if is_goal[state] => Stop::Must(-1.0),
        () if stays[process.actions_of(state)].contains(&true) => Stop::Must(0.0),
        () => Stop::Never,
    };
    let mut solution = total::maximise(&Problem { process, reward: &|_| 0.0, stop, discount: 1.0 }, options, meter)?;
    solution.is_best.iter_mut().zip(&stays).for_each(|(is_best, stays)| *is_best |= stays);
    Ok(solution)
}

impl Objective {
    /// The states at which a play ends.
    pub fn goals(&self) -> &[usize] {
        match self {
            Self::Chance { goals } | Self::ChanceWithin { goals, .. } | Self::TotalUntil { goals, .. } => goals,
            Self::TotalOver { .. } | Self::Discounted { .. } | Self::Average { .. } => &[],
        }
    }

    /// Its limit on steps, if it has one.
    pub fn steps(&self) -> Option<usize> {
        if let Self::ChanceWithin { steps, .. } | Self::TotalOver { steps, .. } = *self { Some(steps) } else { None }
    }

    fn rewards(&self) -> &[f64] {
        match self {
            Self::Chance { .. } | Self::ChanceWithin { .. } => &[],
            Self::TotalUntil { rewards, .. }
            | Self::TotalOver { rewards, .. }
            | Self::Discounted { rewards, .. }
            | Self::Average { rewards } => rewards,
        }
    }

    fn check(&self, process: &DecisionProcess) -> Result<(), SolveError> {
        let states = process.states();
        if let Some(&goal) = self.goals().iter().find(|&&goal| goal >= states) {
            return Err(SolveError::NoSuchGoal { goal, states });
        }
        let fit =
            |amounts: &[f64], count: usize| amounts.len() == count && amounts.iter().all(|amount| amount.is_finite());
        let fault = match self {
            Self::Chance { .. } | Self::ChanceWithin { .. } => return Ok(()),
            _ if !fit(self.rewards(), process.actions()) => "it needs one finite reward for each action",
            Self::TotalOver { last, .. } if !fit(last, states) => "it needs one finite last value for each state",
            Self::Discounted { discount, .. } if !(0.0..1.0).contains(discount) => "a discount is from 0 to below 1",
            _ => return Ok(()),
        };
        Err(SolveError::UnfitObjective { fault })
    }
}

impl Play {
    /// The process that it is a play of.
    pub fn process(&self) -> &DecisionProcess {
        &self.process
    }

    /// What it is judged by.
    pub fn objective(&self) -> &Objective {
        &self.objective
    }

    /// The objective from here on. A total until a goal is infinite in the direction of the best if a play can better
    /// it without limit, and in the other if no play is sure to reach a goal.
    pub fn value(&self, state: usize, step: usize) -> f64 {
        self.signed(self.values_after(step)[state])
    }

    /// A bound on how much better any play could be from `state`: what the rounding of Bellman's equation can add up
    /// to along this one. It is 0 where no cycle lies ahead, and the value has only the rounding of its sums.
    pub fn error_bound(&self, state: usize) -> f64 {
        self.error_bounds.get(state).copied().unwrap_or(0.0)
    }

    /// The objective if `action` is taken, and the best play from then on.
    pub fn action_value(&self, action: usize, step: usize) -> f64 {
        self.signed(self.total(action, step))
    }

    /// The actions that are best here; all of them if it no longer matters. Any pick among them in each state is a best
    /// play. So an action is left out if it ties but might never arrive, as waiting for free does.
    pub fn best_actions(&self, state: usize, step: usize) -> impl Iterator<Item = usize> + '_ {
        let actions = self.process.actions_of(state);
        let best = self.values_after(step)[state];
        let is_best = move |action: usize| match self.is_best.get(action) {
            Some(&is_best) => is_best,
            None => self.total(action, step) >= best - TIE * best.abs(),
        };
        let matters = actions.clone().any(is_best);
        actions.filter(move |&action| !matters || is_best(action))
    }

    /// The first of those.
    pub fn action(&self, state: usize, step: usize) -> usize {
        self.best_actions(state, step).next().unwrap_or(self.process.actions_of(state).start)
    }

    fn values_after(&self, step: usize) -> &[f64] {
        let states = self.process.states();
        &self.values[self.objective.steps().map_or(0, |_| step * states)..][..states]
    }

    fn total(&self, action: usize, step: usize) -> f64 {
        let (reward, discount) = match self.objective {
            Objective::Average { .. } => (None, 1.0),
            Objective::Discounted { discount, ref rewards } => (rewards.get(action), discount),
            _ => (self.objective.rewards().get(action), 1.0),
        };
        let next = self.values_after(step + 1);
        let ahead: f64 = self.process.moves(action).map(|(target, chance)| chance * next[target]).sum();
        // A risk of never arriving outweighs a gain without limit.
        if ahead.is_nan() { f64::NEG_INFINITY } else { self.sign * reward.unwrap_or(&0.0) + discount * ahead }
    }

    /// Without a negative zero.
    fn signed(&self, value: f64) -> f64 {
        self.sign * value + 0.0
    }
}
