//! The built-in models.

use procchain_model::internal::{Explain, Referral, error, list, nearest};
use procchain_model::{Diagnostic, Model, Source, remedy};
use serde_json::{Value, json};

/// The names of the wearers that were measured on a spec. Each starts with the tag of its game.
pub const SPECS: &[&str] = include!(concat!(env!("OUT_DIR"), "/specs.rs"));

/// The name and text of each file of `models/`, and of each of those wearers.
pub const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

pub fn built_in(name: &str) -> Result<&'static str, Diagnostic> {
    let found = BUILT_IN.iter().find(|model| model.0 == name).map(|model| model.1);
    found.ok_or_else(|| with_built_ins(error(format!("there is no built-in model `{name}`")), name))
}

pub(crate) fn with_built_ins(report: Diagnostic, name: &str) -> Diagnostic {
    let names = || BUILT_IN.iter().map(|model| model.0);
    let related: Vec<_> = names().filter(|other| !name.is_empty() && other.contains(name)).collect();
    let guess = if related.is_empty() { nearest(name, names()).into_iter().collect() } else { related };
    let report = if guess.is_empty() { report } else { report.help(format!("did you mean {}?", list(guess))) };
    report.help(remedy![Referral::Models, " lists the built-in models"])
}

/// Each with its name.
pub fn models() -> Result<Vec<(&'static str, Model)>, Diagnostic> {
    BUILT_IN.iter().map(|&(name, text)| Ok((name, Model::load(Source::new(name, text), &[])?))).collect()
}

pub fn to_json(models: &[(&str, Model)]) -> Value {
    let entry = |(name, model): &(&str, Model)| json!({"name": name, "model": model.name(), "about": model.about()});
    json!({"models": models.iter().map(entry).collect::<Value>()})
}
