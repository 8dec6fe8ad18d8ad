//! Rows under a header, for the terminal and for the report.

use std::fmt;

use comfy_table::{CellAlignment, presets};

use super::numbers::grouped;

/// A wider table of numbers is printed in several parts.
const MAX_WIDTH: usize = 100;

/// The spaces between two columns.
const GAP: u16 = 3;

/// The first column is text, and the rest are numbers unless said otherwise.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The other columns that hold text.
    text_columns: Vec<usize>,
    /// How many columns name a row. Each part repeats them.
    naming_columns: usize,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            header: header.into_iter().map(|cell| cell.to_string()).collect(),
            rows: Vec::new(),
            text_columns: Vec::new(),
            naming_columns: 1,
        }
    }

    pub fn all_left(self) -> Self {
        Self { text_columns: (1..self.header.len()).collect(), ..self }
    }

    pub fn with_text_in(self, columns: impl IntoIterator<Item = usize>) -> Self {
        Self { text_columns: columns.into_iter().collect(), ..self }
    }

    pub fn named_by(self, naming_columns: usize) -> Self {
        Self { naming_columns, ..self }
    }

    /// Whether a `column` other than the first holds text.
    pub fn has_text_in(&self, column: usize) -> bool {
        self.text_columns.contains(&column)
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// Only these `columns`, however wide they are.
    fn part(&self, columns: &[usize]) -> String {
        let is_text = |column: usize| column == 0 || self.has_text_in(column);
        let cells = |row: &Vec<String>| {
            let cell = |&column: &usize| {
                row.get(column).map(|cell| if is_text(column) { cell.clone() } else { grouped(cell) })
            };
            Vec::from_iter(columns.iter().map_while(cell))
        };
        let mut table = comfy_table::Table::new();
        table.load_style(presets::NOTHING).set_header(columns.iter().map(|&column| &self.header[column]));
        table.add_rows(self.rows.iter().map(cells));
        for (&index, column) in columns.iter().zip(table.column_iter_mut()) {
            column.set_padding((0, GAP));
            column.set_cell_alignment(if is_text(index) { CellAlignment::Left } else { CellAlignment::Right });
        }
        table.trim_fmt() + "\n"
    }

    /// The columns of each part. A table with text stays whole, as that belongs beside its numbers.
    fn parts(&self) -> Vec<Vec<usize>> {
        let width_of = |column: usize| {
            let cells = self.rows.iter().filter_map(|row| row.get(column)).map(|cell| grouped(cell).chars().count());
            cells.fold(self.header[column].chars().count(), usize::max) + usize::from(GAP)
        };
        let widths = Vec::from_iter((0..self.header.len()).map(width_of));
        let naming = Vec::from_iter(0..self.naming_columns.min(widths.len()));
        let mut parts = Vec::new();
        let mut part = naming.clone();
        for column in naming.len()..widths.len() {
            let width = part.iter().chain([&column]).map(|&column| widths[column]).sum::<usize>() - usize::from(GAP);
            if width > MAX_WIDTH && part != naming && self.text_columns.is_empty() {
                parts.push(std::mem::replace(&mut part, naming.clone()));
            }
            part.push(column);
        }
        parts.push(part);
        parts
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.parts().iter().map(|columns| self.part(columns))).join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wide_table_has_its_digits_grouped_and_comes_in_parts_that_fit() {
        let mut table = Table::new(["", "mean", "sd", "median", "90%", "99%"]);
        table.row(["gold"].into_iter().chain(["137400000000 ± 1000000000"; 5]));
        let text = table.to_string();
        assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
        assert_eq!((text.matches("137,400,000,000 ± 1,000,000,000").count(), text.matches("gold").count()), (5, 3));
    }
}
