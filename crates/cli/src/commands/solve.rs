use clap::{Args, ValueEnum};
use procchain_analysis::{Averages, Options, Results, solve, solve_exactly, solve_or_estimate};
use procchain_builder::Chain;
use procchain_model::Model;
use procchain_model::internal::{Explain, error};
use serde::Serialize;

use super::bare_chain;
use crate::common::{Question, parse_count, parse_positive};
use crate::estimating::{Estimating, warn_of};
use crate::failure::Outcome;
use crate::input::{self, Input};
use crate::text;

/// The long run: uptime, stacks, proc rates and stats
///
/// MODEL may also be a bare chain: a Matrix Market .mtx file, a .tra file from PRISM or Storm, or a .drn file.
#[derive(Args)]
#[command(after_help = "\
Examples:
  procchain solve three-stacks --set p=8%
  procchain solve fury --precision 1e-3
  procchain solve simple --exact --format json")]
pub struct Solve {
    /// The largest L1 error to accept [default: aim for 1e-13, accept 1e-10]
    #[arg(long, value_name = "E", value_parser = parse_positive, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// The most steps of `power`, or sweeps of `iterate`
    #[arg(long, value_name = "N", value_parser = parse_count)]
    max_iterations: Option<usize>,

    /// Also give the share of time in each state, in the order of `matrix`
    #[arg(long)]
    pub distribution: bool,

    /// Also give the answer in fractions
    #[arg(long)]
    pub exact: bool,

    /// For a bare chain: the start state, from 0 [default: the file's initial state, else 0]
    #[arg(long, value_name = "K")]
    pub start: Option<usize>,

    /// For a .mtx file: which sum to 1, where the sums do not tell
    #[arg(long, value_enum)]
    pub stochastic: Option<Stochastic>,

    #[command(flatten)]
    pub question: Question,

    #[command(flatten)]
    pub estimating: Estimating,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Stochastic {
    Rows,
    Columns,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    results: Results,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<Averages<String>>,
    #[serde(flatten)]
    states: Option<States>,
}

#[derive(Serialize)]
struct States {
    distribution: Vec<f64>,
    state_labels: Vec<String>,
}

impl Solve {
    pub fn run(self) -> Outcome {
        let model = match input::read(&self.question.model)? {
            Input::Chain(source, format) => return bare_chain::solve(&self, &source, format),
            Input::Model(source) => self.question.common.parse(source)?,
        };
        if self.start.is_some() || self.stochastic.is_some() {
            return Err(error("`--start` and `--stochastic` are for a bare chain")
                .help("leave them out: a model starts at the pull")
                .into());
        }
        if self.estimating.is_forced() && (self.exact || self.distribution) {
            return Err(error("an estimate has no fractions, and no distribution over states")
                .help("leave out `--method estimate`, or `--exact` and `--distribution`")
                .into());
        }
        let answer = self.question.common.work(|options| self.answer(&model, &self.tuned(options)))?;
        warn_of(answer.results.estimate.as_ref());
        self.question.answer(&answer, || {
            let mut sections = vec![text::results(&answer.results)];
            sections.extend(answer.exact.as_ref().map(fractions));
            sections.extend(
                answer
                    .states
                    .as_ref()
                    .map(|states| text::distribution(&states.distribution, |state| &states.state_labels[state])),
            );
            sections.push(text::method_line(&answer.results));
            sections.join("\n")
        })
    }

    pub fn tuned(&self, mut options: Options) -> Options {
        options.solver.tolerance = self.tolerance;
        options.solver.max_iterations = self.max_iterations.map(|limit| limit as u64);
        self.estimating.apply(options)
    }

    fn answer(&self, model: &Model, options: &Options) -> Outcome<Answer> {
        let exact = self.exact.then(|| solve_exactly(model, options)).transpose()?;
        let results =
            if self.exact || self.distribution { solve(model, options) } else { solve_or_estimate(model, options) }?;
        let mut answer = Answer { results, exact, states: None };
        if self.distribution {
            let chain = Chain::of(model, &options.builder)?;
            let distribution = procchain_solver::long_run(chain.matrix(), chain.start(), &options.solver)?.distribution;
            // The size must be that of the vector: the whole chain, not the sum of its parts.
            let size = &mut answer.results.chain;
            (size.states, size.transitions, size.parts) = (chain.states(), chain.matrix().transitions(), 1);
            answer.states = Some(States {
                distribution,
                state_labels: (0..chain.states()).map(|state| chain.label(state)).collect(),
            });
        }
        Ok(answer)
    }
}

fn fractions(exact: &Averages<String>) -> String {
    let buffs = exact.buffs.iter().flat_map(|(name, buff)| {
        let mean_stacks =
            (buff.stack_distribution.len() > 2).then(|| format!("  {name} mean stacks = {}\n", buff.mean_stacks));
        [format!("  {name} uptime = {}\n", buff.uptime)].into_iter().chain(mean_stacks)
    });
    let procs = exact.procs.iter().map(|(name, proc)| format!("  {name} per minute = {}\n", proc.per_minute));
    let stats = exact.stats.iter().map(|(name, stat)| format!("  {name} = {stat}\n"));
    let gains = exact.gains.iter().map(|(name, gain)| format!("  {name} per minute = {}\n", gain.per_minute));
    ["Exactly:\n".to_owned()].into_iter().chain(buffs).chain(procs).chain(gains).chain(stats).collect()
}
