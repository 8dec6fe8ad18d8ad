//! A live proc, with the times of its last attempt and its last success.

use procchain_model::internal::{BAD_LUCK_CAP, BadLuck, Pity, Proc, Roll};

pub(crate) struct LiveProc {
    /// When its cooldown ends.
    pub ready_at: f64,
    pub cooldown: f64,
    pub memory: Memory,
}

pub(crate) enum Memory {
    None,
    Rppm(Rppm),
    Pity { pity: Box<Pity<f64>>, misses: u64 },
    Deck { full: [u32; 2], successes_left: u32, cards_left: u32 },
}

pub(crate) struct Rppm {
    pub bad_luck: BadLuck,
    last_attempt: f64,
    /// For `Clock`, the time of the last proc; for `Accumulated`, the sum of the gaps since.
    clock: f64,
    max_gap: f64,
    /// Seconds in the run's unit of time.
    unit: f64,
}

impl Rppm {
    #[inline(always)]
    fn gap(&self, now: f64) -> f64 {
        lesser(now - self.last_attempt, self.max_gap)
    }

    /// How many procs its rate would have given in its time of bad luck.
    #[inline(always)]
    pub fn procs_missed(&self, now: f64, per_second: f64) -> f64 {
        let unlucky_for = match self.bad_luck {
            BadLuck::Off => 0.0,
            BadLuck::Clock => now - self.clock,
            BadLuck::Accumulated => self.clock + self.gap(now),
        };
        per_second * lesser(unlucky_for * self.unit, BAD_LUCK_CAP as f64)
    }
}

/// Faster than `f64::min`, which must allow for NaN.
#[inline(always)]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

#[inline(always)]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

impl LiveProc {
    /// `unit` is the seconds in the run's unit of time.
    pub fn new(proc: &Proc<f64>, unit: f64) -> Self {
        let memory = match &proc.roll {
            Roll::Chance(_) | Roll::Ppm { .. } => Memory::None,
            Roll::Rppm(rppm) => Memory::Rppm(Rppm {
                bad_luck: rppm.bad_luck,
                last_attempt: -rppm.pull_gap.ticks,
                clock: rppm.pull_since_proc.ticks * if rppm.bad_luck == BadLuck::Clock { -1.0 } else { 1.0 },
                max_gap: rppm.max_gap.ticks,
                unit,
            }),
            Roll::Pity(pity) => Memory::Pity { pity: Box::new(pity.clone()), misses: pity.pull_misses.into() },
            &Roll::Deck { successes, cards } => {
                Memory::Deck { full: [successes, cards], successes_left: successes, cards_left: cards }
            }
        };
        Self { ready_at: proc.pull_cooldown.ticks, cooldown: proc.cooldown.ticks, memory }
    }

    /// The chance that an attempt at `now` succeeds. A NaN `input` comes through.
    #[inline(always)]
    pub fn chance(&self, now: f64, input: f64) -> f64 {
        match &self.memory {
            Memory::None => input,
            Memory::Rppm(rppm) => {
                let boost = greater(3.0 * rppm.procs_missed(now, input) - 3.5, 1.0);
                lesser(input * rppm.gap(now) * rppm.unit * boost, 1.0)
            }
            Memory::Pity { pity, misses } if pity.certain_at.is_some_and(|certain| misses + 1 >= certain.into()) => 1.0,
            Memory::Pity { pity, misses } => {
                (pity.base + pity.step * ((misses + 1) as f64 - pity.step_after).max(0.0)).min(pity.ceiling)
            }
            Memory::Deck { successes_left, cards_left, .. } => f64::from(*successes_left) / f64::from(*cards_left),
        }
    }

    /// Remembers an attempt at `now`.
    #[inline(always)]
    pub fn record(&mut self, now: f64, success: bool) {
        match &mut self.memory {
            Memory::None => {}
            Memory::Rppm(rppm) => {
                match (rppm.bad_luck, success) {
                    (BadLuck::Clock, true) => rppm.clock = now,
                    (BadLuck::Accumulated, true) => rppm.clock = 0.0,
                    (BadLuck::Accumulated, false) => rppm.clock += rppm.gap(now),
                    _ => {}
                }
                rppm.last_attempt = now;
            }
            Memory::Pity { misses, .. } => *misses = if success { 0 } else { *misses + 1 },
            Memory::Deck { full, successes_left, cards_left } => {
                [*successes_left, *cards_left] =
                    if *cards_left == 1 { *full } else { [*successes_left - u32::from(success), *cards_left - 1] }
            }
        }
        if success {
            self.ready_at = now + self.cooldown;
        }
    }

    pub fn shift_epoch(&mut self, by: f64) {
        self.ready_at -= by;
        if let Memory::Rppm(rppm) = &mut self.memory {
            rppm.last_attempt -= by;
            rppm.clock -= if rppm.bad_luck == BadLuck::Clock { by } else { 0.0 };
        }
    }
}
