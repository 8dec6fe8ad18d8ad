//! The chain of a part from the pull until a goal, with what each of its transitions earns.
//!
//! Nothing past the goal is explored, so a model may be too large or out of range only there.

use std::ops::Range;

use procchain_model::internal::{Event, Finish, Number, Rules, Set, short};
use procchain_solver::internal::Columns;

use super::flows::Flows;
use super::goal_search::search;
pub use super::goal_states::GainCap;
use super::goal_states::{Arrivals, GoalStates, GoalTest, MET};
use super::goal_steps::{GoalProblem, Worker, flowed};
use crate::error::BuildError;
use crate::mechanics::Tallied;
use crate::options::Options;
use crate::part::Part;
use crate::refusals::Sought;
use crate::time::ticks::{ExtraMemory, Instants, Step};

/// State 0 stands for every state that meets the goal.
pub struct GoalChain<'a, S: Number> {
    /// The transitions.
    pub columns: Columns<S>,
    /// The state before the pull.
    pub start: usize,
    /// What a step counts, in order.
    pub events: Vec<Event>,
    problem: GoalProblem<'a, S>,
    states: GoalStates,
}

impl<'a, S: Number> GoalChain<'a, S> {
    /// `part` must hold all that `finish` and the `budget` read. Without that, the walk never ends.
    ///
    /// # Errors
    /// If the model has triggers, a value is out of range short of the goal, or there are too many states.
    pub fn build(
        rules: &'a Rules<S>,
        part: Part,
        finish: &'a Finish,
        budget: Option<GainCap>,
        options: &Options,
    ) -> Result<Self, BuildError> {
        let flows = Flows::new(rules, part, S::one(), |_| true);
        let watch = if let &Finish::Procs { proc, .. } = finish { Some(proc) } else { None };
        let extra = ExtraMemory { watch, marks_pull: !flows.is_empty(), ..ExtraMemory::default() };
        let problem = GoalProblem { rules, instants: Instants::new(rules, part, extra)?, finish, budget };
        let run = || search(&problem, options);
        // Under a cap, the amounts of its gain shape the chain too.
        let (columns, states, start) = match budget {
            Some(_) => run(),
            None => options.run_unless_refused(
                (Sought::StatesShortOfGoal, part),
                || problem.instants.shape(rules, Some(finish)),
                run,
            ),
        }?;
        let events = problem.instants.mechanics.events().into_iter().chain(flows.events()).collect();
        Ok(Self { columns, start, events, problem, states })
    }

    /// A state in words.
    pub fn label(&self, state: usize) -> String {
        let GoalProblem { rules, instants, finish, budget } = &self.problem;
        let short_of_goal = (state != MET as usize).then(|| self.states.get(state as u32)).flatten();
        let Some((state, progress)) = short_of_goal else { return "the end".to_owned() };
        let mut facts = vec![instants.label(rules, &state)];
        facts.extend((progress.fired > 0).then(|| format!("{} so far", progress.fired)));
        let totals = GoalTest::new(rules, finish, *budget).followed.iter().zip(progress.totals);
        facts.extend(totals.map(|(gain, total)| format!("{} {}", rules.gains[gain], short(total))));
        facts.join("; ")
    }

    /// Gives `visit` each of some `states` that is short of the goal, with the expected count of each event in its next
    /// step.
    ///
    /// # Errors
    /// None that building did not find.
    pub fn each_state(&self, states: Range<usize>, mut visit: impl FnMut(usize, &[S])) -> Result<(), BuildError> {
        let GoalProblem { rules, instants, .. } = &self.problem;
        let (mut step, mut flows) = (Step::new(rules, instants), self.problem.flows());
        let mut counts = Vec::new();
        for source in states.filter(|&source| source != MET as usize) {
            let Some((state, _)) = self.states.get(source as u32) else { continue };
            step.outcomes(&state)?;
            counts.clear();
            counts.extend_from_slice(step.events());
            counts.extend(flows.after(instants, &state)?.into_iter().map(|flow| flow.1));
            visit(source, &counts);
        }
        Ok(())
    }

    /// Gives `visit` each way that a step can go: its source, its target, its chance, and the count of each event on
    /// it. Of those, only attempts, procs and gains are counted.
    ///
    /// # Errors
    /// If a step can go too many ways, once those that earn differently are told apart.
    pub fn each_outcome(&mut self, mut visit: impl FnMut(usize, usize, &S, &[S])) -> Result<(), BuildError> {
        let instants = &self.problem.instants;
        let Worker { mut step, tally, mut flows, mut goal_test, .. } = self.problem.worker(true);
        let of_effects = instants.mechanics.events();
        let mut counts = Vec::new();
        for source in 1..=self.states.count {
            let Some((state, progress)) = self.states.get(source) else { continue };
            let flows = flows.after(instants, &state)?;
            step.outcomes(&state)?;
            let (outcomes, sums) = step.tallied_outcomes();
            let mut arrivals = Arrivals::default();
            for outcome in outcomes {
                let gained = |gain| flowed(&flows, gain) + tally.gained(&outcome.state, gain);
                goal_test.arrive(instants, (&outcome.state, &progress), gained, &mut arrivals)?;
            }
            for (outcome, target) in outcomes.iter().zip(self.states.number(&arrivals)) {
                counts.clear();
                counts.extend(of_effects.iter().map(|&event| tally.count(&outcome.state, event, sums)));
                counts.extend(flows.iter().map(|flow| flow.1.clone()));
                visit(source as usize, target as usize, &outcome.chance, &counts);
            }
        }
        Ok(())
    }

    /// The least and the most that one step short of the goal adds to `gain`, with 0 among them.
    ///
    /// # Errors
    /// If a step can go too many ways, once those that add differently are told apart.
    pub fn range_of(&self, gain: usize) -> Result<[f64; 2], BuildError> {
        let GoalProblem { rules, instants, .. } = &self.problem;
        let (mut step, tally) = Step::tallying(rules, instants, Tallied { drawn: Set::of(gain), ..Tallied::default() });
        let mut flows = self.problem.flows();
        let [mut least, mut most] = [0.0_f64; 2];
        for (state, _) in (1..=self.states.count).filter_map(|source| self.states.get(source)) {
            let flowed = flowed(&flows.after(instants, &state)?, gain);
            for added in step.outcomes(&state)?.iter().map(|outcome| flowed + tally.gained(&outcome.state, gain)) {
                least = least.min(added);
                most = most.max(added);
            }
        }
        Ok([least, most])
    }
}
