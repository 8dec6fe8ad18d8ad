//! Transition lists: PRISM's, which start with the counts, and Storm's, which start with `dtmc`.

use procchain_model::internal::{Explain, Referral};
use procchain_model::{Diagnostic, Source, remedy};

use super::entries::Entries;
use super::lines::{self, fault, whole, words};
use super::marks::Marks;

/// `text` is the part of the source that lists the transitions.
pub(super) fn read<'a>(entries: &mut Entries<'a>, marks: &mut Marks, text: &'a str) -> Result<(), Diagnostic> {
    let source = entries.source;
    let not_a_chain = |line| {
        fault(source, line, "this is not a discrete-time Markov chain")
            .help("the file should start with `dtmc`, or with `STATES TRANSITIONS`")
            .help(remedy!["if it is a decision process, ", Referral::Best, " takes it"])
    };
    if let Some(title) = text
        .lines()
        .next()
        .filter(|line| line.starts_with("# Transitions (") && !line.contains("(DTMC)") && !line.contains("(IDTMC)"))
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
        // A move from nowhere marks an initial state.
        if let Some(rest) = line.strip_prefix("- ") {
            marks.initial.push(entries.state(rest.split_whitespace().next().unwrap_or(rest))?);
            continue;
        }
        for [from, to, chance] in transitions(source, line)? {
            // Storm's dialect has as many states as it mentions.
            for word in [from, to].into_iter().filter(|_| claimed.is_none()) {
                entries.set_states(whole(source, word)?.saturating_add(1).max(entries.states), word)?;
            }
            entries.push(entries.state(from)?, entries.state(to)?, chance)?;
            found += 1;
        }
    }
    match claimed {
        Some(claimed) => entries.check_count(claimed, found)?,
        None => entries.set_states(entries.states, header)?,
    }
    Ok(())
}

/// `FROM TO CHANCE [ACTION]`, or PRISM's row form, `FROM CHANCE:TO …`.
fn transitions<'a>(source: &Source, line: &'a str) -> Result<Vec<[&'a str; 3]>, Diagnostic> {
    let is_action = |word: &str| word.starts_with(|first: char| first.is_alphabetic() || first == '_');
    let found = match line.split_whitespace().collect::<Vec<_>>()[..] {
        [from, ref row @ ..] if line.contains(':') && !row.is_empty() => row
            .iter()
            .map(|pair| pair.split_once(':').filter(|pair| !pair.0.is_empty()).map(|(chance, to)| [from, to, chance]))
            .collect(),
        [from, to, chance, ..] if chance.starts_with('[') => Some(vec![[from, to, chance]]),
        [from, to, chance] => Some(vec![[from, to, chance]]),
        [from, to, chance, action] if is_action(action) => Some(vec![[from, to, chance]]),
        _ => None,
    };
    found.ok_or_else(|| {
        fault(source, line, "expected `FROM TO PROBABILITY`")
            .help("a fourth number would make it a decision process, which is not a chain")
    })
}
