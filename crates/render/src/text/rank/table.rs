//! A ranking as a table, and as text around that.

use super::board::Leaderboard;
use crate::text::table::Table;

/// The headings of the columns that hold text.
const ITEM: &str = "item";
const NOTE: &str = "note";

impl Leaderboard<'_> {
    pub fn to_text(&self) -> String {
        let table = if self.found.rows.is_empty() { String::new() } else { format!("{}\n", self.table()) };
        let lines = [vec![self.verdict()], Vec::from_iter(self.about_errors()), self.remarks()].concat().join("\n");
        format!("{}\n{}\n\n{table}{lines}\n", self.title(), self.question())
    }

    /// What a reader must know of the row at `index`.
    pub fn notes(&self, index: usize) -> Vec<String> {
        let row = &self.found.rows[index];
        let standing = [
            self.shows_tie(row).then(|| "tied".to_owned()),
            self.may_be_best(index).then(|| "may be best".to_owned()),
            row.first.map(|first| format!("{} first", self.name_of(first))),
        ];
        standing.into_iter().flatten().chain(Self::caveats(row)).collect()
    }

    /// A column with nothing in it is left out.
    pub fn table(&self) -> Table {
        let rows = &self.found.rows;
        let column = |heading: &'static str, cell: &dyn Fn(usize) -> String| {
            (heading, Vec::from_iter((0..rows.len()).map(cell)))
        };
        let mut columns = vec![
            column("place", &|index| self.place(index)),
            column(ITEM, &|index| self.names(&rows[index])),
            column("level", &|index| Self::levels(&rows[index])),
            column(if self.is_in_dps() { "DPS" } else { "worth" }, &|index| self.shown_worth(&rows[index])),
            column("of the base", &|index| self.shown_share(&rows[index]).unwrap_or_default()),
            column(NOTE, &|index| self.notes(index).join("; ")),
        ];
        columns.retain(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()));
        let with_text = (0..columns.len()).filter(|&place| [ITEM, NOTE].contains(&columns[place].0));
        let mut table = Table::new(columns.iter().map(|(heading, _)| heading)).with_text_in(with_text);
        (0..rows.len()).for_each(|index| table.row(columns.iter().map(|(_, cells)| &cells[index])));
        table
    }
}
