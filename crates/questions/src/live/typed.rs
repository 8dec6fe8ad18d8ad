//! The one way in which every field of the page reads numbers: as the page prints them.
//!
//! A comma or a space may mark thousands, and a comma that cannot do so marks decimals. `250k` is 250,000. What is typed
//! stays as it was, and is made *plain* each time that it is read.

/// Those that people and programs put between thousands.
const SPACES: [char; 4] = [' ', '\u{a0}', '\u{2009}', '\u{202f}'];

/// `text` with its numbers as the model language writes them. In brackets a comma parts arguments, so it stays.
pub(super) fn plain(text: &str) -> String {
    let mut plain = String::new();
    let mut depth = 0;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let follows_a_name = plain.ends_with(|last: char| last.is_alphanumeric() || last == '_');
        let starts_a_number = first.is_ascii_digit() && !follows_a_name;
        let (piece, after) =
            rest.split_at(if starts_a_number { number_length(rest, depth == 0) } else { first.len_utf8() });
        depth += piece.matches('(').count() as i32 - piece.matches(')').count() as i32;
        plain += &if starts_a_number { plain_number(piece) } else { piece.to_owned() };
        rest = after;
        let is_a_word = |rest: &str| rest.starts_with(|next: char| next.is_alphanumeric() || next == '_');
        if let Some(after) = rest.strip_prefix('k').filter(|after| starts_a_number && !is_a_word(after)) {
            plain += "e3";
            rest = after;
        }
    }
    plain
}

/// The bytes of the digits that `text` starts with, and of each single mark between them.
fn number_length(text: &str, takes_commas: bool) -> usize {
    let is_mark = |mark: char| mark == '.' || mark == ',' && takes_commas || SPACES.contains(&mark);
    let belongs = |&(place, character): &(usize, char)| {
        let after = &text[place + character.len_utf8()..];
        character.is_ascii_digit() || is_mark(character) && after.starts_with(|next: char| next.is_ascii_digit())
    };
    text.char_indices().find(|entry| !belongs(entry)).map_or(text.len(), |(place, _)| place)
}

/// One that fits no rule is left for its field to refuse, or to take as a list.
fn plain_number(number: &str) -> String {
    let (whole, decimals) = number.split_at(number.find('.').unwrap_or(number.len()));
    let groups = Vec::from_iter(whole.split(|mark| mark == ',' || SPACES.contains(&mark)));
    if are_thousands(&groups) {
        return groups.concat() + decimals;
    }
    match number.split_once(',') {
        Some((whole, decimals)) if !number.contains('.') && !decimals.contains(',') => {
            format!("{}.{decimals}", plain_number(whole))
        }
        _ => number.to_owned(),
    }
}

fn are_thousands(groups: &[&str]) -> bool {
    let is_digits = |group: &&str| group.bytes().all(|byte| byte.is_ascii_digit());
    let [first, rest @ ..] = groups else { return false };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && !rest.is_empty()
        && rest.iter().all(|group| group.len() == 3)
        && groups.iter().all(is_digits)
}

/// For a number such as `17.302` or `1,543`, whose mark is for thousands in some countries and for decimals in others:
/// the reading that it gets here, and then the other one.
pub(super) fn two_readings(text: &str) -> Option<[f64; 2]> {
    let (before, after) =
        text.trim().split_once([',', '.']).filter(|&(before, after)| are_thousands(&[before, after]))?;
    let thousands: f64 = format!("{before}{after}").parse().ok()?;
    Some(if text.contains(',') { [thousands, thousands / 1e3] } else { [thousands / 1e3, thousands] })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_the_page_prints_them() {
        for (typed, read) in [
            ("1,543", "1543"),
            ("7 000", "7000"),
            ("1\u{202f}234\u{a0}567,5", "1234567.5"),
            ("12,345.6", "12345.6"),
            ("2,5k + 250k", "2.5e3 + 250e3"),
            ("0,5", "0.5"),
            ("0,500", "0.500"),
            ("12,5%", "12.5%"),
            ("gold=32,000, tries=1,5", "gold=32000, tries=1.5"),
            ("1,000..2,000", "1000..2000"),
            ("min(1,500) + 1,500", "min(1,500) + 1500"),
        ] {
            assert_eq!(plain(typed), read);
        }
    }

    #[test]
    fn what_is_no_such_number_stays() {
        for typed in ["17.302", "0.9,0.95", "95%,99%", "1,2,3", "5m 30s", "7 00", "tier2,500", "é 1e-3", ""] {
            assert_eq!(plain(typed), typed);
        }
    }
}
