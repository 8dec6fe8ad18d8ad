//! Answers as CSV, with every digit.

use procchain_analysis::Mixing;
use procchain_exchange::Export;
use serde_json::Value;

/// A row for each value of `answer`, under its path.
pub fn of_json(answer: &Value) -> String {
    let mut rows = vec![vec![Value::from("metric"), Value::from("value")]];
    flatten("", answer, &mut rows);
    of_rows(rows)
}

/// A row for each entry that is not 0.
pub fn of_matrix(export: &Export) -> String {
    let state = |state: usize| export.state_labels().get(state).map_or(state.into(), |name| name.as_str().into());
    let rows = export.entries().map(|(from, to, chance)| vec![state(from), state(to), chance.into()]);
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
