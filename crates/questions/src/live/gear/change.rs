//! Putting items on and taking them off.

use procchain_model::internal::{Explain, Listing, error, in_one_line, is_misfit, listed_items};
use procchain_model::{Diagnostic, Item, Model, Source};
use serde::{Deserialize, Serialize};

use super::bags::fits;
use super::summary::game_of;
use super::tooltip::Tooltip;
use crate::catalogue::built_in;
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
    /// Takes off the item at this place.
    Remove(usize),
    /// Moves the items that fit to the built-in wearer of this name.
    Wearer(String),
}

#[derive(Default, Serialize)]
pub struct Changed {
    /// The model's new text.
    pub text: String,
    /// The name and the text of an item of the user's own that was put on; and the text of one that it replaced.
    pub own: Option<[String; 2]>,
    pub replaced: Option<String>,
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
            // A second copy needs names of its own.
            let prefixes = [String::new()].into_iter().chain((2..10).map(|copy| format!(", prefix: \"copy{copy}\"")));
            let texts = Vec::from_iter(prefixes.map(|prefix| listing.with(&format!("Item(from: {name:?}{prefix})"))));
            let text = texts.iter().find(|text| load(text).is_ok()).unwrap_or(&texts[0]).clone();
            Changed { text, ..Changed::default() }
        }
        Change::Text(text) => {
            let item = Item::parse(text)?;
            let text = item.source().text();
            if listed_items(&model)?.iter().any(|worn| worn.source().text().trim() == text.trim()) {
                return Err(error(format!("{} is on already", item.name())));
            }
            Changed {
                text: listing.with(text),
                own: Some([item.name().to_owned(), text.to_owned()]),
                ..Changed::default()
            }
        }
        Change::Form { tooltip, place } => with_form(&model, tooltip, *place)?,
        Change::Remove(place) => Changed { text: listing.without(*place), ..Changed::default() },
        Change::Wearer(name) => moved(&model, built_in(name)?)?,
    };
    load(&changed.text).map(|_| changed)
}

fn with_form(model: &Model, tooltip: &Tooltip, place: Option<usize>) -> Result<Changed, Diagnostic> {
    tooltip.check_readings()?;
    let listing = Listing::of(model.source());
    let Some(place) = place else {
        let own = tooltip.write(&unused_name(&tooltip.name, model), model)?;
        return Ok(Changed {
            text: listing.with(&own),
            own: Some([tooltip.name.trim().to_owned(), own]),
            ..Changed::default()
        });
    };
    let replaced = listing.entry(place).unwrap_or_default();
    let (_, buff) = Tooltip::read_with_buff(&replaced, model)
        .ok_or_else(|| error("this item has been changed in the model's text, and the form would undo that"))?;
    let own = tooltip.write(&buff, model)?;
    Ok(Changed {
        text: listing.replacing(place, &own),
        own: Some([tooltip.name.trim().to_owned(), own]),
        replaced: Some(replaced),
        ..Changed::default()
    })
}

/// A name for a buff, from the `title` of its item, that `model` does not have yet.
fn unused_name(title: &str, model: &Model) -> String {
    let title = title.to_lowercase().replace('\'', "");
    let words =
        Vec::from_iter(title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).take(4));
    let stem = if words.first().is_some_and(|first| first.starts_with(char::is_alphabetic)) {
        words.join("_")
    } else {
        "buff".to_owned()
    };
    let is_free = |name: &String| {
        let dummy = format!(r#"Item(params: {{"{name}": 0, "{name}_use": 0, "{name}_proc": 0}})"#);
        Item::parse(&dummy).and_then(|dummy| model.wearing(&[dummy])).is_ok()
    };
    [stem.clone()].into_iter().chain((2..100).map(|copy| format!("{stem}_{copy}"))).find(is_free).unwrap_or(stem)
}

/// The `wearer` with those items of `model` that fit it. One from the form is written afresh, for the new wearer's
/// attacks.
fn moved(model: &Model, wearer: &str) -> Result<Changed, Diagnostic> {
    let bare = load(wearer)?;
    let listing = Listing::of(model.source());
    let mut changed = Changed { text: wearer.to_owned(), ..Changed::default() };
    for (place, item) in listed_items(model)?.iter().enumerate() {
        let entry = listing.entry(place).unwrap_or_default();
        let entry =
            Tooltip::read_with_buff(&entry, model).map_or(Ok(entry), |(tooltip, buff)| tooltip.write(&buff, &bare));
        match entry.map(|entry| Listing::of(&Source::new("", &changed.text)).with(&entry)) {
            Ok(text) if load(&text).is_ok() => changed.text = text,
            _ => changed.left_behind.push(item.name().to_owned()),
        }
    }
    Ok(changed)
}
