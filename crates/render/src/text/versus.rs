//! Models side by side, for the terminal and for a page.

use procchain_analysis::internal::Unit;
use procchain_analysis::{Contest, Crossover, Horizon, Standing, Versus};
use procchain_model::internal::number;
use procchain_model::internal::short;

use super::horizon::over;
use super::numbers::measured;
use super::table::Table;

/// A contest with its outcome, and what to call each model.
pub struct Scoreboard<'a> {
    pub names: &'a [String],
    pub contest: &'a Contest,
    pub found: &'a Versus,
    /// What to call the metric, and how to show its values.
    pub label: &'a str,
    pub unit: Unit,
    /// What to call the param of the axis, if not by its name.
    pub axis_label: Option<&'a str>,
}

impl Scoreboard<'_> {
    pub fn axis(&self) -> Option<&str> {
        self.contest.axis.as_ref().map(|axis| self.axis_label.unwrap_or(&axis.name))
    }

    pub fn is_estimate(&self) -> bool {
        self.found.rows.iter().any(|row| row.standard_errors.is_some())
    }

    /// The standard error of each value of `row`, which is 0 where it is exact.
    pub fn errors(row: &Standing) -> Vec<f64> {
        row.standard_errors.clone().unwrap_or_else(|| vec![0.0; row.values.len()])
    }

    pub fn to_text(&self) -> String {
        format!("{}\n\n{}\n{}\n", self.question(), self.table(), self.verdicts().join("\n"))
    }

    pub fn question(&self) -> String {
        let frame = &self.contest.frame;
        let fight = if frame.horizon() == Horizon::LongRun { String::new() } else { format!(", {}", over(frame)) };
        format!(
            "{}{fight}: the {} is best",
            self.contest.metric,
            if self.contest.lowest { "lowest" } else { "highest" }
        )
    }

    pub fn table(&self) -> Table {
        let value = |row: &Standing, model: usize| {
            cell(row.values[model], row.standard_errors.as_ref().map(|errors| errors[model]), self.unit)
        };
        let Some(axis) = self.axis() else {
            let mut table = Table::new(["model", "value", "against the best"]);
            let row = &self.found.rows[0];
            for (model, name) in self.names.iter().enumerate() {
                let error = row.standard_errors.as_ref().map(|errors| errors[model].hypot(errors[row.best]));
                let behind = row.values[model] - row.values[row.best];
                table.row([
                    name.clone(),
                    value(row, model),
                    if model == row.best { String::new() } else { cell(behind, error, self.unit) },
                ]);
            }
            return table;
        };
        let mut table = Table::new([axis].into_iter().chain(self.names.iter().map(String::as_str)));
        let mark = |row: &Standing, model: usize| if model == row.best && !row.is_tied { "best: " } else { "" };
        for row in &self.found.rows {
            let values = (0..self.names.len()).map(|model| mark(row, model).to_owned() + &value(row, model));
            table.row(row.at.map(short).into_iter().chain(values));
        }
        table
    }

    fn leader(&self, row: &Standing) -> Option<&str> {
        (!row.is_tied).then(|| self.names[row.best].as_str())
    }

    /// What to take from the table, in sentences.
    pub fn verdicts(&self) -> Vec<String> {
        let rows = &self.found.rows;
        let crossovers = &self.found.crossovers;
        let mut lines: Vec<String> = match (self.axis(), rows.iter().find_map(|row| self.leader(row))) {
            (_, None) if crossovers.is_empty() => vec![format!("There is no clear best: it is {}.", tie(&rows[0]))],
            (None, best) => Vec::from_iter(best.map(|best| format!("The best is {best}."))),
            (Some(axis), Some(best)) if crossovers.is_empty() => {
                vec![format!("At none of these values of {axis} is another clearly better than {best}.")]
            }
            (Some(axis), _) => {
                let change = |crossover: &Crossover| {
                    let place = match crossover.between {
                        [low, high] if low == high => format!("At {axis} = {}", number(crossover.at)),
                        [low, high] => format!("Between {axis} = {} and {}", number(low), number(high)),
                    };
                    format!(
                        "{place} the lead passes from {} to {}.",
                        self.names[crossover.from], self.names[crossover.to]
                    )
                };
                crossovers.iter().map(change).collect()
            }
        };
        lines.extend(
            self.is_estimate().then(|| "Estimated where there is a ±, which is one standard error.".to_owned()),
        );
        lines
    }
}

/// A dash where there is no value.
fn cell(value: f64, error: Option<f64>, unit: Unit) -> String {
    if value.is_nan() { "-".to_owned() } else { measured(value, error, unit) }
}

fn tie(row: &Standing) -> &'static str {
    if row.standard_errors.is_some() { "too close to call" } else { "a tie" }
}
