//! `solve` on another tool's matrix.

use procchain_analysis::Options;
use procchain_model::Source;
use procchain_model::internal::{Explain, count, error};
use procchain_solver::{Solution, long_run};
use serde_json::json;

use super::solve::{Solve, Stochastic};
use crate::failure::{Outcome, warn};
use crate::read::{ChainFormat, Entries, Orientation};
use crate::text;

/// States to list for people, unless all are asked for.
const SHOWN: usize = 40;

pub fn solve(command: &Solve, source: &Source, format: ChainFormat) -> Outcome {
    let common = &command.question.common;
    if command.exact || !common.set.is_empty() {
        return Err(error("`--exact` and `--set` are for a model, not a bare chain").help("leave them out").into());
    }
    if command.estimating.is_forced() {
        return Err(error("`--method estimate` is for a model, not a bare chain").help("leave it out").into());
    }
    common.protect(source)?;
    let entries = format.read(source, common.max_states)?;
    let start = match (command.start, &format.initial_states(&entries, source)?[..]) {
        (Some(start), _) | (None, &[start]) => start,
        (None, []) => 0,
        (None, &[first, ..]) => {
            warn(format!("the file has several initial states, and {first} is used; `--start` picks another"));
            first
        }
    };
    let (transitions, solution) =
        common.work(|options| solve_entries(command, &entries, start, &command.tuned(options)))?;

    let Solution { distribution, method, residual, error_estimate, closed_classes, .. } = &solution;
    let answer = json!({
        "schema": 1,
        "start": start,
        "chain": {"states": entries.states, "transitions": transitions, "closed_classes": closed_classes},
        "solver": {"method": method.name(), "residual": residual, "error_estimate": error_estimate},
        "distribution": distribution,
    });
    command.question.answer(&answer, || {
        let shown = if command.distribution { entries.states } else { entries.states.min(SHOWN) };
        let rest = if shown < entries.states { "  … `--distribution` lists the rest\n" } else { "" };
        let classes = if *closed_classes > 1 { format!(", which can end in {closed_classes} closed classes") } else { String::new() };
        format!(
            "{}\nThe long run from state {start}{classes}\n\n{}{rest}\nSolved by {method}: {} states, error about {error_estimate:.0e}.\n",
            text::one_line(source.name()),
            text::distribution(&distribution[..shown], |_| ""),
            count(entries.states),
        )
    })
}

/// The number of transitions, and the long run.
fn solve_entries(command: &Solve, entries: &Entries, start: usize, options: &Options) -> Outcome<(usize, Solution)> {
    let stated =
        command.stochastic.map(|sums| if sums == Stochastic::Rows { Orientation::Rows } else { Orientation::Columns });
    let solve = |orientation| -> Outcome<_> {
        let matrix = entries.matrix(orientation)?;
        Ok((matrix.transitions(), long_run(&matrix, start, &options.solver)?))
    };
    if let Some(orientation) = stated.or_else(|| entries.orientation()) {
        return solve(orientation);
    }
    let (by_columns, by_rows) = (solve(Orientation::Columns)?, solve(Orientation::Rows)?);
    let difference: f64 =
        by_columns.1.distribution.iter().zip(&by_rows.1.distribution).map(|(a, b)| (a - b).abs()).sum();
    if difference > 1e-9 {
        let report =
            error("both the rows and the columns of this matrix sum to 1, and the two readings give different answers");
        return Err(report.help("say which is meant: `--stochastic rows` or `--stochastic columns`").into());
    }
    Ok(by_columns)
}
