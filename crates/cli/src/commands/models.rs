//! `models` and `items`, which list or print the built-in ones.

use clap::Args;
use procchain_model::Item;
use procchain_model::internal::short;
use procchain_questions::answer::Answer;
use procchain_questions::format::Format;
use procchain_questions::{catalogue, wardrobe};
use procchain_render::text::Table;
use serde_json::{Value, json};

use crate::common::Common;
use crate::extension::one_of;
use crate::failure::Outcome;

/// List the built-in models, or print one to start from
#[derive(Args)]
#[command(after_help = "Example:\n  procchain models gaze-of-the-twins-5.4 > mine.ron")]
pub struct Models {
    /// The model to print
    name: Option<String>,

    /// How to print the answer [default: by the extension of `--output`, or else text]
    #[arg(long, value_parser = one_of(Format::TABLES))]
    format: Option<Format>,

    #[command(flatten)]
    common: Common,
}

impl Models {
    pub fn run(self) -> Outcome {
        self.common.forbid_changes("models", "a model")?;
        let listing = if let Some(name) = &self.name {
            let text = catalogue::built_in(name)?;
            Listing(json!({"name": name, "source": text}), text.to_owned())
        } else {
            let mut table = Table::new(["name", "model"]).all_left();
            let models = catalogue::models()?;
            models.iter().for_each(|(name, model)| table.row([*name, model.name()]));
            Listing(catalogue::to_json(&models), table.to_string())
        };
        self.common.give(&listing, self.common.format_of_answer(Format::TABLES, self.format)?)
    }
}

/// List the built-in items, or print one to start from
#[derive(Args)]
#[command(
    after_help = "Examples:\n  procchain items --tag mists --tag on-use\n  procchain items gaze-of-the-twins > mine.ron"
)]
pub struct Items {
    /// The item to print
    #[arg(conflicts_with = "tag")]
    name: Option<String>,

    /// List only those that have this tag; may be repeated
    #[arg(long, value_name = "T")]
    tag: Vec<String>,

    /// How to print the answer [default: by the extension of `--output`, or else text]
    #[arg(long, value_parser = one_of(Format::TABLES))]
    format: Option<Format>,

    #[command(flatten)]
    common: Common,
}

impl Items {
    pub fn run(self) -> Outcome {
        self.common.forbid_changes("items", "an item")?;
        let listing = if let Some(name) = &self.name {
            let item = Item::open(name)?;
            let text = item.source().text().to_owned();
            let mut listed = wardrobe::to_json(&[(name.clone(), item)]);
            listed[0]["source"] = json!(text);
            Listing(listed, text)
        } else {
            let mut table = Table::new(["name", "item", "level", "tags"]).all_left();
            let items = wardrobe::tagged(&self.tag)?;
            for (name, item) in &items {
                let level = item.level().map(short).unwrap_or_default();
                table.row([name, item.name(), &level, &Vec::from_iter(item.tags()).join(" ")]);
            }
            Listing(wardrobe::to_json(&items), table.to_string())
        };
        self.common.give(&listing, self.common.format_of_answer(Format::TABLES, self.format)?)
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
