//! Putting items on and taking them off.

use procchain_model::internal::{Explain, Listing, error, in_one_line, is_misfit, listed_items, with_item_field};
use procchain_model::{Diagnostic, Item, Model, Source};
use serde::{Deserialize, Serialize};

use super::bags::fits;
use super::readings;
use super::summary::{GAMES, game_of};
use super::tooltip::Tooltip;
use crate::catalogue::built_in;
use crate::live::names::names_in;
use crate::live::work::Draft;
use crate::pawn::Weights;
use crate::wardrobe;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    /// Puts on the built-in item of this name.
    BuiltIn(String),
    /// Puts on the item that has this text.
    Text(String),
    /// Puts on what the form has, in place of the item at `place` if there is one.
    Form { tooltip: Box<Tooltip>, place: Option<usize> },
    /// Takes off the item that has this entry.
    Remove(String),
    /// Moves the items that fit to the built-in wearer of this name.
    Wearer(String),
}

#[derive(Default, Serialize)]
pub struct Changed {
    /// The model's new text.
    pub text: String,
    /// The name and the text of an item of the user's own that was put on; and those of one that it replaced.
    pub own: Option<[String; 2]>,
    pub replaced: Option<[String; 2]>,
    /// The names of the items that a new wearer could not take.
    pub left_behind: Vec<String>,
}

/// An item that could be put on.
#[derive(Serialize)]
pub struct Choice {
    /// That of a built-in one.
    pub name: String,
    pub title: String,
    pub tags: Vec<String>,
    pub about: String,
    pub level: Option<f64>,
    pub versions: Vec<f64>,
}

/// The built-in items of its game that fit the model.
pub fn choices(draft: &Draft) -> Vec<Choice> {
    let Ok(model) = draft.as_written() else { return Vec::new() };
    let choice = |(name, item): (String, Item)| Choice {
        name,
        title: item.name().to_owned(),
        tags: item.tags().skip(1).map(str::to_owned).collect(),
        about: item.about().unwrap_or_default().to_owned(),
        level: item.level(),
        versions: item.versions().to_vec(),
    };
    let of_its_game = wardrobe::tagged(&[game_of(&model).to_owned()]).unwrap_or_default();
    of_its_game.into_iter().filter(|(_, item)| fits(item, &model)).map(choice).collect()
}

pub fn change(draft: &Draft, change: &Change) -> Result<Changed, String> {
    changed(draft, change).map_err(refusal)
}

/// The settings that give the model the weights of a `pawn` string.
pub fn weights(draft: &Draft, pawn: &str) -> Result<Weights, String> {
    let Weights { settings, warnings } =
        sound(draft).and_then(|model| Weights::read(pawn, &model, &[])).map_err(refusal)?;
    Ok(Weights { settings, warnings: warnings.iter().map(|warning| sentence(warning)).collect() })
}

/// A sentence for someone who sees no text of a model.
fn refusal(fault: Diagnostic) -> String {
    sentence(&if is_misfit(&fault) { format!("it does not fit: {}", fault.message()) } else { in_one_line(&fault) })
}

fn sentence(words: &str) -> String {
    let mut letters = words.chars();
    format!("{}{}.", letters.next().map_or(String::new(), |first| first.to_uppercase().collect()), letters.as_str())
}

fn sound(draft: &Draft) -> Result<Model, Diagnostic> {
    draft.as_written().map_err(|_| error("the model's text has an error").help("mend that first"))
}

fn load(text: &str) -> Result<Model, Diagnostic> {
    Model::load(Source::new("model", text), &[])
}

fn changed(draft: &Draft, change: &Change) -> Result<Changed, Diagnostic> {
    let model = sound(draft)?;
    let listing = Listing::of(model.source());
    let changed = match change {
        Change::BuiltIn(name) => {
            Changed { text: with_own_names(&listing, &format!("Item(from: {name:?})")), ..Changed::default() }
        }
        Change::Text(text) => with_text(&model, &Item::parse(text)?)?,
        Change::Form { tooltip, place } => with_form(&model, tooltip, *place)?,
        Change::Remove(entry) => {
            let place = listing.place_of(entry).ok_or_else(|| error("that item is off already"))?;
            Changed { text: listing.without(place), ..Changed::default() }
        }
        Change::Wearer(name) => moved(&model, built_in(name)?)?,
    };
    load(&changed.text).map(|_| changed)
}

