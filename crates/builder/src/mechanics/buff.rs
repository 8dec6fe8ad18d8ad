//! What happens to one buff: ageing, the actions of effects, ramps and expiry.

use procchain_model::internal::{Expiry, Refresh, Rules, Timer};

use super::independent::{self, Batch, Batches, Slots};
use super::timescale::{Duration, StateLayout, Timescale};
use crate::error::BuildError;
use crate::state::Field;

/// One buff's fields in a state, and how they change.
pub(crate) struct BuffMechanic<T> {
    /// Its index in the model.
    pub index: usize,
    pub stacks: Field,
    pub max_stacks: u64,
    pub timing: Timing<T>,
    start: u64,
}

pub(crate) enum Timing<T> {
    Never,
    Shared(SharedTimer<T>),
    Independent { slots: Slots, duration: Duration, scale: T },
}

/// One timer for all the stacks.
pub(crate) struct SharedTimer<T> {
    pub left: Field,
    /// The most time that can be left.
    pub cap: Duration,
    pub scale: T,
    duration: Duration,
    on_refresh: OnRefresh,
    one_at_a_time: bool,
    /// How often it steps, and by how many stacks.
    pub ramp: Option<(Duration, i64)>,
}

enum OnRefresh {
    Keep,
    /// The full duration, and up to this much of the time left.
    Carry(Duration),
}

impl<T> BuffMechanic<T> {
    pub fn stacks(&self, state: &[u64]) -> u64 {
        self.stacks.get(state)
    }

    pub fn is_at_cap(&self, state: &[u64]) -> bool {
        self.stacks(state) == self.max_stacks
    }

    pub fn scale(&self) -> Option<&T> {
        match &self.timing {
            Timing::Never => None,
            Timing::Shared(SharedTimer { scale, .. }) | Timing::Independent { scale, .. } => Some(scale),
        }
    }

    /// The stacks that will time out, grouped by their time left.
    pub fn batches(&self, state: &[u64]) -> Batches {
        match &self.timing {
            Timing::Shared(timer) if self.stacks(state) > 0 => {
                [Batch { left: timer.left.get(state), stacks: self.stacks(state) }].into_iter().collect()
            }
            Timing::Independent { slots, .. } => slots.batches(state),
            Timing::Shared(_) | Timing::Never => Batches::new(),
        }
    }

    fn edit_batches(&self, slots: &Slots, state: &mut [u64], change: impl FnOnce(&mut Batches)) {
        let stacks = slots.edit(state, change);
        self.stacks.set(state, stacks);
    }

