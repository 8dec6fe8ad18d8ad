//! Rows under a header, for the terminal and for the report.

use std::fmt;

use comfy_table::{CellAlignment, presets};

/// The first column is text, and the rest are numbers unless said otherwise.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The other columns that hold text.
    text_columns: Vec<usize>,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            header: header.into_iter().map(|cell| cell.to_string()).collect(),
            rows: Vec::new(),
            text_columns: Vec::new(),
        }
    }

    pub fn all_left(self) -> Self {
        Self { text_columns: (1..self.header.len()).collect(), ..self }
    }

    pub fn with_text_in(self, columns: impl IntoIterator<Item = usize>) -> Self {
        Self { text_columns: columns.into_iter().collect(), ..self }
    }

    /// Whether a `column` other than the first holds text.
    pub fn has_text_in(&self, column: usize) -> bool {
        self.text_columns.contains(&column)
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl ToString>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = comfy_table::Table::new();
        table.load_style(presets::NOTHING).set_header(&self.header).add_rows(&self.rows);
        for (index, column) in table.column_iter_mut().enumerate() {
            column.set_padding((0, 3));
            column.set_cell_alignment(if index == 0 || self.has_text_in(index) {
                CellAlignment::Left
            } else {
                CellAlignment::Right
            });
        }
        writeln!(f, "{}", table.trim_fmt())
    }
}
