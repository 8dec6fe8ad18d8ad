//! Whether models are sound, and how large their chains are.

use procchain_analysis::{Analysis, ChainSize, Error, Model, Options};
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::Answer;

/// The models that have passed, each with the size of its chain if it has one.
#[derive(Default)]
pub struct CheckAnswer(pub Vec<(String, Option<ChainSize>)>);

impl CheckAnswer {
    /// Checks one more, which is listed as `name`.
    pub fn check(&mut self, name: &str, model: &Model, options: &Options) -> Result<(), Error> {
        Analysis::of(model).with(options).check().map(|size| self.0.push((name.to_owned(), size)))
    }
}

impl Answer for CheckAnswer {
    fn to_json(&self) -> Value {
        json!({"models": self.0.iter().map(|(name, size)| json!({"model": name, "chain": size})).collect::<Value>()})
    }

    fn to_text(&self) -> String {
        self.0.iter().map(|(name, size)| text::long_run::checked(name, *size)).collect()
    }
}
