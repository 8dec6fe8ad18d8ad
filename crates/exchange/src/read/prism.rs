//! A list of transitions with its labels and rewards: in files beside it, or in sections of PRISM's combined file.

use procchain_model::internal::Explain;
use procchain_model::{Diagnostic, Source};

use super::actions::Actions;
use super::entries::Entries;
use super::lines::{self, fault, whole, words};
use super::marks::{Marks, Reward};
use super::options::Beside;
use super::{tra, tra_choices};
use crate::dialect::SREW_OTHERS;

/// What PRISM calls each section after the transitions.
const HEADINGS: [&str; 6] =
    ["# States", "# Labels", "# Reward structure", "# State rewards", "# Transition rewards", "# Observations"];

/// Of a decision process if there are `actions` to add to, and else of a chain.
pub(super) fn read<'a>(
    entries: &mut Entries<'a>,
    marks: &mut Marks,
    actions: Option<&mut Actions<'a>>,
    beside: Beside,
) -> Result<(), Diagnostic> {
    let source = entries.source;
    let sections = sections(entries.source.text());
    let choices = match actions {
        Some(actions) => Some(tra_choices::read(entries, marks, actions, sections[0])?),
        None => tra::read(entries, marks, sections[0]).map(|()| None)?,
    };
    let states = entries.states;
    let transition_rewards = |marks: &mut Marks, source: &Source, text: &str| {
        if let Some(choices) = &choices {
            let name = name_of_reward(text, marks.action_rewards.len());
            marks.action_rewards.insert(name, choices.read_rewards(entries, source, text)?);
        } else if lines::of(text, "#").nth(1).is_some() && !marks.warnings.iter().any(|said| said == TRANSITION_REWARDS)
        {
            marks.warnings.push(TRANSITION_REWARDS.to_owned());
        }
        Ok::<(), Diagnostic>(())
    };
    for section in &sections[1..] {
        if section.starts_with("# Labels") {
            labels(marks, source, section, states)?;
        } else if headings(section).any(|line| line.starts_with("# Transition rewards")) {
            transition_rewards(marks, source, section)?;
        } else if section.starts_with("# Reward structure") || section.starts_with("# State rewards") {
            state_rewards(marks, source, section, states)?;
        }
    }
    if sections.len() > 1 {
        return Ok(());
    }
    if let Some(file) = beside(".lab")? {
        labels(marks, &file, file.text(), states)?;
    }
    // The chain has an answer without its rewards, so a fault in them is only a warning.
    for file in reward_files(beside, "srew") {
        if let Err(fault) = file.and_then(|file| state_rewards(marks, &file, file.text(), states)) {
            marks.warnings.push(format!("a `.srew` file is passed over: {}", fault.message()));
        }
    }
    for file in reward_files(beside, "trew") {
        if let Err(fault) = file.and_then(|file| transition_rewards(marks, &file, file.text())) {
            marks.warnings.push(format!("a `.trew` file is passed over: {}", fault.message()));
        }
    }
    Ok(())
}

fn headings(text: &str) -> impl Iterator<Item = &str> {
    text.lines().take_while(|line| line.starts_with('#'))
}

/// That of the structure in `text`, which follows so many `earlier` ones.
fn name_of_reward(text: &str, earlier: usize) -> String {
    let name = headings(text).find_map(|line| line.split('"').nth(1)).filter(|name| !name.is_empty());
    name.map_or_else(|| format!("reward_{}", earlier + 1), str::to_owned)
}

