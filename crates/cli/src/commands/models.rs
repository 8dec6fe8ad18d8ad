use clap::Args;
use procchain_model::internal::{Explain, error};
use procchain_model::{Model, Source};
use procchain_render::text::Table;
use serde_json::json;

use crate::common::{Common, Format};
use crate::failure::Outcome;
use crate::input::{BUILT_IN, built_in};

/// List the built-in models, or print one to start from
#[derive(Args)]
#[command(after_help = "Example:\n  procchain models gaze-of-the-twins-5.4 > mine.ron")]
pub struct Models {
    /// The model to print
    name: Option<String>,

    /// How to print the answer
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    common: Common,
}

impl Models {
    pub fn run(self) -> Outcome {
        if !self.common.set.is_empty() {
            return Err(error("`models` prints a model as it is written")
                .help("give `--set` to the command that solves it")
                .into());
        }
        if let Some(name) = &self.name {
            let text = built_in(name)?;
            return self.common.answer(self.format, &json!({"name": name, "source": text}), || text.to_owned());
        }
        let (mut table, mut models) = (Table::new(["name", "model"]).all_left(), Vec::new());
        for &(name, text) in BUILT_IN {
            let model = Model::load(Source::new(name, text), &[])?;
            table.row([name, model.name()]);
            models.push(json!({"name": name, "model": model.name(), "about": model.about()}));
        }
        self.common.answer(self.format, &json!({"models": models}), || table.to_string())
    }
}
