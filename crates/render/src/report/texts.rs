//! What a model was read from.

use procchain_model::Model;
use procchain_model::internal::texts_of;

use super::html;

/// The model's own text, and then that of each item that it takes from elsewhere.
pub(super) fn of_model(model: &Model) -> String {
    let items = texts_of(model).of_items().map(|item| html::folded(item.name(), &html::code(item.text())));
    html::code(model.source().text()) + &items.collect::<String>()
}
