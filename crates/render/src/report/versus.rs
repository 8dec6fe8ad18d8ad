//! A page that sets models side by side.

use procchain_model::Model;

use super::{html, texts};
use crate::svg::plots;
use crate::text::settings;
use crate::text::versus::Scoreboard;

/// Which model wins, and any reason to doubt it.
pub fn verdicts(board: &Scoreboard) -> String {
    board.verdicts().iter().map(|line| html::paragraph(line)).collect::<String>()
        + &html::warnings(&board.found.warnings)
}

pub fn chart(board: &Scoreboard) -> String {
    let caption = if board.found.crossovers.is_empty() { "" } else { "A dashed line marks each change of the lead." };
    html::pictures([(plots::versus(board).to_inline(), caption.to_owned())])
}

pub fn page(board: &Scoreboard, models: &[Model]) -> String {
    let verdicts = verdicts(board);
    let figures = chart(board) + &html::table(&board.table());
    let source = |(name, model): (&String, &Model)| {
        let params = model.params().filter(|(name, _)| Some(*name) != board.axis());
        html::section(name, &(html::aside(&settings(params, model.tick())) + &texts::of_model(model)))
    };
    let sources: String = board.names.iter().zip(models).map(source).collect();
    html::page(
        "Which is better?",
        &(html::aside(&board.question()) + &verdicts),
        &(html::section("Side by side", &figures) + &sources),
    )
}
