//! The numbers of a listing as chances: which way round they are, in what unit, and whether they add up.

use std::collections::BTreeMap;

use dashu_ratio::RBig;
use procchain_model::internal::{Explain, Setting, count, error, list, number, short};
use procchain_model::{Diagnostic, remedy};
use procchain_solver::internal::{Columns, SUM_TOLERANCE, Sum, matrix_of_moves};

use super::listing::{Entry, Listing};
use crate::bare::BareChain;
use crate::read::entries::{LAST_DIGITS, ROUNDED, raise_the_limit, rescaled, too_many_states};
use crate::read::file::ChainFile;
use crate::read::options::{Orientation, ReadOptions};
use crate::spreadsheet::{Numeral, column_letters};

/// The most by which rounding is believed to have moved a sum.
const MAX_MISS: f64 = 0.01;

/// A formula such as `=1-SUM(…)` can leave so much below 0.
const NOISE: f64 = 1e-13;

/// The numbers of a listing, taken one way round and in one unit.
struct Reading<'a> {
    listing: &'a Listing<'a>,
    numerals: &'a [Numeral],
    orientation: Orientation,
    /// What a number without a percent sign is divided by.
    whole: f64,
    /// For each state, the sum of its moves, and how far from 1 that may be.
    sums: Vec<f64>,
    allowances: Vec<f64>,
}

pub(super) fn chain_file(listing: Listing, options: &ReadOptions) -> Result<ChainFile, Diagnostic> {
    if let Some(message) = too_many_states(listing.states, options) {
        return Err(listing.table.fault(message).help(raise_the_limit()));
    }
    let numerals = numerals_of(&listing, options)?;
    let stated = options.orientation.or((listing.is_of_moves || options.counts).then_some(Orientation::Rows));
    let in_best_unit = |orientation| {
        let [plain, percent] =
            [1.0, 100.0].map(|whole| Reading::new(&listing, &numerals, (orientation, whole), options));
        if !options.counts && percent.misfit() < plain.misfit() { percent } else { plain }
    };
    let mut reading = in_best_unit(stated.unwrap_or(Orientation::Rows));
    let mut by_columns = stated.is_none().then(|| in_best_unit(Orientation::Columns));
    if let Some(better) = by_columns.take_if(|other| other.misfit() < reading.misfit()) {
        reading = better;
    }
    reading.check()?;

    let chain = reading.chain(options)?;
    let mut file = match by_columns.filter(|other| other.misfit() == reading.misfit()) {
        Some(other) => ChainFile::either_way(other.chain(options)?, Some(chain)),
        None => ChainFile::either_way(chain, None),
    };
    file.warnings = listing.warnings.iter().cloned().chain(reading.warnings(options)).collect();
    Ok(file)
}

/// One for each entry. None is negative, and not all are 0.
fn numerals_of(listing: &Listing, options: &ReadOptions) -> Result<Vec<Numeral>, Diagnostic> {
    let Listing { table, entries, .. } = listing;
    let read = |entry: &Entry| if options.counts { table.numeral(entry.cell) } else { table.small_numeral(entry.cell) };
    let mut numerals: Vec<Numeral> = entries.iter().map(read).collect::<Result<_, _>>()?;
    let negative = Vec::from_iter(entries.iter().zip(&numerals).filter(|(_, numeral)| numeral.value < -NOISE));
    if let Some((Entry { cell, .. }, _)) = negative.first() {
        let report =
            table.fault(format!("cell {} holds `{}`, but a chance cannot be negative", cell.address(), cell.text()));
        return Err(match negative.iter().all(|(entry, _)| entry.states[0] == entry.states[1]) {
            true => report
                .note("with a negative diagonal, these look like rates in continuous time, and only chains of steps are read")
                .help("for the same long run, give I + Q/r, where Q is this matrix and r is at least its largest rate of leaving"),
            false => report.help("correct it"),
        });
    }
    numerals.iter_mut().for_each(|numeral| numeral.value = numeral.value.max(0.0));
    if numerals.iter().all(|numeral| numeral.value == 0.0) {
        return Err(table.fault("every chance is 0").help("check that it is the right table"));
    }
    Ok(numerals)
}

impl<'a> Reading<'a> {
    fn new(
        listing: &'a Listing,
        numerals: &'a [Numeral],
        (orientation, whole): (Orientation, f64),
        options: &ReadOptions,
    ) -> Self {
        let mut reading = Self { listing, numerals, orientation, whole, sums: Vec::new(), allowances: Vec::new() };
        let mut sums = vec![(Sum::default(), 0.0); listing.states];
        for (from, _, numeral) in reading.moves() {
            sums[from].0.add(numeral.value / reading.divisor(numeral));
            sums[from].1 += numeral.rounding / reading.divisor(numeral);
        }
        let least = if options.normalises { ROUNDED } else { 0.0 };
        let allowance =
            |rounding: f64| if options.counts { f64::MAX } else { rounding.clamp(least, MAX_MISS) + SUM_TOLERANCE };
        (reading.sums, reading.allowances) =
            sums.into_iter().map(|(sum, rounding)| (sum.value(), allowance(rounding))).unzip();
        reading
    }

