//! Changes to the list of `items` in a model's text, which leave all the rest as it was typed.

use std::ops::Range;

use super::tokens::{self, Token};
use crate::source::Source;

/// The list of items in the text of a model that parses.
pub struct Listing<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    /// The tokens that open and close the list, if it has one.
    brackets: Option<[usize; 2]>,
}

impl<'a> Listing<'a> {
    /// That of the model in `source`.
    pub fn of(source: &'a Source) -> Self {
        let tokens = tokens::split(source.text());
        let is_field = |start: &[Token]| {
            start[0].depth == 1 && [start[0].text, start[1].text, start[2].text] == ["items", ":", "["]
        };
        let open = tokens.windows(3).position(is_field).map(|field| field + 2);
        let close = open.and_then(|open| (open + 1..tokens.len()).find(|&index| tokens[index].depth <= 1));
        Self { text: source.text(), brackets: open.zip(close).map(Into::into), tokens }
    }

    /// The tokens of each entry, with its comma if it has one.
    fn entries(&self) -> impl Iterator<Item = &[Token<'a>]> {
        let inside = self.brackets.map_or(&[][..], |[open, close]| &self.tokens[open + 1..close]);
        inside.split_inclusive(|token| (token.depth, token.text) == (2, ","))
    }

    /// The bytes of the entry at `place`, without its comma.
    fn range(&self, place: usize) -> Option<Range<usize>> {
        let entry = self.entries().nth(place)?;
        Some(entry[0].start..entry.iter().rfind(|token| token.text != ",")?.end())
    }

    /// The text of the entry at `place`, as it would stand in a file of its own.
    pub fn entry(&self, place: usize) -> Option<String> {
        Some(self.text[self.range(place)?].replace(&format!("\n{INDENT}"), "\n"))
    }

    /// The place of the entry that is `item`, whatever its layout and comments.
    pub fn place_of(&self, item: &str) -> Option<usize> {
        let words = |text: &'_ str| Vec::from_iter(tokens::split(text).iter().map(|token| token.text.to_owned()));
        let wanted = words(item);
        self.places_where(|entry| words(entry) == wanted).next()
    }

    /// The same, or else that of the only entry with its `name`: the same item, as it was written for this wearer.
    pub fn place_of_version(&self, item: &str) -> Option<usize> {
        let name = |text: &str| value_range(text, "name").map(|range| text[range].to_owned());
        let namesakes = Vec::from_iter(self.places_where(|entry| name(entry).is_some() && name(entry) == name(item)));
        self.place_of(item).or(namesakes.first().copied().filter(|_| namesakes.len() == 1))
    }

    fn places_where(&self, test: impl Fn(&str) -> bool) -> impl Iterator<Item = usize> {
        (0..)
            .map_while(|place| self.entry(place))
            .enumerate()
            .filter(move |(_, entry)| test(entry))
            .map(|found| found.0)
    }

    /// The whole text, with `entry` last in the list.
    pub fn with(&self, entry: &str) -> String {
        let entry = indented(entry);
        let Some([_, close]) = self.brackets else {
            let end = self.tokens.iter().rposition(|token| (token.depth, token.text) == (0, ")"));
            return end.map_or(self.text.to_owned(), |end| {
                self.inserted(end, &format!("    items: [\n{INDENT}{entry},\n    ],\n"))
            });
        };
        self.inserted(close, &format!("{INDENT}{entry},\n    "))
    }

    /// The whole text, with `entry` in place of the one at `place`.
    pub fn replacing(&self, place: usize, entry: &str) -> String {
        let mut text = self.text.to_owned();
        self.range(place).into_iter().for_each(|range| text.replace_range(range, &indented(entry)));
        text
    }

    /// The whole text, without the entry at `place`, or its line if nothing else is there.
    pub fn without(&self, place: usize) -> String {
        let Some(entry) = self.entries().nth(place) else { return self.text.to_owned() };
        let before = &self.text[..entry[0].start];
        let after = &self.text[entry[entry.len() - 1].end()..];
        match (before.trim_end_matches([' ', '\t']), after.strip_prefix('\n')) {
            (lines, Some(rest)) if lines.ends_with('\n') => format!("{lines}{rest}"),
            _ => format!("{before}{after}"),
        }
    }

