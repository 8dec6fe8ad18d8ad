//! The most that one event can be worth, whatever the stacks.
//!
//! A stat or a gain may be huge where several buffs are up at once, which no run need ever see. So each is tried at
//! every combination of the stacks that it reads, up to the most that each buff can have, or at a few thousand
//! combinations of stacks and timers.

use procchain_model::internal::{Effect, Gauge, MAX_REPEATS, Set};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rustc_hash::FxHashMap;

use crate::engine::{LiveProc, Span};
use crate::ops::{Op, Payment};
use crate::program::Register;
use crate::scale::{longest_cooldown, longest_duration, shortest_interval};
use crate::script::{Attempt, Script};

/// The most combinations of stacks to try for one value.
const MAX_CASES: usize = 2048;

/// The values that a stat or a flow can take.
pub(super) struct Range {
    span: Span,
    /// How long it may keep one.
    spell: f64,
}

impl Range {
    /// The most that one spell at an extreme adds to its integral, beyond one within its `usual` values. The spell is
    /// taken to last the `least_time` at least.
    pub fn beyond(&self, usual: Span, least_time: f64) -> f64 {
        let Span { lowest, highest } = self.span;
        let excess = (highest - usual.highest).max(usual.lowest - lowest).min(highest - lowest);
        self.spell.max(least_time) * excess.max(0.0)
    }
}

pub(super) struct Extremes {
    /// That of each stat, and then of each flow.
    pub ranges: Vec<Range>,
    /// For each gain, the most that a run counts for one draw, or for one spell of the buffs that an amount reads.
    pub payments: Vec<f64>,
    /// For each gain, the most that falls at once.
    pub amounts: Vec<f64>,
    /// The most times that one effect runs for one run of its list.
    pub repeats: f64,
    payers: Vec<Payer>,
    /// For each gain, how far its flows can vary in a unit of time.
    flow_ranges: Vec<f64>,
}

/// An effect that adds to a gain.
struct Payer {
    gain: usize,
    /// The most that it adds at once.
    size: f64,
    pace: Pace,
}

/// How often a list of effects can run.
#[derive(Clone, Copy)]
enum Pace {
    /// At this `share` of a trigger's firings, or of the ticks; and at most so often in a unit of time.
    OfProc { trigger: Option<usize>, share: f64, at_most: f64 },
    /// As often as any proc is attempted.
    OfBuff,
}

impl Extremes {
    /// For buffs with at most the `highest_stacks`. One with no duration is taken to keep them for the time `untimed`.
    pub fn new(script: &Script, highest_stacks: Vec<u32>, untimed: f64) -> Self {
        let mut search = Search { script, highest_stacks, untimed, ranges: FxHashMap::default() };
        let range_of = |&register: &Register| {
            let [lowest, highest] = search.range(register);
            Range { span: Span { lowest, highest }, spell: search.spell(register) }
        };
        let ranges =
            script.stats.iter().chain(script.flows.iter().map(|(_, per_unit)| per_unit)).map(range_of).collect();
        let none = vec![0.0; script.rules.gains.len()];
        let payers = payers(&mut search);
        let mut extremes =
            Self { ranges, payments: none.clone(), amounts: none.clone(), repeats: 1.0, payers, flow_ranges: none };
        for ops in script.op_lists() {
            search.with_times(ops).into_iter().for_each(|(op, times)| extremes.take_in(op, times, &mut search));
        }
        for &(gain, per_unit) in &script.flows {
            let [lowest, highest] = search.range(per_unit);
            extremes.flow_ranges[gain] += highest - lowest;
        }
        extremes
    }

    /// The most that a `gain` can add to its usual rate. In a unit of time, each trigger has so many `firings`, and the
    /// busiest proc has `most_attempts`.
    pub fn rate_of_gain(&self, gain: usize, firings: impl Fn(usize) -> f64, most_attempts: f64) -> f64 {
        let times = |pace: Pace| match pace {
            Pace::OfProc { trigger, share, at_most } => (share * trigger.map_or(1.0, &firings)).min(at_most),
            Pace::OfBuff => most_attempts,
        };
        let payers = self.payers.iter().filter(|payer| payer.gain == gain);
        payers.map(|payer| payer.size * times(payer.pace)).sum::<f64>() + self.flow_ranges[gain]
    }

