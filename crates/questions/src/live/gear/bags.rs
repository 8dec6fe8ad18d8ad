//! The built-in trinkets that a player has ticked, as the ones in their *bags*.

use procchain_model::internal::{split_level, with_hidden_prefix};
use procchain_model::{Diagnostic, Item, Model};

/// Each item that `bags` names and that fits `model`, with that name. The others were ticked for another character,
/// and wait for it.
pub(crate) fn in_bags(bags: &str, model: &Model) -> Result<Vec<(String, Item)>, Diagnostic> {
    let mut items: Vec<(String, Item)> = Vec::new();
    for named in bags.split_whitespace() {
        let name = named.split('@').next().unwrap_or(named);
        // A link is untrusted, so it cannot name a file.
        let Some(item) = Item::built_in_names().any(|known| known == name).then(|| Item::open(name)).transpose()?
        else {
            continue;
        };
        if fits(&item, model) && items.iter().all(|(earlier, _)| earlier != named) {
            let item = split_level(named)?.1.map_or(Ok(item.clone()), |level| item.at_level(level))?;
            items.push((named.to_owned(), item));
        }
    }
    Ok(items)
}

/// Whether `model` can wear `item`, even beside another like it.
pub(super) fn fits(item: &Item, model: &Model) -> bool {
    model.wearing(&[with_hidden_prefix(item, "")]).is_ok()
}
