//! A live proc, with the times of its last attempt and its last success.
//!
//! Rolls are most of a run's work. So the common ones are plain fields, updated without branching on the outcome, which
//! no processor can predict.

use std::hint::select_unpredictable;

use procchain_model::internal::{BAD_LUCK_CAP, BadLuck, Pity, Proc, Roll};

/// One proc during a run: its cooldown, and its roll's memory.
#[derive(Clone)]
pub(crate) struct LiveProc {
    /// When its cooldown ends.
    pub ready_at: f64,
    /// The attempts and successes that are not yet in the figures.
    pub attempts: u64,
    pub successes: u64,
    pub counter: Counter,
    /// The chance that its latest roll had.
    pub last_chance: f64,
    /// If it varies, that of the latest success.
    pub cooldown: f64,
    is_rppm: bool,
    /// Whether it has `hold_pull_gap` and has yet to proc, so that a miss is not its last attempt.
    holds_gap: bool,
    last_attempt: f64,
    last_success: f64,
    max_gap: f64,
    /// Where the clock of bad luck stops; 0 without protection.
    longest_streak: f64,
}

/// What the less common rolls remember.
#[derive(Clone)]
pub(crate) enum Counter {
    None,
    /// The sum of the gaps since the last proc.
    Accumulated(f64),
    Pity {
        pity: Box<Pity<f64>>,
        misses: u64,
    },
    Deck {
        full: [u32; 2],
        successes_left: u32,
        cards_left: u32,
    },
}

/// Faster than `f64::min`, which must allow for NaN. A NaN in `a` comes through.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The chance of an `Rppm` roll at this `rate`, a `gap` after the last attempt, with bad-luck protection for a dry
/// `streak`.
#[inline(always)]
fn rppm_chance(rate: f64, gap: f64, streak: f64) -> f64 {
    lesser(rate * gap * greater(3.0 * rate * streak - 3.5, 1.0), 1.0)
}

impl LiveProc {
    /// `unit` is the seconds in the run's unit of time.
    pub fn new(proc: &Proc<f64>, unit: f64) -> Self {
        let rppm = proc.roll.as_rppm();
        let counter = match &proc.roll {
            Roll::Rppm(rppm) if rppm.bad_luck == BadLuck::Accumulated => {
                Counter::Accumulated(rppm.pull_since_proc.ticks)
            }
            Roll::Chance(_) | Roll::Ppm { .. } | Roll::Rppm(_) => Counter::None,
            Roll::Pity(pity) => Counter::Pity { pity: Box::new(pity.clone()), misses: pity.pull_misses.into() },
            &Roll::Deck { successes, cards } => {
                Counter::Deck { full: [successes, cards], successes_left: successes, cards_left: cards }
            }
        };
        Self {
            ready_at: proc.pull_cooldown.ticks,
            attempts: 0,
            successes: 0,
            counter,
            last_chance: 0.0,
            cooldown: proc.cooldown.fixed().map_or(0.0, |cooldown| cooldown.ticks),
            is_rppm: rppm.is_some(),
            holds_gap: rppm.is_some_and(|rppm| rppm.hold_pull_gap),
            last_attempt: rppm.map_or(0.0, |rppm| -rppm.pull_gap.ticks),
            last_success: rppm.map_or(0.0, |rppm| -rppm.pull_since_proc.ticks),
            max_gap: rppm.map_or(0.0, |rppm| rppm.max_gap.ticks),
            longest_streak: rppm
                .filter(|rppm| rppm.bad_luck != BadLuck::Off)
                .map_or(0.0, |_| BAD_LUCK_CAP as f64 / unit),
        }
    }

    #[inline(always)]
    fn gap(&self, now: f64) -> f64 {
        lesser(now - self.last_attempt, self.max_gap)
    }

    /// For `Rppm`, the time of bad luck that an attempt at `now` would count.
    #[inline(always)]
    pub fn streak(&self, now: f64) -> f64 {
        let time =
            if let Counter::Accumulated(sum) = self.counter { sum + self.gap(now) } else { now - self.last_success };
        lesser(time, self.longest_streak)
    }

    /// The chance that an attempt at `now` succeeds. A NaN `input` comes through.
    #[inline(always)]
    pub fn chance(&self, now: f64, input: f64) -> f64 {
        if self.is_rppm {
            rppm_chance(input, self.gap(now), self.streak(now))
        } else if let Counter::None = self.counter {
            input
        } else {
            self.counter.chance()
        }
    }

    /// A bound on the chance of any attempt with at most this `input`.
    pub fn highest_chance(&self, input: f64) -> f64 {
        match self.counter {
            _ if self.is_rppm => rppm_chance(input, self.max_gap, self.longest_streak),
            Counter::None => input,
            _ => 1.0,
        }
    }

    /// Remembers an attempt at `now`.
    #[inline(always)]
    pub fn record(&mut self, now: f64, success: bool) {
        if !matches!(self.counter, Counter::None) {
            let gap = self.gap(now);
            self.counter.record(success, gap);
        }
        let if_success = |then: f64, otherwise: f64| {
            f64::from_bits(select_unpredictable(success, then.to_bits(), otherwise.to_bits()))
        };
        self.attempts += 1;
        self.successes += u64::from(success);
        self.holds_gap &= !success;
        if !self.holds_gap {
            self.last_attempt = now;
        }
        self.last_success = if_success(now, self.last_success);
        self.ready_at = if_success(now + self.cooldown, self.ready_at);
    }

    pub fn shift_epoch(&mut self, by: f64) {
        [&mut self.ready_at, &mut self.last_attempt, &mut self.last_success].into_iter().for_each(|time| *time -= by);
    }
}

impl Counter {
    #[inline(never)]
    fn chance(&self) -> f64 {
        match self {
            Self::Pity { pity, misses } if pity.certain_at.is_some_and(|certain| misses + 1 >= certain.into()) => 1.0,
            Self::Pity { pity, misses } => {
                (pity.base + pity.step * ((misses + 1) as f64 - pity.step_after).max(0.0)).min(pity.ceiling)
            }
            Self::Deck { successes_left, cards_left, .. } => f64::from(*successes_left) / f64::from(*cards_left),
            Self::None | Self::Accumulated(_) => unreachable!("these rolls take their chance from their input"),
        }
    }

    #[inline(never)]
    fn record(&mut self, success: bool, gap: f64) {
        match self {
            Self::None => {}
            Self::Accumulated(sum) => *sum = if success { 0.0 } else { *sum + gap },
            Self::Pity { misses, .. } => *misses = if success { 0 } else { *misses + 1 },
            Self::Deck { full, successes_left, cards_left } => {
                [*successes_left, *cards_left] =
                    if *cards_left == 1 { *full } else { [*successes_left - u32::from(success), *cards_left - 1] }
            }
        }
    }
}
