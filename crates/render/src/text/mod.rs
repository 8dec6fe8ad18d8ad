//! Answers as text for people: a module for each question, and the pieces that they share.

pub mod after;
pub mod bare;
pub mod best;
mod bins;
pub mod comparison;
pub mod fight;
pub mod fit;
pub mod gaps;
mod grid;
mod horizon;
pub mod long_run;
mod lookup;
mod luck;
mod method;
pub mod mixing;
mod numbers;
pub mod plan;
pub mod rank;
pub mod rate;
pub mod sensitivity;
mod state_names;
mod summary;
pub mod sweep;
mod table;
pub mod until;
pub mod versus;

pub use bins::{Bins, bar};
pub use grid::{Grid, grid_number};
pub use horizon::over;
pub use lookup::{figure_of, stacks_over_time, total_histogram};
pub use method::{estimate_line, method_line, solved_line};
pub use numbers::{
    Measurement, certain_unless, decimals, grouped, measured, percent, percent_to, rough, rough_percent, rounded,
    shown, total_alone,
};
pub use procchain_model::internal::{number, one_line};
pub use state_names::StateNames;
pub use summary::{heading, quantile_tables, settings};
pub use table::Table;
