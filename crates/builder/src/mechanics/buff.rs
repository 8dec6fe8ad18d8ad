//! What happens to one buff: ageing, the four actions, ramps and expiry.

use procchain_model::internal::{Expiry, Explain, Number, Refresh, Rules, Time, Timer, count, error_at, short};

use super::independent::{self, Batch, Slots};
use super::phases::Op;
use crate::BuildError;
use crate::part::Part;
use crate::state::{Countdown, Field, Packer};
use crate::time::ticks::grid::Grid;

/// The most `Independent` stacks with different times left.
const MAX_BATCHES: u64 = 1000;

pub(crate) struct BuffMachine<S> {
    /// Its index in the model.
    pub index: usize,
    pub stacks: Field,
    pub on_max: Vec<Op>,
    pub on_expire: Vec<Op>,
    name: String,
    max_stacks: u64,
    per_apply: u64,
    timing: Timing,
    grid: Option<Grid<S>>,
    tick: S,
}

/// All times are in units of the buff's grid.
enum Timing {
    Never,
    Shared(SharedTimer),
    Independent { slots: Slots, duration: u64 },
}

struct SharedTimer {
    left: Field,
    duration: u64,
    cap: u64,
    on_refresh: OnRefresh,
    one_at_a_time: bool,
    ramp: Option<(u64, i64)>,
}

enum OnRefresh {
    Keep,
    /// The full duration, and up to this much of the time left.
    Carry(u64),
}

/// The grid of the timer of `buff`, if it has one.
pub(crate) fn grid_of<S: Number>(rules: &Rules<S>, buff: usize) -> Result<Option<Grid<S>>, BuildError> {
    Ok(match rules.times_of(buff)[..] {
        [] => None,
        [duration] => Some(Grid::lone(duration)),
        ref times => Some(Grid::common(times, times.iter().map(|time| time.ticks.approx()).sum())?),
    })
}

impl<S: Number> BuffMachine<S> {
    pub fn new(rules: &Rules<S>, index: usize, part: Part, packer: &mut Packer) -> Result<Self, BuildError> {
        let buff = &rules.buffs[index];
        let (name, max_stacks, grid) = (&buff.name, u64::from(buff.max_stacks), grid_of(rules, index)?);
        let timing = match buff.timer.as_ref().zip(grid.as_ref()) {
            None => {
                packer.factor(max_stacks as f64 + 1.0, format!("the stacks of `{name}`"));
                Timing::Never
            }
            Some((timer, grid)) if timer.expiry == Expiry::Independent => {
                let (times, duration) = (timer.duration.ticks_rounded_up(), grid.units(&timer.duration));
                let slots = max_stacks.min(times + 1);
                if slots > MAX_BATCHES {
                    let message = format!(
                        "too many states: `{name}` can have {} separate timers, past the limit of {}",
                        count(slots),
                        count(MAX_BATCHES)
                    );
                    return Err(BuildError::TooLarge(
                        error_at(&buff.max_stacks_expr.span, message).help("use fewer stacks, or a coarser `tick`"),
                    ));
                }
                let what =
                    format!("the {} independent timers of `{name}`, of {} ticks each", count(max_stacks), count(times));
                packer.factor(independent::arrangements(max_stacks, times), what);
                Timing::Independent { slots: Slots::new(slots, duration, max_stacks, packer), duration }
            }
            Some((timer, grid)) => {
                let shared = SharedTimer::new(timer, &rules.times_of(index), grid, packer);
                let values = grid.values(shared.cap);
                let stacks = if max_stacks > 1 {
                    format!(" at each of {} stack counts", count(max_stacks))
                } else {
                    String::new()
                };
                let (values, what) =
                    (max_stacks as f64 * values + 1.0, format!("the timer of `{name}`{stacks}{}", grid.remark()));
                // Times with no common unit leave a new remainder at each refresh.
                if grid.rounded {
                    packer.tight_factor(values, what)
                } else {
                    packer.factor(values, what)
                }
                Timing::Shared(shared)
            }
        };
        Ok(Self {
            index,
            stacks: packer.field(max_stacks),
            on_max: Op::compile(rules, &buff.on_max, part)?,
            on_expire: Op::compile(rules, buff.on_expire(), part)?,
            name: name.clone(),
            max_stacks,
            per_apply: buff.per_apply.into(),
            timing,
            grid,
            tick: rules.tick.seconds.clone(),
        })
    }