    /// For an effect that runs at most so many `times` at once.
    fn take_in(&mut self, op: &Op, times: f64, search: &mut Search) {
        self.repeats = self.repeats.max(times);
        match op {
            &Op::Gain { gain, amount, mean, is_prepaid } => {
                let largest = search.largest(amount.least).max(search.largest(amount.most));
                self.amounts[gain] = self.amounts[gain].max(times * largest);
                if !is_prepaid {
                    self.pay(&[mean], times, search);
                }
            }
            Op::Pay(payments) => self.pay(payments, times, search),
            Op::PayRoll(proc, [of_miss, of_success]) => {
                self.pay(of_miss, 1.0, search);
                self.pay(of_success, search.highest_chance(*proc), search);
            }
            _ => {}
        }
    }

    fn pay(&mut self, payments: &[Payment], weight: f64, search: &mut Search) {
        for &Payment { gain, size, .. } in payments {
            let repeats = (search.spell(size) / shortest_interval(search.script.rules)).max(1.0);
            self.payments[gain] = self.payments[gain].max(repeats * weight * search.largest(size));
        }
    }
}

fn payers(search: &mut Search) -> Vec<Payer> {
    let script = search.script;
    let mut lists = Vec::from_iter(script.buff_op_lists().map(|(_, ops)| (ops, Pace::OfBuff)));
    for firing in &script.firings {
        for attempt in &firing.attempts {
            lists.extend(attempt.effects.iter().zip(search.paces(firing.trigger, attempt)));
        }
    }
    let mut payers = Vec::new();
    for (ops, pace) in lists {
        for (op, times) in search.with_times(ops) {
            if let &Op::Gain { gain, mean, .. } = op {
                payers.push(Payer { gain, size: times * search.largest(mean.size), pace });
            }
        }
    }
    payers
}

struct Search<'a> {
    script: &'a Script<'a>,
    highest_stacks: Vec<u32>,
    untimed: f64,
    ranges: FxHashMap<Register, [f64; 2]>,
}

impl Search<'_> {
    /// Each of `ops` and of those within them, with the most times that it runs when they run once.
    fn with_times<'o, 'a>(&mut self, ops: &'o [Op<'a>]) -> Vec<(&'o Op<'a>, f64)> {
        let mut found = Vec::new();
        for op in ops {
            found.push((op, 1.0));
            let own = if let &Op::Repeat(times, ..) = op { self.largest(times).min(MAX_REPEATS.into()) } else { 1.0 };
            for branch in op.branches() {
                found.extend(self.with_times(branch).into_iter().map(|(op, times)| (op, own * times)));
            }
        }
        found
    }

    fn buffs_read(&self, register: Register) -> Set {
        self.script.program.reads[register as usize].buffs
    }

    /// The longest duration of the buffs that `register` reads.
    fn spell(&self, register: Register) -> f64 {
        let durations = self.buffs_read(register).iter().map(|buff| longest_duration(self.script.rules, buff));
        durations.map(|duration| duration.unwrap_or(self.untimed)).fold(0.0, f64::max)
    }

    fn largest(&mut self, register: Register) -> f64 {
        let [lowest, highest] = self.range(register);
        highest.max(-lowest).max(0.0)
    }

    fn highest_chance(&mut self, proc: usize) -> f64 {
        let script = self.script;
        let live = LiveProc::new(&script.rules.procs[proc], script.rules.unit());
        let inputs = script.attempts().filter(|attempt| attempt.proc == proc).map(|attempt| &attempt.input);
        let chances = inputs.map(|input| {
            let is_volatile = script.program.reads[input.register as usize].is_volatile;
            if is_volatile { 1.0 } else { live.highest_chance(self.largest(input.register)) }
        });
        chances.fold(0.0, f64::max).min(1.0)
    }

    /// Those of the effects of a miss and of a success, for an `attempt` at the firings of `trigger`.
    fn paces(&mut self, trigger: Option<usize>, attempt: &Attempt) -> [Pace; 2] {
        let rules = self.script.rules;
        let proc = &rules.procs[attempt.proc];
        let due = if trigger.is_some() { 1.0 } else { 1.0 / proc.schedule()[0] as f64 };
        let attempted =
            due * attempt.attempt_chance.as_ref().map_or(1.0, |chance| self.largest(chance.register).min(1.0));
        let is_readied =
            rules.effects().any(|effect| matches!(effect, Effect::Ready { proc, .. } if *proc == attempt.proc));
        let cooldown = proc.cooldown.fixed().filter(|_| !is_readied).map_or(0.0, |cooldown| cooldown.seconds);
        let succeeded = attempted * self.highest_chance(attempt.proc);
        [
            Pace::OfProc { trigger, share: attempted, at_most: f64::INFINITY },
            Pace::OfProc { trigger, share: succeeded, at_most: rules.unit() / cooldown },
        ]
    }

    /// The lowest and the highest finite value of `register`.
    fn range(&mut self, register: Register) -> [f64; 2] {
        let buffs = self.buffs_read(register);
        *self.ranges.entry(register).or_insert_with(|| search(self.script, register, buffs, &self.highest_stacks))
    }
}

