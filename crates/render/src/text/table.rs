//! Rows under a header, for the terminal and for the report.

use std::fmt;

use comfy_table::{CellAlignment, presets};

/// The first column is text, and the rest are numbers unless said otherwise.
pub struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    all_left: bool,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { header: header.into_iter().map(|cell| cell.to_string()).collect(), rows: Vec::new(), all_left: false }
    }

    pub fn all_left(self) -> Self {
        Self { all_left: true, ..self }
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
            column.set_cell_alignment(if index == 0 || self.all_left {
                CellAlignment::Left
            } else {
                CellAlignment::Right
            });
        }
        writeln!(f, "{}", table.trim_fmt())
    }
}
