//! Storm's direct encoding.

use std::io::{self, Write};

use procchain_builder::internal::view;

use super::{Export, identifiers};

pub fn drn(out: &mut dyn Write, export: &Export) -> io::Result<()> {
    let buffs: Vec<&str> = export.model.buff_names().collect();
    let rewards =
        identifiers(buffs.iter().map(|&name| name.to_owned()).chain(buffs.iter().map(|name| format!("{name}_uptime"))));
    let states = export.chain.states();
    writeln!(out, "// model: {}\n@type: DTMC\n@parameters\n\n@reward_models\n{}", export.title(), rewards.join(" "))?;
    writeln!(out, "@nr_states\n{states}\n@nr_choices\n{states}\n@model")?;
    for state in 0..states {
        let buffs = view(export.chain, state).buffs;
        let values: Vec<_> = buffs
            .iter()
            .map(|buff| buff.mean_stacks)
            .chain(buffs.iter().map(|buff| buff.uptime))
            .map(|value| format!("{value:?}"))
            .collect();
        write!(out, "state {state}")?;
        if !values.is_empty() {
            write!(out, " [{}]", values.join(", "))?;
        }
        let up = rewards.iter().zip(&buffs).filter(|(_, buff)| buff.stacks > 0).map(|(name, _)| name.as_str());
        (state == export.chain.start())
            .then_some("init")
            .into_iter()
            .chain(up)
            .try_for_each(|label| write!(out, " {label}"))?;
        writeln!(out, "\n\taction 0")?;
        export.matrix.moves_from(state).iter().try_for_each(|(to, chance)| writeln!(out, "\t\t{to} : {chance:?}"))?;
    }
    Ok(())
}