/// The plain file with this `extension` and those that it names; or else, as in PRISM, the numbered ones.
fn reward_files(beside: Beside, extension: &str) -> Vec<Result<Source, Diagnostic>> {
    // `run1.srew` is not a reward of `run.tra` if there is a `run1.tra`.
    let own = |infix: &str| {
        let is_of_another = beside(&format!("{infix}.tra")).map_or(true, |other| other.is_some());
        if is_of_another { None } else { beside(&format!("{infix}.{extension}")).transpose() }
    };
    let Some(plain) = beside(&format!(".{extension}")).transpose() else {
        return (1..=MAX_REWARD_FILES).map_while(|number| own(&number.to_string())).collect();
    };
    let comments = plain.iter().flat_map(|file| file.text().lines().take_while(|line| line.starts_with('#')));
    let names = comments.filter_map(|line| line.strip_prefix(SREW_OTHERS)).flat_map(str::split_whitespace);
    // A name must not lead out of the folder.
    let names = names.filter(|name| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_'));
    let others: Vec<_> = names.take(MAX_REWARD_FILES).filter_map(|name| own(&format!(".{name}"))).collect();
    [plain].into_iter().chain(others).collect()
}

const MAX_REWARD_FILES: usize = 1000;

const TRANSITION_REWARDS: &str = "rewards on transitions are not read, so each reward here is only its part on states";

/// Cuts `text` before each heading that follows some data.
fn sections(text: &str) -> Vec<&str> {
    let is_heading = |&(place, _): &(usize, &str)| {
        text[..place].ends_with('\n') && HEADINGS.iter().any(|heading| text[place..].starts_with(heading))
    };
    let mut sections = Vec::new();
    let mut start = 0;
    for (place, _) in text.match_indices('#').filter(is_heading) {
        if lines::of(&text[start..place], "#").next().is_some() {
            sections.push(&text[start..place]);
            start = place;
        }
    }
    sections.push(&text[start..]);
    sections
}

fn state(source: &Source, word: &str, states: usize) -> Result<usize, Diagnostic> {
    let unknown =
        || fault(source, word, format!("the chain has no state {word}")).help("check that this file belongs to it");
    Some(whole(source, word)?).filter(|&state| state < states).ok_or_else(unknown)
}

/// PRISM declares `0="init"` and then writes `STATE: 0`. Storm declares names between `#DECLARATION` and `#END`, and
/// writes `STATE init`.
fn labels(marks: &mut Marks, source: &Source, text: &str, states: usize) -> Result<(), Diagnostic> {
    let declaration = text.split_once("#DECLARATION").and_then(|(_, rest)| rest.split_once("#END"));
    let mut numbered = Vec::new();
    let body = declaration.map_or(text, |(_, body)| body);
    let mut declare = |name: &str| _ = marks.labels.entry(name.to_owned()).or_default();
    declaration.into_iter().flat_map(|(names, _)| names.split_whitespace()).for_each(&mut declare);
    let mut lines = lines::of(body, "#").peekable();
    if let Some(header) = lines.next_if(|line| line.contains("=\"")) {
        let pieces: Vec<&str> = header.split('"').collect();
        numbered.extend(pieces.chunks_exact(2).map(|pair| (pair[0].trim().trim_end_matches('='), pair[1])));
        numbered.iter().for_each(|(_, name)| declare(name));
    } else if declaration.is_none() {
        // Names alone on the first line declare them too.
        lines
            .next_if(|line| !line.starts_with(|first: char| first.is_ascii_digit()))
            .into_iter()
            .flat_map(str::split_whitespace)
            .for_each(declare);
    }
    for (word, held) in lines.filter_map(|line| line.split_once([':', ' ', '\t'])) {
        let state = state(source, word, states)?;
        for label in held.split_whitespace().filter(|&label| label != ":") {
            let unknown = || {
                fault(source, label, format!("the label {label} is not declared"))
                    .help("check that the first line lists every label")
            };
            let named = numbered.iter().find(|(number, _)| *number == label).map(|(_, name)| *name);
            marks.label(if numbered.is_empty() { label.trim_matches('"') } else { named.ok_or_else(unknown)? }, state);
        }
    }
    Ok(())
}

/// One structure of state rewards: the counts, and then `STATE AMOUNT`.
fn state_rewards(marks: &mut Marks, source: &Source, text: &str, states: usize) -> Result<(), Diagnostic> {
    let mut lines = lines::of(text, "#");
    let header = lines.next().unwrap_or(&text[..0]);
    let [claimed, entries] = words(source, header, "STATES ENTRIES")?;
    if whole(source, claimed)? != states || whole(source, entries)? != lines.clone().count() {
        return Err(fault(source, header, "these counts are not those of the chain and of the rewards that follow")
            .help("check that the file is complete, and belongs to the chain"));
    }
    let mut reward = Reward::default();
    for line in lines {
        let [word, amount] = words(source, line, "STATE REWARD")?;
        marks.earn(&mut reward, state(source, word, states)?, source, amount)?;
    }
    marks.rewards.insert(name_of_reward(text, marks.rewards.len()), reward);
    Ok(())
}
