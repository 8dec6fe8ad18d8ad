//! The engine as the playground's workers call it. Arguments and results are JSON; `src/protocol.ts` has their shapes.

use procchain_model::internal::MAX_MODEL_BYTES;
use procchain_questions::live::{self, Work};
use procchain_questions::wardrobe::wearers;
use procchain_render::svg::STYLE;
use procchain_solver::{Progress, Status};
use serde::Serialize;
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    /// A function that the worker defines.
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(unit: &str, done: f64, total: Option<f64>);
}

fn progress() -> Progress {
    Progress::heard_by(|Status { unit, done, total, .. }| {
        report_progress(unit, done as f64, total.map(|total| total as f64))
    })
}

fn answer<T: Serialize>(work: &str, question: impl FnOnce(&Work) -> T) -> Result<String, JsError> {
    Ok(serde_json::to_string(&question(&serde_json::from_str(work)?))?)
}

/// The views, the built-in models, the words of the language, the style of charts, and the limit on a file.
#[wasm_bindgen]
pub fn library() -> Result<String, JsError> {
    let view = |view: &live::View| json!({"id": view.id, "label": view.label, "is_shared": live::is_shared(view)});
    let library = json!({
        "views": Vec::from_iter(live::VIEWS.iter().map(view)),
        "shelves": live::shelves()?,
        "wearers": wearers(),
        "vocabulary": live::vocabulary(),
        "chart_style": STYLE,
        "max_model_bytes": MAX_MODEL_BYTES,
    });
    Ok(library.to_string())
}

/// Some work with every field filled in, or an error if it has another shape. Links and saved work pass through this.
#[wasm_bindgen]
pub fn complete(work: &str) -> Result<String, JsError> {
    let work: Work = serde_json::from_str(work).map_err(|_| JsError::new("it does not hold what this page saves"))?;
    live::view_of(&work).map_err(|fault| JsError::new(fault.message()))?;
    Ok(serde_json::to_string(&work)?)
}

/// What the file called `name` holds, or the reason why it cannot be opened.
#[wasm_bindgen]
pub fn open(name: &str, bytes: &[u8]) -> Result<String, JsError> {
    Ok(serde_json::to_string(&live::open(name, bytes))?)
}

/// The answer about the cells of a `form`.
#[wasm_bindgen]
pub fn table(work: &str, form: &str) -> Result<String, JsError> {
    let form = serde_json::from_str(form)?;
    answer(work, |work| live::show_table(work, &form, &progress()))
}

/// The controls that `work` needs.
#[wasm_bindgen]
pub fn describe(work: &str) -> Result<String, JsError> {
    answer(work, live::describe)
}

/// One of `count` shares of the open view at a `stage`, or `null`.
#[wasm_bindgen]
pub fn find(work: &str, stage: usize, index: usize, count: usize) -> Result<String, JsError> {
    answer(work, |work| live::find(work, stage, [index, count], &progress()))
}

/// The open view at a `stage`, from 0. `shares` is a list of all that were found of it, or an empty one.
#[wasm_bindgen]
pub fn show(work: &str, stage: usize, shares: &str) -> Result<String, JsError> {
    let shares: Vec<Value> = serde_json::from_str(shares)?;
    answer(work, |work| live::show(work, stage, &shares, &progress()))
}

/// The picture of one fight.
#[wasm_bindgen]
pub fn sample(work: &str, seed: u32) -> Result<String, JsError> {
    answer(work, |work| live::sample(work, seed.into()))
}

/// The built-in items that the model could put on.
#[wasm_bindgen]
pub fn choices(work: &str) -> Result<String, JsError> {
    answer(work, |work| live::choices(&work.item))
}

/// The model after a `change` of its gear, or the reason why that cannot be made.
#[wasm_bindgen]
pub fn change(work: &str, change: &str) -> Result<String, JsError> {
    let change = serde_json::from_str(change)?;
    answer(work, |work| live::change(&work.item, &change))
}

/// The text of an `item` under a new `name`, and those of a list of `models` with it so named.
#[wasm_bindgen]
pub fn rename(item: &str, name: &str, models: &str) -> Result<String, JsError> {
    Ok(serde_json::to_string(&live::renamed(item, name, &serde_json::from_str::<Vec<_>>(models)?))?)
}

/// The entries that a `draft` adds to the built-in model of its name, or `null` if it differs otherwise.
#[wasm_bindgen]
pub fn added(draft: &str) -> Result<String, JsError> {
    Ok(serde_json::to_string(&live::added_items(&serde_json::from_str(draft)?))?)
}

/// The `text` of a model with a list of `entries` added.
#[wasm_bindgen]
pub fn dress(text: &str, entries: &str) -> Result<String, JsError> {
    let entries: Vec<String> = serde_json::from_str(entries).map_err(|_| JsError::new("its items are damaged"))?;
    Ok(serde_json::to_string(&live::with_items(text, &entries))?)
}

/// The settings that a `pawn` string comes to, or the reason why it cannot be read.
#[wasm_bindgen]
pub fn weights(work: &str, pawn: &str) -> Result<String, JsError> {
    answer(work, |work| live::weights(&work.item, pawn))
}

/// A whole page about the model, or the reason why there is none.
#[wasm_bindgen]
pub fn report(work: &str) -> Result<String, JsError> {
    answer(work, |work| live::report(work, &progress()))
}

/// The model's text with its settings written in.
#[wasm_bindgen]
pub fn ron(work: &str) -> Result<String, JsError> {
    answer(work, |work| work.item.to_ron())
}
