//! PRISM's explicit files: transitions, states, labels, and state rewards for each buff.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use procchain_builder::internal::view;

use super::{Export, identifiers};
use crate::failure::Outcome;
use crate::output::Draft;

/// No file is put in place until all are complete.
pub fn prism(path: &Path, export: &Export) -> Outcome {
    let is_suffix = path
        .extension()
        .is_some_and(|extension| ["tra", "sta", "lab", "srew", "all", "prism"].iter().any(|known| extension == *known));
    let stem = if is_suffix { path.with_extension("") } else { path.to_owned() };
    let beside = |suffix: &str| -> PathBuf { stem.with_added_extension(suffix) };
    let buffs = identifiers(export.model.buff_names());

    let mut drafts = vec![
        Draft::write(&beside("tra"), |out| transitions(out, export))?,
        Draft::write(&beside("sta"), |out| states(out, export))?,
        Draft::write(&beside("lab"), |out| labels(out, export, &buffs))?,
        Draft::write(&beside("srew"), |out| rewards(out, export, 0, buffs.first()))?,
    ];
    // A rewards file holds one structure, so each further buff has its own.
    for (index, name) in buffs.iter().enumerate().skip(1) {
        drafts.push(Draft::write(&beside(&format!("{name}.srew")), |out| rewards(out, export, index, Some(name)))?);
    }
    drafts.into_iter().try_for_each(Draft::publish)
}

fn transitions(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    writeln!(out, "{} {}", export.matrix.states(), export.matrix.transitions())?;
    export.entries().try_for_each(|(from, to, chance)| writeln!(out, "{from} {to} {chance:?}"))
}

fn states(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    writeln!(out, "({})", identifiers(view(export.chain, 0).variables.iter().map(|variable| &variable.0)).join(","))?;
    (0..export.chain.states()).try_for_each(|state| {
        let values: Vec<_> =
            view(export.chain, state).variables.iter().map(|variable| variable.1.to_string()).collect();
        writeln!(out, "{state}:({})", values.join(","))
    })
}

fn labels(out: &mut dyn Write, export: &Export, buffs: &[String]) -> io::Result<()> {
    let declared: String = buffs.iter().zip(2..).map(|(name, index)| format!(" {index}=\"{name}\"")).collect();
    writeln!(out, "0=\"init\" 1=\"deadlock\"{declared}")?;
    for state in 0..export.chain.states() {
        let up = view(export.chain, state)
            .buffs
            .into_iter()
            .zip(2..)
            .filter(|(buff, _)| buff.stacks > 0)
            .map(|(_, index)| index);
        let held: String = (state == export.chain.start())
            .then_some(0)
            .into_iter()
            .chain(up)
            .map(|index| format!(" {index}"))
            .collect();
        if !held.is_empty() {
            writeln!(out, "{state}:{held}")?;
        }
    }
    Ok(())
}

/// The mean stacks of one buff over the tick after each state.
fn rewards(out: &mut dyn Write, export: &Export, buff: usize, name: Option<&String>) -> io::Result<()> {
    let reward = |state| {
        Some((state, view(export.chain, state).buffs.get(buff)?.mean_stacks)).filter(|&(_, reward)| reward > 0.0)
    };
    let rewards: Vec<_> = (0..export.chain.states()).filter_map(reward).collect();
    if let Some(name) = name {
        writeln!(out, "# Reward structure \"{name}\"\n# State rewards")?;
    }
    writeln!(out, "{} {}", export.chain.states(), rewards.len())?;
    rewards.iter().try_for_each(|(state, reward)| writeln!(out, "{state} {reward:?}"))
}
