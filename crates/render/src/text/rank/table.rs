//! A ranking as a table, and as text around that.

use procchain_analysis::Placing;

use super::board::Leaderboard;
use crate::text::table::Table;

impl Leaderboard<'_> {
    pub fn to_text(&self) -> String {
        let table = if self.found.rows.is_empty() { String::new() } else { format!("{}\n", self.table()) };
        let lines = [vec![self.verdict()], self.remarks(), Vec::from_iter(self.about_errors())].concat().join("\n");
        format!("{}\n{}\n\n{table}{lines}\n", self.title(), self.question())
    }

    pub fn table(&self) -> Table {
        let rows = &self.found.rows;
        let notes = |row: &Placing| {
            let tied = row.is_tied().then(|| "tied".to_owned());
            Vec::from_iter(tied.into_iter().chain(Self::caveats(row))).join("; ")
        };
        let has_notes = rows.iter().any(|row| !notes(row).is_empty());
        let has_shares = rows.iter().all(|row| self.share(row).is_some());
        let header = [
            Some("place"),
            Some("item"),
            Some("worth"),
            has_shares.then_some("of the base"),
            has_notes.then_some("note"),
        ];
        let header = Vec::from_iter(header.into_iter().flatten());
        let mut table = Table::new(&header).with_text_in([1].into_iter().chain(has_notes.then_some(header.len() - 1)));
        for row in rows {
            let cells = [Self::place(row), self.name(row), self.shown_worth(row)];
            table.row(cells.into_iter().chain(self.shown_share(row)).chain(has_notes.then(|| notes(row))));
        }
        table
    }
}
