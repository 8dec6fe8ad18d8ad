//! Expressions compiled to instructions over registers, so that a run redoes only what a change of stacks touches.
//!
//! The first registers are the stack counts, whether each proc has fired, and the option of each choice.
//! A register is *volatile* if it reads
//! such a flag, a timer or a choice: it is then worked out each time that it is needed. Equal subexpressions share one
//! register, and constant ones are worked out here. Both sides of an `if` are evaluated, which is harmless: a fault is
//! only a NaN, until a run uses the value and asks the model crate for the error.

use procchain_model::internal::{Comparison, Expr, Function, Gauge, Kind, Number, Rules, Set, Situation, forgiving};
use rustc_hash::FxHashMap;

pub(crate) type Register = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Compare(Comparison),
    /// Any function of the language but `pick`.
    Call(Function),
    /// The entry for the index in the first operand, of a table that starts at the second and is as long as the third.
    Pick,
    /// The first operand if it is finite and at least the second, and else NaN.
    AtLeast,
}

#[derive(Clone, Copy)]
pub(crate) struct Instruction {
    operation: Operation,
    operands: [Register; 3],
    result: Register,
}

/// The register of an expression, and what to run first if it is volatile.
pub(crate) struct Value {
    pub register: Register,
    pub to_run: Box<[Instruction]>,
}

/// What a register depends on.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Inputs {
    pub buffs: Set,
    pub is_volatile: bool,
}

pub(crate) struct Program {
    /// The registers with no stacks and no proc fired.
    pub initial: Vec<f64>,
    /// For each buff, what to run after its stacks change.
    pub after_change: Vec<Vec<Instruction>>,
    /// What each register reads.
    pub reads: Vec<Inputs>,
    /// The register of each timer that is read.
    pub timers: Vec<(Gauge, Register)>,
    /// The register of each choice.
    pub choices: Vec<Register>,
    /// The instructions of every volatile register, in order.
    pub volatile: Vec<Instruction>,
    tables: Vec<Register>,
}

impl Program {
    #[inline]
    pub fn run(&self, instructions: &[Instruction], registers: &mut [f64]) {
        for instruction in instructions {
            registers[instruction.result as usize] = self.evaluate(instruction, registers);
        }
    }

    #[inline(always)]
    fn evaluate(&self, &Instruction { operation, operands, .. }: &Instruction, registers: &[f64]) -> f64 {
        let operand = |place: usize| registers[operands[place] as usize];
        let a = operand(0);
        match operation {
            Operation::Add => forgiving::add(a, &operand(1)),
            Operation::Subtract => forgiving::add(a, &-operand(1)),
            Operation::Multiply => a * operand(1),
            Operation::Divide => a / operand(1),
            _ if a.is_nan() => a,
            Operation::Call(Function::If) => operand(if a == 0.0 { 2 } else { 1 }),
            Operation::AtLeast if a >= operand(1) && a.is_finite() => a,
            Operation::AtLeast => f64::NAN,
            Operation::Pick => {
                let table = &self.tables[operands[1] as usize..][..operands[2] as usize];
                forgiving::table_index(a)
                    .map_or(f64::NAN, |index| registers[table[index.min(table.len() - 1)] as usize])
            }
            _ => rare_operation(operation, a, operand(1)),
        }
    }
}

fn rare_operation(operation: Operation, a: f64, b: f64) -> f64 {
    match operation {
        Operation::Power => a.power(&b).unwrap_or(f64::NAN),
        Operation::Compare(comparison) => forgiving::compare(comparison, a, b),
        Operation::Call(Function::Min | Function::Max) if b.is_nan() => b,
        Operation::Call(Function::Min) => a.min(b),
        Operation::Call(Function::Max) => a.max(b),
        Operation::Call(Function::Abs) => a.abs(),
        Operation::Call(Function::Floor) => forgiving::floor(a),
        Operation::Call(Function::Ceil) => -forgiving::floor(-a),
        Operation::Call(Function::Exp) => a.exp(),
        Operation::Call(Function::Ln) => a.ln(),
        Operation::Call(Function::Sqrt) => a.sqrt(),
        _ => unreachable!("the common operations are evaluated in line"),
    }
}

