//! Storm's direct encoding, for a DTMC without parameters. Rewards and labels other than `init` are passed over.

use procchain_model::Diagnostic;
use procchain_model::internal::Explain;

use super::Entries;
use super::lines::{self, fault, probability, whole};

pub fn read(mut entries: Entries) -> Result<Entries, Diagnostic> {
    let (source, text) = (entries.source, entries.source.text());
    let mut lines = lines::of(text, "//");
    read_header(&mut entries, &mut lines)?;

    let (mut state, mut actions) = (None, 0);
    for line in lines {
        let mut words = line.split_whitespace();
        match (words.next(), state) {
            (Some("state"), _) => {
                let index = entries.state(words.next().unwrap_or(line))?;
                // What stands between quotes is one label with spaces in it.
                if line.split('"').step_by(2).flat_map(str::split_whitespace).any(|label| label == "init") {
                    entries.initial.push(index);
                }
                (state, actions) = (Some(index), 0);
            }
            (_, None) => {
                return Err(
                    fault(source, line, "expected `state 0`").help("each state's transitions follow its `state` line")
                );
            }
            (Some("action"), _) if actions == 0 => actions += 1,
            (Some("action"), _) => {
                return Err(
                    fault(source, line, "this state has a second action").help("a chain has no choices: export a DTMC")
                );
            }
            (_, Some(from)) => {
                let (to, chance) = line.split_once(':').ok_or_else(|| {
                    fault(source, line, "expected `TARGET : PROBABILITY`").help("for example, `3 : 0.25`")
                })?;
                entries.push(from, entries.state(to.trim())?, probability(source, chance.trim())?, line);
            }
        }
    }
    Ok(entries)
}

/// Reads up to `@model`. A section's value follows a colon, or stands on the next lines.
fn read_header<'a>(entries: &mut Entries<'a>, lines: &mut impl Iterator<Item = &'a str>) -> Result<(), Diagnostic> {
    let source = entries.source;
    let (mut section, mut typed) = ("", false);
    for line in lines {
        let value = match line.strip_prefix('@') {
            Some("model") if typed && entries.states > 0 => return Ok(()),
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
            "type" => {
                return Err(fault(source, value, format!("this is a {value}, not a discrete-time Markov chain"))
                    .help("export a DTMC"));
            }
            "parameters" | "placeholders" => {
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
