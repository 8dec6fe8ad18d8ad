//! The built-in items and wearers, and items as people name them.

use indexmap::IndexSet;
use procchain_model::internal::{Explain, Mention, Referral, error, in_one_line, list, suggest};
use procchain_model::{Diagnostic, Item, Model, Source, remedy};
use serde_json::{Value, json};

use crate::catalogue::{SPECS, built_in};

/// The wearer to show first.
const FIRST_WEARER: &str = "mists-arms";

/// The wearers that stand for a whole kind of character, and for no spec.
const STAND_INS: [&str; 5] = ["mists-strength", "mists-agility", "mists-intellect", "wrath-melee", "wrath-caster"];

/// The built-in models that are made to wear items. Each name starts with the tag of its game.
pub fn wearers() -> Vec<&'static str> {
    let others = SPECS.iter().copied().filter(|&spec| spec != FIRST_WEARER);
    [FIRST_WEARER].into_iter().chain(others).chain(STAND_INS).collect()
}

/// The built-in items that have all of `tags`, each with its name. There is at least one.
pub fn tagged(tags: &[String]) -> Result<Vec<(String, Item)>, Diagnostic> {
    let open = |name: &str| Ok((name.to_owned(), Item::open(name)?));
    let mut items: Vec<(String, Item)> = Item::built_in_names().map(open).collect::<Result<_, Diagnostic>>()?;
    let known: IndexSet<&str> = items.iter().flat_map(|(_, item)| item.tags()).collect();
    if let Some(unknown) = tags.iter().find(|tag| !known.contains(tag.as_str())) {
        return Err(error(format!("no built-in item has the tag `{unknown}`"))
            .help(suggest(unknown, known, "tags"))
            .help(remedy![Referral::Items, " lists the items with their tags"]));
    }
    items.retain(|(_, item)| tags.iter().all(|wanted| item.tags().any(|tag| tag == wanted)));
    if items.is_empty() {
        return Err(error(format!("no built-in item has all of the tags {}", list(tags))).help("leave one out"));
    }
    Ok(items)
}

pub fn to_json(items: &[(String, Item)]) -> Value {
    let entry = |(name, item): &(String, Item)| {
        let tags = Vec::from_iter(item.tags());
        json!({
            "name": name,
            "item": item.name(),
            "tags": tags,
            "about": item.about(),
            "level": item.level(),
            "versions": item.versions(),
        })
    };
    items.iter().map(entry).collect()
}

/// The item that is written `[PREFIX=]ITEM`.
pub fn equipment(text: &str) -> Result<Item, Diagnostic> {
    // A folder's name may have an `=` in it.
    match text.split_once('=').filter(|(prefix, _)| !prefix.contains(['/', '\\'])) {
        Some((prefix, name)) => Item::open(name)?.with_prefix(prefix),
        None => Item::open(text),
    }
}

/// The refusal to take `item` for a model, with a built-in wearer that it fits. The user knows it as `name`, if it has
/// one that can be worn.
pub(crate) fn needs_wearer(item: &Item, name: Option<&str>) -> Diagnostic {
    let report = error(format!("`{}` is an item, and it needs a wearer", name.unwrap_or(item.name())));
    let try_on =
        |wearer: &str| Model::load_wearing(Source::new(wearer, built_in(wearer)?), std::slice::from_ref(item), &[]);
    let mut wearers = wearers();
    wearers.sort_by_key(|wearer| !item.tags().any(|tag| wearer.starts_with(tag)));
    match (wearers.iter().copied().find(|wearer| try_on(wearer).is_ok()), name) {
        (Some(wearer), Some(name)) => {
            report.help(remedy!["try ", Mention::Wearing { wearer: wearer.to_owned(), item: name.to_owned() }])
        }
        (Some(wearer), None) => report.help(format!("save it as a `.ron` file, and put it on `{wearer}`")),
        (None, _) => try_on(wearers[0])
            .err()
            .into_iter()
            .fold(report, |report, fault| {
                report.note(format!("no built-in wearer takes it: on `{}`, {}", wearers[0], in_one_line(&fault)))
            })
            .help("put it among the `items` of a model that has all that it reads"),
    }
}
