//! A model compiled for runs.

use procchain_model::internal::{Choice, Effect, Flow, Function, Roll, Rules, Set};

use crate::draw::Roller;
use crate::effect_writer::EffectWriter;
use crate::ledger::Ledger;
use crate::ops::{Op, Payment};
use crate::program::{Compiler, Operation, Program, Register, Value};
use crate::subjects::{Subject, subjects};

/// A model compiled for runs. One script serves any number of them.
pub struct Script<'a> {
    /// The model.
    pub rules: &'a Rules<f64>,
    /// The order of the figures that its runs add up.
    pub ledger: Ledger,
    /// What those figures are about.
    pub subjects: Vec<Subject<'a>>,
    pub(crate) program: Program,
    /// One for each trigger, or with a tick one for every instant.
    pub(crate) firings: Vec<Firing<'a>>,
    /// For each buff, its `on_stack_expire` and `on_expire`; and its `on_max` as it runs then, with no trigger firing.
    pub(crate) on_stack_expire: Vec<Vec<Op<'a>>>,
    pub(crate) on_expire: Vec<Vec<Op<'a>>>,
    pub(crate) on_max_at_close: Vec<Vec<Op<'a>>>,
    /// One for each choice of the model.
    pub(crate) decisions: Vec<Decision>,
    pub(crate) stats: Vec<Register>,
    /// The gain of each flow, and what it adds in a unit of time.
    pub(crate) flows: Vec<(usize, Register)>,
    /// Each trigger that has a timer, with its `every`.
    pub(crate) intervals: Vec<(usize, Register)>,
    /// The buffs that some stat or flow reads, and those that some interval does.
    pub(crate) read_by_stats: Set,
    pub(crate) read_by_intervals: Set,
    /// The choices of each `OneOf` and `Weighted`, by the number that its [`Op`] has.
    pub(crate) choices: Vec<&'a [Effect<f64>]>,
}

/// How one choice is made.
pub(crate) struct Decision {
    /// For each option, its condition, unless it is always allowed.
    pub allowed: Vec<Option<Value>>,
    pub rule: Value,
}

impl Decision {
    fn new(choice: &Choice, compiler: &mut Compiler) -> Self {
        let mut value = |expr| {
            let register = compiler.expr(expr, None);
            compiler.value(register)
        };
        let allowed = choice.allowed.iter().map(|condition| condition.as_ref().map(&mut value)).collect();
        Self { allowed, rule: value(&choice.rule) }
    }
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
    /// Its cooldown, if that varies.
    pub cooldown: Option<Register>,
    /// The buffs that its chances read.
    pub reads: Set,
    /// The effects of a miss, and of a success.
    pub effects: [Vec<Op<'a>>; 2],
    /// With a tick: whether a run may jump over its failures, which takes that they change nothing and all pay the
    /// same.
    pub can_jump: bool,
    /// What a success pays that is counted at every roll, by its mean.
    pub prepaid: Vec<Payment>,
}

impl Attempt<'_> {
    #[inline(always)]
    pub fn roller(&self) -> Roller {
        Roller { proc: self.proc, number: self.number }
    }
}

impl<'a> Script<'a> {
    /// The attempts of every firing, in the order of their numbers.
    pub(crate) fn attempts(&self) -> impl Iterator<Item = &Attempt<'a>> {
        self.firings.iter().flat_map(|firing| &firing.attempts)
    }

    /// Compiles `rules` for plain runs, which count each gain as it falls.
    pub fn plain(rules: &'a Rules<f64>) -> Self {
        Self::new(rules, false)
    }

    /// Compiles `rules` for runs that count a gain by its mean wherever that is known.
    pub fn with_mean_payments(rules: &'a Rules<f64>) -> Self {
        Self::new(rules, true)
    }

    /// Every list of effects that a run can carry out.
    pub(crate) fn op_lists(&self) -> impl Iterator<Item = &Vec<Op<'a>>> {
        let of_buffs = self.buff_op_lists().map(|(_, ops)| ops);
        self.attempts().flat_map(|attempt| &attempt.effects).chain(of_buffs)
    }

    /// Those of them that a buff sets off, each after the index of that buff.
    pub(crate) fn buff_op_lists(&self) -> impl Iterator<Item = (usize, &Vec<Op<'a>>)> {
        let on_max = self.firings.iter().map(|firing| &firing.on_max);
        let by_buff = on_max.chain([&self.on_stack_expire, &self.on_expire, &self.on_max_at_close]);
        by_buff.flat_map(|lists| lists.iter().enumerate())
    }

    fn new(rules: &'a Rules<f64>, prepays: bool) -> Self {
        let mut writer = Writer { effects: EffectWriter::new(rules, prepays), attempts: 0 };
        let triggers = rules.tick().map(|_| None).into_iter().chain((0..rules.triggers().len()).map(Some));
        let firings = triggers.map(|trigger| writer.firing(trigger)).collect();
        let mut effects = writer.effects;
        let on_stack_expire = rules.buffs.iter().map(|buff| effects.ops(buff.on_stack_expire(), None)).collect();
        let on_expire = rules.buffs.iter().map(|buff| effects.ops(buff.on_expire(), None)).collect();
        let on_max_at_close = effects.on_max(None);

        let EffectWriter { mut compiler, choices, conditions, .. } = effects;
        let decisions = rules.choices.iter().map(|choice| Decision::new(choice, &mut compiler)).collect();
        let unit = compiler.constant(rules.unit());
        let mut per_unit = |flow: &Flow| {
            let per_second = compiler.expr(&flow.per_second, None);
            (flow.gain, compiler.binary(Operation::Multiply, per_second, unit))
        };
        let flows: Vec<_> = rules.flows.iter().map(&mut per_unit).collect();
        let timers = rules.triggers().iter().enumerate().filter_map(|(index, trigger)| Some((index, trigger.every()?)));
        let intervals: Vec<_> = timers.map(|(index, every)| (index, compiler.expr(every, None))).collect();
        let read_by = |registers: &mut dyn Iterator<Item = Register>| {
            registers.fold(Set::default(), |buffs, register| buffs | compiler.reads(register).buffs)
        };
        let ledger = Ledger::new(rules, &choices, conditions.len());
        Self {
            rules,
            subjects: subjects(rules, &ledger),
            ledger,
            read_by_stats: read_by(&mut compiler.stats.iter().copied().chain(flows.iter().map(|flow| flow.1))),
            read_by_intervals: read_by(&mut intervals.iter().map(|interval| interval.1)),
            program: compiler.program,
            stats: compiler.stats,
            firings,
            decisions,
            flows,
            on_stack_expire,
            on_expire,
            on_max_at_close,
            intervals,
            choices,
        }
    }
}

