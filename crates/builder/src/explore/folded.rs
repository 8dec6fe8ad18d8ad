//! A chain with its countdowns folded away, which serves for the long run only.
//!
//! A *run* is a row of states that share a template, and so earn the same, each the likeliest successor of the one
//! before: usually timers counting down while nothing procs. A run is entered only at its first state, its *head*. It
//! becomes one state of the folded chain, whose moves are the chances of leaving for each other head, divided by the
//! mean number of ticks that a visit lasts. The rest is a move to itself. Visits then last as long on average and end
//! in the same places, so each folded state has the share of time of its run.
//!
//! If a move is later found into the middle of a run, that state gets a run of its own as well. Such a *copy* behaves
//! as the original does, so the answer is the same; it is only left out of the count of states.

use procchain_model::internal::Rules;
use procchain_solver::internal::{Columns, Outlook, Scalar, Sum};

use super::index::Index;
use super::limits::{BETWEEN_CHECKS, Limits, QUICK_COUNT_WORK, Spent};
use super::rewards::Rewards;
use super::state_set::StateSet;
use super::templates::{Templates, apply, canonicalise};
use crate::options::Options;
use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants};
use crate::work::{self, Work};

/// A chain that is sure to have no more states than this is built whole in a moment.
const FEW_STATES: f64 = 50_000.0;

/// Runs that are on average shorter than this save less than their longer columns cost. That is judged after
/// [`FEW_STATES`], or after the work of a quick count.
const SHORT_RUN: usize = 8;

/// A run ends where the chance of getting that far is less, and a lesser chance in the model rules folding out. So no
/// product of the two can underflow.
const TINY: f64 = 1e-100;

/// The runs of a part. Run 0 begins before the pull.
pub struct FoldedChain {
    /// The part.
    pub part: Part,
    /// The moves between runs.
    pub columns: Columns<f64>,
    /// What each state of each run earns.
    pub rewards: Rewards<f64>,
    /// How many states the whole chain has.
    pub states: usize,
    /// How many transitions it has.
    pub transitions: usize,
}

/// The reason not to fold a part that has a fault. Building its whole chain says what that is.
const FAULT: &str = "a step has a fault, or too many branches";

impl FoldedChain {
    /// # Errors
    /// Why folding does not pay, or cannot be done.
    pub fn build(rules: &Rules<f64>, part: Part, options: &Options) -> Result<Self, &'static str> {
        let instants = Instants::new(rules, part, ExtraMemory::default()).map_err(|_| FAULT)?;
        match instants.most_states() {
            ..FEW_STATES => Err("the whole chain is small"),
            most if most > options.state_limit() as f64 => Err("it may pass the limit on states"),
            _ if instants.countdowns.is_empty() => Err("no timer only counts down"),
            _ => fold(rules, &instants, options),
        }
    }

    /// Folds the part, however few states there are. Small chains are what tests can check.
    pub fn build_even_if_small(rules: &Rules<f64>, part: Part, options: &Options) -> Option<Self> {
        fold(rules, &Instants::new(rules, part, ExtraMemory::default()).ok()?, options).ok()
    }
}

