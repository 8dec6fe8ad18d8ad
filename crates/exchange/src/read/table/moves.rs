//! A list of moves: from, to and chance.

use std::collections::HashSet;

use procchain_model::Diagnostic;
use procchain_model::internal::Explain;

use super::body::{Body, Row, cell_in, has_numbers, uncommented};
use super::listing::{Entry, Listing};
use super::names::Names;
use crate::spreadsheet::{Cell, Table, column_letters, is_total};

/// The words that head each column. R calls the first two `Var1` and `Var2`.
const FROM: &[&str] = &["from", "source", "src", "origin", "current", "var1"];
const TO: &[&str] = &["to", "target", "dst", "dest", "destination", "next", "var2"];
const CHANCE: &[&str] = &["chance", "probability", "prob", "p", "percent"];
const COUNT: &[&str] = &["weight", "count", "n", "freq", "frequency", "value", "rate"];

/// A header is looked for in so many rows, which leaves room for any title.
const FIRST_ROWS: usize = 50;

/// The list under a header that names its columns, if there is one. They may be in any order, and among others. Of a
/// column of chances and one of counts, the second is read only if the list `is_of_counts`.
pub(super) fn with_header(table: &Table, is_of_counts: bool) -> Option<Result<Listing<'_>, Diagnostic>> {
    let rows = Vec::from_iter(uncommented(table));
    let heads_a_list = |pair: &[Row]| {
        let columns = columns_under(pair[0], is_of_counts)?;
        // Under a title such as `From, To` comes the header of a matrix.
        let is_move =
            cell_in(pair[1], columns[0]).is_some() && (has_numbers(pair[1]) || pair[1].len() <= pair[0].len());
        is_move.then_some(columns)
    };
    let mut headers = rows.windows(2).take(FIRST_ROWS).enumerate();
    let (place, columns) = headers.find_map(|(place, pair)| Some((place, heads_a_list(pair)?)))?;
    let is_title = table.is_spaced() && rows[place].len() != rows[place + 1].len();
    (!is_title && !names_rows(rows[place], &rows[place + 1..])).then(|| listing(table, &rows[place + 1..], columns))
}

fn columns_under(header: Row, is_of_counts: bool) -> Option<[u32; 3]> {
    let [mut from, to, chances, counts] = [FROM, TO, CHANCE, COUNT].map(|words| {
        let says = |cell: &&Cell| words_of(cell.text()).iter().any(|word| words.contains(&word.as_str()));
        Vec::from_iter(header.iter().filter(says).map(|cell| cell.column))
    });
    if from.is_empty() {
        from.extend(header.iter().filter(|cell| cell.key() == "state").map(|cell| cell.column));
    }
    let ([from], [to]) = (&from[..], &to[..]) else { return None };
    let last = header.last().filter(|_| header.len() == 3).map(|cell| cell.column);
    let candidates = if is_of_counts { [counts, chances] } else { [chances, counts] };
    let chance = candidates.concat().into_iter().chain(last).find(|column| column != from && column != to)?;
    // pandas heads a column that has no name with 0.
    let is_heading = |cell: &Cell| !cell.is_numeral() || cell.column == chance && cell.text() == "0";
    (from != to && header.iter().all(is_heading)).then_some([*from, *to, chance])
}

/// In lower case, those of `from_state`, `From state` or `FromState`.
fn words_of(heading: &str) -> Vec<String> {
    let letters = Vec::from_iter(heading.chars());
    let pieces = letters.chunk_by(|before, after| !(before.is_lowercase() && after.is_uppercase()));
    let words = pieces.flat_map(|piece| piece.split(|letter| !letter.is_alphanumeric()));
    words.map(|word| String::from_iter(word).to_lowercase()).collect()
}

/// Whether `header` is that of a matrix: the `rows` begin with distinct names, and it has two of them.
fn names_rows(header: Row, rows: &[Row]) -> bool {
    let side = HashSet::<String>::from_iter(rows.iter().map(|row| row[0].key()));
    let shared = HashSet::<String>::from_iter(header.iter().map(Cell::key).filter(|name| side.contains(name)));
    side.len() == rows.len() && shared.len() >= 2
}

