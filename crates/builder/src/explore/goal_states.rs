//! The states on the way to a goal: those of a part, with how far the goal has got.

use procchain_model::internal::{Finish, Gauge, Number, Rules, Set, forgiving, short};

use super::flows::Flows;
use super::index::Index;
use super::states::States;
use crate::error::BuildError;
use crate::mechanics::{Condition, Occasion, Situations};
use crate::part::Part;
use crate::state::{Field, Words};
use crate::time::ticks::{ExtraMemory, Instants};
use crate::work::Work;

/// The lowest bits of a total, which are too fine to tell two states apart. Sums in another order differ there.
const ROUNDING_BITS: u32 = 10;

/// The most that one gain may come to for the goal to count as met.
#[derive(Debug, Clone, Copy)]
pub struct GainCap {
    /// Its index.
    pub gain: usize,
    /// The highest total.
    pub most: f64,
    /// Whether nothing on the way takes from the gain. Once past the budget it then stays there.
    pub never_falls: bool,
    /// Whether nothing on the way adds to it. Once within the budget it then stays there.
    pub never_rises: bool,
}

/// How the way to a goal can end. One state stands for all that end alike.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Met,
    /// A budget is passed for good.
    Lost,
}

impl End {
    pub const ALL: [Self; 2] = [Self::Met, Self::Lost];
}

/// What a walk to a goal is made of, and the fields that it adds to the states of its part.
pub(super) struct GoalProblem<S: Number> {
    pub rules: Rules<S>,
    pub instants: Instants<S>,
    pub finish: Finish,
    budgets: Vec<GainCap>,
    /// The size of a state, and the bits of one that has not ended.
    pub words: usize,
    pub bits: u32,
    /// How often the goal's proc has fired.
    pub fired: Field,
    /// Each gain that the goal or a budget reads, and the float of its total.
    totals: Vec<(usize, Field)>,
    /// One more than its [`End`], in a state that has ended and holds nothing else.
    end: Field,
}

impl<S: Number> GoalProblem<S> {
    /// One that `marks_pull` tells the state before the pull from any other. It always does where a flow runs.
    pub fn new(
        rules: &Rules<S>,
        part: Part,
        finish: &Finish,
        budgets: &[GainCap],
        marks_pull: bool,
    ) -> Result<Self, BuildError> {
        let marks_pull = marks_pull || !Flows::new(rules, part, S::one(), |_| true).is_empty();
        let watch = if let &Finish::Procs { proc, .. } = finish { Some(proc) } else { None };
        let instants = Instants::new(rules, part, ExtraMemory { watch, marks_pull, ..ExtraMemory::default() })?;
        let mut packer = instants.packer.clone();
        let fired = packer.field(if let Finish::Procs { count, .. } = finish { *count } else { 0 });
        let followed = finish.gains() | budgets.iter().map(|budget| budget.gain).collect();
        let totals = followed.iter().map(|gain| (gain, packer.whole_word())).collect();
        let bits = packer.bits();
        let end = packer.field(End::ALL.len() as u64);
        let (rules, finish) = (rules.clone(), finish.clone());
        Ok(Self { rules, instants, finish, budgets: budgets.to_vec(), words: packer.words(), bits, fired, totals, end })
    }

    /// The gains that the goal or a budget reads.
    pub fn followed(&self) -> Set {
        self.totals.iter().map(|total| total.0).collect()
    }

    /// Each of those, with its total in `state`.
    pub fn totals(&self, state: &[u64]) -> impl Iterator<Item = (usize, f64)> {
        self.totals.iter().map(|&(gain, total)| (gain, f64::from_bits(total.get(state))))
    }

    /// An upper bound on the states that have not ended.
    pub fn most_states(&self) -> f64 {
        match &self.finish {
            _ if !self.totals.is_empty() => f64::INFINITY,
            Finish::Procs { count, .. } => self.instants.most_states() * *count as f64,
            Finish::Holds(_) => self.instants.most_states(),
        }
    }