fn search(script: &Script, register: Register, buffs: Set, highest_stacks: &[u32]) -> [f64; 2] {
    let program = &script.program;
    let levels = |buff: usize| highest_stacks[buff] as usize + 1;
    let is_volatile = program.reads[register as usize].is_volatile;
    let cases = if is_volatile { usize::MAX } else { buffs.iter().map(levels).fold(1, usize::saturating_mul) };
    let longest = |&(gauge, timer): &(Gauge, Register)| match gauge {
        Gauge::Left(buff) => (timer, longest_duration(script.rules, buff).unwrap_or(0.0)),
        Gauge::ReadyIn(proc) => (timer, longest_cooldown(script.rules, proc)),
        Gauge::Total(_) | Gauge::Choice(_) => (timer, 0.0),
    };
    let timers: Vec<(Register, f64)> = program.timers.iter().map(longest).collect();
    let is_exhaustive = cases <= MAX_CASES;
    let mut random = Random::seed_from_u64(0);
    let mut registers = program.initial.clone();
    let [mut lowest, mut highest] = [f64::INFINITY, f64::NEG_INFINITY];
    for case in 0..cases.min(MAX_CASES) {
        let mut digits = case;
        for buff in buffs.iter() {
            let cap = levels(buff) - 1;
            let stacks = match case {
                _ if is_exhaustive => digits % levels(buff),
                0 | 1 => case * cap,
                _ => [0, cap, random.random_range(0..=cap)][random.random_range(0..3)],
            };
            digits /= levels(buff);
            if std::mem::replace(&mut registers[buff], stacks as f64) != stacks as f64 {
                program.run(&program.after_change[buff], &mut registers);
            }
        }
        if is_volatile {
            for &(timer, longest) in &timers {
                let share = [0.0, 1.0, random.random()][random.random_range(0..3)];
                registers[timer as usize] = share * longest * script.rules.unit();
            }
            for (choice, &register) in script.rules.choices.iter().zip(&program.choices) {
                registers[register as usize] = random.random_range(0..choice.options.len()) as f64;
            }
            program.run(&program.volatile, &mut registers);
        }
        let value = registers[register as usize];
        if value.is_finite() {
            [lowest, highest] = [lowest.min(value), highest.max(value)];
        }
    }
    // A value that never varied is proved constant only if every case was tried.
    if lowest == highest && !is_exhaustive { [lowest, highest + highest.abs().max(1.0)] } else { [lowest, highest] }
}
