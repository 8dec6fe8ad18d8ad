//! The transition lists of a decision process: PRISM's, which start with three counts, and Storm's, which start with
//! `mdp`. A file numbers the actions of each state from 0, and calls them *choices*.

use std::collections::HashMap;

use procchain_model::internal::Explain;
use procchain_model::{Diagnostic, Source};

use super::actions::Actions;
use super::entries::Entries;
use super::lines::{self, fault, number, whole, words};
use super::marks::{Marks, Reward};

/// The row of each state's choices, by the numbers that the file gives them.
pub(super) struct Choices(HashMap<(usize, usize), usize>);

/// `text` is the part of the source that lists the transitions.
pub(super) fn read<'a>(
    entries: &mut Entries<'a>,
    marks: &mut Marks,
    actions: &mut Actions<'a>,
    text: &'a str,
) -> Result<Choices, Diagnostic> {
    let source = entries.source;
    let not_a_process = |line| {
        fault(source, line, "this is not a decision process")
            .help("the file should start with `mdp`, or with `STATES CHOICES TRANSITIONS`")
    };
    if let Some(title) =
        text.lines().next().filter(|line| line.starts_with("# Transitions (") && !line.contains("(MDP)"))
    {
        return Err(not_a_process(title));
    }
    let mut lines = lines::of(text, "#");
    let header = lines.next().ok_or_else(|| not_a_process(&text[..0]))?;
    let claimed = if header.eq_ignore_ascii_case("mdp") {
        None
    } else {
        let [states, _, transitions] = words(source, header, "").map_err(|_| not_a_process(header))?;
        entries.set_states(whole(source, states)?, states)?;
        Some(transitions)
    };

    let (mut rows, mut found) = (HashMap::new(), 0);
    for line in lines {
        let [from, choice, to, chance, name] = match line.split_whitespace().collect::<Vec<_>>()[..] {
            // A move from nowhere marks an initial state.
            ["-", "-", state, ..] | ["-", state, ..] => {
                marks.initial.push(entries.state(state)?);
                continue;
            }
            [from, choice, to, chance] => [from, choice, to, chance, ""],
            [from, choice, to, chance, name] => [from, choice, to, chance, name],
            _ => {
                return Err(fault(source, line, "expected `FROM CHOICE TO PROBABILITY`")
                    .help("the name of the action may follow"));
            }
        };
        // Storm's dialect has as many states as it mentions.
        for word in [from, to].into_iter().filter(|_| claimed.is_none()) {
            entries.set_states(whole(source, word)?.saturating_add(1).max(entries.states), word)?;
        }
        let from = entries.state(from)?;
        let row = *rows.entry((from, whole(source, choice)?)).or_insert_with(|| actions.add(from, name));
        entries.push(row, entries.state(to)?, chance)?;
        found += 1;
    }
    match claimed {
        Some(claimed) => entries.check_count(claimed, found)?,
        None => entries.set_states(entries.states, header)?,
    }
    Ok(Choices(rows))
}

impl Choices {
    /// One structure of rewards on actions: the counts, and then `STATE CHOICE [TO] REWARD`. One on a transition counts
    /// by the chance of that.
    pub fn read_rewards(&self, entries: &Entries, source: &Source, text: &str) -> Result<Reward, Diagnostic> {
        let mut chances = HashMap::<_, f64>::new();
        entries.each().for_each(|(row, to, chance)| *chances.entry((row, to)).or_default() += chance);
        let mut lines = lines::of(text, "#");
        let header = lines.next().unwrap_or(&text[..0]);
        let [states, _, claimed] = words(source, header, "STATES CHOICES ENTRIES")?;
        if whole(source, states)? != entries.states || whole(source, claimed)? != lines.clone().count() {
            return Err(fault(
                source,
                header,
                "these counts are not those of the process and of the rewards that follow",
            )
            .help("check that the file is complete, and belongs to the process"));
        }
        let mut reward = Reward::default();
        for line in lines {
            let unknown =
                || fault(source, line, "the process has no such transition").help("check that this file belongs to it");
            let (state, choice, to, amount) = match line.split_whitespace().collect::<Vec<_>>()[..] {
                [state, choice, amount] => (state, choice, None, amount),
                [state, choice, to, amount] => (state, choice, Some(whole(source, to)?), amount),
                _ => {
                    return Err(fault(source, line, "expected `STATE CHOICE TO REWARD`")
                        .help("separate the numbers with spaces"));
                }
            };
            let row = *self.0.get(&(whole(source, state)?, whole(source, choice)?)).ok_or_else(unknown)?;
            let chance = to.map_or(Some(&1.0), |to| chances.get(&(row, to))).ok_or_else(unknown)?;
            reward.add(row, chance * number(source, amount, "a reward")?);
        }
        Ok(reward)
    }
}
