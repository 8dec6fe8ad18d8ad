//! Answers as CSV, with every digit.

use serde_json::Value;

/// `null` is an empty cell.
pub fn of_rows(rows: impl IntoIterator<Item = Vec<Value>>) -> String {
    let line = |row: Vec<Value>| row.iter().map(|value| quoted(cell(value))).collect::<Vec<_>>().join(",") + "\n";
    rows.into_iter().map(line).collect()
}

/// In much of the world a spreadsheet cuts cells at a semicolon or a tab as well, and would then run what follows as a
/// formula. The `csv` crate cannot be told to quote those.
pub fn quoted(text: String) -> String {
    if text.contains([',', ';', '\t', '"', '\n', '\r']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text)
            if text.strip_prefix('-').is_some_and(|digits| {
                digits.starts_with(|first: char| first.is_ascii_digit()) && digits.parse::<f64>().is_ok()
            }) =>
        {
            text.clone()
        }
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
