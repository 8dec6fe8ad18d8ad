//! Graphviz. A state's label names each buff's stacks, and its tooltip gives each buff's reward.

use std::io::{self, Write};

use procchain_builder::internal::view;

use super::Export;
use crate::text::number;

pub fn dot(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    writeln!(
        out,
        "digraph chain {{\n  label={};\n  labelloc=t;\n  node [shape=box, style=rounded];",
        quoted(&export.title())
    )?;
    for state in 0..export.chain.states() {
        let buffs = view(export.chain, state).buffs;
        let rewards: Vec<_> = export
            .model
            .buff_names()
            .zip(&buffs)
            .map(|(name, buff)| format!("{name}: mean stacks {}", number(buff.mean_stacks)))
            .collect();
        let label = quoted(&export.chain.label(state)).replace("; ", "\\n");
        let start = if state == export.chain.start() { ", peripheries=2" } else { "" };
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
