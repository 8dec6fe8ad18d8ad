//! The entries of a matrix as read, and the checks that make them a chain.

use procchain_model::internal::{Explain, count, error, short};
use procchain_model::{Diagnostic, Source};
use procchain_solver::StochasticMatrix;
use procchain_solver::internal::{SUM_TOLERANCE, Sum};

use super::lines::{fault, whole};

/// How far from 1 rounding alone leaves a sum.
const LAST_DIGITS: f64 = 4.0 * f64::EPSILON;

/// Which sum to 1: the moves out of a state are its row, or its column.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Orientation {
    Rows,
    Columns,
}

struct Entry<'a> {
    row: usize,
    column: usize,
    value: f64,
    line: &'a str,
}

pub struct Entries<'a> {
    pub source: &'a Source,
    pub states: usize,
    pub initial: Vec<usize>,
    /// `None` where the format leaves it open.
    pub stated: Option<Orientation>,
    /// What the file calls the first row.
    pub first_index: usize,
    max_states: usize,
    entries: Vec<Entry<'a>>,
}

impl<'a> Entries<'a> {
    pub fn new(source: &'a Source, max_states: usize) -> Self {
        Self {
            source,
            states: 0,
            initial: Vec::new(),
            stated: Some(Orientation::Rows),
            first_index: 0,
            max_states,
            entries: Vec::new(),
        }
    }

    /// Takes the number of states that `word` claims or implies, before any memory is taken for them.
    pub fn set_states(&mut self, states: usize, word: &str) -> Result<(), Diagnostic> {
        if states > self.max_states {
            let message = format!("this chain has too many states: more than the limit of {}", count(self.max_states));
            return Err(fault(self.source, word, message)
                .help("if the number is right and you have the memory, raise `--max-states`"));
        }
        if states == 0 || states > self.source.text().len() {
            let message = format!("this file cannot hold a chain of {} states", count(states));
            return Err(fault(self.source, word, message)
                .help("a chain has at least one state, and each state at least one transition"));
        }
        self.states = states;
        Ok(())
    }

    /// The state that `word` names, from 0.
    pub fn state(&self, word: &str) -> Result<usize, Diagnostic> {
        whole(self.source, word)?.checked_sub(self.first_index).filter(|&state| state < self.states).ok_or_else(|| {
            let last = (self.states + self.first_index).saturating_sub(1);
            fault(self.source, word, format!("index {word} is out of range"))
                .help(format!("indices run from {} to {last}", self.first_index))
        })
    }

    pub fn push(&mut self, row: usize, column: usize, value: f64, line: &'a str) {
        if value != 0.0 {
            self.entries.push(Entry { row, column, value, line });
        }
    }

    /// A file that was cut short may otherwise still sum to 1.
    pub fn check_count(&self, claimed: &str, found: usize) -> Result<(), Diagnostic> {
        if whole(self.source, claimed)? == found {
            return Ok(());
        }
        Err(fault(self.source, claimed, format!("the header claims {claimed} entries, but the file has {found}"))
            .help("if the file is complete, correct the header"))
    }

    /// The states whose moves miss a sum of 1 by more than `tolerance`, with their sums.
    fn misfits(&self, orientation: Orientation, tolerance: f64) -> Vec<(usize, f64)> {
        let mut sums = vec![Sum::default(); self.states];
        self.entries.iter().for_each(|entry| sums[entry.ends(orientation).0].add(entry.value));
        let fits = |sum: f64| (sum - 1.0).abs() <= tolerance;
        sums.into_iter().map(Sum::value).enumerate().filter(|&(_, sum)| !fits(sum)).collect()
    }

    /// The stated orientation, or the one that fits better. `None` if both fit.
    pub fn orientation(&self) -> Option<Orientation> {
        let misfits = |tolerance| {
            [Orientation::Rows, Orientation::Columns].map(|orientation| self.misfits(orientation, tolerance).len())
        };
        self.stated.or_else(|| match (misfits(SUM_TOLERANCE), misfits(LAST_DIGITS)) {
            // The sums of a nearly decomposable chain differ only far down.
            ([0, 0], [0, (1..)]) => Some(Orientation::Rows),
            ([0, 0], [(1..), 0]) => Some(Orientation::Columns),
            ([0, 0], _) => None,
            ([rows, columns], _) => Some(if rows <= columns { Orientation::Rows } else { Orientation::Columns }),
        })
    }

    pub fn matrix(&self, orientation: Orientation) -> Result<StochasticMatrix, Diagnostic> {
        if let Some(&(state, sum)) = self.misfits(orientation, SUM_TOLERANCE).first() {
            return Err(self.bad_sum(orientation, state, sum));
        }
        let moves = self
            .entries
            .iter()
            .map(|entry| (entry.ends(orientation), entry.value))
            .map(|((from, to), value)| (from, to, value));
        StochasticMatrix::from_transitions(self.states, moves).map_err(|fault| error(fault.to_string()))
    }

    fn bad_sum(&self, orientation: Orientation, state: usize, sum: f64) -> Diagnostic {
        let what = if orientation == Orientation::Rows { "row" } else { "column" };
        let message = format!("{what} {} sums to {}, not 1", state + self.first_index, short(sum));
        let report = match self.entries.iter().find(|entry| entry.ends(orientation).0 == state) {
            Some(entry) => fault(self.source, entry.line, message).label(format!("the first entry of that {what}")),
            None => error(format!("{}: {message}", self.source.name())),
        };
        let report =
            report.note(format!("the file counts from {}; these are the moves out of state {state}", self.first_index));
        report.help(match sum {
            0.0 => "give a state that is never left a transition to itself",
            _ if (sum - 1.0).abs() < 1e-3 => "if that is rounding, export the file with at least ten digits",
            _ => "the probabilities out of each state must sum to 1",
        })
    }
}

impl Entry<'_> {
    /// The states that it leads from and to.
    fn ends(&self, orientation: Orientation) -> (usize, usize) {
        if orientation == Orientation::Rows { (self.row, self.column) } else { (self.column, self.row) }
    }
}
