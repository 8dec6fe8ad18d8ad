//! Warnings about values for a param that can be read, but probably not as they were meant.

use procchain_model::internal::{Span, constant, in_one_line, missing_percent_sign, rules_of, short, written_param};
use procchain_model::{Model, Source};

/// Those about `axis`, which is `NAME=A,B,C`, `NAME=FROM:TO:STEP` or `NAME=LOW:HIGH`, as it bears on `models`.
pub fn of_axis(axis: &str, models: &[&Model]) -> Vec<String> {
    let source = Source::new("", axis);
    let Some((name, values)) = source.text().split_once('=') else { return Vec::new() };
    let name = name.trim();
    let as_percentage = |entry: &str| {
        let typed = Span::of(&source, entry);
        let value = constant(&typed).ok()?;
        models
            .iter()
            .find_map(|model| missing_percent_sign(rules_of(model), written_param(model, name)?, &typed, value))
    };
    let percentage = values.split([',', ':']).find_map(as_percentage).map(|warning| in_one_line(&warning));
    let usual = models.iter().find_map(|model| model.param(name));
    [comma_in_a_number(name, values, usual), percentage, step_past_the_end(name, &source, values)]
        .into_iter()
        .flatten()
        .collect()
}

/// A list such as `12,5%` or `0,1,0,2` is likelier to have decimal commas than to be what it says. `12,500` is likelier
/// to be one number if that is nearer to the param's `usual` value than 12 is.
fn comma_in_a_number(name: &str, list: &str, usual: Option<f64>) -> Option<String> {
    let entries: Vec<&str> = list.split(',').collect();
    let is_whole = |entry: &str| !entry.is_empty() && entry.bytes().all(|byte| byte.is_ascii_digit());
    let repeats = |entry: &str| entries.iter().filter(|other| other.trim() == entry).count() > 1;
    let could_group = entries.iter().all(|entry| entry.trim().len() <= 3);
    let marks_thousands = |before: &str, after: &str| {
        // On a log scale, the two readings are three powers of ten apart.
        let is_far_too_small = |first: f64| usual.map_or(first < 10.0, |usual| usual.abs() > 30.0 * first);
        could_group && after.len() == 3 && before.parse().is_ok_and(|first: f64| first > 0.0 && is_far_too_small(first))
    };
    let is_suspect = |before: &str, after: &str| match after.strip_suffix('%') {
        // `0,5%,10%` and `0,30%` are lists from 0.
        Some(digits) => {
            is_whole(digits) && (before != "0" || entries.len() == 2 && digits.len() == 1 || repeats(before))
        }
        None => {
            is_whole(after)
                && !list.contains('.')
                && (repeats(before) || repeats(after) || marks_thousands(before, after))
        }
    };
    let [before, after] = entries
        .windows(2)
        .map(|pair| [pair[0].trim_start(), pair[1].trim_end()])
        .find(|&[before, after]| is_whole(before) && is_suspect(before, after))?;
    let if_two = if after.ends_with('%') { "give each percentage its own sign" } else { "put a space after the comma" };
    Some(format!(
        "`{before},{after}` is read as two values of `{name}`; if it is one, write it with a decimal point and no separator for \
         thousands, and if it is two, {if_two}"
    ))
}

/// A range such as `0:30%:5`, whose step has lost its percent sign.
fn step_past_the_end(name: &str, source: &Source, range: &str) -> Option<String> {
    let numbers = range.split(':').map(|entry| constant::<f64>(&Span::of(source, entry)).ok());
    let [from, to, step] = numbers.collect::<Option<Vec<_>>>()?[..] else { return None };
    (from != to && step.abs() > (to - from).abs() * (1.0 + 1e-9)).then(|| {
        format!("a step of {} is longer than the whole range, so `{name}` takes only its first value", short(step))
    })
}
