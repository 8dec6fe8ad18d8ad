//! A part of a model compiled to act on packed states. Each mechanic has its one home here.
//!
//! A state holds the buffs as they are just after an instant, and the procs' memories as they will be at the next. So
//! the moment before the pull is an ordinary state, and memories that will read the same are the same.

pub(crate) mod grid;

pub(crate) use crate::mechanics::buff::buff_label;
pub(crate) use crate::mechanics::phases::Step;
pub(crate) use crate::state::Words;

use num_integer::Integer;
use procchain_model::internal::{Explain, Number, Rules, count, error_at};

use crate::BuildError;
use crate::chain::{BuffView, StateView};
use crate::explore::rewards::{Occupancy, Stretch};
use crate::mechanics::buff::BuffMachine;
use crate::mechanics::proc::ProcMachine;
use crate::part::Part;
use crate::state::{Countdown, Factor, Field, Packer};

const MAX_PERIOD: u64 = 1 << 40;

/// What a chain should remember beyond the needs of the model.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extras {
    /// Whether this proc has just fired.
    pub watch: Option<usize>,
    /// The number of the instant, modulo a multiple of this.
    pub period: Option<u64>,
}

pub(crate) struct Machine<S> {
    pub part: Part,
    pub words: usize,
    pub bits: u32,
    pub countdowns: Vec<Countdown>,
    pub factors: Vec<Factor>,
    pub buffs: Vec<BuffMachine<S>>,
    pub procs: Vec<ProcMachine<S>>,
    buffs_in_model: usize,
    /// The number of the next instant, modulo `period`.
    pub phase: Field,
    pub period: u64,
    /// The divisor of `period` that occupancies tell apart.
    rhythm: u64,
    pub just_fired: Field,
    pub watch: Option<usize>,
}

impl<S: Number> Machine<S> {
    pub fn new(rules: &Rules<S>, part: Part, extras: Extras) -> Result<Self, BuildError> {
        let mut packer = Packer::default();
        let buffs = part
            .buffs()
            .iter()
            .map(|buff| BuffMachine::new(rules, buff, part, &mut packer))
            .collect::<Result<_, _>>()?;
        let procs = part
            .procs()
            .iter()
            .map(|proc| ProcMachine::new(rules, proc, part, &mut packer))
            .collect::<Result<_, _>>()?;

        let mut period = extras.period.unwrap_or(1);
        for every in part.procs().iter().map(|proc| &rules.procs[proc].every) {
            period = (period / period.gcd(&every.whole_ticks())).saturating_mul(every.whole_ticks());
            if period > MAX_PERIOD {
                let message = format!(
                    "too many states: the procs' schedules only repeat after more than the limit of {} ticks",
                    count(MAX_PERIOD)
                );
                return Err(BuildError::TooLarge(
                    error_at(&every.expr.span, message).help("round each `every` to a coarser `tick`"),
                ));
            }
        }
        let phase =
            packer.counter(period - 1, "the schedule of attempts, which repeats when every `every` does".to_owned());
        let just_fired = packer.counter(extras.watch.is_some().into(), "whether the proc has just fired".to_owned());

        Ok(Self {
            part,
            words: packer.words(),
            bits: packer.bits(),
            countdowns: packer.countdowns,
            factors: packer.factors,
            buffs,
            procs,
            buffs_in_model: rules.buffs.len(),
            phase,
            period,
            rhythm: extras.period.unwrap_or(1),
            just_fired,
            watch: extras.watch,
        })
    }

    /// An upper bound on the states that can be reached.
    pub fn most_states(&self) -> f64 {
        self.factors.iter().map(|factor| factor.values).product()
    }

    pub fn before_pull(&self) -> Words {
        let mut state = Words::from_elem(0, self.words);
        self.procs.iter().for_each(|proc| proc.set_for_pull(&mut state));
        state
    }

    pub fn just_fired(&self, state: &[u64]) -> bool {
        self.just_fired.get(state) == 1
    }

    /// The stacks of each of the model's buffs.
    pub fn stacks(&self, state: &[u64]) -> Vec<u32> {
        let mut stacks = vec![0; self.buffs_in_model];
        self.buffs.iter().for_each(|buff| stacks[buff.index] = buff.stacks(state) as u32);
        stacks
    }

    /// The bits of `state` that count stacks.
    pub fn stack_bits(&self, state: &[u64]) -> Words {
        let mut bits = Words::from_elem(0, self.words);
        self.buffs.iter().for_each(|buff| buff.stacks.set(&mut bits, buff.stacks(state)));
        bits
    }

    /// Equal for states with equal occupancies.
    pub fn occupancy_key(&self, state: &[u64]) -> Words {
        let mut key = self.stack_bits(state);
        self.phase.set(&mut key, self.phase.get(state) % self.rhythm);
        for buff in &self.buffs {
            key.extend(buff.early_end(state).into_iter().flat_map(|end| [buff.index as u64, end.left, end.stacks]));
        }
        key
    }

    pub fn occupancy(&self, state: &[u64]) -> Occupancy<S> {
        let mut ends: Vec<_> = self
            .buffs
            .iter()
            .filter_map(|buff| buff.early_end(state).map(|end| (buff.ticks(end.left), buff.index, end.stacks)))
            .collect();
        ends.sort_by(|a, b| a.0.approx().total_cmp(&b.0.approx()));
        let mut stacks = self.stacks(state);
        let mut stretches: Vec<Stretch<S>> = Vec::new();
        for (until, buff, dropping) in ends {
            if stretches.last().is_none_or(|last| !Stretch::same_moment(&last.until, &until)) {
                stretches.push(Stretch { until, stacks: stacks.clone() });
            }
            stacks[buff] -= dropping as u32;
        }
        stretches.push(Stretch { until: S::one(), stacks });
        Occupancy { phase: self.phase.get(state) % self.rhythm, stretches }
    }
}

impl<S: Number> Stretch<S> {
    /// Whether two shares of a tick differ only by rounding. No state may be made up for the sliver between them.
    pub fn same_moment(a: &S, b: &S) -> bool {
        a == b || (!S::EXACT && (a.approx() - b.approx()).abs() < 1e-12)
    }
}

impl Machine<f64> {
    pub fn label(&self, state: &[u64]) -> String {
        let buffs = self.buffs.iter().map(|buff| buff.label(state));
        let procs = self.procs.iter().filter_map(|proc| proc.label(state));
        let phase = (self.period > 1).then(|| format!("next instant {} of {}", self.phase.get(state), self.period));
        let facts: Vec<String> = buffs.chain(procs).chain(phase).collect();
        if facts.is_empty() { "ready".to_owned() } else { facts.join("; ") }
    }

    pub fn view(&self, state: &[u64]) -> StateView {
        let mut variables = Vec::new();
        self.buffs.iter().for_each(|buff| buff.add_variables(state, &mut variables));
        self.procs.iter().for_each(|proc| proc.add_variables(state, &mut variables));
        if self.period > 1 || variables.is_empty() {
            variables.push(("phase".to_owned(), self.phase.get(state)));
        }
        let view = |buff: &BuffMachine<f64>| {
            let (dropping, lasting) = buff.early_end(state).map_or((0, 1.0), |end| (end.stacks, buff.ticks(end.left)));
            BuffView::new(buff.stacks(state) as u32, dropping as u32, lasting)
        };
        StateView { variables, buffs: self.buffs.iter().map(view).collect() }
    }
}