fn fold(rules: &Rules<f64>, instants: &Instants<f64>, options: &Options) -> Result<FoldedChain, &'static str> {
    if !instants.clocks.is_empty() {
        return Err("with a bad-luck clock, no two states have the same chances");
    }
    if instants.words > 1 {
        return Err("a state takes more than 64 bits");
    }
    let limits = Limits::new(options, 1);
    let mut templates = Templates::new(rules, instants);
    let mut runs = Runs::new(instants.bits);
    runs.head(instants.before_pull()[0]);
    let mut records = Vec::new();
    let mut states = 0;
    let mut transitions = 0;
    let mut checkpoint = 0;
    let signature = |state: u64| {
        let mut signature = [state];
        canonicalise(instants, &mut signature);
        signature
    };
    while let Some(&is_copy) = runs.is_copy.get(records.len()) {
        let run = records.len() as u32;
        let head = runs.heads.key(run)[0];
        let moves = templates.moves(&[head]).map_err(|_| FAULT)?;
        let own_signature = signature(head);
        let leaving: f64 = moves.chances[1..].iter().sum();
        if moves.chances.iter().any(|&chance| chance < TINY) {
            return Err("a chance is under 1e-100");
        }
        // The chance of getting to `state`, and the mean number of ticks after the first.
        let mut state = head;
        let mut arrivals = 1.0;
        let mut later_ticks = Sum::default();
        let mut length = 1;
        loop {
            let target = |outcome: usize| {
                let mut next = [0];
                apply(&moves.edits[outcome..=outcome], &[state], &mut next);
                next[0]
            };
            for (outcome, chance) in moves.chances.iter().enumerate().skip(1) {
                let head = runs.head(target(outcome));
                runs.send(head, arrivals * chance);
            }
            state = target(0);
            arrivals = arrivals.share(&moves.chances[0], &leaving);
            if arrivals < TINY || signature(state) != own_signature || !runs.seen.insert(&[state]) {
                break;
            }
            later_ticks.add(arrivals);
            length += 1;
        }
        let end = runs.head(state);
        runs.close(run, (end, arrivals), later_ticks.value());
        records.push(moves.reward);
        let new_states = length - usize::from(is_copy);
        states += new_states;
        transitions += new_states * moves.chances.len();
        if transitions >= checkpoint {
            options.progress.report("states built", states as u64, None);
            let work = templates.work() + work::FOLDED * transitions as Work;
            let spent = Spent { states, transitions, work, bytes: 0 };
            limits.check(spent, Outlook::Bounded).map_err(|_| "it passes the limit on transitions or on work")?;
            if (states as f64 > FEW_STATES || work as f64 > QUICK_COUNT_WORK) && states < SHORT_RUN * records.len() {
                return Err("its countdowns are too often cut short");
            }
            checkpoint = transitions + BETWEEN_CHECKS;
        }
    }
    let columns = Columns::new(runs.starts, runs.targets, runs.chances);
    let rewards = templates.into_rewards(records);
    Ok(FoldedChain { part: instants.mechanics.part, columns, rewards, states, transitions })
}

/// The runs that are known, and the moves of those that have been followed.
struct Runs {
    heads: Index,
    is_copy: Vec<bool>,
    seen: StateSet,
    /// For each head, one more than the index of the latest move to it.
    latest: Vec<u32>,
    starts: Vec<u32>,
    targets: Vec<u32>,
    chances: Vec<f64>,
    /// Where the moves of the current run begin.
    first: u32,
}

impl Runs {
    fn new(bits: u32) -> Self {
        Self {
            heads: Index::new(1, Some(bits)),
            is_copy: Vec::new(),
            seen: StateSet::new(bits),
            latest: Vec::new(),
            starts: vec![0],
            targets: Vec::new(),
            chances: Vec::new(),
            first: 0,
        }
    }

    /// The number of the run that begins at `state`.
    #[inline(always)]
    fn head(&mut self, state: u64) -> u32 {
        let run = self.heads.number(&[state]);
        if run as usize == self.is_copy.len() {
            self.is_copy.push(!self.seen.insert(&[state]));
            self.latest.push(0);
        }
        run
    }

    /// Adds to the chance that the current run leaves for `head`, and returns the index of that move.
    #[inline(always)]
    fn send(&mut self, head: u32, chance: f64) -> usize {
        let latest = &mut self.latest[head as usize];
        if *latest > self.first {
            self.chances[*latest as usize - 1] += chance;
        } else {
            self.targets.push(head);
            self.chances.push(chance);
            *latest = self.targets.len() as u32;
        }
        *latest as usize - 1
    }

    /// Ends `run`, which if nothing interrupts it gets to the head `end` with that chance.
    fn close(&mut self, run: u32, (end, chance): (u32, f64), later_ticks: f64) {
        let first = self.first as usize;
        let onward = self.send(end, chance);
        if later_ticks > 0.0 {
            self.send(run, later_ticks);
        }
        self.chances[first..].iter_mut().for_each(|chance| *chance /= 1.0 + later_ticks);
        // Searches take the first move first, and so follow the countdown.
        self.targets.swap(first, onward);
        self.chances.swap(first, onward);
        self.first = self.targets.len() as u32;
        self.starts.push(self.first);
    }
}
