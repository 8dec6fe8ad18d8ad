//! A model compiled for runs.

use procchain_model::internal::{Action, Effect, Expr, Function, Roll, Rules, Set};

use crate::ledger::Ledger;
use crate::program::{Compiler, Operation, Program, Register, Value};

/// A model compiled for runs. One script serves any number of them.
pub struct Script<'a> {
    /// The model.
    pub rules: &'a Rules<f64>,
    /// The order of the figures that its runs add up.
    pub ledger: Ledger,
    pub(crate) program: Program,
    /// One for each trigger, or with a tick one for every instant.
    pub(crate) firings: Vec<Firing<'a>>,
    /// For each buff, its `on_expire`; and its `on_max` as it runs then, with no trigger firing.
    pub(crate) on_expire: Vec<Vec<Op<'a>>>,
    pub(crate) on_max_at_close: Vec<Vec<Op<'a>>>,
    pub(crate) stats: Vec<Register>,
    /// Each trigger that has a timer, with its `every`.
    pub(crate) intervals: Vec<(usize, Register)>,
    /// The buffs that some stat reads, and those that some interval does.
    pub(crate) read_by_stats: Set,
    pub(crate) read_by_intervals: Set,
    /// The chance of each choice of each `OneOf` and `Weighted`, by the number that its [`Op`] has.
    pub(crate) choices: Vec<&'a [(f64, Effect<f64>)]>,
}

/// What happens when one trigger fires.
pub(crate) struct Firing<'a> {
    pub trigger: Option<usize>,
    pub attempts: Vec<Attempt<'a>>,
    /// The procs that its attempts read, though it does not attempt them.
    pub absent: Vec<usize>,
    pub on_max: Vec<Vec<Op<'a>>>,
}

/// One proc's part in a firing.
pub(crate) struct Attempt<'a> {
    pub proc: usize,
    /// Its place among the attempts of all firings.
    pub number: usize,
    /// Whether its roll always goes the same way.
    pub is_certain: bool,
    /// `None` if a due attempt always takes place.
    pub attempt_chance: Option<Value>,
    /// The chance of a roll with no memory, or the procs of `Rppm` in a unit of time.
    pub input: Value,
    /// The buffs that its chances read.
    pub reads: Set,
    /// The effects of a miss, and of a success.
    pub effects: [Vec<Op<'a>>; 2],
}

/// An effect, with times in the run's unit.
pub(crate) enum Op<'a> {
    Apply(usize, u32),
    Spend(usize, u32),
    Clear(usize),
    Prolong(usize, f64),
    Shorten(usize, f64),
    Ready(usize, f64),
    Fire(usize),
    Restart(usize),
    Gain(usize, Register, &'a Expr),
    /// The effects for 0, and for any other value.
    If(Register, &'a Expr, [Vec<Self>; 2]),
    OneOf(usize, Vec<Vec<Self>>),
}

impl<'a> Script<'a> {
    /// The attempts of every firing, in the order of their numbers.
    pub(crate) fn attempts(&self) -> impl Iterator<Item = &Attempt<'a>> {
        self.firings.iter().flat_map(|firing| &firing.attempts)
    }

    /// Compiles `rules`.
    pub fn new(rules: &'a Rules<f64>) -> Self {
        let mut writer = Writer { rules, compiler: Compiler::new(rules), choices: Vec::new(), attempts: 0 };
        let triggers = rules.tick().map(|_| None).into_iter().chain((0..rules.triggers().len()).map(Some));
        let firings = triggers.map(|trigger| writer.firing(trigger)).collect();
        let on_expire = rules.buffs.iter().map(|buff| writer.ops(buff.on_expire(), None)).collect();
        let on_max_at_close = writer.on_max(None);

        let Writer { mut compiler, choices, .. } = writer;
        let timers = rules.triggers().iter().enumerate().filter_map(|(index, trigger)| Some((index, trigger.every()?)));
        let intervals: Vec<_> = timers.map(|(index, every)| (index, compiler.expr(every, None))).collect();
        let read_by = |registers: &mut dyn Iterator<Item = Register>| {
            registers.fold(Set::default(), |buffs, register| buffs | compiler.reads(register).buffs)
        };
        Self {
            rules,
            ledger: Ledger::new(rules),
            read_by_stats: read_by(&mut compiler.stats.iter().copied()),
            read_by_intervals: read_by(&mut intervals.iter().map(|interval| interval.1)),
            program: compiler.program,
            stats: compiler.stats,
            firings,
            on_expire,
            on_max_at_close,
            intervals,
            choices,
        }
    }
}

struct Writer<'a> {
    rules: &'a Rules<f64>,
    compiler: Compiler<'a>,
    attempts: usize,
    choices: Vec<&'a [(f64, Effect<f64>)]>,
}

