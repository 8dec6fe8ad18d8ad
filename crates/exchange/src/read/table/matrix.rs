//! A matrix, with names along its top, down its side, both or neither.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, count, counted, list, nearest};

use super::body::{Body, Row, are_apart, cell_in, has_numbers};
use super::headings::Headings;
use super::listing::{Entry, Listing};
use super::names::{Names, only_count};
use super::totals::last_adds_up;
use crate::spreadsheet::{Cell, Table, column_letters, is_total};

/// The rows, or the columns, of the matrix: where each is in the table, and its name.
type Lines<'a> = BTreeMap<u32, Option<&'a Cell>>;

/// All the names, and the state of each column.
type Matched = (Vec<String>, Vec<u32>);

/// What pandas calls the totals of a table. It is also a fair name for a state.
const PANDAS_MARGIN: &str = "All";

struct Matrix<'a> {
    table: &'a Table,
    rows: Lines<'a>,
    columns: Lines<'a>,
    /// Those in its rows. Some may be in none of its columns.
    cells: Vec<&'a Cell>,
    warnings: Vec<String>,
}

pub(super) fn listing<'a>(table: &'a Table, mut body: Body<'a>) -> Result<Listing<'a>, Diagnostic> {
    let warnings = Vec::from_iter(cut_what_follows(&mut body));
    let headings = Headings::of(table, &mut body);
    let mut matrix = Matrix::new(table, &body.rows, &headings, warnings);
    if headings.top.is_empty() {
        matrix.fill_empty_columns(headings.side);
    }
    matrix.drop_totals();
    matrix.into_listing()
}

/// Ends `body` at its first empty row, if the matrix is whole by then. Returns a warning if that leaves numbers out.
fn cut_what_follows(body: &mut Body) -> Option<String> {
    let end = 1 + body.rows.windows(2).position(|pair| are_apart(pair[0], pair[1]))?;
    let above = &body.rows[..end];
    let columns =
        BTreeSet::from_iter(above.iter().copied().flatten().filter(|cell| cell.is_numeral()).map(|cell| cell.column));
    let headed = body.header.unwrap_or_default().iter().filter(|cell| columns.first() <= Some(&cell.column));
    if end < columns.len().max(headed.filter(|cell| !is_total(cell.text())).count()).max(2) {
        return None;
    }
    let rest = body.rows.split_off(end);
    let first = rest.iter().find(|row| has_numbers(row) && !is_total(row[0].text()))?;
    Some(format!("the numbers from row {} on are not part of the matrix, and were passed over", first[0].row + 1))
}

fn keys(lines: &Lines) -> HashSet<String> {
    lines.values().flatten().map(|name| name.key()).collect()
}

fn last_name<'a>(lines: &Lines<'a>) -> Option<&'a Cell> {
    lines.values().last().copied().flatten()
}

/// Whether the last of the `own` lines lacks its like among the `other`, which the line of a state would have.
fn last_is_unmatched(own: &Lines, other: &Lines) -> bool {
    match (last_name(own), keys(other)) {
        (Some(name), names) if !names.is_empty() => !names.contains(&name.key()),
        (name, _) => own.len() > other.len() || name.is_none() && !keys(own).is_empty(),
    }
}

impl<'a> Matrix<'a> {
    /// Rows and columns of words are notes, and are left out unless they have the name of a state.
    fn new(table: &'a Table, body: &[Row<'a>], headings: &Headings<'a>, warnings: Vec<String>) -> Self {
        let mut columns: Lines = headings.top.iter().map(|(&column, &name)| (column, Some(name))).collect();
        let on_top = keys(&columns);
        let name_of = |row: Row<'a>| cell_in(row, headings.side?);
        let is_state =
            |row: &&Row<'a>| has_numbers(row) || name_of(row).is_some_and(|name| on_top.contains(&name.key()));
        let rows: Lines = body.iter().filter(is_state).map(|row| (row[0].row, name_of(row))).collect();
        let all = body.iter().filter(is_state).copied().flatten();
        let cells = Vec::from_iter(all.filter(|cell| headings.side.is_none_or(|side| cell.column > side)));

