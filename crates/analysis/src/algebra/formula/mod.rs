//! Formulas, and the matrix as algebra, in the model's own params and the letters of `docs/theory.md`.

mod answer;
mod beat;
mod cells;
mod closed;
mod counting;
mod decimal;
mod evaluate;
mod excel;
mod json;
mod line;
mod listing;
mod matrix;
mod print;
mod renewal;
mod sheet;
mod sym;
#[cfg(test)]
mod tests;
mod traced;
mod unroll;
mod visits;

pub(crate) use answer::{Checks, NOT_AT_THE_EDGE, VALUE};
pub use answer::{Fitted, Formula};
pub use cells::Cell;
pub(crate) use closed::{closed_chances, closed_lines};
pub(crate) use decimal::shortest_decimal;
pub(crate) use evaluate::evaluate;
pub(crate) use line::{Line, leading_to, params_in};
pub(crate) use matrix::symbolic_matrix;
pub use print::Notation;
pub(crate) use sym::Sym;
