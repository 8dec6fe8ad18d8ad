//! Output for people.

pub mod bare;
mod bins;
pub mod comparison;
mod grid;
pub mod luck;
pub mod mixing;
mod numbers;
mod summary;
mod table;
pub mod until;
pub mod versus;

pub use bins::{Bins, bar, sparkline};
pub use grid::{Grid, grid_number};
pub use numbers::{
    ALL_BUT_CERTAIN, Unit, decimals, leaving, measured, odds, percent, percent_to, rough, rough_percent, rounded,
};
pub use procchain_model::internal::{number, one_line};
pub use summary::{
    distribution, estimate_line, heading, method_line, results, results_with_errors, settings, solved_line, states,
    uptime,
};
pub use table::Table;
