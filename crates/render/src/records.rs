//! Answers as rows of values under a header, with every digit, for CSV and for workbooks.

use procchain_analysis::{Placing, Row, Standing};
use serde_json::Value;

use crate::text::rank::Leaderboard;
use crate::text::sweep;
use crate::text::versus::Scoreboard;

/// A row for each point. If some are estimates, each metric also has a column of standard errors.
pub fn of_sweep(rows: &[Row]) -> Vec<Vec<Value>> {
    let is_estimate = sweep::is_estimate(rows);
    let with_errors = rows.iter().take(1).filter(|_| is_estimate).flat_map(|row| row.metrics.keys());
    let header = sweep::columns(rows).cloned().chain(with_errors.map(|metric| format!("standard_errors.{metric}")));
    let cells = |row: &Row| {
        let values = row.params.values().copied().map(Some).chain(row.metrics.values().copied());
        values.chain(sweep::errors(row).filter(|_| is_estimate)).map(Value::from).collect()
    };
    [header.map(Value::from).collect()].into_iter().chain(rows.iter().map(cells)).collect()
}

/// A column for each model, and if some value is an estimate, one for its standard errors.
pub fn of_versus(board: &Scoreboard) -> Vec<Vec<Value>> {
    let with_errors = board.names.iter().filter(|_| board.is_estimate()).map(|name| format!("standard_errors.{name}"));
    let header = board.axis().map(str::to_owned).into_iter().chain(board.names.iter().cloned()).chain(with_errors);
    let cells = |row: &Standing| {
        row.at
            .into_iter()
            .chain(row.values.iter().copied())
            .chain(Scoreboard::errors(row).into_iter().filter(|_| board.is_estimate()))
            .map(Value::from)
            .collect()
    };
    [header.map(Value::from).collect()].into_iter().chain(board.found.rows.iter().map(cells)).collect()
}

/// A row for each of the ranking's, the best first.
pub fn of_ranking(board: &Leaderboard) -> Vec<Vec<Value>> {
    let header = ["items", "value", "worth", "standard_error", "share_of_base", "tied", "notes"];
    let cells = |row: &Placing| {
        let labels =
            Vec::from_iter(row.candidates.iter().map(|&index| board.shortlist.candidates[index].label.as_str()));
        vec![
            labels.join(" + ").into(),
            row.value.into(),
            row.worth.into(),
            row.standard_error.into(),
            board.share(row).map(|(share, _)| share).into(),
            row.is_tied().into(),
            Leaderboard::caveats(row).join("; ").into(),
        ]
    };
    [header.map(Value::from).to_vec()].into_iter().chain(board.found.rows.iter().map(cells)).collect()
}
