//! Answers as CSV, with every digit.

use serde_json::Value;

/// A row for each value of `answer`, under its path.
pub fn of_json(answer: &Value) -> String {
    let mut rows = vec![vec![Value::from("metric"), Value::from("value")]];
    flatten("", answer, &mut rows);
    of_rows(rows)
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
    let mut writer = ::csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    // Writing to memory cannot fail.
    rows.into_iter().for_each(|row| drop(writer.write_record(row.iter().map(cell))));
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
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
