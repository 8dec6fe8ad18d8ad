//! `models`, which lists or prints the built-in ones.

use clap::Args;
use procchain_model::internal::{Explain, error};
use procchain_questions::answer::Answer;
use procchain_questions::catalogue;
use procchain_render::text::Table;
use serde_json::{Value, json};

use crate::common::{Common, Format};
use crate::failure::Outcome;

/// List the built-in models, or print one to start from
#[derive(Args)]
#[command(after_help = "Example:\n  procchain models gaze-of-the-twins-5.4 > mine.ron")]
pub struct Models {
    /// The model to print
    name: Option<String>,

    /// How to print the answer [default: by the extension of `--output`, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,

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
        let listing = if let Some(name) = &self.name {
            let text = catalogue::built_in(name)?;
            Listing(json!({"name": name, "source": text}), text.to_owned())
        } else {
            let mut table = Table::new(["name", "model"]).all_left();
            let models = catalogue::models()?;
            models.iter().for_each(|(name, model)| table.row([*name, model.name()]));
            Listing(catalogue::to_json(&models), table.to_string())
        };
        self.common.give(&listing, self.common.format(self.format))
    }
}

struct Listing(Value, String);

impl Answer for Listing {
    fn to_json(&self) -> Value {
        self.0.clone()
    }

    fn to_text(&self) -> String {
        self.1.clone()
    }
}
