//! Markov chains in the files of other tools: Matrix Market, PRISM, Storm, Graphviz and spreadsheets.
//!
//! ```
//! use procchain_exchange::{ChainFormat, ReadOptions, from_entries, read};
//! use procchain_model::Source;
//!
//! let source = Source::new("coin.tra", "2 3\n0 0 0.5\n0 1 0.5\n1 0 1\n");
//! let file = read(&source, ChainFormat::Tra, &|_| Ok(None), &ReadOptions::default())?;
//! assert_eq!(file.chain.matrix.moves_from(1), [(0, 1.0)]);
//! # Ok::<(), procchain_model::Diagnostic>(())
//! ```
//!
//! # Terms
//!
//! - A **bare chain** is a matrix and a start state, with no model behind them.
//! - A **bare process** is the same for a Markov decision process, whose states have actions to choose from.
//! - A **label** names a set of states. A **reward** gives each state an amount, earned by each step from it.

mod bare;
mod container;
mod dialect;
mod process;
mod read;
mod spreadsheet;
mod tar;
mod write;

pub use bare::BareChain;
pub use container::{Contents, unpack};
pub use process::BareProcess;
pub use read::{
    Beside, ChainFile, ChainFormat, Orientation, ReadOptions, from_entries, read, read_process, read_table,
};
pub use spreadsheet::Spreadsheet;
#[doc(hidden)]
pub use spreadsheet::{Cell, MAX_SPREADSHEET_BYTES, Table, column_letters, is_table, is_total, is_workbook};
#[doc(hidden)]
pub use tar::UmbArchive;
#[doc(hidden)]
pub use write::write_choices;
pub use write::{Export, Writer};
