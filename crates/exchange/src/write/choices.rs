//! The decision process of a model, in Storm's direct encoding.

use std::io::{self, Write};

use procchain_builder::internal::ChoiceProcess;
use procchain_model::internal::{Event, one_line};

use super::identifiers::identifiers;

/// Each buff has a label where it is up and one where it is at its cap, and as for a chain its mean stacks and its
/// uptime are rewards of states. Each gain is a reward of actions.
///
/// The process must have no goal. The state that stands for one is left out, so each other is one lower in the file.
///
/// # Errors
/// Those of `out`.
pub fn write_choices(out: &mut dyn Write, title: &str, found: &ChoiceProcess) -> io::Result<()> {
    let (rules, process) = (found.rules(), &found.process);
    let buffs = |suffix: &'static str| rules.buffs.iter().map(move |buff| format!("{}{suffix}", buff.name));
    let labels = identifiers(buffs("").chain(buffs("_max")));
    let rewards = identifiers(rules.gains.iter().cloned().chain(buffs("")).chain(buffs("_uptime")));
    writeln!(out, "// model: {}\n@type: MDP\n@parameters\n\n@reward_models\n{}", one_line(title), rewards.join(" "))?;
    writeln!(out, "@nr_states\n{}\n@nr_choices\n{}\n@model", process.states() - 1, process.actions() - 1)?;
    for state in 1..process.states() {
        let view = found.view(state).buffs;
        let of_buffs = view.iter().map(|buff| buff.mean_stacks).chain(view.iter().map(|buff| buff.uptime));
        write!(out, "state {}{}", state - 1, listed(rules.gains.iter().map(|_| 0.0).chain(of_buffs)))?;
        let at_cap = view.iter().zip(&rules.buffs).map(|(buff, written)| buff.stacks == written.max_stacks);
        let held = labels.iter().zip(view.iter().map(|buff| buff.stacks > 0).chain(at_cap)).filter(|label| label.1);
        let init = (state == found.start).then_some("init");
        init.into_iter().chain(held.map(|label| label.0.as_str())).try_for_each(|label| write!(out, " {label}"))?;
        writeln!(out)?;
        for action in process.actions_of(state) {
            let mut amounts = vec![0.0; rewards.len()];
            for (event, amount) in found.events.iter().zip(found.earned_by(action)) {
                if let Event::Gain { gain, .. } | Event::Flow { gain, .. } = *event {
                    amounts[gain] += amount;
                }
            }
            let options =
                (0..).zip(&rules.choices).map(|(index, choice)| choice.options[found.option(action, index)].as_str());
            writeln!(out, "\taction {}{}", identifiers([Vec::from_iter(options).join("_")])[0], listed(amounts))?;
            let mut moves = Vec::from_iter(process.moves(action));
            moves.sort_by_key(|step| step.0);
            moves.iter().try_for_each(|(to, chance)| writeln!(out, "\t\t{} : {chance:?}", to - 1))?;
        }
    }
    Ok(())
}

fn listed(amounts: impl IntoIterator<Item = f64>) -> String {
    let amounts = Vec::from_iter(amounts.into_iter().map(|amount| format!("{amount:?}")));
    if amounts.is_empty() { String::new() } else { format!(" [{}]", amounts.join(", ")) }
}