    /// With `lines` before the bracket that is the token `closer`, and a comma after the value before that.
    fn inserted(&self, closer: usize, lines: &str) -> String {
        let last = self.tokens[closer.saturating_sub(1)];
        let comma = if [",", "[", "("].contains(&last.text) { "" } else { "," };
        let comments = self.text[last.end()..self.tokens[closer].start].trim_end();
        format!("{}{comma}{comments}\n{lines}{}", &self.text[..last.end()], &self.text[self.tokens[closer].start..])
    }
}

/// The bytes of the one token that is the value of `field` in the text of an `item`.
fn value_range(item: &str, field: &str) -> Option<Range<usize>> {
    let tokens = tokens::split(item);
    let found =
        tokens.windows(3).find(|three| three[0].depth == 1 && [three[0].text, three[1].text] == [field, ":"])?;
    Some(found[2].start..found[2].end())
}

/// The text of an `item`, with the string `value` for its `field`.
pub fn with_item_field(item: &str, field: &str, value: &str) -> String {
    let quoted = format!("\"{}\"", value.replace('\\', "\\\\").replace('"', "\\\""));
    let mut text = item.to_owned();
    if let Some(range) = value_range(item, field) {
        text.replace_range(range, &quoted);
    } else if let Some(opener) = tokens::split(item).iter().find(|token| token.text == "(") {
        text.insert_str(opener.end(), &format!("{field}: {quoted}, "));
    }
    text
}

/// Before each line of an entry.
const INDENT: &str = "        ";

/// From the first token of `item` to its last. Comments around those could swallow the comma that follows.
fn indented(item: &str) -> String {
    let tokens = tokens::split(item);
    let body = tokens.first().zip(tokens.last()).map_or("", |(first, last)| &item[first.start..last.end()]);
    body.replace('\n', &format!("\n{INDENT}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changed(text: &str, change: impl Fn(&Listing) -> String) -> String {
        change(&Listing::of(&Source::new("", text)))
    }

    #[test]
    fn an_entry_comes_and_goes_and_all_else_stays() {
        let typed = "Model(\n    tick: 1 // items: [ü]\n)\n";
        let one = changed(typed, |list| list.with("// Mine.\nItem(\n    name: \"a, ]\",\n) // End."));
        let entry = "        Item(\n            name: \"a, ]\",\n        ),\n";
        assert_eq!(one, format!("Model(\n    tick: 1, // items: [ü]\n    items: [\n{entry}    ],\n)\n"));
        assert_eq!(changed(&one, |list| list.entry(0).unwrap()), "Item(\n    name: \"a, ]\",\n)");
        let two = changed(&one, |list| list.with("(from: \"b\")"));
        assert_eq!(changed(&two, |list| list.without(1)), one);
        assert_eq!(changed(&two, |list| list.without(0)), two.replace(entry, ""));
    }

    #[test]
    fn an_item_is_found_by_its_text_or_else_by_a_name_that_it_shares_with_no_other() {
        let source =
            Source::new("", r#"(items: [(name: "a", tags: ["x"]), (name: "a"), (name: "b", buffs: [(name: "c")])])"#);
        let places = [r#"( name: /* mine */ "a" )"#, r#"(name: "a", level: 1)"#, r#"(name: "b")"#, r#"(name: "c")"#];
        assert_eq!(places.map(|item| Listing::of(&source).place_of_version(item)), [Some(1), None, Some(2), None]);
    }

    #[test]
    fn a_field_of_an_item_is_replaced_or_added() {
        let item = r#"Item(buffs: [(name: "b")])"#;
        let named = with_item_field(item, "name", "a");
        assert_eq!(with_item_field(&named, "name", "\"q\""), r#"Item(name: "\"q\"", buffs: [(name: "b")])"#);
    }

    #[test]
    fn a_list_on_one_line_keeps_its_comments() {
        let typed = "(items: [(a), /* b */ (b)], tick: 1)";
        assert_eq!(changed(typed, |list| list.without(0)), "(items: [ /* b */ (b)], tick: 1)");
        assert_eq!(changed(typed, |list| list.replacing(1, "(c)")), "(items: [(a), /* b */ (c)], tick: 1)");
        assert_eq!(
            changed(typed, |list| list.with("(c)")),
            "(items: [(a), /* b */ (b),\n        (c),\n    ], tick: 1)"
        );
    }
}
