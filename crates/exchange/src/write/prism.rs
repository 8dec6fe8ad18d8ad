//! PRISM's explicit files: transitions, states, labels, and state rewards.

use std::io::{self, Write};

use super::export::Export;
use super::identifiers::identifiers;
use crate::dialect::SREW_OTHERS;

/// Writes one file.
pub type Writer<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

pub(super) fn files<'a>(export: &'a Export) -> Vec<(String, Writer<'a>)> {
    let (names, main) = export.reward_names();
    let names = identifiers(&names[..main]);
    let of_reward = |index: usize, others: &[String]| -> Writer {
        let name = names.get(index).cloned();
        let others = others.join(" ");
        Box::new(move |out| rewards(out, export, index, name.as_ref(), &others))
    };
    let mut files: Vec<(String, Writer)> = vec![
        (".tra".to_owned(), Box::new(|out| transitions(out, export))),
        (".sta".to_owned(), Box::new(|out| states(out, export))),
        (".lab".to_owned(), Box::new(|out| labels(out, export))),
        (".srew".to_owned(), of_reward(0, names.get(1..).unwrap_or_default())),
    ];
    // A rewards file holds one structure. Several are written both by name and by the numbers that PRISM's importer
    // looks for.
    files
        .extend(names.iter().enumerate().skip(1).map(|(index, name)| (format!(".{name}.srew"), of_reward(index, &[]))));
    files.extend((0..main).filter(|_| main > 1).map(|index| (format!("{}.srew", index + 1), of_reward(index, &[]))));
    files
}

fn transitions(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    writeln!(out, "{} {}", export.matrix.states(), export.matrix.transitions())?;
    export.entries().try_for_each(|(from, to, chance)| writeln!(out, "{from} {to} {chance:?}"))
}

fn states(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    writeln!(out, "({})", identifiers(export.variables(0).iter().map(|variable| &variable.0)).join(","))?;
    (0..export.matrix.states()).try_for_each(|state| {
        let values: Vec<_> = export.variables(state).into_iter().map(|variable| variable.1).collect();
        writeln!(out, "{state}:({})", values.join(","))
    })
}

fn labels(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    let declared: String =
        identifiers(export.label_names()).iter().zip(2..).map(|(name, index)| format!(" {index}=\"{name}\"")).collect();
    writeln!(out, "0=\"init\" 1=\"deadlock\"{declared}")?;
    let starts = export.starts();
    for state in 0..export.matrix.states() {
        let up = export.labels(state).into_iter().map(|label| label + 2);
        let held: String = starts
            .binary_search(&state)
            .is_ok()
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

fn rewards(out: &mut dyn Write, export: &Export, index: usize, name: Option<&String>, others: &str) -> io::Result<()> {
    let reward = |state| Some((state, *export.rewards(state).get(index)?)).filter(|&(_, reward)| reward != 0.0);
    let rewards: Vec<_> = (0..export.matrix.states()).filter_map(reward).collect();
    if let Some(name) = name {
        writeln!(out, "# Reward structure \"{name}\"\n# State rewards")?;
    }
    if !others.is_empty() {
        writeln!(out, "{SREW_OTHERS} {others}")?;
    }
    writeln!(out, "{} {}", export.matrix.states(), rewards.len())?;
    rewards.iter().try_for_each(|(state, reward)| writeln!(out, "{state} {reward:?}"))
}