    /// Each entry's states, from and to, and its number.
    fn moves(&self) -> impl Iterator<Item = (usize, usize, &'a Numeral)> + Clone + use<'a> {
        let from = usize::from(self.orientation == Orientation::Columns);
        let entries = self.listing.entries.iter().zip(self.numerals);
        entries.map(move |(entry, numeral)| (entry.states[from] as usize, entry.states[1 - from] as usize, numeral))
    }

    fn divisor(&self, numeral: &Numeral) -> f64 {
        if numeral.is_percentage { 1.0 } else { self.whole }
    }

    /// The states that have moves, whose sum misses 1 by more than is `allowed` for them.
    fn missing_by(&self, allowed: impl Fn(usize) -> f64) -> Vec<usize> {
        let fits = |state: usize| self.sums[state] == 0.0 || (self.sums[state] - 1.0).abs() <= allowed(state);
        (0..self.sums.len()).filter(|&state| !fits(state)).collect()
    }

    /// The less, the likelier this reading is. As for Matrix Market, sums that are 1 to more digits win.
    fn misfit(&self) -> (usize, usize) {
        let wrong = self.missing_by(|state| self.allowances[state]).len();
        if wrong > 0 {
            // Only the message depends on this: a tenth tells the unit even where every sum is wrong.
            return (wrong, self.missing_by(|_| 0.1).len());
        }
        (
            0,
            [SUM_TOLERANCE, LAST_DIGITS]
                .iter()
                .filter(|&&tolerance| !self.missing_by(|_| tolerance).is_empty())
                .count(),
        )
    }

    fn name(&self, state: usize) -> String {
        self.listing.names.get(state).cloned().unwrap_or_else(|| state.to_string())
    }

    fn check(&self) -> Result<(), Diagnostic> {
        let wrong = self.missing_by(|state| self.allowances[state]);
        let mut entries = self.listing.entries.iter().zip(self.moves());
        let Some((Entry { cell, .. }, (state, ..))) =
            wrong.first().and_then(|&state| entries.find(|(_, step)| step.0 == state))
        else {
            return Ok(());
        };
        let place = match self.orientation {
            _ if self.listing.is_of_moves => format!("the first of which is in row {}", cell.row + 1),
            Orientation::Rows => format!("in row {}", cell.row + 1),
            Orientation::Columns => format!("in column {}", column_letters(cell.column)),
        };
        let is_in_percent = self.whole > 1.0 || self.numerals.iter().any(|numeral| numeral.is_percentage);
        let sum = if is_in_percent {
            format!("{}%, not 100%", short(100.0 * self.sums[state]))
        } else {
            format!("{}, not 1", short(self.sums[state]))
        };
        let mut report =
            self.listing.table.fault(format!("the chances from state `{}`, {place}, sum to {sum}", self.name(state)));
        if wrong.len() > 1 {
            report = report.note(format!(
                "those from {} do not add up either",
                list(wrong[1..].iter().map(|&state| self.name(state)))
            ));
        }
        let are_most_wrong = 2 * wrong.len() > self.sums.iter().filter(|&&sum| sum > 0.0).count();
        let looks_counted = self.numerals.iter().all(|numeral| numeral.value.fract() == 0.0) && self.whole == 1.0;
        Err(match () {
            () if (self.sums[state] - 1.0).abs() <= MAX_MISS + SUM_TOLERANCE => report
                .help("that is more than the rounding of their decimals explains: correct them, or write more digits"),
            () if are_most_wrong || looks_counted => report
                .help(remedy![
                    "if these are counts or weights, and not rates in continuous time, use ",
                    Setting::Counts
                ])
                .help("if a state is left out, add it"),
            () => report.help("correct them"),
        })
    }

    fn warnings(&self, options: &ReadOptions) -> impl Iterator<Item = String> {
        let names = |states: &[usize]| list(states.iter().map(|&state| self.name(state)));
        let idle = Vec::from_iter((0..self.sums.len()).filter(|&state| self.sums[state] == 0.0));
        let idle = match idle.len() {
            _ if options.loops_deadlocks => None,
            0 => None,
            1 => Some(format!("{} has no moves, so it stays where it is", names(&idle))),
            several => {
                Some(format!("{} states have no moves, so each stays where it is: {}", count(several), names(&idle)))
            }
        };
        let rounded = if options.counts { Vec::new() } else { self.missing_by(|_| SUM_TOLERANCE) };
        let worst = rounded.iter().map(|&state| (self.sums[state] - 1.0).abs()).reduce(f64::max).map(|worst| {
            format!(
                "the chances from {} were rescaled, as rounding left their sums up to {}% off",
                names(&rounded),
                number(100.0 * worst)
            )
        });
        idle.into_iter().chain(worst)
    }

    fn chain(&self, options: &ReadOptions) -> Result<BareChain, Diagnostic> {
        let moves = self.moves().filter(|step| step.2.value > 0.0).map(|(from, to, numeral)| {
            (from as u32, to as u32, numeral.value / self.divisor(numeral) / self.sums[from])
        });
        let loops = (0..).zip(&self.sums).filter(|(_, sum)| **sum == 0.0).map(|(state, _)| (state, state, 1.0));
        let matrix = matrix_of_moves(self.sums.len(), moves.chain(loops)).map_err(|fault| error(fault.to_string()))?;
        let mut chain = BareChain::new(matrix, 0);
        chain.state_labels.clone_from(&self.listing.names);
        chain.fractions = options.exact.then(|| self.fractions()).transpose()?.map(|columns| (columns, Vec::new()));
        Ok(chain)
    }

    fn fractions(&self) -> Result<Columns<RBig>, Diagnostic> {
        let mut columns = vec![BTreeMap::<u32, RBig>::new(); self.sums.len()];
        for (entry, (from, to, numeral)) in
            self.listing.entries.iter().zip(self.moves()).filter(|(_, step)| step.2.value > 0.0)
        {
            *columns[from].entry(to as u32).or_default() +=
                Numeral::exact(entry.cell.text())? / RBig::from(self.divisor(numeral) as u8);
        }
        Ok(rescaled(columns))
    }
}