    pub fn spend(&self, state: &mut [u64], spent: u64) {
        match (&self.timing, self.stacks(state).saturating_sub(spent)) {
            (_, 0) => self.clear(state),
            (Timing::Independent { slots, .. }, _) => {
                self.edit_batches(slots, state, |batches| independent::remove(batches, spent))
            }
            (_, stacks) => self.stacks.set(state, stacks),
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
}

impl<T: Timescale> BuffMechanic<T> {
    pub fn new(rules: &Rules<T::Number>, index: usize, layout: &mut impl StateLayout<T>) -> Result<Self, BuildError> {
        let buff = &rules.buffs[index];
        let max_stacks = u64::from(buff.max_stacks);
        let timing = match &buff.timer {
            None => Timing::Never,
            Some(timer) if timer.expiry == Expiry::Independent => {
                let scale = layout.buff_scale(rules, index)?;
                let slots = layout.separate_timers(buff, &timer.duration)?;
                let duration = scale.duration(&timer.duration);
                let slots = Slots((0..slots).map(|_| [layout.timer(duration), layout.counter(max_stacks)]).collect());
                Timing::Independent { slots, duration, scale }
            }
            Some(timer) => Timing::Shared(SharedTimer::new(rules, index, timer, layout)?),
        };
        Ok(Self { index, stacks: layout.counter(max_stacks), max_stacks, timing, start: buff.start.into() })
    }

    /// Stacks with exactly 0 left are still up afterwards.
    pub fn age(&self, state: &mut [u64], lapse: T::Lapse) {
        match &self.timing {
            Timing::Never => {}
            Timing::Shared(timer) => match T::difference(timer.left.get(state), timer.scale.lapse(lapse)) {
                Some(left) => timer.left.set(state, left),
                None => self.clear(state),
            },
            Timing::Independent { slots, scale, .. } => self.edit_batches(slots, state, |batches| {
                batches.retain(|batch| {
                    T::difference(batch.left, scale.lapse(lapse)).map(|left| batch.left = left).is_some()
                });
            }),
        }
    }

    pub fn set_for_pull(&self, state: &mut [u64]) {
        if self.start > 0 {
            self.apply(state, self.start);
        }
    }

    /// Whether it has a timer that runs from the pull.
    pub fn starts_running(&self) -> bool {
        self.start > 0 && self.scale().is_some()
    }

    pub fn apply(&self, state: &mut [u64], stacks: u64) {
        let mut before = self.stacks(state);
        let added = stacks.min(self.max_stacks);
        match &self.timing {
            Timing::Never => {}
            Timing::Shared(timer) => {
                let left = timer.left.get(state);
                match timer.on_refresh {
                    OnRefresh::Carry(most) => {
                        timer.left.set(state, T::sum(timer.duration, left.min(most)).min(timer.cap))
                    }
                    OnRefresh::Keep if left > 0 => {}
                    OnRefresh::Keep => {
                        timer.left.set(state, timer.duration);
                        before = 0;
                    }
                }
            }
            Timing::Independent { slots, duration, .. } => self.edit_batches(slots, state, |batches| {
                independent::remove(batches, (before + added).saturating_sub(self.max_stacks));
                independent::add(batches, Batch { left: *duration, stacks: added });
            }),
        }
        self.stacks.set(state, (before + added).min(self.max_stacks));
    }

    pub fn prolong(&self, state: &mut [u64], by: Duration) {
        if let (Timing::Shared(timer), 1..) = (&self.timing, self.stacks(state)) {
            timer.left.set(state, T::sum(timer.left.get(state), by).min(timer.cap));
        }
    }

    pub fn shorten(&self, state: &mut [u64], by: Duration) {
        if let Timing::Shared(timer) = &self.timing {
            match T::difference(timer.left.get(state), by) {
                None | Some(0) => self.clear(state),
                Some(left) => timer.left.set(state, left),
            }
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
                (left, Some((every, by))) if T::is_multiple(timer.elapsed(left), every) => {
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

impl<T: Timescale> SharedTimer<T> {
    fn new(
        rules: &Rules<T::Number>,
        buff: usize,
        timer: &Timer<T::Number>,
        layout: &mut impl StateLayout<T>,
    ) -> Result<Self, BuildError> {
        let scale = layout.buff_scale(rules, buff)?;
        let duration = scale.duration(&timer.duration);
        let carried = match &timer.refresh {
            Refresh::Reset | Refresh::Keep => 0,
            Refresh::Extend => Duration::MAX,
            Refresh::Pandemic(window) => scale.duration(window),
        };
        let cap = match &timer.max_duration {
            Some(cap) if rules.times_of(buff).len() > 1 => scale.duration(cap),
            _ => T::sum(duration, carried),
        };
        Ok(Self {
            left: layout.timer(cap),
            duration,
            cap,
            on_refresh: if matches!(timer.refresh, Refresh::Keep) {
                OnRefresh::Keep
            } else {
                OnRefresh::Carry(carried)
            },
            one_at_a_time: timer.expiry == Expiry::OneAtATime,
            ramp: timer.ramp.as_ref().map(|ramp| (scale.duration(&ramp.every), ramp.by.into())),
            scale,
        })
    }

    /// How much of the duration has passed with `left` to go.
    pub fn elapsed(&self, left: Duration) -> Duration {
        T::difference(self.duration, left).unwrap_or(0)
    }
}
