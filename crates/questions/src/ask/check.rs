//! Whether models are sound, and how large their chains are.

use procchain_analysis::{ChainSize, Error, Model, Options, check_or_sample};
use procchain_model::internal::{count, counted};
use procchain_render::text;
use serde_json::{Value, json};

use crate::answer::Answer;

/// The models that have passed, each with the size of its chain if it has one.
#[derive(Default)]
pub struct Passed(pub Vec<(String, Option<ChainSize>)>);

impl Passed {
    /// Checks one more, which is listed as `name`.
    pub fn check(&mut self, name: &str, model: &Model, options: &Options) -> Result<(), Error> {
        check_or_sample(model, options).map(|size| self.0.push((name.to_owned(), size)))
    }
}

impl Answer for Passed {
    fn to_json(&self) -> Value {
        json!({"models": self.0.iter().map(|(name, size)| json!({"model": name, "chain": size})).collect::<Value>()})
    }

    fn to_text(&self) -> String {
        let line = |(name, size): &(String, Option<ChainSize>)| {
            let chain = size.map_or_else(
                || "with no exact answer, so it will be estimated".to_owned(),
                |size| match size.states {
                    0 => "with a closed form".to_owned(),
                    _ => format!("{}, {}", text::states(&size), counted(count(size.transitions), "transition")),
                },
            );
            format!("{}: ok, {chain}\n", text::one_line(name))
        };
        self.0.iter().map(line).collect()
    }
}
