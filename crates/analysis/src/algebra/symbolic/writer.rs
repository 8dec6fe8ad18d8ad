//! Turns recorded arithmetic into the lines of a formula.
//!
//! A value gets a line if it has been given a *note*, which is a letter and a meaning; if it is used twice; or if it is
//! too long to stand within another. Of several ways to an equal value, the shortest is written.

use indexmap::IndexMap;
use procchain_model::Model;
use rustc_hash::FxHashMap;

use super::value::{Operator, Symbolic};
use crate::algebra::formula::{Line, Sym};

/// The most numbers, names and operators in something that is repeated and not named, such as `1 - p`.
const MOST_REPEATED: usize = 3;

/// Past this many of them, a value gets a line for its length alone.
const MOST_IN_A_LINE: usize = 200;

/// The letter of a line that has no note.
const OTHER: &str = "x";

/// Keeps the notes, and the names of what it has written.
pub(crate) struct Writer {
    params: Vec<String>,
    notes: IndexMap<Symbolic, (&'static str, String)>,
    names: FxHashMap<Symbolic, Sym>,
    /// How many lines have each letter.
    counts: FxHashMap<&'static str, usize>,
}

/// The state of one call of [`Writer::write`].
struct Draft<'a> {
    /// The shortest way to each value.
    shortest: FxHashMap<&'a Symbolic, &'a Symbolic>,
    uses: FxHashMap<&'a Symbolic, usize>,
    /// Those that stand within others, each with its length.
    inlined: FxHashMap<&'a Symbolic, (Sym, usize)>,
    lines: Vec<Line>,
}

impl Writer {
    pub fn new(model: &Model) -> Self {
        let params = model.params().map(|(name, _)| name.to_owned()).collect();
        Self { params, notes: IndexMap::new(), names: FxHashMap::default(), counts: FxHashMap::default() }
    }

    /// Says what `value` is, unless an equal one has a note already.
    pub fn note(&mut self, value: &Symbolic, letter: &'static str, meaning: impl FnOnce() -> String) {
        if !value.node().operands.is_empty() {
            self.notes.entry(value.clone()).or_insert_with(|| (letter, meaning()));
        }
    }

    /// The lines that `roots` need besides those written before, in the order of their notes; and each root.
    pub fn write(&mut self, roots: &[Symbolic]) -> (Vec<Line>, Vec<Sym>) {
        let mut draft = self.draft(roots);
        let noted = Vec::from_iter(self.notes.keys().filter_map(|value| Some(*draft.uses.get_key_value(value)?.0)));
        noted.into_iter().chain(roots).for_each(|value| self.put(value, &mut draft));
        let roots = roots.iter().map(|root| self.written(root, &draft).0).collect();
        (draft.lines, roots)
    }

    fn draft<'a>(&self, roots: &'a [Symbolic]) -> Draft<'a> {
        let mut shortest: FxHashMap<_, &Symbolic> = FxHashMap::default();
        for value in Symbolic::all_behind(roots) {
            let best = shortest.entry(value).or_insert(value);
            *best = std::cmp::min_by_key(*best, value, |way| way.node().height);
        }
        let mut uses = FxHashMap::default();
        let mut pending = Vec::from_iter(roots);
        while let Some(value) = pending.pop() {
            let count = uses.entry(value).or_insert(0);
            *count += 1;
            if *count == 1 && !self.names.contains_key(value) {
                pending.extend(&shortest[value].node().operands);
            }
        }
        Draft { shortest, uses, inlined: FxHashMap::default(), lines: Vec::new() }
    }

    fn is_written(&self, value: &Symbolic, draft: &Draft) -> bool {
        self.names.contains_key(value) || draft.inlined.contains_key(value)
    }

    /// How `value` reads within another, and its length there.
    fn written(&self, value: &Symbolic, draft: &Draft) -> (Sym, usize) {
        self.names.get(value).map_or_else(|| draft.inlined[value].clone(), |name| (name.clone(), 1))
    }

    /// Writes `root` after all its operands.
    fn put<'a>(&mut self, root: &'a Symbolic, draft: &mut Draft<'a>) {
        let mut pending = vec![root];
        while let Some(&value) = pending.last() {
            let node = draft.shortest[value].node();
            if self.is_written(value, draft) {
                pending.pop();
            } else if let Some(operand) = node.operands.iter().find(|operand| !self.is_written(operand, draft)) {
                pending.push(operand);
            } else {
                let (operands, lengths): (Vec<_>, Vec<_>) =
                    node.operands.iter().map(|operand| self.written(operand, draft)).unzip();
                self.place(value, (combined(&node.operator, operands), 1 + lengths.iter().sum::<usize>()), draft);
            }
        }
    }

    /// Gives `value` a line, or else keeps it to stand within others.
    fn place<'a>(&mut self, value: &'a Symbolic, (sym, length): (Sym, usize), draft: &mut Draft<'a>) {
        let note = self.notes.get(value);
        let is_wanted = note.is_some() || length > MOST_IN_A_LINE || draft.uses[value] > 1 && length > MOST_REPEATED;
        if !is_wanted || matches!(sym, Sym::Param(_) | Sym::Term(..)) {
            return drop(draft.inlined.insert(value, (sym, length)));
        }
        let (letter, meaning) = note.cloned().unwrap_or((OTHER, String::new()));
        let mut stem = letter.to_owned();
        while self.params.iter().any(|param| param.rsplit_once('_').is_some_and(|(own, _)| own == stem)) {
            stem.push_str(letter);
        }
        let count = self.counts.entry(letter).and_modify(|count| *count += 1).or_insert(1);
        let name = Sym::Term(stem, Some(*count));
        self.names.insert(value.clone(), name.clone());
        draft.lines.push(Line { name, value: sym, meaning });
    }
}

fn combined(operator: &Operator, operands: Vec<Sym>) -> Sym {
    match (operator, <[Sym; 2]>::try_from(operands)) {
        (Operator::Number(number), _) => Sym::Number(number.clone()),
        (Operator::Param(name), _) => Sym::Param(name.clone()),
        (Operator::Call(function), operands) => Sym::call(*function, operands.map_or_else(|all| all, Vec::from)),
        (Operator::Add, Ok([left, right])) => left + right,
        (Operator::Subtract, Ok([left, right])) => left - right,
        (Operator::Multiply, Ok([left, right])) => left * right,
        (Operator::Divide, Ok([left, right])) => left / right,
        (Operator::Power, Ok([base, exponent])) => base.pow(exponent),
        (Operator::Compare(comparison), Ok([left, right])) => Sym::compare(*comparison, left, right),
        (_, Err(_)) => unreachable!("the others have two operands"),
    }
}
