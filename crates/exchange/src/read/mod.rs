//! Bare chains and decision processes from text. `docs/formats.md` says what is read of each format.

mod actions;
mod drn;
mod entries;
mod file;
mod format;
mod lines;
mod marks;
mod mtx;
mod options;
mod prism;
mod table;
#[cfg(test)]
mod tests;
mod tra;
mod tra_choices;

use procchain_model::internal::{Explain, Setting, count, error};
use procchain_model::{Diagnostic, Source, remedy};

use crate::bare::BareChain;
use crate::process::BareProcess;
use actions::Actions;
use entries::Entries;
pub use file::ChainFile;
use file::check_start;
pub use format::ChainFormat;
use marks::Marks;
pub use options::{Beside, Orientation, ReadOptions};
pub use table::read_table;

/// Reads a chain. For a `.tra` file, `beside` finds its labels and rewards.
///
/// # Errors
/// If the text is not a discrete-time Markov chain in that format, has too many states, or lacks the start that is
/// asked for.
pub fn read(
    source: &Source,
    format: ChainFormat,
    beside: Beside,
    options: &ReadOptions,
) -> Result<ChainFile, Diagnostic> {
    let mut entries = Entries::new(source, options);
    let mut marks = Marks::new(options);
    match format {
        ChainFormat::Mtx => mtx::read(&mut entries, &mut marks)?,
        ChainFormat::Tra => prism::read(&mut entries, &mut marks, None, beside)?,
        ChainFormat::Drn => drn::read(&mut entries, &mut marks, None)?,
    }
    finish(&entries, marks, options)
}

/// Reads a decision process, and gives it with warnings of what was assumed or passed over. For a `.tra` file, `beside`
/// finds its labels and rewards.
///
/// # Errors
/// If the text is not a decision process in that format, has too many states, or lacks the start that is asked for.
pub fn read_process(
    source: &Source,
    format: ChainFormat,
    beside: Beside,
    options: &ReadOptions,
) -> Result<(BareProcess, Vec<String>), Diagnostic> {
    let (mut entries, mut marks, mut actions) =
        (Entries::new(source, options), Marks::new(options), Actions::default());
    match format {
        ChainFormat::Tra => prism::read(&mut entries, &mut marks, Some(&mut actions), beside)?,
        ChainFormat::Drn => drn::read(&mut entries, &mut marks, Some(&mut actions))?,
        ChainFormat::Mtx => {
            return Err(error(format!("`{}` is a chain, which has no choices", source.name()))
                .help("give a model with `choices`, or a decision process as a `.tra` or `.drn` file"));
        }
    }
    let (start, others) = marks.starts(options)?;
    if !others.is_empty() {
        return Err(error("a best play has one start, but this process has several initial states")
            .help(remedy!["give the number of a state for ", Setting::Start]));
    }
    check_start(start, entries.states)?;
    Ok((actions.into_process(&entries, &mut marks, start, options)?, marks.warnings))
}

/// Takes a matrix that is already in memory, as `(row, column, value)` from 0, by the rules for a Matrix Market file.
///
/// # Errors
/// If it is not stochastic, or has too many states.
pub fn from_entries(
    [rows, columns]: [usize; 2],
    values: impl IntoIterator<Item = (usize, usize, f64)>,
    options: &ReadOptions,
) -> Result<ChainFile, Diagnostic> {
    if rows != columns || rows == 0 {
        return Err(error(format!("this matrix has {} rows and {} columns", count(rows), count(columns)))
            .help("a transition matrix has a row and a column for each state, and at least one state"));
    }
    let source = Source::new("the matrix", "");
    let options = &ReadOptions { exact: false, ..options.clone() };
    let mut entries = Entries::new(&source, options);
    entries.take_numbers(rows, values)?;
    finish(&entries, Marks::new(options), options)
}

fn finish(entries: &Entries, mut marks: Marks, options: &ReadOptions) -> Result<ChainFile, Diagnostic> {
    let (start, other_starts) = marks.starts(options)?;
    check_start(start, entries.states)?;
    let (labels, rewards, exact_rewards) = marks.tables(entries.states);
    let chain = |orientation| {
        let matrix = entries.matrix(orientation)?;
        let fractions = options
            .exact
            .then(|| entries.fractions(orientation))
            .transpose()?
            .map(|columns| (columns, exact_rewards.clone()));
        Ok::<_, Diagnostic>(BareChain {
            matrix,
            start,
            other_starts: other_starts.clone(),
            labels: labels.clone(),
            rewards: rewards.clone(),
            state_labels: Vec::new(),
            fractions,
        })
    };
    let (chain, by_rows) = match options.orientation.or_else(|| entries.orientation()) {
        Some(orientation) => (chain(orientation)?, None),
        None => (chain(Orientation::Columns)?, Some(chain(Orientation::Rows)?)),
    };
    Ok(ChainFile { warnings: marks.warnings, remedies: marks.remedies, ..ChainFile::either_way(chain, by_rows) })
}
