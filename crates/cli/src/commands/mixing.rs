use std::path::PathBuf;

use clap::Args;
use procchain_analysis::{mixing, mixing_of_chain};
use procchain_render::{csv, svg, text};

use crate::bare::{Bare, Subject};
use crate::common::{Common, PlotFormat, parse_steps};
use crate::failure::{Outcome, warn};

/// How fast the chain forgets its start: the distance of P^k·b from the long run
#[derive(Args)]
#[command(after_help = "Example:\n  procchain mixing three-stacks --format svg --output mixing.svg")]
pub struct Mixing {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// Give the distances up to this step [default: until they are under 1e-12]
    #[arg(long, value_name = "K", value_parser = parse_steps)]
    steps: Option<u64>,

    /// How to print the answer; `csv` lists the distances, and `svg` plots them on a log scale
    #[arg(long, value_enum, default_value_t = PlotFormat::Text)]
    format: PlotFormat,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    bare: Bare,
}

impl Mixing {
    pub fn run(self) -> Outcome {
        let steps = self.steps.map(|steps| usize::try_from(steps).unwrap_or(usize::MAX));
        let (name, heading, tick, found) = match self.bare.load(&self.model, &self.common, false)? {
            Subject::Model(model) => {
                let found = self.common.work(|options| mixing(&model, steps, &options))?;
                (
                    model.name().to_owned(),
                    text::heading(&model),
                    Some(model.tick()).filter(|_| !model.counts_tries()),
                    found,
                )
            }
            Subject::Chain(named) => {
                let found = self.common.work(|options| {
                    named.ask(|chain| Ok(mixing_of_chain(chain, steps, &options)?), |found| found.distance.clone())
                })?;
                (
                    named.name.clone(),
                    format!("{}\nFrom state {}\n", text::one_line(&named.name), named.chain().start),
                    None,
                    found,
                )
            }
        };
        if matches!(self.format, PlotFormat::Csv | PlotFormat::Svg)
            && steps.is_none()
            && found.distance.last().is_some_and(|&last| last >= 1e-12)
        {
            warn("the distances end at the limit on work, before they are under 1e-12");
        }
        match self.format {
            PlotFormat::Text => {
                self.common.print(&format!("{heading}\n{}", text::mixing::sections(&found, tick).join("\n")))
            }
            PlotFormat::Json => self.common.print_json(&found),
            PlotFormat::Csv => {
                let rows =
                    found.distance.iter().enumerate().map(|(step, &distance)| vec![step.into(), distance.into()]);
                self.common.print(&csv::of_rows([vec!["step".into(), "distance".into()]].into_iter().chain(rows)))
            }
            PlotFormat::Svg => self.common.print(&svg::document(&name, &[svg::plots::mixing(&found)])),
        }
    }
}
