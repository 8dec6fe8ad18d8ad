//! Storm's direct encoding, for a DTMC or an MDP without parameters.

use std::collections::HashMap;

use procchain_model::Diagnostic;
use procchain_model::internal::Explain;

use super::actions::{Actions, not_a_chain};
use super::entries::Entries;
use super::lines::{self, fault, whole};
use super::marks::{Marks, Reward};

/// What the header declares.
#[derive(Default)]
struct Header<'a> {
    /// The value that each `$NAME` stands for.
    placeholders: HashMap<&'a str, &'a str>,
    /// An empty one is a reward without a name.
    reward_names: Vec<&'a str>,
}

impl<'a> Header<'a> {
    fn value(&self, word: &'a str) -> &'a str {
        self.placeholders.get(word.trim()).copied().unwrap_or(word.trim())
    }
}

/// Of a decision process if there are `actions` to add to, and else of a chain.
pub(super) fn read<'a>(
    entries: &mut Entries<'a>,
    marks: &mut Marks,
    mut actions: Option<&mut Actions<'a>>,
) -> Result<(), Diagnostic> {
    let source = entries.source;
    let mut lines = lines::of(source.text(), "//");
    let header = read_header(entries, &mut lines, actions.is_some())?;

    // The row is that of the latest action of this state. In a chain it is the state itself.
    let (mut state, mut row) = (None, None);
    let mut rewards = Vec::<[Reward; 2]>::new();
    for line in lines {
        let (first, rest) = split_word(line);
        let (name, rest) = split_word(rest);
        let from = match (first, state, actions.as_deref_mut()) {
            ("state", ..) => {
                row = None;
                *state.insert(entries.state(if name.is_empty() { line } else { name })?)
            }
            (_, None, _) => {
                return Err(
                    fault(source, line, "expected `state 0`").help("each state's transitions follow its `state` line")
                );
            }
            ("action", Some(from), Some(actions)) => *row.insert(actions.add(from, name)),
            ("action", Some(from), None) if row.is_none() => *row.insert(from),
            ("action", ..) => return Err(not_a_chain(fault(source, line, "this state has a second action"))),
            (_, Some(from), actions) => {
                let malformed =
                    || fault(source, line, "expected `TARGET : PROBABILITY`").help("for example, `3 : 0.25`");
                let (to, chance) =
                    line.split_once(':').filter(|(_, chance)| !chance.trim().is_empty()).ok_or_else(malformed)?;
                let row = *row.get_or_insert_with(|| actions.map_or(from, |actions| actions.add(from, "")));
                entries.push(row, entries.state(to.trim())?, header.value(chance))?;
                continue;
            }
        };
        let is_of_action = first == "action" && actions.is_some();
        let (amounts, labels) = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')).unwrap_or(("", rest));
        for (index, amount) in amounts.split(',').filter(|_| !amounts.trim().is_empty()).enumerate() {
            rewards.resize_with(rewards.len().max(index + 1), Default::default);
            marks.earn(&mut rewards[index][usize::from(is_of_action)], from, source, header.value(amount))?;
        }
        // What stands between quotes is one label, which may have spaces in it.
        for (index, piece) in labels.split('"').enumerate().filter(|_| first == "state") {
            if index % 2 == 1 {
                marks.label(piece, from)
            } else {
                piece.split_whitespace().for_each(|label| marks.label(label, from))
            }
        }
    }
    let names = names_of_rewards(header.reward_names, rewards.len(), marks);
    rewards.resize_with(names.len(), Default::default);
    if rewards.len().saturating_mul(entries.states) > 1 << 28 {
        return Err(
            fault(source, &source.text()[..0], "this chain has too many rewards to hold").help("export it with fewer")
        );
    }
    for (name, [of_states, of_actions]) in names.into_iter().zip(rewards) {
        marks.rewards.insert(name.clone(), of_states);
        marks.action_rewards.insert(name, of_actions);
    }
    Ok(())
}

