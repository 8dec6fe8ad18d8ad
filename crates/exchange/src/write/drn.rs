//! Storm's direct encoding.

use std::io::{self, Write};

use super::export::Export;
use super::identifiers::identifiers;

pub fn drn(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    let labels = identifiers(export.label_names());
    let rewards = identifiers(export.reward_names().0);
    let states = export.matrix.states();
    writeln!(out, "// model: {}\n@type: DTMC\n@parameters\n\n@reward_models\n{}", export.title(), rewards.join(" "))?;
    writeln!(out, "@nr_states\n{states}\n@nr_choices\n{states}\n@model")?;
    let starts = export.starts();
    for state in 0..states {
        let values: Vec<_> = export.rewards(state).iter().map(|value| format!("{value:?}")).collect();
        write!(out, "state {state}")?;
        if !values.is_empty() {
            write!(out, " [{}]", values.join(", "))?;
        }
        let up = export.labels(state).into_iter().map(|label| labels[label].as_str());
        starts
            .binary_search(&state)
            .is_ok()
            .then_some("init")
            .into_iter()
            .chain(up)
            .try_for_each(|label| write!(out, " {label}"))?;
        writeln!(out, "\n\taction 0")?;
        export.matrix.moves_from(state).iter().try_for_each(|(to, chance)| writeln!(out, "\t\t{to} : {chance:?}"))?;
    }
    Ok(())
}
