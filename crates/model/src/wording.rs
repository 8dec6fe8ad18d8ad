//! Small pieces of messages.

/// `value` rounded to `digits` significant decimal digits, of which there is at least one.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// A number as a person would type it: 13 significant digits hide rounding noise.
pub fn short(value: f64) -> String {
    let rounded = significant(value, 13);
    if rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// A count with its thousands marked.
pub fn count(value: impl TryInto<u64>) -> String {
    let digits = value.try_into().unwrap_or(u64::MAX).to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `value`, which is a number as it is to be shown, and then `noun` in the singular or the plural.
pub fn counted(value: impl AsRef<str>, noun: &str) -> String {
    format!("{} {}", value.as_ref(), plural_after(value.as_ref(), noun))
}

/// `noun` as it must be after the number `shown`.
pub fn plural_after(shown: &str, noun: &str) -> String {
    if shown == "1" { noun.to_owned() } else { format!("{noun}s") }
}

/// Names in backticks, cut short if there are many.
pub fn list<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let mut names = names.into_iter();
    let mut shown: Vec<_> = names.by_ref().take(20).map(|name| format!("`{}`", name.as_ref())).collect();
    shown.extend(names.next().map(|_| "…".to_owned()));
    shown.join(", ")
}

/// The one of `known` that `name` could be a misspelling of.
pub fn nearest<T: AsRef<str>>(name: &str, known: impl IntoIterator<Item = T>) -> Option<T> {
    let wanted: String = name.to_lowercase().chars().take(100).collect();
    let distance = |other: &T| strsim::osa_distance(&wanted, &other.as_ref().to_lowercase());
    known.into_iter().min_by_key(distance).filter(|nearest| distance(nearest) <= wanted.len().div_ceil(3))
}

/// Help for a name that is not one of `known`, which are `plural`: the nearest, or else the choices.
pub fn suggest<T: AsRef<str>>(name: &str, known: impl IntoIterator<Item = T>, plural: &str) -> String {
    let known: Vec<T> = known.into_iter().collect();
    match nearest(name, &known).map(AsRef::as_ref) {
        Some(nearest) if nearest.eq_ignore_ascii_case(name) => {
            format!("did you mean `{nearest}`? Upper and lower case differ")
        }
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None if known.is_empty() => format!("there are no {plural}"),
        None => format!("the {plural} are {}", list(&known)),
    }
}

/// Six significant digits, without trailing zeros.
pub fn number(value: f64) -> String {
    let rounded = significant(value, 6);
    if rounded == 0.0 || (1e-4..1e12).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// A user's text with nothing in it that could end a line or drive a terminal.
pub fn one_line(text: &str) -> String {
    text.replace(|character: char| character.is_control() || ['\u{2028}', '\u{2029}'].contains(&character), " ")
}
