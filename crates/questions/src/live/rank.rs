//! What items are worth: the view that ranks them, and the cards that lead the other views of a wearer.

use procchain_analysis::internal::{Score, Share, rank_from, try_share};
use procchain_analysis::{Error, Item, Model, Shortlist};
use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, error, listed_items, without_items};
use procchain_render::report::{self, html};
use serde_json::{Value, json};

use super::asked::Asked;
use super::controls::Controls;
use super::gear::{self, MINE};
use super::several::fights_or_long_run;
use super::shown::{Shown, gathered};
use super::work::field;
use crate::ask::rank::{Question, RankAnswer};
use crate::framing::FrameFlags;
use crate::levels::Levels;
use crate::numbers::{Fights, parse_count};
use crate::wardrobe;

/// The most items that each get a card. One takes two estimates.
const MAX_WORTHS: usize = 12;

pub(super) fn fields(controls: &Controls) -> Vec<&'static str> {
    let length = (controls.form.over == "fight").then_some("length");
    // Only the library's Mists trinkets come in versions.
    let levels = (controls.form.tags == "mists trinket").then_some("levels");
    ["tags", "take", "over"].into_iter().chain(levels).chain(length).collect()
}

/// The wearer without its own items of the kind that is ranked; and those, with the built-in ones that are asked for.
fn contest(asked: &Asked) -> Result<(Model, Shortlist), Error> {
    let form = &asked.controls.form;
    let tags =
        Vec::from_iter(form.tags.split([' ', ',']).filter(|tag| !tag.is_empty() && *tag != MINE).map(str::to_owned));
    let own = listed_items(asked.model)?;
    let places = gear::places_of_kind(&own, tags.last().map_or(gear::TRINKET, String::as_str));
    // Two of one's own may have the same name.
    let mut candidates = Vec::from_iter(
        places.iter().map(|&place| (format!("{} (item {})", own[place].name(), place + 1), own[place].clone())),
    );
    let is_new = |(_, item): &(String, Item)| places.iter().all(|&place| own[place].source() != item.source());
    candidates.extend(from_the_library(asked, &tags)?.into_iter().filter(is_new));
    let take = field("number of items", &form.take, parse_count)?;
    if candidates.len() < take.unwrap_or(1) {
        return Err(error("you have too few trinkets to rank").help("tick or add some, or rank them all").into());
    }
    let mut framing = fights_or_long_run(form)?;
    // A range takes many times the fights, however rough.
    framing.length = framing.length.map(|fights| if asked.stage == 0 { Fights::Of(fights.middle()) } else { fights });
    let shortlist = Question { take, framing, ..Question::default() }.shortlist(candidates)?;
    Ok((without_items(asked.model, &places)?, shortlist))
}

/// The built-in items that have all of `tags`, or with no tags the trinkets in the user's bags. One that is in the bags
/// is at its level there, unless every version is asked for.
fn from_the_library(asked: &Asked, tags: &[String]) -> Result<Vec<(String, Item)>, Diagnostic> {
    let form = &asked.controls.form;
    let mut ticked = gear::in_bags(&form.bags, asked.model)?;
    if tags.is_empty() {
        return Ok(ticked);
    }
    let mut items = wardrobe::tagged(tags)?;
    ticked.retain(|(_, own)| items.iter().any(|(_, item)| item.name() == own.name()));
    items.retain(|(_, item)| form.levels == "all" || ticked.iter().all(|(_, own)| item.name() != own.name()));
    items.extend(ticked);
    Ok(if form.levels == "all" { Levels::All.versions_of(items)?.candidates } else { items })
}

pub(super) fn find(asked: &Asked, share: Share) -> Result<Value, Error> {
    let (wearer, shortlist) = contest(asked)?;
    Ok(json!(try_share(&wearer, &shortlist, share, asked.options)?))
}

pub(super) fn show(asked: &Asked, shares: &[Value]) -> Result<Shown, Error> {
    let (wearer, shortlist) = contest(asked)?;
    let found = rank_from(&wearer, &shortlist, gathered::<Score>(shares)?.concat())?;
    let shown = Shown::drawn_by(&RankAnswer { wearer: &wearer, shortlist, found });
    Ok(Shown { is_last: shown.is_last && asked.stage > 0, ..shown })
}

/// `rest`, after a card for what each item adds to all the others, in a fight of `length` or in the long run.
pub(super) fn after_worths(asked: &Asked, length: Option<f64>, rest: Shown) -> Result<Shown, Error> {
    let items = if gear::is_wearer(asked.model) { listed_items(asked.model)? } else { Vec::new() };
    let question = Question {
        framing: FrameFlags { length: length.map(Fights::Of), ..FrameFlags::default() },
        ..Question::default()
    };
    let options = asked.options.clone().shared_among(items.len());
    let mut cards = Vec::new();
    let mut warnings = Vec::new();
    let mut is_last = rest.is_last;
    for (place, item) in items.into_iter().enumerate().take(MAX_WORTHS) {
        // Where something else reads an item, it has no worth apart.
        let Ok(others) = without_items(asked.model, &[place]) else { continue };
        let answer = question.ask(&others, vec![(item.name().to_owned(), item)], &options)?;
        is_last &= !answer.board().is_estimate();
        cards.extend(answer.found.rows.first().map(|row| row.worth).zip(report::rank::worth(&answer.board())));
        warnings.extend(answer.found.warnings);
    }
    // The first card stands out, so it must be the best.
    cards.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(Shown {
        html: html::cards(cards.into_iter().map(|(_, card)| card)) + &html::warnings(warnings) + &rest.html,
        is_last,
        ..rest
    })
}
