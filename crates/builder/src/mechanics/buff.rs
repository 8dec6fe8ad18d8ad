//! What happens to one buff: ageing, the actions of effects, ramps and expiry.

use procchain_model::internal::{Expiry, Refresh, Rules, Time, Timer};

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
    /// That of a plain `Apply`.
    pub lifetime: Lifetime,
    start: u64,
}

pub(crate) enum Timing<T> {
    Never,
    Shared(SharedTimer<T>),
    /// `cap` is the most time that a stack can have left.
    Independent {
        slots: Slots,
        cap: Duration,
        scale: T,
    },
}

/// One timer for all the stacks.
pub(crate) struct SharedTimer<T> {
    pub left: Field,
    /// The most time that can be left.
    pub cap: Duration,
    pub scale: T,
    duration: Duration,
    /// Whether a refresh leaves a running timer as it is.
    keeps: bool,
    one_at_a_time: bool,
    /// How often it steps, and by how many stacks.
    pub ramp: Option<(Duration, i64)>,
}

/// The time that an application gives: a `duration`, and up to `carried` of the time that was left.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lifetime {
    duration: Duration,
    carried: Duration,
}

impl Lifetime {
    /// `window` is 30% of the `duration`.
    fn new(refresh: &Refresh, duration: Duration, window: impl FnOnce() -> Duration) -> Self {
        let carried = match refresh {
            Refresh::Reset | Refresh::Keep => 0,
            Refresh::Extend => Duration::MAX,
            Refresh::Pandemic(_) => window(),
        };
        Self { duration, carried }
    }

    pub fn of_time<T: Timescale>(refresh: &Refresh, scale: &T, time: &Time<T::Number>) -> Self {
        Self::new(refresh, scale.duration(time), || scale.duration(&time.pandemic_window()))
    }

    /// Only continuous time can hold any number of `seconds`.
    pub fn of_seconds<T: Timescale>(refresh: &Refresh, scale: &T, seconds: f64) -> Self {
        Self::new(refresh, scale.at_least(seconds), || scale.at_least(0.3 * seconds))
    }
}

/// What a buff lost at the close of an instant or moment.
#[derive(Clone, Copy, Default)]
pub(crate) struct TimedOut {
    pub stacks: u64,
    /// Whether the last stack was among them.
    pub has_ended: bool,
}

/// The most time that can be left on the buff with this `index` and `timer`.
fn longest_left<T: Timescale>(rules: &Rules<T::Number>, index: usize, timer: &Timer<T::Number>, scale: &T) -> Duration {
    if let Some(cap) = timer.max_duration.as_ref().filter(|_| rules.times_of(index).len() > 1) {
        return scale.duration(cap);
    }
    let refreshed = |time| {
        let Lifetime { duration, carried } = Lifetime::of_time(&timer.refresh, scale, time);
        T::sum(duration, carried)
    };
    let others = rules.other_durations(index).map(|time| time.fixed().map_or(scale.at_least(f64::MAX), refreshed));
    others.fold(refreshed(&timer.duration), Duration::max)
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

    /// Whether it has had more different times left than there is room for, and so has lost some.
    pub fn has_lost_timers(&self, state: &[u64]) -> bool {
        matches!(&self.timing, Timing::Independent { slots, .. } if slots.stacks(state) != self.stacks(state))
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
                let cap = longest_left(rules, index, timer, &scale);
                let slots = layout.separate_timers(rules, index)?;
                let slots = Slots((0..slots).map(|_| [layout.timer(cap), layout.counter(max_stacks)]).collect());
                Timing::Independent { slots, cap, scale }
            }
            Some(timer) => Timing::Shared(SharedTimer::new(rules, index, timer, layout)?),
        };
        let stacks = layout.counter(max_stacks);
        let untimed =
            Self { index, stacks, max_stacks, timing, lifetime: Lifetime::default(), start: buff.start.into() };
        let lifetime = |(timer, scale): (&Timer<_>, _)| Lifetime::of_time(&timer.refresh, scale, &timer.duration);
        Ok(Self { lifetime: buff.timer.as_ref().zip(untimed.scale()).map(lifetime).unwrap_or_default(), ..untimed })
    }

    /// The longest time left on a stack, if the buff has a timer.
    pub fn seconds_left(&self, state: &[u64]) -> Option<T::Number> {
        Some(self.scale()?.seconds(self.batches(state).last().map_or(0, |batch| batch.left)))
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
            self.apply(state, self.start, self.lifetime);
        }
    }

    /// Whether it has a timer that runs from the pull.
    pub fn starts_running(&self) -> bool {
        self.start > 0 && self.scale().is_some()
    }

    /// Returns whether the buff starts afresh.
    pub fn apply(&self, state: &mut [u64], stacks: u64, lifetime: Lifetime) -> bool {
        let mut before = self.stacks(state);
        let added = stacks.min(self.max_stacks);
        match &self.timing {
            Timing::Never => {}
            Timing::Shared(timer) => {
                if !timer.keeps || timer.left.get(state) == 0 {
                    timer.renew(state, lifetime);
                    before = if timer.keeps { 0 } else { before };
                }
            }
            // The new stacks may themselves be the nearest to expiry.
            Timing::Independent { slots, cap, .. } => self.edit_batches(slots, state, |batches| {
                independent::add(batches, Batch { left: lifetime.duration.min(*cap), stacks: added });
                independent::remove(batches, (before + added).saturating_sub(self.max_stacks));
            }),
        }
        self.stacks.set(state, (before + added).min(self.max_stacks));
        before == 0
    }

    pub fn refresh(&self, state: &mut [u64]) {
        if let (Timing::Shared(timer), 1..) = (&self.timing, self.stacks(state)) {
            timer.renew(state, self.lifetime);
        }
    }

    /// For a buff that is up, and whose stacks are not `Independent`.
    pub fn add_stacks(&self, state: &mut [u64], stacks: u64) {
        self.stacks.set(state, self.stacks(state).saturating_add(stacks).min(self.max_stacks));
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

    /// Steps the ramp, then expires timers at 0.
    pub fn close(&self, state: &mut [u64]) -> TimedOut {
        let stacks = self.stacks(state);
        match &self.timing {
            _ if stacks == 0 => return TimedOut::default(),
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
                    return TimedOut::default();
                }
                _ => {}
            },
        }
        TimedOut { stacks: stacks - self.stacks(state), has_ended: self.stacks(state) == 0 }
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
        let cap = longest_left(rules, buff, timer, &scale);
        Ok(Self {
            left: layout.timer(cap),
            duration,
            cap,
            keeps: matches!(timer.refresh, Refresh::Keep),
            one_at_a_time: timer.expiry == Expiry::OneAtATime,
            ramp: timer.ramp.as_ref().map(|ramp| (scale.duration(&ramp.every), ramp.by.into())),
            scale,
        })
    }

    fn renew(&self, state: &mut [u64], lifetime: Lifetime) {
        self.left.set(state, T::sum(lifetime.duration, self.left.get(state).min(lifetime.carried)).min(self.cap));
    }

    /// How much of the duration has passed with `left` to go.
    pub fn elapsed(&self, left: Duration) -> Duration {
        T::difference(self.duration, left).unwrap_or(0)
    }
}