    pub fn stacks(&self, state: &[u64]) -> u64 {
        self.stacks.get(state)
    }

    fn per_tick(&self) -> u64 {
        self.grid.as_ref().map_or(1, |grid| grid.per_tick)
    }

    pub fn ticks(&self, units: u64) -> S {
        self.grid.as_ref().map_or_else(S::zero, |grid| grid.ticks(units))
    }

    /// The stacks whose time runs out before the next instant.
    pub fn early_end(&self, state: &[u64]) -> Option<Batch> {
        self.batches(state).into_iter().next().filter(|batch| batch.left < self.per_tick())
    }

    fn batches(&self, state: &[u64]) -> independent::Batches {
        match &self.timing {
            Timing::Shared(timer) if self.stacks(state) > 0 => {
                [Batch { left: timer.left.get(state), stacks: self.stacks(state) }].into_iter().collect()
            }
            Timing::Independent { slots, .. } => slots.batches(state),
            Timing::Shared(_) | Timing::Never => independent::Batches::new(),
        }
    }

    fn edit_batches(&self, slots: &Slots, state: &mut [u64], change: impl FnOnce(&mut independent::Batches)) {
        let stacks = slots.edit(state, change);
        self.stacks.set(state, stacks);
    }

    /// Stacks with exactly 0 left are still up afterwards.
    pub fn age(&self, state: &mut [u64]) {
        match &self.timing {
            Timing::Never => {}
            Timing::Shared(timer) => match timer.left.get(state).checked_sub(self.per_tick()) {
                Some(left) => timer.left.set(state, left),
                None => self.clear(state),
            },
            Timing::Independent { slots, .. } => self.edit_batches(slots, state, |batches| {
                batches.retain(|batch| batch.left >= self.per_tick());
                batches.iter_mut().for_each(|batch| batch.left -= self.per_tick());
            }),
        }
    }

    pub fn is_at_cap(&self, state: &[u64]) -> bool {
        self.stacks(state) == self.max_stacks
    }

    pub fn apply(&self, state: &mut [u64]) {
        let mut before = self.stacks(state);
        match &self.timing {
            Timing::Never => {}
            Timing::Shared(timer) => {
                let left = timer.left.get(state);
                match timer.on_refresh {
                    OnRefresh::Carry(most) => timer.left.set(state, (timer.duration + left.min(most)).min(timer.cap)),
                    OnRefresh::Keep if left > 0 => {}
                    OnRefresh::Keep => {
                        timer.left.set(state, timer.duration);
                        before = 0;
                    }
                }
            }
            Timing::Independent { slots, duration } => self.edit_batches(slots, state, |batches| {
                independent::remove(batches, (before + self.per_apply).saturating_sub(self.max_stacks));
                independent::add(batches, Batch { left: *duration, stacks: self.per_apply });
            }),
        }
        self.stacks.set(state, (before + self.per_apply).min(self.max_stacks));
    }

    pub fn spend(&self, state: &mut [u64]) {
        match (&self.timing, self.stacks(state)) {
            (_, 0 | 1) => self.clear(state),
            (Timing::Independent { slots, .. }, _) => {
                self.edit_batches(slots, state, |batches| independent::remove(batches, 1))
            }
            (_, stacks) => self.stacks.set(state, stacks - 1),
        }
    }

    pub fn clear(&self, state: &mut [u64]) {
        self.stacks.set(state, 0);
        match &self.timing {
            Timing::Never => {}
            Timing::Shared(timer) => timer.left.set(state, 0),
            Timing::Independent { slots, .. } => self.edit_batches(slots, state, |batches| batches.clear()),
        }
    }