pub(crate) struct Compiler<'a> {
    pub program: Program,
    /// The register of each stat.
    pub stats: Vec<Register>,
    rules: &'a Rules<f64>,
    constants: Situation<'a, f64>,
    /// For each register, the instruction that fills it.
    origins: Vec<Option<Instruction>>,
    by_instruction: FxHashMap<(Operation, [Register; 3]), Register>,
    by_constant: FxHashMap<u64, Register>,
}

impl<'a> Compiler<'a> {
    pub fn new(rules: &'a Rules<f64>) -> Self {
        let buffs = (0..rules.buffs.len()).map(|buff| Inputs { buffs: Set::of(buff), is_volatile: false });
        let volatile = |count: usize| vec![Inputs { buffs: Set::default(), is_volatile: true }; count];
        let mut reads: Vec<Inputs> = buffs.chain(volatile(rules.procs.len())).collect();
        let choices = (reads.len() as Register..).take(rules.choices.len()).collect();
        reads.extend(volatile(rules.choices.len()));
        let origins = vec![None; reads.len()];
        let mut compiler = Self {
            program: Program {
                initial: vec![0.0; origins.len()],
                after_change: vec![Vec::new(); rules.buffs.len()],
                reads,
                timers: Vec::new(),
                choices,
                volatile: Vec::new(),
                tables: Vec::new(),
            },
            stats: vec![0; rules.stats.len()],
            rules,
            constants: Situation::new(rules, rules.start()),
            origins,
            by_instruction: FxHashMap::default(),
            by_constant: FxHashMap::default(),
        };
        for &stat in &rules.stat_order {
            compiler.stats[stat] = compiler.expr(&rules.stats[stat].expr, None);
        }
        compiler
    }

    pub fn constant(&mut self, value: f64) -> Register {
        *self.by_constant.entry(value.to_bits()).or_insert_with(|| {
            self.origins.push(None);
            self.program.reads.push(Inputs::default());
            self.program.initial.push(value);
            self.origins.len() as Register - 1
        })
    }

    /// The register of a timer, which the run fills.
    fn timer(&mut self, gauge: Gauge) -> Register {
        if let Some(&(_, register)) = self.program.timers.iter().find(|timer| timer.0 == gauge) {
            return register;
        }
        let register = self.origins.len() as Register;
        let buffs = if let Gauge::Left(buff) = gauge { Set::of(buff) } else { Set::default() };
        self.origins.push(None);
        self.program.reads.push(Inputs { buffs, is_volatile: true });
        self.program.initial.push(0.0);
        self.program.timers.push((gauge, register));
        register
    }

    /// The value of `register`, if it never changes.
    pub fn known(&self, register: Register) -> Option<f64> {
        (self.reads(register) == Inputs::default()).then(|| self.program.initial[register as usize])
    }

    pub fn reads(&self, register: Register) -> Inputs {
        self.program.reads[register as usize]
    }

    pub fn binary(&mut self, operation: Operation, a: Register, b: Register) -> Register {
        self.instruction(operation, [a, b, b], &[a, b])
    }

    pub fn unary(&mut self, function: Function, operand: Register) -> Register {
        self.binary(Operation::Call(function), operand, operand)
    }

    pub fn choose(&mut self, condition: Register, then: Register, otherwise: Register) -> Register {
        match self.known(condition).filter(|condition| !condition.is_nan()) {
            Some(0.0) => otherwise,
            Some(_) => then,
            None => self.instruction(
                Operation::Call(Function::If),
                [condition, then, otherwise],
                &[condition, then, otherwise],
            ),
        }
    }

    fn instruction(&mut self, operation: Operation, operands: [Register; 3], inputs: &[Register]) -> Register {
        if let Some(&register) = self.by_instruction.get(&(operation, operands)) {
            return register;
        }
        let instruction = Instruction { operation, operands, result: self.origins.len() as Register };
        let value = self.program.evaluate(&instruction, &self.program.initial);
        let reads = Inputs {
            buffs: inputs.iter().fold(Set::default(), |buffs, &input| buffs | self.reads(input).buffs),
            is_volatile: inputs.iter().any(|&input| self.reads(input).is_volatile),
        };
        if reads == Inputs::default() {
            return self.constant(value);
        }
        if reads.is_volatile {
            self.program.volatile.push(instruction);
        } else {
            reads.buffs.iter().for_each(|buff| self.program.after_change[buff].push(instruction));
        }
        self.origins.push(Some(instruction));
        self.program.reads.push(reads);
        self.program.initial.push(value);
        self.by_instruction.insert((operation, operands), instruction.result);
        instruction.result
    }

