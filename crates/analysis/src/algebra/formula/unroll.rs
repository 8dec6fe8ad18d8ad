//! Lines as plain arithmetic, which is all that a spreadsheet can follow.
//!
//! A function at one argument, or a series up to one term, becomes a *step* of its own. Where a param sets how many
//! terms a series has, it gets spare ones that count only once that param has grown.

use procchain_model::internal::{Comparison, Function, Number};
use rustc_hash::FxHashMap;

use super::evaluate::evaluate;
use super::line::Line;
use super::print::Notation;
use super::sym::{Series, Sym};

/// The most steps besides the formula's own lines.
pub(super) const MAX_STEPS: usize = 200_000;

/// A series has twice the terms that it needs now, and this many more.
const SPARE_TERMS: f64 = 20.0;

/// A deeper operand becomes a step. Excel nests 64 functions at most, and one level here takes up to three.
const MAX_DEPTH: usize = 18;

/// So does one with more nodes. A cell has a limit on its length, and may have to write an operand three times.
const MAX_NODES: usize = 100;

/// A line of plain arithmetic, and what it comes to.
pub(super) struct Worked {
    pub line: Line,
    pub value: f64,
}

/// Takes in lines one by one.
#[derive(Default)]
pub(super) struct Unroller {
    /// The steps that have been split off.
    pub steps: Vec<Worked>,
    /// For each series with spare terms, the comparison that says that it has enough.
    pub has_room: Vec<Sym>,
    values: FxHashMap<Sym, f64>,
    functions: FxHashMap<String, Line>,
    /// The step for each function at each argument.
    calls: FxHashMap<Sym, Sym>,
    /// For each series, the steps that hold it up to its first term, its second, and so on.
    running: FxHashMap<Sym, Vec<Sym>>,
}

impl Unroller {
    /// `None` for the definition of a function, which is only kept for later.
    pub fn add(&mut self, line: &Line) -> Option<Worked> {
        if let Sym::At(name, _) = &line.name {
            self.functions.insert(name.clone(), line.clone());
            return None;
        }
        let plain = self.plain(&line.value);
        let value = self.value_of(&plain);
        self.values.insert(line.name.clone(), value);
        Some(Worked { line: Line { value: plain, ..line.clone() }, value })
    }

    pub fn value_of(&self, plain: &Sym) -> f64 {
        evaluate(plain, &|name| self.values.get(name).copied().unwrap_or(f64::NAN))
    }

    /// Past the limit, what has been worked out is of no use.
    pub fn is_too_long(&self) -> bool {
        self.steps.len() > MAX_STEPS
    }

    fn plain(&mut self, sym: &Sym) -> Sym {
        match sym {
            _ if self.is_too_long() => 0.into(),
            Sym::At(name, argument) => {
                let argument = self.plain(argument);
                self.call(name, argument)
            }
            Sym::Series(series, operands) => self.series(*series, operands),
            _ => sym.map(&mut |operand| self.operand(operand)),
        }
    }

    fn operand(&mut self, sym: &Sym) -> Sym {
        let plain = self.plain(sym);
        let mut nodes = 0;
        plain.walk(&mut |_| nodes += 1);
        let is_long = plain.depth() > MAX_DEPTH || nodes > MAX_NODES;
        if is_long { self.step(plain, "a part of a long expression".to_owned()) } else { plain }
    }

    fn step(&mut self, plain: Sym, meaning: String) -> Sym {
        // No name in a formula has a space.
        let name = Sym::Term("step ".to_owned(), Some(self.steps.len() + 1));
        let value = self.value_of(&plain);
        self.values.insert(name.clone(), value);
        self.steps.push(Worked { line: Line { name: name.clone(), value: plain, meaning }, value });
        name
    }

    fn call(&mut self, name: &str, argument: Sym) -> Sym {
        let call = Sym::At(name.to_owned(), argument.clone().into());
        if let Some(step) = self.calls.get(&call) {
            return step.clone();
        }
        let Line { name: Sym::At(_, index), value, meaning } = &self.functions[name] else {
            unreachable!("a function has an index")
        };
        let meaning = format!("{}: {meaning}", Notation::Text.print(&call));
        let plain = self.plain(&value.with(index, &argument));
        let step = self.step(plain, meaning);
        self.calls.insert(call, step.clone());
        step
    }

    fn series(&mut self, series: Series, [index, first, last, body]: &[Sym; 4]) -> Sym {
        let first = self.plain(first);
        let needed = self.plain(last) - &first + 1;
        let fixed = needed.number().map(Number::approx);
        let terms = fixed.unwrap_or_else(|| 2.0 * self.value_of(&needed).max(0.0) + SPARE_TERMS) as usize;
        let neutral = Sym::from(usize::from(series == Series::Product));
        // Series of fixed lengths share their first terms.
        let end = if fixed.is_some() { Sym::from(0) } else { needed.clone() };
        let key = Sym::series(series, index, [first.clone(), end], body.clone());
        let mut running = self.running.remove(&key).unwrap_or_default();
        if fixed.is_none() && running.is_empty() {
            self.has_room.push(Sym::compare(Comparison::LessOrEqual, needed.clone(), terms.into()));
        }
        while running.len() < terms && !self.is_too_long() {
            let mut term = self.plain(&body.with(index, &(first.clone() + running.len())));
            if fixed.is_none() {
                let counts = Sym::compare(Comparison::Less, Sym::of_float(running.len() as f64 + 0.5), needed.clone());
                term = Sym::call(Function::If, vec![counts, term, neutral.clone()]);
            }
            let before = running.last().unwrap_or(&neutral).clone();
            let (plain, word) = if series == Series::Sum { (before + term, "sum") } else { (before * term, "product") };
            running.push(self.step(plain, format!("a {word}, up to its term {}", running.len() + 1)));
        }
        let whole = terms.checked_sub(1).and_then(|last| running.get(last)).unwrap_or(&neutral).clone();
        self.running.insert(key, running);
        whole
    }
}
