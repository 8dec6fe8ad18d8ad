//! Transition lists: PRISM's, which start with the counts, and Storm's, which start with `dtmc`.

use std::fs::File;
use std::path::Path;

use procchain_model::internal::{Explain, error};
use procchain_model::{Diagnostic, Source};

use super::lines::{self, fault, probability, whole, words};
use super::{ChainFormat, Entries};
use crate::input::{self, Input};

pub fn read(mut entries: Entries) -> Result<Entries, Diagnostic> {
    let (source, text) = (entries.source, entries.source.text());
    let not_a_chain = |line| {
        fault(source, line, "this is not a discrete-time Markov chain")
            .help("the file should start with `dtmc`, or with `STATES TRANSITIONS`")
    };
    if let Some(title) =
        text.lines().next().filter(|line| line.starts_with("# Transitions (") && !line.contains("(DTMC)"))
    {
        return Err(not_a_chain(title));
    }
    let mut lines = lines::of(text, "#");
    let header = lines.next().ok_or_else(|| not_a_chain(&text[..0]))?;
    let claimed = if header.eq_ignore_ascii_case("dtmc") {
        None
    } else {
        let [states, transitions] = words(source, header, "").map_err(|_| not_a_chain(header))?;
        entries.set_states(whole(source, states)?, states)?;
        Some(transitions)
    };

    let mut found = 0;
    for line in lines {
        for [from, to, chance] in transitions(source, line)? {
            // Storm's dialect has as many states as it mentions.
            for word in [from, to].into_iter().filter(|_| claimed.is_none()) {
                entries.set_states(whole(source, word)?.saturating_add(1).max(entries.states), word)?;
            }
            entries.push(entries.state(from)?, entries.state(to)?, probability(source, chance)?, line);
            found += 1;
        }
    }
    match claimed {
        Some(claimed) => entries.check_count(claimed, found)?,
        None => entries.set_states(entries.states, header)?,
    }
    Ok(entries)
}

/// `FROM TO CHANCE [ACTION]`, or PRISM's row form, `FROM CHANCE:TO …`.
fn transitions<'a>(source: &Source, line: &'a str) -> Result<Vec<[&'a str; 3]>, Diagnostic> {
    let is_action = |word: &str| word.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let found = match line.split_whitespace().collect::<Vec<_>>()[..] {
        [from, ref row @ ..] if line.contains(':') && !row.is_empty() => {
            row.iter().map(|pair| pair.split_once(':').map(|(chance, to)| [from, to, chance])).collect()
        }
        [from, to, chance] => Some(vec![[from, to, chance]]),
        [from, to, chance, action] if is_action(action) => Some(vec![[from, to, chance]]),
        _ => None,
    };
    found.ok_or_else(|| {
        fault(source, line, "expected `FROM TO PROBABILITY`")
            .help("a fourth number would make it a decision process, which is not a chain")
    })
}

/// The states labelled `init` in the `.lab` file beside `path`, if there is one.
pub fn initial_states_beside(path: &Path, states: usize) -> Result<Vec<usize>, Diagnostic> {
    let labels = path.with_extension("lab");
    if ChainFormat::of_path(path).is_none() || !labels.is_file() {
        return Ok(Vec::new());
    }
    let name = labels.to_string_lossy();
    let file = File::open(&labels)
        .map_err(|fault| error(format!("cannot read `{name}`: {fault}")).help("give `--start` instead"))?;
    let (Input::Chain(source, _) | Input::Model(source)) = input::read_from(&name, Some(ChainFormat::Tra), file)?;
    initial_states(&source, states)
}

/// PRISM declares `0="init"` and then writes `STATE: 0`. Storm declares names between `#` lines, and writes `STATE init`.
pub(super) fn initial_states(labels: &Source, states: usize) -> Result<Vec<usize>, Diagnostic> {
    let mut lines = lines::of(labels.text(), "#");
    let declared = lines.next().unwrap_or_default();
    let init = declared.split_whitespace().find_map(|label| label.strip_suffix("=\"init\"")).unwrap_or("init");
    let initial = lines
        .filter_map(|line| line.split_once([':', ' ', '\t']))
        .filter(|(_, labels)| labels.split_whitespace().any(|label| label == init));
    let state =
        |(word, _)| match whole(labels, word)? {
            state if state < states => Ok(state),
            _ => Err(fault(labels, word, format!("the chain has no state {word}"))
                .help("check that these labels belong to it")),
        };
    initial.map(state).collect()
}