    /// The register of `expr` while `trigger` is firing.
    pub fn expr(&mut self, expr: &Expr, trigger: Option<usize>) -> Register {
        match &expr.kind {
            Kind::Literal(_) | Kind::Param(_) => {
                self.constant(self.constants.value(expr, Set::default()).unwrap_or(f64::NAN))
            }
            Kind::Stat(stat) => self.stats[*stat],
            Kind::Buff(buff) => *buff as Register,
            Kind::Proc(proc) => (self.rules.buffs.len() + proc) as Register,
            Kind::Trigger(named) => self.constant(f64::from(trigger == Some(*named))),
            Kind::Gauge(Gauge::Choice(choice)) => self.program.choices[*choice],
            Kind::Gauge(gauge) => self.timer(*gauge),
            Kind::Negate(operand) => {
                let operand = self.expr(operand, trigger);
                let minus_one = self.constant(-1.0);
                self.binary(Operation::Multiply, operand, minus_one)
            }
            Kind::Not(operand) => {
                let operand = self.expr(operand, trigger);
                let [no, yes] = self.truths();
                self.choose(operand, no, yes)
            }
            Kind::And(operands) | Kind::Or(operands) => {
                let is_and = matches!(expr.kind, Kind::And(_));
                let [no, yes] = self.truths();
                operands.iter().rev().fold(if is_and { yes } else { no }, |rest, operand| {
                    let operand = self.expr(operand, trigger);
                    if is_and { self.choose(operand, rest, no) } else { self.choose(operand, yes, rest) }
                })
            }
            Kind::Sum(terms) => self.fold(terms, [Operation::Add, Operation::Subtract], trigger),
            Kind::Product(factors) => self.fold(factors, [Operation::Multiply, Operation::Divide], trigger),
            Kind::Power(operands) => self.call(Operation::Power, &operands[..], trigger),
            Kind::Compare(comparison, operands) => self.call(Operation::Compare(*comparison), &operands[..], trigger),
            Kind::Call(Function::Pick, arguments) => self.call(Operation::Pick, arguments, trigger),
            Kind::Call(function, arguments) => self.call(Operation::Call(*function), arguments, trigger),
        }
    }

    fn truths(&mut self) -> [Register; 2] {
        [0.0, 1.0].map(|truth| self.constant(truth))
    }

    fn fold(&mut self, operands: &[(bool, Expr)], operations: [Operation; 2], trigger: Option<usize>) -> Register {
        let first = self.expr(&operands[0].1, trigger);
        operands[1..].iter().fold(first, |so_far, (is_inverse, operand)| {
            let operand = self.expr(operand, trigger);
            self.binary(operations[usize::from(*is_inverse)], so_far, operand)
        })
    }

    fn call(&mut self, operation: Operation, arguments: &[Expr], trigger: Option<usize>) -> Register {
        let registers: Vec<Register> = arguments.iter().map(|argument| self.expr(argument, trigger)).collect();
        match (operation, &registers[..]) {
            (Operation::Call(Function::If), &[condition, then, otherwise]) => self.choose(condition, then, otherwise),
            (Operation::Pick, [index, entries @ ..]) => {
                let operands = [*index, self.program.tables.len() as Register, entries.len() as Register];
                self.program.tables.extend(entries);
                self.instruction(operation, operands, &registers)
            }
            (_, &[only]) => self.binary(operation, only, only),
            _ => registers[1..].iter().fold(registers[0], |so_far, &next| self.binary(operation, so_far, next)),
        }
    }

    /// `register`, with the instructions that bring it up to date with the timers and the procs that have fired.
    pub fn value(&self, register: Register) -> Value {
        let mut needed = std::collections::BTreeMap::new();
        let mut rest = vec![register];
        while let Some(register) = rest.pop() {
            if let Some(instruction) = self.origins[register as usize]
                && self.reads(register).is_volatile
                && needed.insert(register, instruction).is_none()
            {
                match (instruction.operation, instruction.operands) {
                    (Operation::Pick, [index, start, length]) => {
                        rest.extend(self.program.tables[start as usize..][..length as usize].iter().chain([&index]))
                    }
                    (_, operands) => rest.extend(operands),
                }
            }
        }
        Value { register, to_run: needed.into_values().collect() }
    }
}
