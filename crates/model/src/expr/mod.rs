//! Expressions: their tree, its parser and its evaluation.

mod constant;
mod eval;
mod lexer;
mod parser;
mod tree;

pub use constant::constant;
pub(crate) use eval::{Values, not_finite};
pub use eval::{add, compare, floor, table_index};
pub(crate) use lexer::is_identifier;
pub(crate) use parser::parse;
pub use tree::{Comparison, Expr, Function, Kind};
