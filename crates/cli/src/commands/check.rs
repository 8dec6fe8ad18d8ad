use std::path::PathBuf;

use clap::Args;
use procchain_analysis::{ChainSize, check_or_sample};
use procchain_model::internal::{count, error};
use procchain_render::text;
use serde_json::json;

use crate::common::{Common, Format};
use crate::failure::{Failure, Outcome, show};

/// Check models, and say how large each chain is
#[derive(Args)]
#[command(after_help = "Example:\n  procchain check simple windsong")]
pub struct Check {
    /// Model files, `-` for standard input, or names of built-in models
    #[arg(required = true, value_name = "MODEL")]
    models: Vec<PathBuf>,

    /// How to print the answer
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    #[command(flatten)]
    common: Common,
}

impl Check {
    pub fn run(self) -> Outcome {
        let mut sizes: Vec<(String, Option<ChainSize>)> = Vec::new();
        for path in &self.models {
            let size = self
                .common
                .load(path)
                .and_then(|model| Ok(self.common.work(|options| check_or_sample(&model, &options))?));
            match size {
                Ok(size) => sizes.push((path.display().to_string(), size)),
                Err(Failure::Refused(diagnostic)) if self.models.len() > 1 => show(&diagnostic),
                Err(failure) => return Err(failure),
            }
        }
        if !sizes.is_empty() {
            let models: Vec<_> = sizes.iter().map(|(name, size)| json!({"model": name, "chain": size})).collect();
            let line = |(name, size): &(String, Option<ChainSize>)| {
                let chain = size.map_or_else(
                    || "with no exact answer, so it will be estimated".to_owned(),
                    |size| match size.states {
                        0 => "with a closed form".to_owned(),
                        _ => format!("{}, {} transitions", text::states(&size), count(size.transitions)),
                    },
                );
                format!("{}: ok, {chain}\n", text::one_line(name))
            };
            self.common.answer(self.format, &json!({"models": models}), || sizes.iter().map(line).collect())?;
        }
        match self.models.len() - sizes.len() {
            0 => Ok(()),
            failed => Err(error(format!("{failed} of {} models did not pass", self.models.len())).into()),
        }
    }
}
