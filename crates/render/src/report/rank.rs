//! A page that ranks items for one wearer.

use super::html::{Accuracy, Card};
use super::{html, texts};
use crate::svg;
use crate::text::rank::{Leaderboard, with_level};
use crate::text::{Measurement, settings};

/// The verdict, the bars and the table.
pub fn answer(board: &Leaderboard) -> String {
    let verdict = html::verdict(&board.verdict()) + &html::warnings(&board.found.warnings);
    let remarks: String = board.remarks().iter().map(|remark| html::aside(remark)).collect();
    if board.found.rows.is_empty() {
        return verdict + &remarks;
    }
    let chart = html::pictures([(svg::ranking::to_inline(board), format!("{}.", board.question()))]);
    let numbers = html::table(&board.table()) + &board.about_errors().as_deref().map(html::aside).unwrap_or_default();
    verdict + &chart + &remarks + &html::folded("The numbers", &numbers)
}

/// What the best row is worth, if there is one.
pub fn worth(board: &Leaderboard) -> Option<Card> {
    let row = board.found.rows.first()?;
    let Measurement { value, margin } =
        board.percentage(row).unwrap_or_else(|| Measurement { value: board.shown_worth(row), margin: None });
    let detail =
        [vec![format!("{}, on top of all else that is on", board.found.metric.owner)], Leaderboard::caveats(row)]
            .concat()
            .join("\n");
    Some(Card { name: board.name(row), value, accuracy: margin.map_or(Accuracy::Unstated, Accuracy::Margin), detail })
}

pub fn page(board: &Leaderboard) -> String {
    let wearer = board.wearer;
    let about = wearer.about().map(html::paragraph).unwrap_or_default();
    let settings = html::aside(&settings(wearer.params(), wearer.tick()));
    let is_ranked = |index: &usize| board.found.left_out.iter().all(|left_out| left_out.candidate != *index);
    let item = |index: usize| {
        let item = &board.shortlist.candidates[index].item;
        html::folded(&with_level(item.name(), item.level()), &html::code(item.source().text()))
    };
    let items: String = (0..board.shortlist.candidates.len()).filter(is_ranked).map(item).collect();
    let sections = [
        html::section("The ranking", &answer(board)),
        html::section("The wearer", &(about + &settings + &html::folded("Its text", &texts::of_model(wearer)))),
        html::section("The items", &items),
    ];
    html::page("Which item is best?", &html::aside(&board.title()), &sections.concat())
}
