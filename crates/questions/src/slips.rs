//! Warnings about values for a param that can be read, but probably not as they were meant.

use procchain_model::internal::{Span, constant, in_one_line, missing_percent_sign, written_param};
use procchain_model::{Model, Source};

/// Those about `axis`, which is `NAME=A,B,C`, `NAME=FROM:TO:STEP` or `NAME=LOW:HIGH`, as it bears on `models`.
pub fn of_axis(axis: &str, models: &[&Model]) -> Vec<String> {
    let source = Source::new("", axis);
    let Some((name, values)) = source.text().split_once('=') else { return Vec::new() };
    let name = name.trim();
    let as_percentage = |entry: &str| {
        let typed = Span::of(&source, entry);
        let value = constant(&typed).ok()?;
        models.iter().find_map(|model| missing_percent_sign(name, written_param(model, name)?, &typed, value))
    };
    let percentage = values.split([',', ':']).find_map(as_percentage).map(|warning| in_one_line(&warning));
    decimal_comma(name, values).into_iter().chain(percentage).collect()
}

/// A list such as `12,5%` or `0,1,0,2` is likelier to have decimal commas than to be what it says.
fn decimal_comma(name: &str, list: &str) -> Option<String> {
    let entries: Vec<&str> = list.split(',').collect();
    let is_whole = |entry: &str| !entry.is_empty() && entry.bytes().all(|byte| byte.is_ascii_digit());
    let repeats = |entry: &str| entries.iter().filter(|other| other.trim() == entry).count() > 1;
    let has_points = list.contains('.');
    let is_suspect = |before: &str, after: &str| match after.strip_suffix('%') {
        // `0,5%,10%` and `0,30%` are lists from 0.
        Some(digits) => {
            is_whole(digits) && (before != "0" || entries.len() == 2 && digits.len() == 1 || repeats(before))
        }
        None => {
            is_whole(after)
                && (repeats(before) || repeats(after) || before.len() == 1 && after.len() == 3 && before != "0")
        }
    };
    let [before, after] = entries
        .windows(2)
        .map(|pair| [pair[0].trim_start(), pair[1].trim_end()])
        .find(|&[before, after]| !has_points && is_whole(before) && is_suspect(before, after))?;
    Some(format!(
        "`{before},{after}` is read as two values of `{name}`; if it is one, write it with a decimal point and no separator for \
         thousands, and if it is two, put a space after the comma"
    ))
}
