//! The whole matrix as text or LaTeX, with its blocks ruled off.

use procchain_analysis::Notation;
use procchain_exchange::Export;
use procchain_model::internal::number;

pub struct Grid {
    /// By row; an empty cell is 0.
    cells: Vec<Vec<String>>,
    block: Option<usize>,
}

pub fn grid_number(value: f64, notation: Notation) -> String {
    let text = number(value);
    match text.split_once('e') {
        Some((mantissa, exponent)) if notation == Notation::Latex => format!("{mantissa} \\times 10^{{{exponent}}}"),
        _ => text,
    }
}

impl Grid {
    /// `entries` are `(row, column, text)`, and `block` is the size of a block if there are several.
    pub fn new(states: usize, entries: Vec<(usize, usize, String)>, block: Option<usize>) -> Self {
        let mut cells = vec![vec![String::new(); states]; states];
        entries.into_iter().for_each(|(row, column, text)| cells[row][column] = text);
        Self { cells, block }
    }

    pub fn states(&self) -> usize {
        self.cells.len()
    }

    /// `None` for 0.
    pub fn entry(&self, row: usize, column: usize) -> Option<&str> {
        Some(self.cells[row][column].as_str()).filter(|entry| !entry.is_empty())
    }

    fn cell(&self, row: usize, column: usize) -> &str {
        self.entry(row, column).unwrap_or("0")
    }

    pub fn starts_block(&self, index: usize) -> bool {
        index > 0 && self.block.is_some_and(|block| index.is_multiple_of(block))
    }

    /// `piece` for each column, joined by `plain`, or by `ruled` where a block starts.
    fn across(&self, plain: &str, ruled: &str, piece: impl Fn(usize) -> String) -> String {
        let separator = |column| {
            if self.starts_block(column) {
                ruled
            } else if column > 0 {
                plain
            } else {
                ""
            }
        };
        (0..self.cells.len()).map(|column| separator(column).to_owned() + &piece(column)).collect()
    }

    pub fn to_text(&self, export: &Export) -> String {
        let states = self.cells.len();
        let widths: Vec<usize> = (0..states)
            .map(|column| (0..states).map(|row| self.cell(row, column).chars().count()).fold(1, usize::max))
            .collect();
        let mut text =
            format!("{}\nEach column is a state before an instant, and each row a state after it.\n\n", export.title());
        for row in 0..states {
            if self.starts_block(row) {
                text += &(self.across("──", "─┼─", |column| "─".repeat(widths[column])) + "\n");
            }
            let cells = self.across("  ", " │ ", |column| format!("{:>1$}", self.cell(row, column), widths[column]));
            text += &format!("{cells}    {}\n", export.describe(row));
        }
        text
    }

    pub fn to_latex(&self, export: &Export) -> String {
        let row = |row: usize| {
            let rule = if self.starts_block(row) { "  \\hline\n" } else { "" };
            format!("{rule}  {}", self.across(" & ", " & ", |column| self.cell(row, column).to_owned()))
        };
        let rows: Vec<_> = (0..self.cells.len()).map(row).collect();
        let columns = self.across("", "|", |_| "c".to_owned());
        format!(
            "% {}\n\\left[\\begin{{array}}{{{columns}}}\n{}\n\\end{{array}}\\right]\n",
            latex_text(&export.title()),
            rows.join(" \\\\\n")
        )
    }
}

/// Escaped even for a comment, where TeX still reads `^^M` as the end of the line.
fn latex_text(text: &str) -> String {
    let escape = |character| match character {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' | '~' => format!("\\{character}{{}}"),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}