        let columns_with = |is_numeral: bool| {
            BTreeSet::from_iter(cells.iter().filter(|cell| cell.is_numeral() == is_numeral).map(|cell| cell.column))
        };
        let (with_numbers, with_words, at_side) = (columns_with(true), columns_with(false), keys(&rows));
        with_numbers.iter().for_each(|&column| _ = columns.entry(column).or_default());
        columns.retain(|column, name| {
            let is_state = name.is_some_and(|name| at_side.contains(&name.key()));
            is_state || with_numbers.contains(column) || !with_words.contains(column)
        });
        Self { table, rows, columns, cells, warnings }
    }

    fn drop_totals(&mut self) {
        for lines in [&mut self.rows, &mut self.columns] {
            lines.retain(|_, name| !name.is_some_and(|name| is_total(name.text())));
        }
        self.keep_cells_within();
        let row_adds_up = last_adds_up(&self.cells, |cell| [cell.row, cell.column]);
        let column_adds_up = last_adds_up(&self.cells, |cell| [cell.column, cell.row]);
        let is_margin = |lines: &Lines| last_name(lines).is_some_and(|name| name.text() == PANDAS_MARGIN);
        // A state may be the sum of the rest by chance, so it takes two signs.
        let is_total = |own: &Lines, other: &Lines, [adds_up, other_adds_up]: [bool; 2]| {
            (adds_up || is_margin(own)) && (other_adds_up || last_is_unmatched(own, other))
        };
        let are_totals = [
            is_total(&self.rows, &self.columns, [row_adds_up, column_adds_up]),
            is_total(
                &self.columns,
                &self.rows,
                [column_adds_up, row_adds_up || is_margin(&self.rows) && column_adds_up],
            ),
        ];
        for (lines, _) in [&mut self.rows, &mut self.columns].into_iter().zip(are_totals).filter(|line| line.1) {
            let name = lines.pop_last().and_then(|(_, name)| name);
            let warning = |name: &Cell| {
                format!(
                    "`{}` in cell {} was taken for the heading of totals, and not for a state",
                    name.text(),
                    name.address()
                )
            };
            self.warnings.extend(name.map(warning));
        }
        self.keep_cells_within();
    }

    fn keep_cells_within(&mut self) {
        self.cells.retain(|cell| self.rows.contains_key(&cell.row) && self.columns.contains_key(&cell.column));
    }

    /// With no header, nothing marks a state that no move leads to. Its column is there if that makes a square.
    fn fill_empty_columns(&mut self, side: Option<u32>) {
        let states = self.rows.len() as u32;
        let (Some((&first, _)), Some((&last, _))) = (self.columns.first_key_value(), self.columns.last_key_value())
        else {
            return;
        };
        let start = match side {
            _ if last - first + 1 == states => first,
            Some(side) if self.table.width == side + 1 + states => side + 1,
            None if self.table.width == states => 0,
            _ => return,
        };
        if last < start + states {
            self.columns.extend((start..start + states).map(|column| (column, None)));
        }
    }

    /// The name of each of `lines`, or none if they have none. `unnamed` words a line that lacks one.
    fn names_of(&self, lines: &Lines<'a>, unnamed: impl Fn(u32) -> String) -> Result<Vec<&'a Cell>, Diagnostic> {
        let names = Vec::from_iter(lines.values().flatten().copied());
        if let Some((&line, _)) = lines.iter().find(|(_, name)| name.is_none() && !names.is_empty()) {
            let report = self.table.fault(format!("{} has numbers, but no name", unnamed(line)));
            return Err(report.help("give it the name of its state, or `Total`, or delete it"));
        }
        let mut seen = BTreeMap::new();
        for &name in &names {
            if let Some(first) = seen.insert(name.key(), name) {
                let message = format!("cells {} and {} both name `{}`", first.address(), name.address(), name.text());
                return Err(self.table.fault(message).help(if first.text() == name.text() {
                    "give each state one row and one column, and a sheet one matrix"
                } else {
                    "names match in any letter case, so rename one"
                }));
            }
        }
        Ok(names)
    }

    fn into_listing(mut self) -> Result<Listing<'a>, Diagnostic> {
        let side = self.names_of(&self.rows, |row| format!("row {}", row + 1))?;
        let top = self.names_of(&self.columns, |column| format!("column {}", column_letters(column)))?;
        let (names, of_columns) = match self.match_names(&side, &top)? {
            Some(matched) => matched,
            None => (self.names_by_place(&side, &top)?, Vec::from_iter(0..self.columns.len() as u32)),
        };
        let rows = BTreeMap::from_iter(self.rows.keys().zip(0..));
        let columns = BTreeMap::from_iter(self.columns.keys().zip(of_columns));
        let entry = |&cell: &&'a Cell| Entry { states: [rows[&cell.row], columns[&cell.column]], cell };
        Ok(Listing {
            table: self.table,
            states: names.len().max(rows.len()),
            names,
            entries: self.cells.iter().map(entry).collect(),
            is_of_moves: false,
            warnings: self.warnings,
        })
    }

    /// `None` unless the `side` and the `top` share some.
    fn match_names(&mut self, side: &[&Cell], top: &[&Cell]) -> Result<Option<Matched>, Diagnostic> {
        let mut names = Names::default();
        side.iter().for_each(|name| _ = names.state_called(without_word("from", name, side)));
        let of_columns = Vec::from_iter(top.iter().map(|name| names.state_called(without_word("to", name, top))));
        let is_shared = |state: &u32| (*state as usize) < side.len();
        if !of_columns.iter().any(is_shared) {
            return Ok(None);
        }
        let shared = HashSet::<u32>::from_iter(of_columns.iter().copied());
        let rows_alone =
            Vec::from_iter((0..).zip(side).filter(|(state, _)| !shared.contains(state)).map(|row| row.1.text()));
        // A name with a slip in it would make two states of one. Those that differ in a number are seldom slips.
        let letters = |name: &str| name.to_lowercase().replace(|character: char| character.is_ascii_digit(), "");
        for (_, column) in of_columns.iter().zip(top).filter(|(state, _)| !is_shared(state)) {
            let similar = nearest(column.text(), &rows_alone).filter(|row| letters(row) != letters(column.text()));
            if let Some(row) = similar.filter(|row| row.chars().count().max(column.text().chars().count()) > 2) {
                let (name, address) = (column.text(), column.address());
                let report =
                    self.table.fault(format!("`{name}` in cell {address} heads no row, and `{row}` no column"));
                return Err(
                    report.help("if they are one state, spell them alike; if not, add an empty row for the first")
                );
            }
        }
        if !rows_alone.is_empty() {
            self.warnings.push(format!(
                "no move leads to a name that heads a row but no column: {}; delete any such row that is no state",
                list(&rows_alone[..rows_alone.len().min(5)])
            ));
        }
        Ok(Some((names.into_list(), of_columns)))
    }

    /// Where the first row and the first column are one state, and so on.
    fn names_by_place(&self, side: &[&Cell], top: &[&Cell]) -> Result<Vec<String>, Diagnostic> {
        if self.rows.len() != self.columns.len() || self.rows.is_empty() {
            return Err(self.not_square());
        }
        let names = match (side, top) {
            (names, []) | ([], names) => names,
            _ if only_count(side.iter().copied()) && side[0].is_numeral() => top,
            _ if only_count(top.iter().copied()) => side,
            _ if only_count(side.iter().copied()) => top,
            _ => {
                let message = format!(
                    "no row has the name of a column: the first are `{}` in cell {} and `{}` in cell {}",
                    side[0].text(),
                    side[0].address(),
                    top[0].text(),
                    top[0].address()
                );
                return Err(self
                    .table
                    .fault(message)
                    .help("give each state the same name in both, or name only one of them"));
            }
        };
        Ok(names.iter().map(|name| name.text().to_owned()).collect())
    }

    fn not_square(&self) -> Diagnostic {
        let ends = |lines: &Lines| Some([*lines.first_key_value()?.0, *lines.last_key_value()?.0]);
        let range = ends(&self.rows).zip(ends(&self.columns)).map(|([top, bottom], [left, right])| {
            format!(", in {}{}:{}{},", column_letters(left), top + 1, column_letters(right), bottom + 1)
        });
        let [rows, columns] =
            [(&self.rows, "row"), (&self.columns, "column")].map(|(lines, noun)| counted(count(lines.len()), noun));
        self.table
            .fault(format!("the numbers{} have {rows} and {columns}", range.unwrap_or_default()))
            .help("a matrix has a row and a column for each state, unless both are named")
            .help("a list of moves has the columns `from`, `to` and `chance`")
    }
}

/// `name` without `word` before it, if all the `names` begin so.
fn without_word<'a>(word: &str, name: &'a Cell, names: &[&Cell]) -> &'a str {
    let rest =
        |name: &Cell| name.text().split_once([' ', '_']).is_some_and(|(first, _)| first.eq_ignore_ascii_case(word));
    if rest(name) && names.iter().all(|name| rest(name)) { name.text()[word.len() + 1..].trim() } else { name.text() }
}
