//! What a model wears, and what can be ranked for it.

use procchain_model::internal::{Listing, WornItem, listed_items, rules_of, worn_items};
use procchain_model::{Item, Model};
use procchain_render::text::rank::with_level;
use serde::Serialize;

use super::bags::in_bags;
use super::tooltip::{STATS, Tooltip};
use crate::live::work::Form;

/// In place of tags, for a ranking of only the model's own trinkets.
pub(crate) const MINE: &str = "mine";

pub(crate) const TRINKET: &str = "trinket";

#[derive(Serialize)]
pub struct Gear {
    /// Whether it has damage to rank items by.
    pub is_wearer: bool,
    /// Whether it is also used as one: it has items, or the stats that the built-in ones change.
    pub is_made_to_wear: bool,
    pub worn: Vec<Worn>,
    /// The stats that a new item can give, each with its name for players.
    pub stats: Vec<(String, String)>,
    /// What can be ranked: each choice of tags, with its label.
    pub rankings: Vec<(String, String)>,
    /// The choice where none is made.
    #[serde(skip)]
    pub usual_tags: String,
}

#[derive(Serialize)]
pub struct Worn {
    pub name: String,
    /// Its entry in the model's list, which is what tells it from the others.
    pub entry: String,
    /// Its plain name, if it is written out there, and so is the user's own.
    pub own_name: Option<String>,
    /// What it does, or else its tags.
    pub summary: String,
    /// What the form would have, if that would write just this entry.
    pub tooltip: Option<Tooltip>,
}

pub(crate) fn is_wearer(model: &Model) -> bool {
    model.gain_names().any(|gain| gain == "damage") || has_stat(model, "damage")
}

pub(crate) fn is_made_to_wear(model: &Model) -> bool {
    is_wearer(model) && (has_stat(model, "primary") || Listing::of(model.source()).entry(0).is_some())
}

fn has_stat(model: &Model, name: &str) -> bool {
    rules_of(model).stats.iter().any(|stat| stat.name == name)
}

/// The places of those `items` that have the tag `kind`. One with no tags counts as a trinket.
pub(crate) fn places_of_kind(items: &[Item], kind: &str) -> Vec<usize> {
    let is_of_kind =
        |item: &Item| item.tags().any(|tag| tag == kind) || kind == TRINKET && item.tags().next().is_none();
    (0..items.len()).filter(|&place| is_of_kind(&items[place])).collect()
}

/// The tags that say which game an item is from.
pub(super) const GAMES: [&str; 2] = ["mists", "wrath"];

/// The tag of the game that `model` is from. Only Mists has mastery.
pub(super) fn game_of(model: &Model) -> &'static str {
    if has_stat(model, "primary") && !has_stat(model, "mastery_rating") { "wrath" } else { "mists" }
}

impl Gear {
    pub(crate) fn of(model: &Model, form: &Form) -> Self {
        let items = listed_items(model).unwrap_or_default();
        let listing = Listing::of(model.source());
        let worn = |(place, (item, as_worn)): (usize, (&Item, &WornItem))| {
            let entry = listing.entry(place).unwrap_or_default();
            let tooltip = Tooltip::read(item.source().text(), model);
            let source = || Vec::from_iter(item.tags()).join(", ");
            Worn {
                name: with_level(item.name(), as_worn.level),
                own_name: Item::parse(&entry).is_ok().then(|| item.name().to_owned()),
                entry,
                summary: tooltip.as_ref().map_or_else(source, Tooltip::in_words),
                tooltip,
            }
        };
        let pair = |(value, label): (&str, &str)| (value.to_owned(), label.to_owned());
        let mut stats = Vec::from_iter(STATS.into_iter().filter(|(name, _)| has_stat(model, name)).map(pair));
        if stats.is_empty() {
            stats = rules_of(model).stats.iter().map(|stat| pair((&stat.name, &stat.name))).collect();
        }

        let game = game_of(model);
        let all_trinkets = format!("{game} {TRINKET}");
        let mut rankings = Vec::from(
            [(MINE, "my trinkets"), (&all_trinkets, "all trinkets"), (&format!("{game} enchant"), "enchants")]
                .map(pair),
        );
        // A link may have set any.
        let tags = &form.tags;
        if !tags.trim().is_empty() && rankings.iter().all(|(known, _)| known != tags) {
            rankings.push(pair((tags, tags)));
        }
        // A level that cannot be read is reported by the ranking, whichever trinkets that is of.
        let ticked = in_bags(&form.bags, model).map_or(0, |items| items.len());
        let trinkets = places_of_kind(&items, TRINKET).len() + ticked;
        Self {
            is_wearer: is_wearer(model),
            is_made_to_wear: is_made_to_wear(model),
            worn: items.iter().zip(worn_items(model)).enumerate().map(worn).collect(),
            usual_tags: if trinkets >= 2 { MINE.to_owned() } else { all_trinkets },
            stats,
            rankings,
        }
    }
}
