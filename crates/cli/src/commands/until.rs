use std::path::PathBuf;

use clap::Args;
use procchain_analysis::{BareChain, Model, Until as Way, until_in_chain, until_or_estimate};
use procchain_model::internal::{Explain, error};
use procchain_render::text::until::Wording;
use procchain_render::{csv, svg, text};
use serde_json::json;

use crate::bare::{Bare, NamedChain, Subject, for_a_model};
use crate::common::{Common, PlotFormat};
use crate::estimating::{Estimating, warn_of};
use crate::failure::Outcome;
use crate::framing::Aim;

/// How many tries, how long or how much gold until a goal
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain until genshin-copies --proc featured --count 2 --set pity=60 --within 90
  procchain until upgrade-ladder --goal level==7 --estimate

With --estimate, an exact answer also gets the spread and the quantiles of each gain.")]
pub struct Until {
    /// A model file, `-` for standard input, or the name of a built-in model
    model: PathBuf,

    /// How to print the answer; `svg` plots the chance of being done against steps
    #[arg(long, value_enum, default_value_t = PlotFormat::Text)]
    format: PlotFormat,

    #[command(flatten)]
    aim: Aim,

    /// For a bare chain: until a state with this label; may be repeated
    #[arg(long, value_name = "NAME")]
    label: Vec<String>,

    /// For a bare chain: until this state, from 0; may be repeated
    #[arg(long, value_name = "K")]
    state: Vec<usize>,

    #[command(flatten)]
    common: Common,

    #[command(flatten)]
    estimating: Estimating,

    #[command(flatten)]
    bare: Bare,
}

impl Until {
    pub fn run(self) -> Outcome {
        let (name, heading, (way, wording)) = match self.bare.load(&self.model, &self.common, false)? {
            Subject::Model(model) => (model.name().to_owned(), text::heading(&model), self.of_model(&model)?),
            Subject::Chain(named) => {
                let heading = format!("{}\nFrom state {}\n", text::one_line(&named.name), named.chain().start);
                (named.name.clone(), heading, self.of_chain(&named)?)
            }
        };
        warn_of(way.estimate.as_ref());
        let mut answer = json!({"schema": 1, "model": name});
        json!(way).as_object().into_iter().flatten().for_each(|(key, value)| answer[key] = value.clone());
        match self.format {
            PlotFormat::Text => {
                self.common.print(&format!("{heading}\n{}", text::until::sections(&way, &wording).join("\n")))
            }
            PlotFormat::Json => self.common.print_json(&answer),
            PlotFormat::Csv => self.common.print(&csv::of_json(&answer)),
            PlotFormat::Svg => {
                let nothing = || {
                    error(format!("there is nothing to plot: {}", way.reasons.join("; ")))
                        .help("leave out `--format svg`")
                };
                self.common.print(&svg::document(&name, &[svg::plots::until(&way, &wording.goal).ok_or_else(nothing)?]))
            }
        }
    }

    fn of_model(&self, model: &Model) -> Outcome<(Way, Wording)> {
        let goal = self.aim.goal().filter(|_| self.label.is_empty() && self.state.is_empty()).ok_or_else(|| {
            error("a model needs a goal, and has no labels or numbered states")
                .help("give `--goal EXPR`, such as `--goal 'level == 7'`, or `--proc P`")
        })?;
        let step = match () {
            () if model.counts_tries() => "one pull or try",
            () if model.has_triggers() => "one firing of any trigger",
            () => "one tick, the first of which is at 0 s",
        };
        let way = self.common.work(|options| until_or_estimate(model, &goal, &self.estimating.apply(options)))?;
        Ok((
            way,
            Wording { goal: self.aim.in_words(), step, shows_seconds: !model.counts_tries(), within: self.aim.within },
        ))
    }

    fn of_chain(&self, named: &NamedChain) -> Outcome<(Way, Wording)> {
        if self.estimating.is_forced() {
            return Err(for_a_model("--method estimate"));
        }
        if self.aim.goal().is_some() || (self.label.is_empty() && self.state.is_empty()) {
            return Err(error("the goal of a bare chain is a set of its states")
                .help("give `--label NAME` or `--state K`, and no `--goal` or `--proc`")
                .into());
        }
        let mut goals = self.state.clone();
        self.label.iter().try_for_each(|label| named.chain().labelled(label).map(|states| goals.extend(states)))?;
        let figures = |way: &Way| {
            let steps = way.steps.iter().flat_map(|steps| {
                [steps.mean, steps.sd].into_iter().chain(steps.quantiles.values().flatten().copied())
            });
            steps
                .chain([way.chance])
                .chain(way.within)
                .chain(way.curve.iter().flat_map(|curve| curve.done.clone()))
                .collect()
        };
        let way = self.common.work(|options| {
            let options = self.estimating.apply(options);
            named.ask(|chain: &BareChain| Ok(until_in_chain(chain, &goals, self.aim.within, &options)?), figures)
        })?;
        let names: Vec<_> =
            self.label.iter().cloned().chain(self.state.iter().map(|state| format!("state {state}"))).collect();
        Ok((way, Wording { goal: names.join(" or "), step: "one move", shows_seconds: false, within: self.aim.within }))
    }
}
