//! The entries of a matrix as read, and the checks that make them a chain.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use dashu_ratio::RBig;
use procchain_model::internal::{Explain, Remedy, Setting, count, error, short};
use procchain_model::{Diagnostic, Source, remedy};
use procchain_solver::StochasticMatrix;
use procchain_solver::internal::{Columns, MAX_STATES, SUM_TOLERANCE, Sum, accurate_sum, matrix_of_moves};

use rayon::prelude::*;

use super::lines::{self, fault, fraction, probability, whole};
use super::options::{Orientation, ReadOptions};

/// How far from 1 rounding alone leaves a sum.
pub const LAST_DIGITS: f64 = 4.0 * f64::EPSILON;

/// How far from 1 a sum may be and still be rescaled on request.
pub const ROUNDED: f64 = 1e-3;

struct Entry<'a> {
    row: u32,
    column: u32,
    value: f64,
    /// The text of the value, or for a pattern an empty piece of its line.
    word: &'a str,
}

/// The entries of a matrix as a file gave them, before it is known which way round they are.
pub struct Entries<'a> {
    pub source: &'a Source,
    pub states: usize,
    /// `None` where the format leaves it open.
    pub stated: Option<Orientation>,
    /// What the file calls the first row.
    pub first_index: usize,
    options: &'a ReadOptions,
    /// In the order of the file: those of each piece that was read apart, and then the latest.
    pieces: Vec<Vec<Entry<'a>>>,
    latest: Vec<Entry<'a>>,
    /// The sums by rows and by columns, once they have been asked for. No entry is added after that.
    sums: [OnceLock<Vec<f64>>; 2],
}

impl<'a> Entries<'a> {
    pub fn new(source: &'a Source, options: &'a ReadOptions) -> Self {
        Self {
            source,
            states: 0,
            stated: Some(Orientation::Rows),
            first_index: 0,
            options,
            pieces: Vec::new(),
            latest: Vec::new(),
            sums: Default::default(),
        }
    }

    /// Has `read` take in each line of `text`, on all cores, and returns how many there were. Of several faults, the
    /// first is reported.
    pub fn read_lines(
        &mut self,
        text: &'a str,
        comment: &'a str,
        read: impl Fn(&mut Self, &'a str) -> Result<(), Diagnostic> + Sync,
    ) -> Result<usize, Diagnostic> {
        let read_piece = |piece| {
            let mut own = Self { pieces: Vec::new(), latest: Vec::new(), sums: Default::default(), ..*self };
            let lines =
                lines::of(piece, comment).try_fold(0, |lines, line| read(&mut own, line).map(|()| lines + 1))?;
            Ok((own.latest, lines))
        };
        let pieces: Vec<Result<_, Diagnostic>> = lines::pieces(text).into_par_iter().map(read_piece).collect();
        self.pieces.push(std::mem::take(&mut self.latest));
        pieces.into_iter().try_fold(0, |total, piece| {
            let (entries, lines) = piece?;
            self.pieces.push(entries);
            Ok(total + lines)
        })
    }

    fn all(&self) -> impl Iterator<Item = &Entry<'a>> + Clone {
        self.pieces.iter().flatten().chain(&self.latest)
    }

    /// The row, the column and the value of each.
    pub fn each(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.all().map(|entry| (entry.row as usize, entry.column as usize, entry.value))
    }

    /// Makes the `moves` of a `row` sum to 1, if they are near enough. Otherwise the error says `what` the row is.
    pub fn rescale_row(
        &self,
        row: usize,
        moves: &mut [(usize, f64)],
        what: impl Fn() -> String,
    ) -> Result<(), Diagnostic> {
        let sum = accurate_sum(moves.iter().map(|step| step.1));
        if (sum - 1.0).abs() <= if self.options.normalises { ROUNDED } else { SUM_TOLERANCE } {
            moves.iter_mut().for_each(|step| step.1 /= sum);
            return Ok(());
        }
        let message = format!("the probabilities of {} sum to {}, not 1", what(), short(sum));
        let report = match self.all().find(|entry| entry.row as usize == row) {
            Some(entry) => fault(self.source, entry.word, message).label("the first of them"),
            None => error(format!("{}: {message}", self.source.name())),
        };
        Err(report.help(if (sum - 1.0).abs() <= ROUNDED { if_rounding() } else { "correct them".into() }))
    }

    /// Takes the number of states that `word` claims or implies, before any memory is taken for them.
    pub fn set_states(&mut self, states: usize, word: &str) -> Result<(), Diagnostic> {
        if let Some(message) = too_many_states(states, self.options) {
            return Err(fault(self.source, word, message).help(raise_the_limit()));
        }
        if states == 0 || (states > self.source.text().len() && !self.options.loops_deadlocks) {
            let message = format!("this file cannot hold a chain of {} states", count(states));
            return Err(fault(self.source, word, message)
                .help("a chain has at least one state, and each state at least one transition"));
        }
        self.states = states;
        Ok(())
    }

