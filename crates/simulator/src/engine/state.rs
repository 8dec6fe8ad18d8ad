//! The buffs, procs and registers of a run, and the figures that follow from them.

use procchain_model::internal::{Event, Gauge, Set, Situation};

use super::buff::LiveBuff;
use super::proc::{LiveProc, greater, lesser};
use crate::ops::Payment;
use crate::program::Value;
use crate::script::Script;

/// The lowest and the highest of some values.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub lowest: f64,
    pub highest: f64,
}

impl Span {
    pub const EMPTY: Self = Self { lowest: f64::INFINITY, highest: f64::NEG_INFINITY };

    pub fn of(value: f64) -> Self {
        Self { lowest: value, highest: value }
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self { lowest: lesser(self.lowest, other.lowest), highest: greater(self.highest, other.highest) }
    }
}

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
    /// The values that each stat and then each flow has held, in the time that the figures cover.
    pub spans: Vec<Span>,
    /// For each gain, the most that one of its effects could have added or taken in that time.
    pub largest_amounts: Vec<f64>,
    /// The most stacks that each buff has had since the pull, however briefly.
    pub highest_stacks: Vec<u32>,
    /// No buff changes by itself before this.
    pub next_change: f64,
    /// The buffs whose stacks have changed in this moment.
    pub changed: Set,
    /// With triggers: whether this is no moment after all, but only the time at which a buff that has since been
    /// refreshed would have run out.
    pub is_idle: bool,
    /// The buffs that have started afresh in this moment, where a trigger runs `during` one.
    pub started: Set,
    /// What each gain has come to since the pull, as it fell. Unlike the figures, these are never forgotten.
    gained: Vec<f64>,
    /// The buffs whose change the registers do not yet show.
    stale: Vec<usize>,
    /// The stats and the flows as they have stood `stats_since`.
    stats: Vec<f64>,
    flows: Vec<f64>,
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
            spans: vec![Span::EMPTY; rules.stats.len() + rules.flows.len()],
            largest_amounts: vec![0.0; rules.gains.len()],
            highest_stacks: vec![0; rules.buffs.len()],
            next_change: f64::INFINITY,
            changed: Set::default(),
            is_idle: false,
            started: Set::default(),
            gained: vec![0.0; rules.gains.len()],
            flows: vec![0.0; rules.flows.len()],
            stale: Vec::new(),
            stats: vec![0.0; rules.stats.len()],
            stats_since: 0.0,
        };
        for (index, buff) in rules.buffs.iter().enumerate().filter(|(_, buff)| buff.start > 0) {
            state.change(index, |live| live.apply(0.0, buff.start, live.duration));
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
            self.highest_stacks[buff] = self.highest_stacks[buff].max(live.stacks);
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

    /// Books the stats and the flows up to now and takes their new values. Returns whether those are all finite.
    #[inline]
    pub fn book_stats(&mut self) -> bool {
        // What held only before the pull's effects may be NaN, and must add nothing.
        let ledger = &self.script.ledger;
        let time = self.now - std::mem::replace(&mut self.stats_since, self.now);
        let (totals, sizes) =
            self.figures[ledger.stat(0)..].split_at_mut(ledger.size_of(ledger.stat(0)) - ledger.stat(0));
        if time > 0.0 {
            let (of_stats, of_flows) = self.spans.split_at_mut(self.stats.len());
            for (spans, values) in [(of_stats, &self.stats), (of_flows, &self.flows)] {
                spans.iter_mut().zip(values).for_each(|(span, &value)| *span = span.union(Span::of(value)));
            }
        }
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
        for (flow, &(gain, register)) in self.script.flows.iter().enumerate() {
            let amount = if time > 0.0 { time * self.flows[flow] } else { 0.0 };
            self.book_as_fell(gain, amount);
            self.book_gain(gain, amount, amount.abs());
            self.flows[flow] = self.registers[register as usize];
            are_finite &= self.flows[flow].is_finite();
        }
        are_finite
    }

    #[inline]
    pub fn book_as_fell(&mut self, gain: usize, amount: f64) {
        self.figures[self.script.ledger.gain_as_fell(gain)] += amount;
        self.gained[gain] += amount;
    }

    /// The total of `gain` since the pull, with what has flowed up to now.
    pub fn total_of(&self, gain: usize) -> f64 {
        let flows = self.script.flows.iter().zip(&self.flows).filter(|((other, _), _)| *other == gain);
        self.gained[gain] + flows.map(|(_, per_unit)| per_unit * (self.now - self.stats_since)).sum::<f64>()
    }

    /// Puts the seconds that each timer has left now into its register, rounded to a nanosecond.
    #[inline(always)]
    pub fn read_timers(&mut self) {
        for &(gauge, register) in &self.script.program.timers {
            let time = match gauge {
                Gauge::Left(buff) => self.buffs[buff].left(self.now),
                Gauge::ReadyIn(proc) => self.procs[proc].ready_at - self.now,
                Gauge::Total(_) | Gauge::Choice(_) => unreachable!("a goal is not compiled, and a choice is no timer"),
            };
            self.registers[register as usize] = (time.max(0.0) * self.script.rules.unit() * 1e9).round() / 1e9;
        }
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

    pub fn forget_extremes(&mut self) {
        self.spans.fill(Span::EMPTY);
        self.largest_amounts.fill(0.0);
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
        if !value.to_run.is_empty() {
            self.script.program.run(&value.to_run, &mut self.registers);
        }
        self.registers[value.register as usize]
    }

    /// The same stacks, and the timers and choices as they were last read, for the model crate's evaluator.
    pub fn situation(&self, trigger: Option<usize>) -> Situation<'a, f64> {
        let mut situation = Situation::new(self.script.rules, self.buffs.iter().map(|buff| buff.stacks).collect());
        situation.trigger = trigger;
        let program = &self.script.program;
        let choices = (0..).map(Gauge::Choice).zip(program.choices.iter().copied());
        situation.set_gauges(
            program
                .timers
                .iter()
                .copied()
                .chain(choices)
                .map(|(gauge, register)| (gauge, self.registers[register as usize])),
        );
        situation
    }

    pub fn shift_epoch(&mut self, by: f64) {
        self.epoch += by;
        [&mut self.now, &mut self.next_change, &mut self.stats_since].into_iter().for_each(|time| *time -= by);
        self.buffs.iter_mut().for_each(|buff| buff.shift_epoch(by));
        self.procs.iter_mut().for_each(|proc| proc.shift_epoch(by));
    }
}
