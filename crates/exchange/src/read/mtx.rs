//! Matrix Market: coordinate or array, general or symmetric.

use procchain_model::Diagnostic;
use procchain_model::internal::Explain;

use super::entries::Entries;
use super::lines::{self, fault, whole, words};
use super::marks::Marks;
use super::options::Orientation;
use crate::dialect::{MTX_COLUMNS, MTX_START};

pub(super) fn read(entries: &mut Entries, marks: &mut Marks) -> Result<(), Diagnostic> {
    let source = entries.source;
    let text = entries.source.text();
    let banner = text.trim_start().lines().next().unwrap_or(text);
    let lower = banner.to_lowercase();
    let [
        "%%matrixmarket",
        "matrix",
        shape @ ("coordinate" | "array"),
        field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
        symmetry @ ("general" | "symmetric"),
    ] = lower.split_whitespace().collect::<Vec<_>>()[..]
    else {
        return Err(fault(source, banner, "this is not the header of a real Matrix Market matrix")
            .help("the first line should be like `%%MatrixMarket matrix coordinate real general`"));
    };
    let mut lines = lines::of(text, "%");
    let size = lines
        .next()
        .ok_or_else(|| fault(source, banner, "the matrix has no size line").help("add `ROWS COLUMNS ENTRIES`"))?;
    let [rows, columns, claimed] = match shape {
        "array" => words(source, size, "ROWS COLUMNS").map(|[rows, columns]| [rows, columns, ""])?,
        _ => words(source, size, "ROWS COLUMNS ENTRIES")?,
    };
    entries.set_states(whole(source, rows)?, rows)?;
    if whole(source, columns)? != entries.states {
        return Err(fault(source, size, "this matrix is not square")
            .help("a transition matrix has a row and a column for each state"));
    }

    let comments = || text.lines().map(str::trim).take_while(|line| line.is_empty() || line.starts_with('%'));
    marks.initial = comments()
        .filter_map(|line| line.strip_prefix(MTX_START))
        .map(|state| entries.state(state))
        .collect::<Result<_, _>>()?;
    entries.stated = comments().any(|line| line == MTX_COLUMNS).then_some(Orientation::Columns);
    entries.first_index = 1;

    let states = entries.states;
    let symmetric = symmetry == "symmetric";
    if shape == "coordinate" {
        let is_general = !symmetric && field != "pattern";
        let found = entries.read_lines(lines::after(text, size), "%", |entries, line| {
            if is_general && entries.takes_plain(line) {
                return Ok(());
            }
            let [row, column, value] = match field {
                "pattern" => words(source, line, "ROW COLUMN").map(|[row, column]| [row, column, &line[..0]])?,
                _ => words(source, line, "ROW COLUMN VALUE")?,
            };
            let place = (entries.state(row)?, entries.state(column)?);
            push(entries, place, value, symmetric)
        })?;
        return entries.check_count(claimed, found);
    }
    // An array lists its columns in turn; a symmetric one, from the diagonal down.
    let mut cells =
        (0..states).flat_map(|column| (if symmetric { column } else { 0 }..states).map(move |row| (row, column)));
    let mut found = 0;
    for line in lines {
        let too_many = || fault(source, line, "there are more entries than cells").help("correct the size line");
        push(entries, cells.next().ok_or_else(too_many)?, line, symmetric)?;
        found += 1;
    }
    if cells.next().is_some() {
        return Err(fault(source, size, format!("the file ends after {found} of this array's entries"))
            .help("check that it is complete"));
    }
    Ok(())
}

fn push<'a>(
    entries: &mut Entries<'a>,
    (row, column): (usize, usize),
    value: &'a str,
    symmetric: bool,
) -> Result<(), Diagnostic> {
    entries.push(row, column, value)?;
    if symmetric && row != column { entries.push(column, row, value) } else { Ok(()) }
}