    /// A set for its states, which is empty. One that `may_be_direct` takes a slot for every state there can be.
    pub fn no_states(&self, may_be_direct: bool) -> States<'static> {
        if self.totals.is_empty() {
            return States::new(Index::with_rare_bits(self.words, may_be_direct.then_some(self.bits), self.end.bits()));
        }
        let totals = self.totals.clone();
        let round = move |state: &mut [u64]| {
            for (_, total) in &totals {
                total.set(state, (total.get(state) + (1 << (ROUNDING_BITS - 1))) >> ROUNDING_BITS);
            }
        };
        States::with_rounding(self.words, Box::new(round))
    }

    pub fn state_of(&self, end: End) -> Words {
        let mut state = Words::from_elem(0, self.words);
        self.end.set(&mut state, end as u64 + 1);
        state
    }

    /// A state in words.
    pub fn label(&self, state: &[u64]) -> String {
        if self.has_ended(state) {
            return "the end".to_owned();
        }
        let mut facts = vec![self.instants.label(&self.rules, state)];
        facts.extend(Some(self.fired.get(state)).filter(|&fired| fired > 0).map(|fired| format!("{fired} so far")));
        facts.extend(self.totals(state).map(|(gain, total)| format!("{} {}", self.rules.gains[gain], short(total))));
        facts.join("; ")
    }

    pub fn has_ended(&self, state: &[u64]) -> bool {
        self.end.get(state) != 0
    }
}

/// Tells how far each outcome of a step has got.
pub(super) struct GoalTest<'a, S: Number> {
    problem: &'a GoalProblem<S>,
    read_by_goal: Set,
    /// Unless the goal is a count of procs.
    condition: Option<Condition<'a>>,
    situations: Situations<'a, S>,
}

impl<'a, S: Number> GoalTest<'a, S> {
    pub fn new(problem: &'a GoalProblem<S>) -> Self {
        let GoalProblem { rules, instants, finish, .. } = problem;
        let situations = Situations::new(rules, &instants.mechanics, finish.reads(rules).buffs);
        let condition = if let Finish::Holds(condition) = finish { Some(condition) } else { None };
        Self {
            problem,
            read_by_goal: finish.gains(),
            condition: condition.map(|condition| Condition::new(rules, &instants.mechanics, condition)),
            situations,
        }
    }

    pub fn work(&self) -> Work {
        self.situations.work
    }

    /// Makes `next` the state that follows `source` by an `outcome` of the part that has `gained` so much of each gain.
    /// Returns how the way has ended there, if it has.
    #[inline]
    pub fn arrive(
        &mut self,
        (source, outcome): (&[u64], &[u64]),
        gained: impl Fn(usize) -> f64,
        next: &mut [u64],
    ) -> Result<Option<End>, BuildError> {
        let GoalProblem { instants, fired, totals, .. } = self.problem;
        for (word, next) in next.iter_mut().enumerate() {
            *next = if word < instants.words { outcome[word] } else { source[word] };
        }
        fired.set(next, fired.get(source) + u64::from(instants.mechanics.just_fired(outcome)));
        for &(gain, field) in totals {
            let (total, added) = (f64::from_bits(field.get(source)), gained(gain));
            field.set(next, forgiving::total(total + added, total.abs().max(added.abs())).to_bits());
        }
        let is_met = self.is_met(next)?;
        Ok(if self.is_past_budget(next, is_met) { Some(End::Lost) } else { is_met.then_some(End::Met) })
    }

    #[inline]
    fn is_met(&mut self, state: &[u64]) -> Result<bool, BuildError> {
        let GoalProblem { instants, finish, fired, .. } = self.problem;
        if let Finish::Procs { count, .. } = finish {
            return Ok(fired.get(state) >= *count);
        }
        let Some(condition) = &self.condition else { return Ok(false) };
        condition.holds(state, |clause| {
            let situation = &mut self.situations.at(&instants.mechanics, state, Occasion::default()).0;
            situation
                .set_gauges(self.problem.totals(state).map(|(gain, total)| (Gauge::Total(gain), S::from_float(total))));
            Ok(situation.holds(clause)?)
        })
    }

    /// Whether a budget is passed for good. A total that is within its budget for good is put at the budget itself,
    /// since it no longer matters.
    #[inline]
    fn is_past_budget(&self, state: &mut [u64], is_met: bool) -> bool {
        let GoalProblem { budgets, totals, .. } = self.problem;
        budgets.iter().any(|budget| {
            let total = totals[totals.partition_point(|total| total.0 < budget.gain)].1;
            let is_within = forgiving::is_at_most(f64::from_bits(total.get(state)), budget.most);
            if is_within && budget.never_rises && !self.read_by_goal.contains(budget.gain) {
                total.set(state, budget.most.to_bits());
            }
            !is_within && (is_met || budget.never_falls)
        })
    }
}