    /// For a matrix with no text behind it.
    pub fn take_numbers(
        &mut self,
        states: usize,
        values: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<(), Diagnostic> {
        if let Some(message) = too_many_states(states, self.options) {
            return Err(error(message).help(raise_the_limit()));
        }
        self.states = states;
        self.stated = None;
        for (row, column, value) in values {
            if row.max(column) >= states || !value.is_finite() || value < 0.0 {
                return Err(error(format!("the entry in row {row} and column {column} is {value}"))
                    .help("each must be a probability, and lie within the matrix"));
            }
            self.latest.extend((value != 0.0).then_some(Entry {
                row: row as u32,
                column: column as u32,
                value,
                word: "",
            }));
        }
        Ok(())
    }

    /// The state that `word` names, from 0.
    pub fn state(&self, word: &str) -> Result<usize, Diagnostic> {
        self.state_at(whole(self.source, word)?).ok_or_else(|| {
            let last = (self.states + self.first_index).saturating_sub(1);
            fault(self.source, word, format!("index {word} is out of range"))
                .help(format!("indices run from {} to {last}", self.first_index))
        })
    }

    /// The state, from 0, that the file calls `index`, if that is in range.
    #[inline]
    fn state_at(&self, index: usize) -> Option<usize> {
        index.checked_sub(self.first_index).filter(|&state| state < self.states)
    }

    /// An empty `word` stands for 1.
    pub fn push(&mut self, row: usize, column: usize, word: &'a str) -> Result<(), Diagnostic> {
        let value = if word.is_empty() { 1.0 } else { probability(self.source, word)? };
        self.latest.extend((value != 0.0).then_some(Entry { row: row as u32, column: column as u32, value, word }));
        Ok(())
    }

    /// Takes `line` if it is just a row, a column and a decimal, all sound. If not, the caller must read it with care.
    #[inline]
    pub fn takes_plain(&mut self, line: &'a str) -> bool {
        let entry = lines::plain_entry(line).and_then(|(row, column, word)| {
            let value = word.parse::<f64>().ok().filter(|value| value.is_normal() && *value > 0.0)?;
            Some(Entry { row: self.state_at(row)? as u32, column: self.state_at(column)? as u32, value, word })
        });
        entry.map(|entry| self.latest.push(entry)).is_some()
    }

    /// A file that was cut short may otherwise still sum to 1.
    pub fn check_count(&self, claimed: &str, found: usize) -> Result<(), Diagnostic> {
        if whole(self.source, claimed)? == found {
            return Ok(());
        }
        Err(fault(self.source, claimed, format!("the header claims {claimed} entries, but the file has {found}"))
            .help("if the file is complete, correct the header"))
    }

    fn sums(&self, orientation: Orientation) -> &[f64] {
        self.sums[usize::from(orientation == Orientation::Columns)].get_or_init(|| {
            let mut sums = vec![Sum::default(); self.states];
            self.all().for_each(|entry| sums[entry.ends(orientation).0].add(entry.value));
            sums.into_iter().map(Sum::value).collect()
        })
    }

    fn fits(&self, sum: f64, tolerance: f64) -> bool {
        (sum - 1.0).abs() <= tolerance || (sum == 0.0 && self.options.loops_deadlocks)
    }

    /// The stated orientation, or the one that fits better. `None` if both fit.
    pub fn orientation(&self) -> Option<Orientation> {
        self.stated.or_else(|| self.plain_orientation()).or_else(|| {
            let sums: [&[f64]; 2] =
                rayon::join(|| self.sums(Orientation::Rows), || self.sums(Orientation::Columns)).into();
            let misfits =
                |tolerance| sums.each_ref().map(|sums| sums.iter().filter(|&&sum| !self.fits(sum, tolerance)).count());
            match (misfits(ROUNDED), misfits(SUM_TOLERANCE), misfits(LAST_DIGITS)) {
                // The sums of a nearly decomposable chain differ only far down.
                (_, [0, 0], [0, (1..)]) => Some(Orientation::Rows),
                (_, [0, 0], [(1..), 0]) => Some(Orientation::Columns),
                (_, [0, 0], _) => None,
                ([0, 0], [(1..), (1..)], _) if self.options.normalises => None,
                (roughly, closely, _) if (roughly[0], closely[0]) <= (roughly[1], closely[1]) => {
                    Some(Orientation::Rows)
                }
                _ => Some(Orientation::Columns),
            }
        })
    }

    /// The way round that the file is sorted, if that fits and one sum shows that the other does not. This spares
    /// summing out of order, which is slow.
    fn plain_orientation(&self) -> Option<Orientation> {
        let first = self.all().next()?;
        let second = self.all().nth(1)?;
        let (likely, other) = if first.row == second.row {
            (Orientation::Rows, Orientation::Columns)
        } else {
            (Orientation::Columns, Orientation::Rows)
        };
        let across = self.all().filter(|entry| entry.ends(other).0 == first.ends(other).0).map(|entry| entry.value);
        let (sums, across) = rayon::join(|| self.sums(likely), || across.sum());
        (sums.iter().all(|&sum| self.fits(sum, SUM_TOLERANCE)) && !self.fits(across, ROUNDED)).then_some(likely)
    }

    pub fn matrix(&self, orientation: Orientation) -> Result<StochasticMatrix, Diagnostic> {
        let sums = self.sums(orientation);
        let tolerance = if self.options.normalises { ROUNDED } else { SUM_TOLERANCE };
        if let Some(state) = sums.iter().position(|&sum| !self.fits(sum, tolerance)) {
            return Err(self.bad_sum(orientation, state, sums[state]));
        }
        let scale = |state: usize| if self.options.normalises { sums[state] } else { 1.0 };
        let moves = self
            .all()
            .map(|entry| (entry.ends(orientation), entry.value))
            .map(|((from, to), value)| (from as u32, to as u32, value / scale(from)));
        let loops = (0..self.states).filter(|&state| sums[state] == 0.0).map(|state| (state as u32, state as u32, 1.0));
        matrix_of_moves(self.states, moves.chain(loops)).map_err(|fault| error(fault.to_string()))
    }

    /// The same matrix from the text of its entries, rescaled so that each column sums to exactly 1.
    pub fn fractions(&self, orientation: Orientation) -> Result<Columns<RBig>, Diagnostic> {
        let mut columns = vec![BTreeMap::<u32, RBig>::new(); self.states];
        for entry in self.all() {
            let (from, to) = entry.ends(orientation);
            *columns[from].entry(to as u32).or_default() +=
                if entry.word.is_empty() { RBig::ONE } else { fraction(self.source, entry.word)? };
        }
        Ok(rescaled(columns))
    }

    fn bad_sum(&self, orientation: Orientation, state: usize, sum: f64) -> Diagnostic {
        let has_text = !self.source.text().is_empty();
        let what = if orientation == Orientation::Rows { "row" } else { "column" };
        let message = format!("{what} {} sums to {}, not 1", state + self.first_index, short(sum));
        let report = match self.all().find(|entry| entry.ends(orientation).0 == state).filter(|_| has_text) {
            Some(entry) => fault(self.source, entry.word, message).label(format!("the first entry of that {what}")),
            None => error(format!("{}: {message}", self.source.name())),
        };
        let report = report.note(format!(
            "{} from {}; these are the moves out of state {state}",
            if has_text { "the file counts" } else { "that is counting" },
            self.first_index
        ));
        match sum {
            0.0 => report
                .help(remedy!["to make a state with no moves stay where it is, add ", Setting::Deadlocks.to("loop")]),
            _ if (sum - 1.0).abs() <= ROUNDED => report.help(if_rounding()),
            _ => report.help("the probabilities out of each state must sum to 1"),
        }
    }
}

impl Entry<'_> {
    /// The states that it leads from and to.
    fn ends(&self, orientation: Orientation) -> (usize, usize) {
        if orientation == Orientation::Rows {
            (self.row as usize, self.column as usize)
        } else {
            (self.column as usize, self.row as usize)
        }
    }
}

/// With each column made to sum to exactly 1. A state with no moves stays where it is.
pub fn rescaled(columns: Vec<BTreeMap<u32, RBig>>) -> Columns<RBig> {
    Columns::collect((0..).zip(columns).map(|(state, mut column)| {
        column.extend(column.is_empty().then_some((state, RBig::ONE)));
        let sum = column.values().fold(RBig::ZERO, |sum, chance| sum + chance);
        column.into_iter().map(move |(target, chance)| (target, chance / &sum))
    }))
}

pub fn too_many_states(states: usize, options: &ReadOptions) -> Option<String> {
    let limit = options.max_states.min(MAX_STATES);
    (states > limit).then(|| format!("this chain has too many states: more than the limit of {}", count(limit)))
}

fn if_rounding() -> Remedy {
    remedy!["if that is rounding, add ", Setting::Normalise, ", or export the file with at least ten digits"]
}

pub fn raise_the_limit() -> Remedy {
    remedy!["if the number is right and you have the memory, raise ", Setting::MaxStates]
}
