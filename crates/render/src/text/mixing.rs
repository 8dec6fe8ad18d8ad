//! How fast the start is forgotten.

use procchain_analysis::Mixing;
use procchain_model::internal::number;
use procchain_model::internal::{count, short};

use super::bare;
use super::bins::bar;
use super::table::Table;

/// The most distances to show.
const ROWS: usize = 12;

/// The powers of ten that a full bar spans.
const DECADES: f64 = 12.0;

/// `tick` is the seconds in a step, if those mean anything.
pub fn steps_to(mixing: &Mixing, tick: Option<f64>) -> Table {
    let mut table = Table::new(["distance from the long run", "steps"].into_iter().chain(tick.map(|_| "seconds")));
    for (distance, steps) in &mixing.steps_to {
        let cell = |scale: f64| {
            steps
                .map_or_else(|| "-".to_owned(), |steps| if scale == 1.0 { short(steps) } else { number(steps * scale) })
        };
        table.row([format!("at most {distance}"), cell(1.0)].into_iter().chain(tick.map(cell)));
    }
    table
}

pub fn sections(mixing: &Mixing, tick: Option<f64>) -> Vec<String> {
    let last = mixing.distance.len() - 1;
    let mut table = Table::new(["step", "distance", "on a log scale"]).all_left();
    for step in (0..last).step_by(last.div_ceil(ROWS).max(1)).chain([last]) {
        let distance = mixing.distance[step];
        let shown = if distance < 1e-12 { "under 1e-12".to_owned() } else { number(distance) };
        table.row([count(step), shown, bar((1.0 + distance.log10() / DECADES).max(0.0))]);
    }
    let eigenvalue = mixing.second_eigenvalue.map(|modulus| {
        let shown =
            if modulus > 0.9999 && modulus < 1.0 { format!("1 - {:.3e}", 1.0 - modulus) } else { number(modulus) };
        format!("The second eigenvalue has a modulus of {shown}.\n")
    });
    let averaged =
        mixing.classes.iter().any(|class| class.period > 1).then(|| {
            "The chain has a period, so each distance is that of the mean over one whole period.\n".to_owned()
        });
    let notes =
        eigenvalue.into_iter().chain(averaged).chain(mixing.reason.iter().map(|reason| format!("Note: {reason}.\n")));
    let meaning = "A distance is the most by which the chance of any set of states differs from the long run's.\n";
    [format!("{}{meaning}", steps_to(mixing, tick)), table.to_string()]
        .into_iter()
        .chain(bare::classes(&mixing.classes))
        .chain([notes.collect()])
        .collect()
}