/// The model's text with `entry` in its list, under a prefix if another item has the names that it defines.
fn with_own_names(listing: &Listing, entry: &str) -> String {
    let prefixed = (2..10).map(|copy| listing.with(&with_item_field(entry, "prefix", &format!("copy{copy}"))));
    [listing.with(entry)]
        .into_iter()
        .chain(prefixed)
        .find(|text| load(text).is_ok())
        .unwrap_or_else(|| listing.with(entry))
}

fn with_text(model: &Model, item: &Item) -> Result<Changed, Diagnostic> {
    let listing = Listing::of(model.source());
    let text = item.source().text();
    // One from the form gets a new name for its buff, and not a prefix, so that the form can still change it.
    let entry = match Tooltip::read_with_buff(text, model) {
        Some((tooltip, buff)) if !is_unused(&buff, model) => {
            tooltip.write(&unused_name(&tooltip.name, model), model)?
        }
        _ => text.to_owned(),
    };
    if listing.place_of_version(text).is_some() {
        return Err(error(format!("an item called {} is on already", item.name())));
    }
    let own = Some([item.name().to_owned(), text.to_owned()]);
    Ok(Changed { text: with_own_names(&listing, &entry), own, ..Changed::default() })
}

fn with_form(model: &Model, tooltip: &Tooltip, place: Option<usize>) -> Result<Changed, Diagnostic> {
    readings::check(tooltip)?;
    let listing = Listing::of(model.source());
    let name = tooltip.name.trim().to_owned();
    let items = listed_items(model)?;
    let is_namesake = |index: usize| items.get(index).is_some_and(|item| item.name() == name);
    if !place.is_some_and(is_namesake) && (0..items.len()).any(is_namesake) {
        return Err(error(format!("an item called {name} is on already")).help("give this one another name"));
    }
    let Some(place) = place else {
        let own = tooltip.write(&unused_name(&name, model), model)?;
        return Ok(Changed { text: listing.with(&own), own: Some([name, own]), ..Changed::default() });
    };
    let entry = listing.entry(place).unwrap_or_default();
    let (before, buff) = Tooltip::read_with_buff(&entry, model)
        .ok_or_else(|| error("this item has been changed in the model's text, and the form would undo that"))?;
    let own = tooltip.write(&if buff.is_empty() { unused_name(&name, model) } else { buff }, model)?;
    Ok(Changed {
        text: listing.replacing(place, &own),
        own: Some([name, own]),
        replaced: Some([before.name, entry]),
        ..Changed::default()
    })
}

/// Whether `model` has none of the names that the form gives an item with this `buff`.
fn is_unused(buff: &str, model: &Model) -> bool {
    !names_in(model).any(|name| name.strip_prefix(buff).is_some_and(|end| ["", "_use", "_proc"].contains(&end)))
}

/// A name for a buff, from the `title` of its item, that `model` does not have yet.
fn unused_name(title: &str, model: &Model) -> String {
    let title = title.to_lowercase().replace('\'', "");
    let words = title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let stem = Vec::from_iter(words.take(4)).join("_");
    let stem = if stem.starts_with(char::is_alphabetic) { stem } else { format!("item_{stem}") };
    let numbered = (2..).map(|copy| format!("{stem}_{copy}"));
    [stem.clone()].into_iter().chain(numbered).find(|name| is_unused(name, model)).unwrap_or_default()
}

/// The `wearer` with those items of `model` that fit it, and are not of another game. One from the form is written
/// afresh, for the new wearer's attacks.
fn moved(model: &Model, wearer: &str) -> Result<Changed, Diagnostic> {
    let bare = load(wearer)?;
    let listing = Listing::of(model.source());
    let is_of_another_game = |item: &Item| item.tags().any(|tag| GAMES.contains(&tag) && tag != game_of(&bare));
    let mut changed = Changed { text: wearer.to_owned(), ..Changed::default() };
    for (place, item) in listed_items(model)?.iter().enumerate() {
        let entry = listing.entry(place).unwrap_or_default();
        let entry =
            Tooltip::read_with_buff(&entry, model).map_or(Ok(entry), |(tooltip, buff)| tooltip.write(&buff, &bare));
        match entry.map(|entry| Listing::of(&Source::new("", &changed.text)).with(&entry)) {
            Ok(text) if !is_of_another_game(item) && load(&text).is_ok() => changed.text = text,
            _ => changed.left_behind.push(item.name().to_owned()),
        }
    }
    Ok(changed)
}