/// The list, if `body` has three columns of which the first two are names. Numbers can be names too, unless the three
/// columns make a matrix.
pub(super) fn by_shape<'a>(table: &'a Table, body: &Body<'a>) -> Option<Result<Listing<'a>, Diagnostic>> {
    let rows = Vec::from_iter(body.rows.iter().copied().filter(|row| has_numbers(row) && !is_of_totals(row)));
    let first = rows.iter().find(|row| row.len() == 3)?;
    let columns = [0, 1, 2].map(|place| first[place].column);
    let most_rows = |test: &dyn Fn(Row) -> bool| 2 * rows.iter().filter(|row| test(row)).count() > rows.len();
    let is_name =
        |row: Row, column| cell_in(row, column).is_some_and(|cell| !cell.is_numeral() || cell.whole().is_some());
    let is_worded = |column| rows.iter().any(|row| cell_in(row, column).is_some_and(|cell| !cell.is_numeral()));
    let has_three_columns = most_rows(&|row| row.len() == 3 && is_name(row, columns[0]) && is_name(row, columns[1]));
    // A matrix of three states with no side has three rows, and one of two states with a side has two. Counts of
    // moves between numbered states may have more rows, under a header.
    let has_corner = rows[0].len() == 2 || !rows[0][0].is_numeral() && rows[1..].iter().all(|row| row[0].is_numeral());
    let could_be_matrix = rows.len() <= 3 || has_corner && names_rows(rows[0], &rows[1..]);
    let leads_to_names = most_rows(&|row| cell_in(row, columns[1]).is_some_and(|cell| !cell.is_numeral()));
    let is_list =
        has_three_columns && (leads_to_names || !could_be_matrix || is_worded(columns[1]) && is_worded(columns[0]));
    is_list.then(|| {
        let listing = listing(table, &body.rows, columns)?;
        // A first move with a mistyped chance has no number, and so looks like a header.
        let is_state = |cell: &Cell| listing.names.iter().any(|name| name.to_lowercase() == cell.key());
        match body.header {
            Some([from, _, chance]) if is_state(from) => table.small_numeral(chance).map(|_| listing),
            _ => Ok(listing),
        }
    })
}

fn is_of_totals(row: Row) -> bool {
    row.len() <= 2 && is_total(row[0].text())
}

fn listing<'a>(table: &'a Table, rows: &[Row<'a>], columns: [u32; 3]) -> Result<Listing<'a>, Diagnostic> {
    let mut names = Names::default();
    let mut entries = Vec::new();
    let last = rows.iter().rposition(|row| cell_in(row, columns[2]).is_some_and(Cell::is_numeral));
    for (place, &row) in rows.iter().enumerate() {
        let is_after_the_list = last.is_none_or(|last| place > last);
        match columns.map(|column| cell_in(row, column)) {
            [from, ..] if is_after_the_list && !from.is_some_and(|from| names.has(from)) => {}
            [Some(_), Some(to), _] if is_total(to.text()) => {}
            [Some(from), Some(_), _] if is_total(from.text()) => {}
            [Some(_), Some(_), None] if table.is_spaced() => {
                let report = table.fault(format!("row {} has only two cells", row[0].row + 1));
                return Err(report.help("give each move all three: from, to and chance"));
            }
            [Some(from), Some(to), chance] => {
                let states = [names.state(from), names.state(to)];
                entries.extend(chance.map(|cell| Entry { states, cell }));
            }
            [_, _, None] => {}
            [None, None, _] if Some(place) == last => {}
            _ if is_of_totals(row) => {}
            [from, ..] => {
                let empty = column_letters(columns[usize::from(from.is_some())]);
                let report = table.fault(format!("cell {empty}{} is empty, but its row has a chance", row[0].row + 1));
                return Err(report.help("give each move the state that it leads from, and the one that it leads to"));
            }
        }
    }
    let respelling = names.respelling().map(|[first, other]| {
        format!("`{other}` was taken for `{first}`, since names match in any letter case; to part them, rename one")
    });
    let names = names.into_list();
    let numbers: Option<Vec<u64>> = names.iter().map(|name| name.parse().ok()).collect();
    let warning = numbers
        .is_some_and(|numbers| !numbers.is_sorted())
        .then(|| "the states are listed in the order of their first mention, and not of their numbers".to_owned());
    let warnings = respelling.into_iter().chain(warning).collect();
    Ok(Listing { table, states: names.len(), names, entries, is_of_moves: true, warnings })
}
