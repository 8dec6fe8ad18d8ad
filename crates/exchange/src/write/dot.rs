//! Graphviz. A state's label names each buff's stacks, and its tooltip gives each buff's reward.

use std::io::{self, Write};

use procchain_model::internal::{number, one_line};

use super::export::Export;

pub fn dot(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    writeln!(
        out,
        "digraph chain {{\n  label={};\n  labelloc=t;\n  node [shape=box, style=rounded];",
        quoted(&export.title())
    )?;
    let (names, main) = export.reward_names();
    let meaning = export.reward_meaning();
    let starts = export.starts();
    for state in 0..export.matrix.states() {
        let rewards: Vec<_> = names[..main]
            .iter()
            .zip(export.rewards(state))
            .map(|(name, amount)| format!("{}: {meaning} {}", one_line(name), number(amount)))
            .collect();
        let label = quoted(&export.describe(state)).replace("; ", "\\n");
        let start = if starts.binary_search(&state).is_ok() { ", peripheries=2" } else { "" };
        writeln!(out, "  {state} [label={label}, tooltip={}{start}];", quoted(&rewards.join(", ")))?;
    }
    export
        .entries()
        .try_for_each(|(from, to, chance)| writeln!(out, "  {from} -> {to} [label=\"{}\"];", number(chance)))?;
    writeln!(out, "}}")
}

/// Graphviz reads backslash escapes and HTML entities even within quotes.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
