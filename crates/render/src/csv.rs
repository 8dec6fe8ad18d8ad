//! Answers as CSV, with every digit.

use procchain_analysis::{Mixing, Placing, Row, Standing};
use procchain_exchange::Export;
use serde_json::Value;

use crate::text::rank::Leaderboard;
use crate::text::sweep;
use crate::text::versus::Scoreboard;

/// A row for each value of `answer`, under its path.
pub fn of_json(answer: &Value) -> String {
    let mut rows = vec![vec![Value::from("metric"), Value::from("value")]];
    flatten("", answer, &mut rows);
    of_rows(rows)
}

/// A row for each point. If some are estimates, each metric also has a column of standard errors.
pub fn of_sweep(rows: &[Row]) -> String {
    let is_estimate = sweep::is_estimate(rows);
    let with_errors = rows.iter().take(1).filter(|_| is_estimate).flat_map(|row| row.metrics.keys());
    let header = sweep::columns(rows).cloned().chain(with_errors.map(|metric| format!("standard_errors.{metric}")));
    let cells = |row: &Row| {
        let values = row.params.values().copied().map(Some).chain(row.metrics.values().copied());
        values.chain(sweep::errors(row).filter(|_| is_estimate)).map(Value::from).collect()
    };
    of_rows([header.map(Value::from).collect()].into_iter().chain(rows.iter().map(cells)))
}

/// A column for each model, and if some value is an estimate, one for its standard errors.
pub fn of_versus(board: &Scoreboard) -> String {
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
    of_rows([header.map(Value::from).collect()].into_iter().chain(board.found.rows.iter().map(cells)))
}

/// A row for each of the ranking's, the best first.
pub fn of_ranking(board: &Leaderboard) -> String {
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
    of_rows([header.map(Value::from).to_vec()].into_iter().chain(board.found.rows.iter().map(cells)))
}

/// A row for each entry that is not 0.
pub fn of_matrix(export: &Export) -> String {
    let rows = export.entries().map(|(from, to, chance)| vec![from.into(), to.into(), chance.into()]);
    of_rows([["from", "to", "chance"].map(Into::into).to_vec()].into_iter().chain(rows))
}

pub fn of_mixing(mixing: &Mixing) -> String {
    let rows = mixing.distance.iter().enumerate().map(|(step, &distance)| vec![step.into(), distance.into()]);
    of_rows([vec!["step".into(), "distance".into()]].into_iter().chain(rows))
}

fn flatten(path: &str, value: &Value, rows: &mut Vec<Vec<Value>>) {
    let within = |key: &str| if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") };
    match value {
        Value::Object(entries) => entries.iter().for_each(|(key, value)| flatten(&within(key), value, rows)),
        Value::Array(entries) => {
            entries.iter().enumerate().for_each(|(index, value)| flatten(&within(&index.to_string()), value, rows))
        }
        single => rows.push(vec![path.into(), single.clone()]),
    }
}

/// `null` is an empty cell.
pub fn of_rows(rows: impl IntoIterator<Item = Vec<Value>>) -> String {
    let line = |row: Vec<Value>| row.iter().map(|value| quoted(cell(value))).collect::<Vec<_>>().join(",") + "\n";
    rows.into_iter().map(line).collect()
}

/// In much of the world a spreadsheet cuts cells at a semicolon or a tab as well, and would then run what follows as a
/// formula. The `csv` crate cannot be told to quote those.
fn quoted(text: String) -> String {
    if text.contains([',', ';', '\t', '"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet would run it as a formula.
        Value::String(text)
            if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) =>
        {
            format!("'{text}")
        }
        Value::String(text) => text.clone(),
        Value::Number(number) if number.is_f64() => format!("{:?}", number.as_f64().unwrap_or_default()),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_in_its_cell_whatever_the_separator() {
        let row = ["a;=1+1", "b,c", "say \"so\"", "=2", "plain"].map(Into::into).to_vec();
        assert_eq!(super::of_rows([row]), "\"a;=1+1\",\"b,c\",\"say \"\"so\"\"\",'=2,plain\n");
    }
}
