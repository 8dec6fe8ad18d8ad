//! A live proc, with the absolute times of its last attempt and its last success.

use procchain_model::Diagnostic;
use procchain_model::internal::{BadLuck, Proc, Roll, Rules, Set, Situation};

pub(super) struct LiveProc<'a> {
    pub rules: &'a Proc<f64>,
    /// Whether its failures change nothing, so that a run can jump from success to success.
    pub jumps: bool,
    tick: f64,
    every: u64,
    offset: u64,
    ready_at: u64,
    last_attempt: Option<u64>,
    last_proc: Option<u64>,
    accumulated: f64,
    misses: u64,
    cards_left: u32,
    successes_left: u32,
}

fn jumps(rules: &Rules<f64>, proc: &Proc<f64>) -> bool {
    matches!(proc.roll, Roll::Chance(_) | Roll::Ppm { .. })
        && proc.on_miss.is_empty()
        && rules.read_by(proc).procs.is_empty()
}

/// For a proc that is jumped to: its chance with no stacks or with all, whichever is higher.
pub fn highest_jump_chance(rules: &Rules<f64>, proc: &Proc<f64>) -> Option<f64> {
    let live = Some(LiveProc::new(rules, proc)).filter(|live| live.jumps)?;
    let chance = |share: u32| {
        let situation = Situation::new(rules, rules.buffs.iter().map(|buff| buff.max_stacks * share).collect());
        live.chance(0, &situation, Set::default()).ok()
    };
    Some(chance(0)?.max(chance(1)?))
}

impl<'a> LiveProc<'a> {
    pub fn new(rules: &Rules<f64>, proc: &'a Proc<f64>) -> Self {
        let mut live = Self {
            rules: proc,
            jumps: jumps(rules, proc),
            tick: rules.tick.seconds,
            every: proc.every.whole_ticks(),
            offset: proc.offset.whole_ticks(),
            ready_at: proc.pull_cooldown.ticks_rounded_up(),
            last_attempt: None,
            last_proc: None,
            accumulated: 0.0,
            misses: 0,
            cards_left: 0,
            successes_left: 0,
        };
        match &proc.roll {
            Roll::Chance(_) | Roll::Ppm { .. } => {}
            Roll::Rppm(rppm) => live.accumulated = rppm.pull_since_proc.seconds,
            Roll::Pity(pity) => live.misses = pity.pull_misses.into(),
            &Roll::Deck { successes, cards } => (live.successes_left, live.cards_left) = (successes, cards),
        }
        live
    }

    pub fn every(&self) -> u64 {
        self.every
    }

    /// The first instant from `now` on at which it is due and off cooldown.
    pub fn next_due(&self, now: u64) -> u64 {
        let earliest = now.max(self.ready_at);
        if self.every == 1 {
            earliest
        } else {
            earliest.saturating_sub(self.offset).next_multiple_of(self.every) + self.offset
        }
    }

    /// Seconds since `event`, or since `before_pull` seconds before the pull if it has not happened.
    fn since(&self, event: Option<u64>, before_pull: f64, now: u64) -> f64 {
        event.map_or(before_pull + now as f64 * self.tick, |then| (now - then) as f64 * self.tick)
    }

    /// The chance that an attempt at `now` succeeds.
    pub fn chance(&self, now: u64, situation: &Situation<f64>, fired: Set) -> Result<f64, Diagnostic> {
        Ok(match &self.rules.roll {
            Roll::Chance(chance) => situation.chance(chance, fired)?,
            Roll::Ppm { rate, weapon_speed } => {
                (situation.rate(rate, fired)? * situation.weapon_speed(weapon_speed, fired)? / 60.0).min(1.0)
            }
            Roll::Rppm(rppm) => {
                let per_second = situation.rate(&rppm.rate, fired)? / 60.0;
                let gap = self.since(self.last_attempt, rppm.pull_gap.seconds, now).min(rppm.max_gap.seconds);
                let unlucky_for = match rppm.bad_luck {
                    BadLuck::Off => 0.0,
                    BadLuck::Clock => self.since(self.last_proc, rppm.pull_since_proc.seconds, now),
                    BadLuck::Accumulated => self.accumulated + gap,
                };
                (per_second * gap * (1.0 + 3.0 * (per_second * unlucky_for.min(1000.0) - 1.5)).max(1.0)).min(1.0)
            }
            Roll::Pity(pity) if pity.certain_at.is_some_and(|certain| self.misses + 1 >= certain.into()) => 1.0,
            Roll::Pity(pity) => {
                (pity.base + pity.step * ((self.misses + 1) as f64 - pity.step_after).max(0.0)).min(pity.ceiling)
            }
            Roll::Deck { .. } => f64::from(self.successes_left) / f64::from(self.cards_left),
        })
    }

    /// Remembers an attempt at `now`.
    pub fn record(&mut self, now: u64, success: bool) {
        match &self.rules.roll {
            Roll::Chance(_) | Roll::Ppm { .. } => {}
            Roll::Rppm(rppm) => {
                self.accumulated += self.since(self.last_attempt, rppm.pull_gap.seconds, now).min(rppm.max_gap.seconds)
            }
            Roll::Pity(_) => self.misses += 1,
            &Roll::Deck { successes, cards } if self.cards_left == 1 => {
                (self.successes_left, self.cards_left) = (successes, cards)
            }
            Roll::Deck { .. } => {
                (self.successes_left, self.cards_left) = (self.successes_left - u32::from(success), self.cards_left - 1)
            }
        }
        self.last_attempt = Some(now);
        if success {
            (self.last_proc, self.accumulated, self.misses) = (Some(now), 0.0, 0);
            self.ready_at = now + self.rules.cooldown.ticks_rounded_up();
        }
    }
}