    pub fn prolong(&self, state: &mut [u64], units: u64) {
        if let (Timing::Shared(timer), 1..) = (&self.timing, self.stacks(state)) {
            timer.left.set(state, (timer.left.get(state) + units).min(timer.cap));
        }
    }

    /// Steps the ramp, then expires timers at 0. Returns whether the last stack timed out.
    pub fn close(&self, state: &mut [u64]) -> bool {
        let stacks = self.stacks(state);
        match &self.timing {
            _ if stacks == 0 => return false,
            Timing::Never => {}
            Timing::Independent { slots, .. } => {
                self.edit_batches(slots, state, |batches| batches.retain(|batch| batch.left > 0))
            }
            Timing::Shared(timer) => match (timer.left.get(state), timer.ramp) {
                (0, _) if timer.one_at_a_time && stacks > 1 => {
                    self.stacks.set(state, stacks - 1);
                    timer.left.set(state, timer.duration);
                }
                (0, _) => self.clear(state),
                (left, Some((every, by))) if left < timer.duration && (timer.duration - left).is_multiple_of(every) => {
                    match stacks.saturating_add_signed(by).min(self.max_stacks) {
                        0 => self.clear(state),
                        stacks => self.stacks.set(state, stacks),
                    }
                    return false;
                }
                _ => {}
            },
        }
        self.stacks(state) == 0
    }
}

impl SharedTimer {
    /// `times` are all those that bear on the timer.
    fn new<S: Number>(timer: &Timer<S>, times: &[&Time<S>], grid: &Grid<S>, packer: &mut Packer) -> Self {
        let duration = grid.units(&timer.duration);
        let carried = match &timer.refresh {
            Refresh::Reset | Refresh::Keep => 0,
            Refresh::Extend => u64::MAX,
            Refresh::Pandemic(window) => grid.units(window),
        };
        let cap = match &timer.max_duration {
            Some(cap) if times.len() > 1 => grid.units(cap),
            _ => duration + carried,
        };
        let left = packer.field(cap);
        if times.len() == 1 && timer.ramp.is_none() {
            packer.countdowns.push(Countdown { field: left, per_tick: grid.per_tick });
        }
        Self {
            left,
            duration,
            cap,
            on_refresh: if matches!(timer.refresh, Refresh::Keep) {
                OnRefresh::Keep
            } else {
                OnRefresh::Carry(carried)
            },
            one_at_a_time: timer.expiry == Expiry::OneAtATime,
            ramp: timer.ramp.as_ref().map(|ramp| (ramp.every.whole_ticks() * grid.per_tick, ramp.by.into())),
        }
    }
}

impl BuffMachine<f64> {
    pub fn label(&self, state: &[u64]) -> String {
        let batches = self.batches(state);
        let describe = |batch: &Batch| {
            let seconds = short(self.ticks(batch.left) * self.tick);
            if batches.len() > 1 && batch.stacks > 1 { format!("{} × {seconds}", batch.stacks) } else { seconds }
        };
        buff_label(&self.name, self.stacks(state), &batches.iter().map(describe).collect::<Vec<_>>())
    }

    pub fn add_variables(&self, state: &[u64], variables: &mut Vec<(String, u64)>) {
        let name = &self.name;
        variables.push((name.clone(), self.stacks(state)));
        match &self.timing {
            Timing::Never => {}
            Timing::Shared(timer) => variables.push((format!("{name}_timer"), timer.left.get(state))),
            Timing::Independent { slots, .. } => {
                for (slot, [left, stacks]) in slots.fields().iter().enumerate() {
                    variables.extend([
                        (format!("{name}_timer{slot}"), left.get(state)),
                        (format!("{name}_stacks{slot}"), stacks.get(state)),
                    ]);
                }
            }
        }
    }
}

/// A buff in a state's label, with the seconds left on each of its timers.
pub(crate) fn buff_label(name: &str, stacks: u64, seconds: &[String]) -> String {
    match (stacks, seconds) {
        (0, _) => format!("{name} down"),
        (_, []) => format!("{name} {stacks}"),
        _ => format!("{name} {stacks} ({} s left)", seconds.join(", ")),
    }
}
