//! The buffs, procs and registers of a run, and the figures that follow from them.

use procchain_model::internal::{Event, Set, Situation};

use super::buff::LiveBuff;
use super::proc::{LiveProc, lesser};
use crate::ops::Payment;
use crate::program::Value;
use crate::script::Script;

/// All that changes during a run.
#[derive(Clone)]
pub(crate) struct State<'a> {
    pub script: &'a Script<'a>,
    pub now: f64,
    /// The time from the pull at which `now` was 0.
    pub epoch: f64,
    pub buffs: Vec<LiveBuff>,
    pub procs: Vec<LiveProc>,
    pub registers: Vec<f64>,
    pub figures: Vec<f64>,
    /// No buff changes by itself before this.
    pub next_change: f64,
    /// The buffs whose stacks have changed in this moment.
    pub changed: Set,
    /// Those whose change the registers do not yet show.
    stale: Vec<usize>,
    /// The stats as they have stood `stats_since`.
    stats: Vec<f64>,
    stats_since: f64,
}

impl<'a> State<'a> {
    pub fn at_pull(script: &'a Script<'a>) -> Self {
        let rules = script.rules;
        let mut state = Self {
            script,
            now: 0.0,
            epoch: 0.0,
            buffs: rules.buffs.iter().map(LiveBuff::new).collect(),
            procs: rules.procs.iter().map(|proc| LiveProc::new(proc, rules.unit())).collect(),
            registers: script.program.initial.clone(),
            figures: vec![0.0; script.ledger.figures],
            next_change: f64::INFINITY,
            changed: Set::default(),
            stale: Vec::new(),
            stats: vec![0.0; rules.stats.len()],
            stats_since: 0.0,
        };
        for (index, buff) in rules.buffs.iter().enumerate().filter(|(_, buff)| buff.start > 0) {
            state.change(index, |live| live.apply(0.0, buff.start));
        }
        state.refresh();
        state.book_stats();
        state
    }

    /// The time from the pull.
    #[inline]
    pub fn time(&self) -> f64 {
        self.epoch + self.now
    }

    /// Lets `action` loose on a buff, and keeps the figures and the registers in step.
    #[inline(always)]
    pub fn change<T>(&mut self, buff: usize, action: impl FnOnce(&mut LiveBuff) -> T) -> T {
        let live = &mut self.buffs[buff];
        let before = live.stacks;
        let result = action(live);
        self.next_change = lesser(self.next_change, live.next_change());
        if live.stacks != before {
            self.registers[buff] = live.stacks.into();
            self.book_stacks(buff, before);
            self.changed.insert(buff);
            if !self.script.program.after_change[buff].is_empty() {
                self.stale.push(buff);
            }
        }
        result
    }

    #[inline(always)]
    fn book_stacks(&mut self, buff: usize, stacks: u32) {
        let ledger = &self.script.ledger;
        let time = self.now - std::mem::replace(&mut self.buffs[buff].booked_until, self.now);
        self.figures[ledger.time_at(buff).start + stacks as usize] += time;
        self.figures[ledger.time_up(buff)] += time * f64::from(stacks.min(1));
        self.figures[ledger.stack_time(buff)] += time * f64::from(stacks);
    }

    /// Books the stats up to now and takes their new values. Returns whether those are all finite.
    #[inline]
    pub fn book_stats(&mut self) -> bool {
        // What held only before the pull's effects may be NaN, and must add nothing.
        let ledger = &self.script.ledger;
        let time = self.now - std::mem::replace(&mut self.stats_since, self.now);
        let (totals, sizes) =
            self.figures[ledger.stat(0)..].split_at_mut(ledger.size_of(ledger.stat(0)) - ledger.stat(0));
        let mut are_finite = true;
        for (((total, size), stat), &register) in
            totals.iter_mut().zip(sizes).zip(&mut self.stats).zip(&self.script.stats)
        {
            let amount = if time > 0.0 { time * *stat } else { 0.0 };
            *total += amount;
            *size += amount.abs();
            *stat = self.registers[register as usize];
            are_finite &= stat.is_finite();
        }
        are_finite
    }

    #[inline]
    pub fn book_gain(&mut self, gain: usize, amount: f64, size: f64) {
        let ledger = &self.script.ledger;
        self.figures[ledger.gain(gain)] += amount;
        self.figures[ledger.size_of(ledger.gain(gain))] += size;
    }

    /// Books `payments` so many `times`. One that is not finite is left for its `Gain` to refuse.
    #[inline]
    pub fn pay(&mut self, payments: &[Payment], times: f64) {
        for payment in payments {
            self.refresh();
            let amount = self.registers[payment.amount as usize];
            let size = self.registers[payment.size as usize];
            if size.is_finite() {
                self.book_gain(payment.gain, times * amount, times * size);
            }
        }
    }

    /// Brings every figure up to now.
    pub fn book_all(&mut self) {
        (0..self.buffs.len()).for_each(|buff| self.book_stacks(buff, self.buffs[buff].stacks));
        self.book_stats();
        for (index, proc) in self.procs.iter_mut().enumerate() {
            self.figures[self.script.ledger.count(Event::Attempt(index))] += std::mem::take(&mut proc.attempts) as f64;
            self.figures[self.script.ledger.count(Event::Success(index))] += std::mem::take(&mut proc.successes) as f64;
        }
    }

    /// Brings the registers up to date with the stacks.
    #[inline(always)]
    pub fn refresh(&mut self) {
        let program = &self.script.program;
        while let Some(buff) = self.stale.pop() {
            program.run(&program.after_change[buff], &mut self.registers);
        }
    }

    #[inline(always)]
    pub fn value(&mut self, value: &Value) -> f64 {
        if !value.reads_procs.is_empty() {
            self.script.program.run(&value.reads_procs, &mut self.registers);
        }
        self.registers[value.register as usize]
    }

    /// The same stacks, for the model crate's evaluator.
    pub fn situation(&self, trigger: Option<usize>) -> Situation<'a, f64> {
        let mut situation = Situation::new(self.script.rules, self.buffs.iter().map(|buff| buff.stacks).collect());
        situation.trigger = trigger;
        situation
    }

    pub fn shift_epoch(&mut self, by: f64) {
        self.epoch += by;
        [&mut self.now, &mut self.next_change, &mut self.stats_since].into_iter().for_each(|time| *time -= by);
        self.buffs.iter_mut().for_each(|buff| buff.shift_epoch(by));
        self.procs.iter_mut().for_each(|proc| proc.shift_epoch(by));
    }
}
