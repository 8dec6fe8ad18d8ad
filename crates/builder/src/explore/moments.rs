//! The chain of the moments of one part of a model with triggers.
//!
//! Its steps differ in length, so it is a semi-Markov chain: the solver finds the share of *steps* taken from each
//! state, and those become shares of time when weighted by the steps' lengths.

use procchain_model::Diagnostic;
use procchain_model::internal::{Event, Rules, Set, Shape, endless_moment};
use procchain_solver::ClosedClass;
use procchain_solver::internal::{Columns, Outlook, accurate_sum, closed_classes_of_columns};

use super::endless::{endless_moments, shifting_cause, timers_never_repeat, too_many_moments};
use super::limits::Limits;
use super::rewards::{MeanRewards, Rewards};
use super::search::{Found, Generator, Order, Search};
use super::states::States;
use crate::error::BuildError;
use crate::options::Options;
use crate::part::Part;
use crate::refusals::Sought;
use crate::time::moments::{Moments, Stepper};
use crate::time::timeline::{Segment, Timeline};
use crate::work::{self, Work};

/// The fewest steps of a path that can tell whether timers repeat.
const SHORTEST_PATH: usize = 5000;

/// A path on which nearly every step is new points to more than this many states for each of its steps.
const STATES_PER_STEP: usize = 20;

/// A search is spreading, and not going round a cycle, if it has this many states waiting for each that it has done.
const SPREADING: f64 = 0.1;

/// The moments of a part that can be reached. State 0 is the pull.
pub struct MomentChain {
    /// The part.
    pub part: Part,
    /// The transitions.
    pub columns: Columns<f64>,
    /// What holds during the step after each state, and the events expected in it.
    pub rewards: Rewards<f64>,
    /// The mean length of the step after each state, in seconds.
    pub lengths: Vec<f64>,
    /// Time passes in each of them.
    pub classes: Vec<ClosedClass>,
}

impl MomentChain {
    /// Gives up with [`BuildError::TooLarge`] if the moments do not repeat within the limits of `options`.
    pub fn build(rules: &Rules<f64>, part: Part, options: &Options) -> Result<Self, BuildError> {
        let shape = || Shape::of(rules, part.procs(), None);
        options.run_unless_refused((Sought::Moments, part), shape, || Self::search(rules, part, options))
    }

    fn search(rules: &Rules<f64>, part: Part, options: &Options) -> Result<Self, BuildError> {
        let moments = Moments::new(rules, part)?;
        let mut states = States::with_rounding(moments.words, Box::new(|state| moments.round(state)));
        states.number(&moments.at_pull);
        let rewards = Rewards::new(moments.mechanics.events());
        let generator = MomentSteps { moments: &moments, stepper: Stepper::new(rules, &moments)?, rewards };
        let mut search =
            Search::new(states, vec![generator], Order::NearestFirst, work::MOMENT * moments.words as Work);
        let limits = Limits::new(options, moments.words);
        let mut path = shifting_cause(rules, part).map(|_| (limits.states / STATES_PER_STEP).max(SHORTEST_PATH));

        while search.waiting() > 0 {
            search.advance()?;
            limits
                .check(search.spent(), Outlook::Bounded)
                .map_err(|limit| too_many_moments(rules, part, limit, options))?;
            if let Some(steps) = path.take_if(|steps| search.stepped() >= *steps)
                && search.waiting() as f64 > SPREADING * steps as f64
                && timers_never_repeat(&mut search.generators[0].stepper, &moments, steps)?
            {
                return Err(endless_moments(rules, part, options.state_limit()));
            }
            options.progress.report("moments built", search.stepped() as u64, None);
        }
        let Found { steps, mut generators, .. } = search.finish();
        let (columns, lengths) = steps.into_merged_columns();
        let rewards = generators.remove(0).rewards;
        let chain = Self { part, classes: closed_classes_of_columns(&columns, 0), columns, rewards, lengths };
        chain.check_that_time_passes(rules)?;
        Ok(chain)
    }

    /// The rewards of one average second, from the long-run share of the steps that each state has.
    pub fn mean(&self, mut steps: Vec<f64>) -> MeanRewards<f64> {
        // A class keeps its chance, however fast or slowly its steps go by.
        for class in &self.classes {
            let chance = accurate_sum(class.states.iter().map(|&state| steps[state]));
            let seconds = accurate_sum(class.states.iter().map(|&state| steps[state] * self.lengths[state]));
            class.states.iter().filter(|_| chance > 0.0).for_each(|&state| steps[state] *= chance / seconds);
        }
        let time: Vec<f64> = steps.iter().zip(&self.lengths).map(|(steps, length)| steps * length).collect();
        MeanRewards { timelines: self.rewards.mean(&time).timelines, events: self.rewards.mean(&steps).events }
    }

    /// For each timeline, whether it can last for any time.
    pub fn lasting_timelines(&self) -> Vec<bool> {
        let mut lasting = vec![false; self.rewards.timelines.len()];
        for (state, &length) in self.lengths.iter().enumerate() {
            lasting[self.rewards.timeline_of(state)] |= length > 0.0;
        }
        lasting
    }

    fn check_that_time_passes(&self, rules: &Rules<f64>) -> Result<(), Diagnostic> {
        let is_endless = |class: &&ClosedClass| class.states.iter().all(|&state| self.lengths[state] == 0.0);
        let Some(class) = self.classes.iter().find(is_endless) else { return Ok(()) };
        let happens = |event| class.states.iter().any(|&state| self.rewards.expected_after(state, event) > 0.0);
        let triggers: Set = self.part.triggers().iter().filter(|&trigger| happens(Event::Firing(trigger))).collect();
        let procs: Set = self.part.procs().iter().filter(|&proc| happens(Event::Attempt(proc))).collect();
        Err(endless_moment(rules, triggers, procs))
    }
}

/// Takes the steps between moments, and keeps the reward of each. A state's note is the mean length of its step.
struct MomentSteps<'a> {
    moments: &'a Moments,
    stepper: Stepper<'a>,
    rewards: Rewards<f64>,
}

impl Generator for MomentSteps<'_> {
    type Move = f64;
    type Note = f64;

    fn step(&mut self, state: &[u64], mut arrive: impl FnMut(&[u64], f64)) -> Result<f64, BuildError> {
        let Self { moments: Moments { mechanics, .. }, stepper, rewards } = self;
        let length = stepper.step_from(state)?;
        let timeline =
            || Timeline { phase: 0, segments: vec![Segment { until: 1.0, stacks: mechanics.stacks(state) }] };
        let timeline = rewards.index_of(mechanics.stack_key(state), timeline);
        let record = rewards.add(timeline, stepper.events.iter().copied());
        rewards.of_state.push(record);
        stepper.moves.iter().for_each(|(next, chance)| arrive(next, *chance));
        Ok(length)
    }

    /// The price of a transition covers it.
    fn work(&self) -> Work {
        0
    }
}
