//! Real procs per minute: the time since the last attempt, and the clock of bad-luck protection.

use procchain_model::internal::{BAD_LUCK_CAP, BadLuck, Number, Proc, Rppm, Rules, bad_luck_boost};

use super::clock_stop::{self, Stops};
use super::timescale::{Duration, StateLayout, Timescale};
use crate::error::BuildError;
use crate::state::Field;

pub(crate) struct RppmMechanic<T: Timescale> {
    /// The time since the last attempt, up to `max_gap`.
    pub gap: Field,
    /// The time of bad luck, up to `most_clock`.
    pub clock: Field,
    /// With `hold_pull_gap`, 1 until the first proc. Until then a miss leaves the gap running.
    pub is_held: Field,
    pub bad_luck: BadLuck,
    pub scale: T,
    pub max_gap: Duration,
    pub most_clock: Duration,
    pub pull_gap: Duration,
    pub pull_clock: Duration,
    max_gap_seconds: T::Number,
    cap: Duration,
    /// Where the clock stops after a proc, and where once it has passed `pull_clock`.
    stops: [Duration; 2],
}

/// All of an attempt's chance that does not depend on the clock.
pub(crate) struct Unboosted<S> {
    procs_per_second: S,
    chance: S,
}

impl<S: Number, T: Timescale<Number = S>> RppmMechanic<T> {
    pub fn new(
        rules: &Rules<S>,
        proc: &Proc<S>,
        rppm: &Rppm<S>,
        layout: &mut impl StateLayout<T>,
    ) -> Result<Self, BuildError> {
        let stops = clock_stop::find(rules, proc, rppm, layout.keeps_whole_streaks());
        let bad_luck = if stops.is_some() { rppm.bad_luck } else { BadLuck::Off };
        let Stops { after_proc, from_pull } = stops.unwrap_or_default();

        let scale = layout.rppm_scale(rppm)?;
        let cap = if bad_luck == BadLuck::Off { 0 } else { scale.at_least(BAD_LUCK_CAP as f64) };
        let max_gap = scale.duration(&rppm.max_gap);
        let pull_clock = scale.duration(&rppm.pull_since_proc).min(cap);
        let stops = [after_proc, from_pull.max(after_proc)].map(|seconds| scale.at_least(seconds).min(cap));
        let most_clock = T::sum(stops[1].max(pull_clock), max_gap.max(scale.lapse(T::AFTER_ROLL))).min(cap);
        Ok(Self {
            gap: layout.timer(max_gap),
            clock: layout.timer(most_clock),
            is_held: layout.counter(rppm.hold_pull_gap.into()),
            pull_gap: scale.duration(rppm.gap_at_pull()),
            max_gap_seconds: rppm.max_gap.seconds.clone(),
            bad_luck,
            scale,
            max_gap,
            most_clock,
            pull_clock,
            cap,
            stops,
        })
    }

    pub fn set_for_pull(&self, state: &mut [u64]) {
        self.gap.set(state, self.pull_gap);
        self.clock.set(state, self.pull_clock);
        self.is_held.set(state, self.is_held.is_used().into());
    }

    pub fn chance(&self, state: &[u64], rate: S) -> S {
        self.boosted(state, &self.unboosted(state, rate))
    }

    pub fn unboosted(&self, state: &[u64], rate: S) -> Unboosted<S> {
        let gap = self.gap.get(state);
        let procs_per_second = rate / &S::whole(60);
        let gap_seconds = if gap == self.max_gap { self.max_gap_seconds.clone() } else { self.scale.seconds(gap) };
        Unboosted { chance: procs_per_second.clone() * &gap_seconds, procs_per_second }
    }

    /// The chance in `state`, whose gap must be the one that `unboosted` was found at.
    #[inline(always)]
    pub fn boosted(&self, state: &[u64], unboosted: &Unboosted<S>) -> S {
        if self.gap.get(state) == 0 {
            return S::zero();
        }
        if self.bad_luck == BadLuck::Off {
            return unboosted.chance.clone().at_most_certain();
        }
        let boost = bad_luck_boost(unboosted.procs_per_second.clone(), self.scale.seconds(self.unlucky_for(state)));
        (unboosted.chance.clone() * &boost).at_most_certain()
    }

    /// The time of bad luck that an attempt in `state` would count.
    #[inline(always)]
    pub fn unlucky_for(&self, state: &[u64]) -> Duration {
        let pending = if self.bad_luck == BadLuck::Accumulated { self.gap.get(state) } else { 0 };
        T::sum(self.clock.get(state), pending)
    }

    /// Whether a step from this `clock` would either reset it or raise it by the same as from any other such value.
    pub fn runs_freely(&self, clock: Duration) -> bool {
        let lapse = self.scale.lapse(T::AFTER_ROLL);
        clock > lapse
            && clock < self.stops[usize::from(clock >= self.pull_clock)]
            && T::sum(clock, self.max_gap.max(lapse)) <= self.cap
    }

    /// Remembers the `success` of an attempt, if one took place, and then lets `lapse` pass.
    pub fn advance(&self, state: &mut [u64], success: Option<bool>, lapse: T::Lapse) {
        let gap = self.gap.get(state);
        let lapse = self.scale.lapse(lapse);
        let clock = if success == Some(true) { 0 } else { self.clock.get(state) };
        let rise = match (self.bad_luck, success) {
            (BadLuck::Clock, _) => lapse,
            (BadLuck::Accumulated, Some(false)) => gap,
            _ => 0,
        };
        let running = clock < self.stops[usize::from(clock >= self.pull_clock)];
        self.clock.set(state, if running { T::sum(clock, rise).min(self.cap) } else { clock });
        if success == Some(true) {
            self.is_held.set(state, 0);
        }
        let restarts_gap = success.is_some() && self.is_held.get(state) == 0;
        self.gap.set(state, T::sum(if restarts_gap { 0 } else { gap }, lapse).min(self.max_gap));
    }
}
