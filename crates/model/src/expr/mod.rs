//! Expressions: their tree, its parser and its evaluation.

mod constant;
mod eval;
mod lexer;
mod parser;
mod tree;

pub use constant::constant;
pub(crate) use eval::{Values, not_finite};
pub use eval::{add, compare, floor, is_at_most, table_index, total};
pub(crate) use lexer::is_identifier;
pub use parser::function_names;
pub(crate) use parser::{Name, parse};
pub use tree::{Expr, Function, Gauge, Kind, TimerFunction};
