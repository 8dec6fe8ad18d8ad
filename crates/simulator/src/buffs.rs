//! A live buff, with the absolute times at which its stacks end.

use std::collections::VecDeque;

use procchain_model::internal::{Buff, Expiry, Refresh, Timer, snap_ticks};

/// An absolute time: an instant, and a share of the tick after it.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Moment {
    pub instant: u64,
    pub after: f64,
}

impl Moment {
    pub fn at(instant: u64) -> Self {
        Self { instant, after: 0.0 }
    }

    fn later(now: u64, ticks: f64) -> Self {
        let ticks = snap_ticks(ticks);
        Self { instant: now + ticks as u64, after: ticks.fract() }
    }

    pub fn ticks_since(self, earlier: Self) -> f64 {
        (self.instant - earlier.instant) as f64 + (self.after - earlier.after)
    }
}

pub(super) struct LiveBuff<'a> {
    pub rules: &'a Buff<f64>,
    pub stacks: u32,
    /// Earliest first: one for each stack of an `Independent` buff, else one for all.
    ends: VecDeque<Moment>,
    /// When the timer was last set to the full duration.
    started: u64,
}

impl<'a> LiveBuff<'a> {
    pub fn new(rules: &'a Buff<f64>) -> Self {
        Self { rules, stacks: 0, ends: VecDeque::new(), started: 0 }
    }

    pub fn next_end(&self) -> Option<Moment> {
        self.ends.front().copied()
    }

    /// The first instant from `now` on at which the ramp steps.
    pub fn next_ramp(&self, now: u64) -> Option<u64> {
        let every = self.rules.timer.as_ref()?.ramp.as_ref().filter(|_| self.stacks > 0)?.every.whole_ticks();
        Some(self.started + (now - self.started).max(1).next_multiple_of(every))
    }

    fn left(&self, now: u64) -> f64 {
        self.next_end().map_or(0.0, |end| end.ticks_since(Moment::at(now)))
    }

    fn set_left(&mut self, timer: &Timer<f64>, now: u64, ticks: f64) {
        self.ends.clear();
        self.ends.push_back(Moment::later(now, timer.max_duration.as_ref().map_or(ticks, |cap| ticks.min(cap.ticks))));
    }

    pub fn apply(&mut self, now: u64) {
        let Buff { per_apply, max_stacks, timer, .. } = self.rules;
        let left = self.left(now);
        if timer.as_ref().is_some_and(|timer| matches!(timer.refresh, Refresh::Keep)) && left == 0.0 {
            self.clear();
        }
        self.stacks = (self.stacks + per_apply).min(*max_stacks);
        let Some(timer) = timer else { return };
        let duration = timer.duration.ticks;
        if timer.expiry == Expiry::Independent {
            self.ends.extend((0..*per_apply).map(|_| Moment::later(now, duration)));
            self.ends.drain(..self.ends.len() - self.stacks as usize);
            return;
        }
        let carried = match timer.refresh {
            Refresh::Keep if left > 0.0 => return,
            Refresh::Keep | Refresh::Reset => 0.0,
            Refresh::Extend => left,
            Refresh::Pandemic(_) => left.min(0.3 * duration),
        };
        self.set_left(timer, now, duration + carried);
        self.started = now;
    }

    pub fn spend(&mut self) {
        self.stacks = self.stacks.saturating_sub(1);
        if self.ends.len() > self.stacks as usize {
            self.ends.pop_front();
        }
    }

    pub fn clear(&mut self) {
        self.stacks = 0;
        self.ends.clear();
    }

    pub fn prolong(&mut self, now: u64, ticks: f64) {
        if let (Some(timer), 1..) = (&self.rules.timer, self.stacks) {
            self.set_left(timer, now, self.left(now) + ticks);
        }
    }

    pub fn ramp(&mut self, now: u64) {
        let Some(ramp) = self.rules.timer.as_ref().and_then(|timer| timer.ramp.as_ref()) else { return };
        if self.next_ramp(now) == Some(now) && self.left(now) > 0.0 {
            self.stacks = self.stacks.saturating_add_signed(ramp.by).min(self.rules.max_stacks);
            if self.stacks == 0 {
                self.clear();
            }
        }
    }

    /// Drops the stacks that end at `moment`. Returns whether that ended the buff.
    pub fn time_out(&mut self, moment: Moment) -> bool {
        let Some(timer) = self.rules.timer.as_ref().filter(|_| self.next_end() == Some(moment)) else { return false };
        match timer.expiry {
            Expiry::OneAtATime if self.stacks > 1 => {
                self.stacks -= 1;
                self.set_left(timer, moment.instant, timer.duration.ticks);
            }
            Expiry::Together | Expiry::OneAtATime => self.clear(),
            Expiry::Independent => {
                while self.next_end() == Some(moment) {
                    self.spend();
                }
            }
        }
        self.stacks == 0
    }
}
