//! Whether a condition holds, from a table for each of its clauses.
//!
//! A goal often reads too many counters for one table, while each side of an `&&` reads few.

use procchain_model::internal::{Expr, Kind, Rules};

use super::members::Mechanics;
use super::occasion::Occasion;
use super::table::Table;
use super::timescale::Timescale;

pub(crate) struct Condition<'a> {
    /// All must hold. Each is looked at only if those before it do.
    clauses: Vec<(&'a Expr, Table<bool>)>,
}

impl<'a> Condition<'a> {
    pub fn new<T: Timescale>(rules: &'a Rules<T::Number>, mechanics: &Mechanics<T>, condition: &'a Expr) -> Self {
        let written = if let Kind::Stat(stat) = condition.kind { &rules.stats[stat].expr } else { condition };
        let tabled = |clause: &'a Expr| (clause, Table::new(rules, mechanics, [clause]));
        let clauses = match (&written.kind, tabled(condition)) {
            (Kind::And(clauses), (_, whole)) if !whole.is_kept() => clauses.iter().map(tabled).collect(),
            (_, whole) => vec![whole],
        };
        Self { clauses }
    }

    /// `work_out` tells whether a clause holds, if that is not yet known.
    #[inline]
    pub fn holds<E>(&self, state: &[u64], mut work_out: impl FnMut(&Expr) -> Result<bool, E>) -> Result<bool, E> {
        for (clause, table) in &self.clauses {
            if !table.at(state, Occasion::default(), || work_out(clause))? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
