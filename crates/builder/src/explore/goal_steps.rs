//! The steps from states short of a goal. Several *workers* take them at once, each from its own states.

use std::ops::Range;

use procchain_model::internal::{Finish, Number, Rules};

use super::flows::Flows;
use super::goal_states::{Arrivals, GainCap, GoalStates, GoalTest};
use crate::error::BuildError;
use crate::mechanics::{Tallied, Tally};
use crate::time::ticks::{Instants, Step};
use crate::work::Work;

/// What a walk to a goal is made of.
pub(super) struct GoalProblem<'a, S: Number> {
    pub rules: &'a Rules<S>,
    pub instants: Instants<S>,
    pub finish: &'a Finish,
    pub budget: Option<GainCap>,
}

/// Keeps its own caches from one batch of states to the next.
pub(super) struct Worker<'a, S: Number> {
    pub step: Step<'a, S>,
    pub tally: Tally,
    pub flows: Flows<'a, S>,
    pub goal_test: GoalTest<'a, S>,
    instants: &'a Instants<S>,
}

/// The outcomes of the steps from some states, in order.
pub(super) struct Findings<S> {
    /// For each of those states, how many it has. The one that has passed the budget has none.
    pub counts: Vec<usize>,
    pub arrivals: Arrivals,
    pub chances: Vec<S>,
}

/// The sum of what `flows` add to `gain`.
pub(super) fn flowed<S: Number>(flows: &[(usize, S)], gain: usize) -> f64 {
    flows.iter().filter(|flow| flow.0 == gain).map(|flow| flow.1.approx()).sum()
}

impl<S: Number> GoalProblem<'_, S> {
    pub fn flows(&self) -> Flows<'_, S> {
        Flows::new(self.rules, self.instants.mechanics.part, S::one(), |_| true)
    }

    /// One that `tallies_events` tells apart outcomes that earn differently.
    pub fn worker(&self, tallies_events: bool) -> Worker<'_, S> {
        let goal_test = GoalTest::new(self.rules, self.finish, self.budget);
        let tallied = Tallied { events: tallies_events, drawn: goal_test.followed, with_variance: None };
        let (step, tally) = Step::tallying(self.rules, &self.instants, tallied);
        Worker { step, tally, flows: self.flows(), goal_test, instants: &self.instants }
    }
}

impl<S: Number> Worker<'_, S> {
    pub fn work(&self) -> Work {
        self.step.work() + self.goal_test.situations.work
    }

    /// It stops short of the last `sources` once it has found over `most` outcomes.
    pub fn steps_from(
        &mut self,
        sources: Range<u32>,
        most: usize,
        states: &GoalStates,
    ) -> Result<Findings<S>, BuildError> {
        let Self { step, tally, flows, goal_test, instants } = self;
        let mut found = Findings { counts: Vec::new(), arrivals: Arrivals::default(), chances: Vec::new() };
        for source in sources {
            if found.chances.len() > most {
                break;
            }
            let Some((state, progress)) = states.get(source) else {
                found.counts.push(0);
                continue;
            };
            let flows = flows.after(instants, &state)?;
            let outcomes = step.outcomes(&state)?;
            found.counts.push(outcomes.len());
            for outcome in outcomes {
                let gained = |gain| flowed(&flows, gain) + tally.gained(&outcome.state, gain);
                goal_test.arrive(instants, (&outcome.state, &progress), gained, &mut found.arrivals)?;
                found.chances.push(outcome.chance.clone());
            }
        }
        Ok(found)
    }
}