/// Compiles the firings.
struct Writer<'a> {
    effects: EffectWriter<'a>,
    /// How many have been compiled.
    attempts: usize,
}

impl<'a> Writer<'a> {
    fn firing(&mut self, trigger: Option<usize>) -> Firing<'a> {
        let rules = self.effects.rules;
        let read = rules.procs.iter().fold(Set::default(), |read, proc| read | rules.read_by(proc).procs);
        let due = (0..rules.procs.len())
            .filter(|&proc| trigger.is_none_or(|trigger| rules.procs[proc].triggers().contains(trigger)));
        let attempts: Vec<_> = due.map(|proc| self.attempt(proc, trigger)).collect();
        let absent = read.iter().filter(|&proc| attempts.iter().all(|attempt| attempt.proc != proc)).collect();
        Firing { trigger, attempts, absent, on_max: self.effects.on_max(trigger) }
    }

    fn attempt(&mut self, index: usize, trigger: Option<usize>) -> Attempt<'a> {
        let proc = &self.effects.rules.procs[index];
        let attempt_chance = self.effects.compiler.expr(&proc.attempt_chance, trigger);
        let input = self.input(&proc.roll, trigger);
        let is_memoryless = proc.roll.is_memoryless();
        let is_certain = is_memoryless && matches!(self.effects.compiler.known(input), Some(0.0 | 1.0));
        let mut effects = [&proc.on_miss, &proc.on_proc].map(|effects| self.effects.ops(effects, trigger));
        let prepaid =
            if self.effects.prepays && !is_certain { self.prepay_roll(index, &mut effects) } else { Vec::new() };
        let pays_the_same = prepaid.iter().all(|payment| self.effects.compiler.known(payment.amount).is_some());
        let reads = self.effects.rules.read_by(proc);
        let cooldown = proc.cooldown.varying().map(|seconds| self.effects.ends(seconds, trigger).most);
        let reads_only_stacks = reads.procs.is_empty() && !proc.reads_gauges();
        self.attempts += 1;
        Attempt {
            proc: index,
            number: self.attempts - 1,
            is_certain,
            attempt_chance: (self.effects.compiler.known(attempt_chance) != Some(1.0))
                .then(|| self.effects.compiler.value(attempt_chance)),
            input: self.effects.compiler.value(input),
            cooldown,
            reads: reads.buffs,
            effects,
            can_jump: is_memoryless && proc.on_miss.is_empty() && reads_only_stacks && pays_the_same,
            prepaid,
        }
    }

    /// Lets the `effects` of a miss and of a success both begin by counting the mean of what either is known to pay.
    /// Returns what a success is.
    fn prepay_roll(&mut self, proc: usize, effects: &mut [Vec<Op<'a>>; 2]) -> Vec<Payment> {
        let mut prepayer = self.effects.prepayer();
        let payments = effects.each_mut().map(|ops| prepayer.take_known(ops, Set::default()));
        if payments.iter().any(|payments| !payments.is_empty()) {
            effects.iter_mut().for_each(|ops| ops.insert(0, Op::PayRoll(proc, payments.clone())));
        }
        let [_, of_success] = payments;
        of_success
    }

    /// NaN where a rate or a weapon's speed is out of range.
    fn input(&mut self, roll: &Roll<f64>, trigger: Option<usize>) -> Register {
        let compiler = &mut self.effects.compiler;
        let [zero, least, one, sixty] = [0.0, f64::MIN_POSITIVE, 1.0, 60.0].map(|constant| compiler.constant(constant));
        let mut at_least = |expr, floor| {
            let value = compiler.expr(expr, trigger);
            compiler.binary(Operation::AtLeast, value, floor)
        };
        match roll {
            Roll::Chance(chance) => compiler.expr(chance, trigger),
            Roll::Ppm { rate, weapon_speed } => {
                let rate = at_least(rate, zero);
                let speed = at_least(weapon_speed, least);
                let per_minute = compiler.binary(Operation::Multiply, rate, speed);
                let chance = compiler.binary(Operation::Divide, per_minute, sixty);
                compiler.binary(Operation::Call(Function::Min), chance, one)
            }
            Roll::Rppm(rppm) => {
                let rate = at_least(&rppm.rate, zero);
                let minutes = compiler.constant(self.effects.rules.unit() / 60.0);
                compiler.binary(Operation::Multiply, rate, minutes)
            }
            Roll::Pity(_) | Roll::Deck { .. } => zero,
        }
    }
}
