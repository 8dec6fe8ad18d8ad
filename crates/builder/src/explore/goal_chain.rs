//! The chain of a part from the pull until a goal, with what each of its transitions earns.
//!
//! Nothing past the goal is explored, so a model may be too large or out of range only there.

use std::collections::hash_map::Entry;

use procchain_model::internal::{Event, Explain, Finish, Rules, Setting, count, error, rules_of};
use procchain_model::{Model, remedy};
use procchain_solver::internal::Columns;
use rustc_hash::FxHashMap;

use super::index::Index;
use crate::error::BuildError;
use crate::options::Options;
use crate::part::Part;
use crate::state::Words;
use crate::time::ticks::{ExtraMemory, Instants, Step};

/// How many times the memory and time of the long run a passage takes for each state.
const COSTLIER: usize = 4;

/// State 0 stands for every state that meets the goal.
pub struct GoalChain<'a> {
    /// The transitions.
    pub columns: Columns<f64>,
    /// The state before the pull.
    pub start: usize,
    /// What a step counts, in order.
    pub events: Vec<Event>,
    instants: Instants<f64>,
    states: States<'a>,
}

/// A key is a packed state, and then how often the goal's proc has fired.
struct States<'a> {
    rules: &'a Rules<f64>,
    finish: Option<&'a Finish>,
    index: Index,
    count: u32,
    /// Whether the goal holds, by the stacks.
    verdicts: FxHashMap<Words, bool>,
}

impl States<'_> {
    /// The number of `state`, reached by a step from one in which the goal's proc had `fired` so often.
    fn number(&mut self, instants: &Instants<f64>, state: &[u64], fired: u64) -> Result<u32, BuildError> {
        let mechanics = &instants.mechanics;
        let fired = fired + u64::from(mechanics.just_fired(state));
        let is_met = match self.finish {
            None => false,
            Some(Finish::Procs { count, .. }) => fired >= *count,
            Some(finish) => match self.verdicts.entry(mechanics.stack_key(state)) {
                Entry::Occupied(known) => *known.get(),
                unknown => *unknown.or_insert(finish.is_met(self.rules, mechanics.stacks(state), fired)?),
            },
        };
        if is_met {
            return Ok(0);
        }
        let key: Words = state[..instants.words].iter().copied().chain([fired]).collect();
        let number = self.index.number(&key, self.count);
        self.count = self.count.max(number + 1);
        Ok(number + 1)
    }
}

impl<'a> GoalChain<'a> {
    /// `part` must hold all that `finish` reads. Without that, the walk never ends.
    ///
    /// # Errors
    /// If the model has triggers, a value is out of range short of the goal, or there are too many states.
    pub fn build(
        model: &'a Model,
        part: Part,
        finish: Option<&'a Finish>,
        options: &Options,
    ) -> Result<Self, BuildError> {
        let rules = rules_of(model);
        let watch = if let Some(&Finish::Procs { proc, .. }) = finish { Some(proc) } else { None };
        let instants = Instants::new(rules, part, ExtraMemory { watch, ..ExtraMemory::default() })?;
        let index = Index::new(instants.words + 1, u32::MAX);
        let mut states = States { rules, finish, index, count: 0, verdicts: FxHashMap::default() };
        let start = states.number(&instants, &instants.before_pull(), 0)? as usize;

        let mut starts = vec![0, 1];
        let mut targets = vec![0];
        let mut chances = vec![1.0];
        let most_states = (options.state_limit() / COSTLIER)
            .max(options.state_limit().min(100_000))
            .min(options.entry_limit() / (instants.words + 1));
        let most_transitions = options.entry_limit() / COSTLIER;
        let mut step = Step::new(rules, &instants);
        let mut expanded = 0;
        while expanded < states.count {
            let key = Words::from_slice(states.index.key(expanded));
            let mut finishing = 0.0;
            for outcome in step.outcomes(&key[..instants.words])? {
                match states.number(&instants, &outcome.state, key[instants.words])? {
                    0 => finishing += outcome.chance,
                    target => {
                        targets.push(target);
                        chances.push(outcome.chance);
                    }
                }
            }
            targets.extend((finishing > 0.0).then_some(0));
            chances.extend((finishing > 0.0).then_some(finishing));
            starts.push(targets.len() as u32);
            expanded += 1;
            if expanded.is_multiple_of(1 << 14) {
                options.progress.report("states built", expanded.into(), None);
            }
            if states.count as usize > most_states {
                return Err(too_large(most_states, "states"));
            }
            if targets.len() > most_transitions {
                return Err(too_large(most_transitions, "transitions"));
            }
        }
        drop(step);
        Ok(Self {
            columns: Columns::new(starts, targets, chances),
            start,
            events: instants.mechanics.events(),
            instants,
            states,
        })
    }

    /// Gives `visit` each state short of the goal, with the expected count of each event in its next step.
    ///
    /// # Errors
    /// None that building did not find.
    pub fn each_state(&self, mut visit: impl FnMut(usize, &[f64])) -> Result<(), BuildError> {
        let mut step = Step::new(self.states.rules, &self.instants);
        for number in 0..self.states.count {
            step.outcomes(&self.states.index.key(number)[..self.instants.words])?;
            visit(number as usize + 1, step.events());
        }
        Ok(())
    }

    /// Gives `visit` each way that a step can go: its source, its target, its chance, and the count of each event on
    /// it. Of those, only attempts, procs and gains are counted.
    ///
    /// # Errors
    /// If a step can go too many ways, once those that earn differently are told apart.
    pub fn each_outcome(&mut self, mut visit: impl FnMut(usize, usize, f64, &[f64])) -> Result<(), BuildError> {
        let mut step = Step::new(self.states.rules, &self.instants);
        let words = self.instants.words;
        let mut counts = vec![0.0; self.events.len()];
        for number in 0..self.states.count {
            let mut state = Words::from_slice(self.states.index.key(number));
            let fired = std::mem::take(&mut state[words]);
            state.resize(words + counts.len(), 0);
            for outcome in step.outcomes(&state)? {
                counts.iter_mut().zip(&outcome.state[words..]).for_each(|(count, &bits)| *count = f64::from_bits(bits));
                let target = self.states.number(&self.instants, &outcome.state, fired)?;
                visit(number as usize + 1, target as usize, outcome.chance, &counts);
            }
        }
        Ok(())
    }
}

fn too_large(limit: usize, what: &str) -> BuildError {
    let report = error(format!("there are too many {what} short of the goal: more than the limit of {}", count(limit)));
    BuildError::TooLarge(
        report
            .help("use a coarser `tick`, or a nearer goal")
            .help(remedy!["with memory to spare, raise ", Setting::MaxStates]),
    )
}