/// A name for each reward, where the states list so many `amounts`.
fn names_of_rewards(mut words: Vec<&str>, amounts: usize, marks: &mut Marks) -> Vec<String> {
    let named = words.iter().filter(|word| !word.is_empty()).count();
    if named >= amounts {
        // Any further spaces are only layout.
        words.retain(|word| !word.is_empty());
    } else if words.len() != amounts {
        // An editor may have trimmed the end of the line, so the names are taken to stand where they begin.
        let mut spare = amounts - named;
        words.retain(|word| !word.is_empty() || spare.checked_sub(1).inspect(|&less| spare = less).is_some());
        words.resize(amounts, "");
        let warning = "the header does not show which reward has no name, so check that each has the right one";
        marks.warnings.extend((named > 0).then(|| warning.to_owned()));
    }
    let mut unnamed = (1..).map(|number| format!("reward_{number}"));
    words.into_iter().filter_map(|word| if word.is_empty() { unnamed.next() } else { Some(word.to_owned()) }).collect()
}

/// The words of the trimmed `line` of `text`. Storm ends each with one space, so a space too many ends an empty word.
fn words_with_empty_ones<'a>(text: &'a str, line: &str) -> impl Iterator<Item = &'a str> {
    let after = lines::after(text, line);
    let before = &text[..text.len() - after.len() - line.len()];
    let end = text.len() - after.trim_start_matches(' ').len();
    text[before.trim_end_matches(' ').len()..end].split_terminator([' ', '\t'])
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, &text[text.len()..]), |(word, rest)| (word, rest.trim_start()))
}

/// Reads up to `@model`. A section's value follows a colon, or stands on the next lines.
fn read_header<'a>(
    entries: &mut Entries<'a>,
    lines: &mut impl Iterator<Item = &'a str>,
    takes_choices: bool,
) -> Result<Header<'a>, Diagnostic> {
    let source = entries.source;
    let mut section = "";
    let mut typed = false;
    let mut header = Header::default();
    for line in lines {
        let value = match line.strip_prefix('@') {
            Some("model") if typed && entries.states > 0 => return Ok(header),
            Some("model") => break,
            Some(rest) => {
                let (name, value) = rest.split_once(':').unwrap_or((rest, ""));
                section = name.trim();
                value.trim()
            }
            None => line,
        };
        match section {
            _ if value.is_empty() => {}
            "type" if value.eq_ignore_ascii_case("dtmc") => typed = true,
            "type" if value.eq_ignore_ascii_case("mdp") && takes_choices => typed = true,
            "type" if value.eq_ignore_ascii_case("mdp") => {
                return Err(not_a_chain(fault(
                    source,
                    value,
                    format!("this is a {value}, not a discrete-time Markov chain"),
                )));
            }
            "type" if takes_choices => {
                return Err(
                    fault(source, value, format!("this is a {value}, not a decision process")).help("export an MDP")
                );
            }
            "type" => {
                return Err(fault(source, value, format!("this is a {value}, not a discrete-time Markov chain"))
                    .help("export a DTMC"));
            }
            "value_type" if value.to_lowercase().contains("interval") => {
                return Err(fault(source, value, "this chain has intervals in place of probabilities")
                    .help("export a chain whose numbers are known exactly"));
            }
            "placeholders" => header.placeholders.extend(
                value
                    .split_once(':')
                    .map(|(name, value)| (name.trim(), value.trim()))
                    .filter(|pair| !pair.1.is_empty()),
            ),
            "reward_models" => header.reward_names.extend(words_with_empty_ones(source.text(), value)),
            "parameters" => {
                return Err(
                    fault(source, value, "this chain has parameters").help("give them values before exporting it")
                );
            }
            "nr_states" => entries.set_states(whole(source, value)?, value)?,
            _ => {}
        }
    }
    Err(fault(source, &source.text()[..0], "this is not a DRN file")
        .help("it needs `@type: DTMC` and `@nr_states`, and then `@model`"))
}
