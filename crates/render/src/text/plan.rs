//! Which methods were considered, and why each was taken or passed over.

use procchain_analysis::Decision;
use procchain_model::internal::{count, one_line};

use super::table::Table;

pub const TITLE: &str = "How this was worked out";

/// The most names in a heading, which then still fits a line.
const MAX_NAMES: usize = 4;

/// A table of the methods for each question and part, under its heading.
pub fn tables(decisions: &[Decision]) -> impl Iterator<Item = (String, Table)> {
    decisions.chunk_by(|a, b| (a.question, &a.part, &a.at) == (b.question, &b.part, &b.at)).map(|methods| {
        let mut table = Table::new(["method", "", "why"]).all_left();
        for decision in methods {
            table.row([
                decision.method,
                if decision.taken { "taken" } else { "passed over" },
                &one_line(&decision.reason),
            ]);
        }
        (heading(&methods[0]), table)
    })
}

pub fn to_text(decisions: &[Decision]) -> String {
    let body = Vec::from_iter(tables(decisions).map(|(heading, table)| format!("{heading}\n{table}"))).join("\n");
    format!("{TITLE}\n\n{}", if body.is_empty() { "There was no method to choose.\n" } else { &body })
}

fn heading(Decision { question, part, at, .. }: &Decision) -> String {
    let subject =
        if part.is_empty() { "The whole".to_owned() } else { format!("The part with {}", some_of(part, ", ")) };
    let points = if at.is_empty() { String::new() } else { format!(", for {}", some_of(at, "; ")) };
    one_line(&format!("{subject} ({question}){points}:")).to_string()
}

fn some_of(names: &[String], between: &str) -> String {
    match names.len().saturating_sub(MAX_NAMES) {
        0 => names.join(between),
        more => format!("{} and {} more", names[..MAX_NAMES].join(between), count(more)),
    }
}
