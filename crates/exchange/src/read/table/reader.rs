//! From a spreadsheet to a chain.

use procchain_model::internal::{Explain, Setting};
use procchain_model::{Diagnostic, remedy};

use super::body::Body;
use super::listing::Listing;
use super::{chances, matrix, moves};
use crate::read::file::ChainFile;
use crate::read::marks::Marks;
use crate::read::options::ReadOptions;
use crate::spreadsheet::{Spreadsheet, Table};

/// Reads a chain from the first table that is laid out as a matrix, or as a list of moves: from, to and chance.
///
/// Titles and totals are skipped, and names become [`state_labels`](crate::BareChain::state_labels). A state with no
/// moves stays where it is, and sums that miss 1 only by rounding are rescaled, each with a warning.
///
/// ```
/// use procchain_exchange::{ReadOptions, Spreadsheet, read_table};
///
/// let cells = Spreadsheet::read("weather.csv", b";dry;wet\ndry;90%;10%\nwet;0,3;0,7".to_vec())?;
/// let chain = read_table(&cells, &ReadOptions::default())?.chain;
/// assert_eq!(chain.state_labels, ["dry", "wet"]);
/// assert_eq!(chain.matrix.moves_from(1), [(0, 0.3), (1, 0.7)]);
/// # Ok::<(), procchain_model::Diagnostic>(())
/// ```
///
/// # Errors
/// If there is no such table, or it is no discrete-time Markov chain. The message names the row or the cell.
pub fn read_table(spreadsheet: &Spreadsheet, options: &ReadOptions) -> Result<ChainFile, Diagnostic> {
    let (listing, other_sheets) = spreadsheet.first(|table| listing_of(table, options))?;
    let mut file = chances::chain_file(listing, options)?;
    let (start, _) = Marks::new(options).starts(options)?;
    file.start_in(start)?;
    file.remedies.extend(other_sheets.is_some().then(|| remedy![Setting::Sheet, " chooses another"]));
    file.warnings.splice(..0, other_sheets);
    Ok(file)
}

fn listing_of<'a>(table: &'a Table, options: &ReadOptions) -> Result<Listing<'a>, Diagnostic> {
    if let Some(listing) = moves::with_header(table, options.counts) {
        return listing;
    }
    let no_numbers =
        || table.fault("there are no numbers").help("give a matrix, or a list of moves: from, to and chance");
    let body = Body::of(table).ok_or_else(no_numbers)?;
    moves::by_shape(table, &body).unwrap_or_else(|| matrix::listing(table, body))
}
