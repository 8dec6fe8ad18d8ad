//! A live buff, with the times at which its stacks end.

use std::collections::VecDeque;

use procchain_model::internal::{Buff, Expiry, Refresh, SAME_MOMENT};

use super::proc::lesser;

/// One buff during a run: its stacks and timers.
#[derive(Clone)]
pub(crate) struct LiveBuff {
    pub stacks: u32,
    pub max_stacks: u32,
    /// When stacks next run out; infinite if none will.
    pub end: f64,
    /// Infinite for a buff that never times out.
    pub duration: f64,
    /// The time up to which its stacks are in the figures.
    pub booked_until: f64,
    next_ramp: f64,
    /// For `Independent` stacks: each distinct end and its stacks, earliest first.
    batches: VecDeque<(f64, u32)>,
    expiry: Expiry,
    /// The most time that a refresh carries over, as a share of its duration; `None` if it keeps the timer.
    carried: Option<f64>,
    max_duration: f64,
    ramp: (f64, i32),
}

impl LiveBuff {
    pub fn new(buff: &Buff<f64>) -> Self {
        let timer = buff.timer.as_ref();
        Self {
            stacks: 0,
            max_stacks: buff.max_stacks,
            end: f64::INFINITY,
            duration: timer.map_or(f64::INFINITY, |timer| timer.duration.ticks),
            booked_until: 0.0,
            next_ramp: f64::INFINITY,
            batches: VecDeque::new(),
            expiry: timer.map_or(Expiry::Together, |timer| timer.expiry),
            carried: timer.map_or(Some(0.0), |timer| match timer.refresh {
                Refresh::Keep => None,
                Refresh::Reset => Some(0.0),
                Refresh::Extend => Some(f64::INFINITY),
                Refresh::Pandemic(_) => Some(0.3),
            }),
            max_duration: timer.and_then(|timer| timer.max_duration.as_ref()).map_or(f64::INFINITY, |cap| cap.ticks),
            ramp: timer
                .and_then(|timer| timer.ramp.as_ref())
                .map_or((f64::INFINITY, 0), |ramp| (ramp.every.ticks, ramp.by)),
        }
    }

    /// When it next changes by itself.
    #[inline]
    pub fn next_change(&self) -> f64 {
        if self.next_ramp < self.end { self.next_ramp } else { self.end }
    }

    /// The longest time left on a stack.
    pub fn left(&self, now: f64) -> f64 {
        if self.stacks == 0 { 0.0 } else { self.batches.back().map_or(self.end, |batch| batch.0) - now }
    }

    /// Returns whether the buff starts afresh.
    #[inline]
    pub fn apply(&mut self, now: f64, stacks: u32, duration: f64) -> bool {
        let duration = lesser(duration, self.max_duration);
        let mut before = self.stacks;
        if self.expiry == Expiry::Independent {
            self.add_batch(now + duration, stacks.min(self.max_stacks));
            return before == 0;
        }
        let left = if before > 0 { self.end - now } else { 0.0 };
        match self.carried {
            None if left > SAME_MOMENT => {}
            None => {
                before = 0;
                self.end = now + duration;
                self.next_ramp = now + self.ramp.0;
            }
            Some(0.0) => (self.end, self.next_ramp) = (now + duration, now + self.ramp.0),
            Some(share) => self.end = now + (duration + left.min(share * duration)).min(self.max_duration),
        }
        self.stacks = (before + stacks).min(self.max_stacks);
        before == 0
    }

    pub fn refresh(&mut self, now: f64, duration: f64) {
        if self.stacks > 0 {
            self.apply(now, 0, duration);
        }
    }

    /// For a buff that is up, and whose stacks are not `Independent`. Returns whether it is then at its cap.
    pub fn add_stacks(&mut self, stacks: u32) -> bool {
        self.stacks = (self.stacks + stacks).min(self.max_stacks);
        self.stacks == self.max_stacks
    }

    fn add_batch(&mut self, end: f64, stacks: u32) {
        match self.batches.back_mut() {
            Some(last) if last.0 == end => last.1 += stacks,
            Some(last) if last.0 > end => {
                self.batches.insert(self.batches.partition_point(|batch| batch.0 < end), (end, stacks))
            }
            _ => self.batches.push_back((end, stacks)),
        }
        self.stacks += stacks;
        self.spend(self.stacks.saturating_sub(self.max_stacks));
    }

    #[inline]
    pub fn spend(&mut self, mut spent: u32) {
        if spent >= self.stacks {
            return self.clear();
        }
        self.stacks -= spent;
        while let Some((end, stacks)) = self.batches.front_mut() {
            if *stacks > spent {
                *stacks -= spent;
                self.end = *end;
                break;
            }
            spent -= *stacks;
            self.batches.pop_front();
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.stacks = 0;
        self.end = f64::INFINITY;
        self.next_ramp = f64::INFINITY;
        self.batches.clear();
    }

    pub fn prolong(&mut self, now: f64, by: f64) {
        if self.stacks > 0 {
            self.end = (self.end + by).min(now + self.max_duration);
        }
    }

    pub fn shorten(&mut self, now: f64, by: f64) {
        self.end -= by;
        if self.end - now <= SAME_MOMENT {
            self.clear();
        }
    }

    /// Steps the ramp, or drops the stacks that end now. Returns how many timed out.
    pub fn close(&mut self, now: f64) -> u32 {
        if self.end - now > SAME_MOMENT {
            self.next_ramp += self.ramp.0;
            self.stacks = self.stacks.saturating_add_signed(self.ramp.1).min(self.max_stacks);
            if self.stacks == 0 {
                self.clear();
            }
            return 0;
        }
        let before = self.stacks;
        match self.expiry {
            Expiry::OneAtATime if self.stacks > 1 => (self.stacks, self.end) = (self.stacks - 1, now + self.duration),
            Expiry::Together | Expiry::OneAtATime => self.clear(),
            Expiry::Independent => {
                while let Some(&(_, stacks)) = self.batches.front().filter(|batch| batch.0 - now <= SAME_MOMENT) {
                    self.spend(stacks);
                }
            }
        }
        before - self.stacks
    }

    pub fn shift_epoch(&mut self, by: f64) {
        let batches = self.batches.iter_mut().map(|batch| &mut batch.0);
        batches.chain([&mut self.end, &mut self.next_ramp, &mut self.booked_until]).for_each(|time| *time -= by);
    }
}