impl<'a> Writer<'a> {
    fn firing(&mut self, trigger: Option<usize>) -> Firing<'a> {
        let rules = self.rules;
        let read = rules.procs.iter().fold(Set::default(), |read, proc| read | rules.read_by(proc).procs);
        let due = (0..rules.procs.len())
            .filter(|&proc| trigger.is_none_or(|trigger| rules.procs[proc].triggers().contains(trigger)));
        let attempt = |index: usize| {
            let (proc, next_number) = (&rules.procs[index], self.attempts + 1);
            let (attempt_chance, input) =
                (self.compiler.expr(&proc.attempt_chance, trigger), self.input(&proc.roll, trigger));
            Attempt {
                proc: index,
                number: std::mem::replace(&mut self.attempts, next_number),
                is_certain: matches!(proc.roll, Roll::Chance(_) | Roll::Ppm { .. })
                    && matches!(self.compiler.known(input), Some(0.0 | 1.0)),
                attempt_chance: (self.compiler.known(attempt_chance) != Some(1.0))
                    .then(|| self.compiler.value(attempt_chance)),
                input: self.compiler.value(input),
                reads: rules.read_by(proc).buffs,
                effects: [&proc.on_miss, &proc.on_proc].map(|effects| self.ops(effects, trigger)),
            }
        };
        let attempts: Vec<_> = due.map(attempt).collect();
        let absent = read.iter().filter(|&proc| attempts.iter().all(|attempt| attempt.proc != proc)).collect();
        Firing { trigger, attempts, absent, on_max: self.on_max(trigger) }
    }

    fn on_max(&mut self, trigger: Option<usize>) -> Vec<Vec<Op<'a>>> {
        self.rules.buffs.iter().map(|buff| self.ops(&buff.on_max, trigger)).collect()
    }

    /// NaN where a rate or a weapon's speed is out of range.
    fn input(&mut self, roll: &Roll<f64>, trigger: Option<usize>) -> Register {
        let compiler = &mut self.compiler;
        let [zero, least, one, sixty] = [0.0, f64::MIN_POSITIVE, 1.0, 60.0].map(|constant| compiler.constant(constant));
        let mut at_least = |expr, floor| {
            let value = compiler.expr(expr, trigger);
            compiler.binary(Operation::AtLeast, value, floor)
        };
        match roll {
            Roll::Chance(chance) => compiler.expr(chance, trigger),
            Roll::Ppm { rate, weapon_speed } => {
                let (rate, speed) = (at_least(rate, zero), at_least(weapon_speed, least));
                let per_minute = compiler.binary(Operation::Multiply, rate, speed);
                let chance = compiler.binary(Operation::Divide, per_minute, sixty);
                compiler.binary(Operation::Call(Function::Min), chance, one)
            }
            Roll::Rppm(rppm) => {
                let rate = at_least(&rppm.rate, zero);
                let minutes = compiler.constant(self.rules.unit() / 60.0);
                compiler.binary(Operation::Multiply, rate, minutes)
            }
            Roll::Pity(_) | Roll::Deck { .. } => zero,
        }
    }

    fn ops(&mut self, effects: &'a [Effect<f64>], trigger: Option<usize>) -> Vec<Op<'a>> {
        effects.iter().flat_map(|effect| self.effect(effect, trigger)).collect()
    }

    fn effect(&mut self, effect: &'a Effect<f64>, trigger: Option<usize>) -> Vec<Op<'a>> {
        vec![match effect {
            Effect::All(effects) => return self.ops(effects, trigger),
            &Effect::On { buff, ref action, .. } => match action {
                Action::Apply(stacks) => Op::Apply(buff, stacks.unwrap_or(self.rules.buffs[buff].per_apply)),
                Action::Spend(stacks) => Op::Spend(buff, *stacks),
                Action::Clear => Op::Clear(buff),
                Action::Prolong(time) => Op::Prolong(buff, time.ticks),
                Action::Shorten(time) => Op::Shorten(buff, time.ticks),
            },
            Effect::Ready { proc, by, .. } => Op::Ready(*proc, by.as_ref().map_or(f64::INFINITY, |time| time.ticks)),
            Effect::Fire { trigger, .. } => Op::Fire(*trigger),
            Effect::Restart { trigger, .. } => Op::Restart(*trigger),
            Effect::Gain { gain, amount, .. } => Op::Gain(*gain, self.compiler.expr(amount, trigger), amount),
            Effect::If { condition, then, otherwise } => {
                let register = self.compiler.expr(condition, trigger);
                match self.compiler.known(register).filter(|truth| truth.is_finite()) {
                    Some(truth) => return self.effect(if truth == 0.0 { otherwise } else { then }, trigger),
                    None => Op::If(register, condition, [otherwise, then].map(|effect| self.effect(effect, trigger))),
                }
            }
            Effect::OneOf(choices) => {
                let known = self.choices.iter().position(|other| std::ptr::eq(*other, &choices[..]));
                self.choices.extend(known.is_none().then_some(&choices[..]));
                let number = known.unwrap_or(self.choices.len() - 1);
                Op::OneOf(number, choices.iter().map(|choice| self.effect(&choice.1, trigger)).collect())
            }
        }]
    }
}
