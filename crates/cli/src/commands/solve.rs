use clap::Args;
use procchain_analysis::{
    Averages, Options, Results, distribution_exactly, solve, solve_chain, solve_chain_exactly, solve_exactly,
    solve_or_estimate,
};
use procchain_builder::Chain;
use procchain_model::Model;
use procchain_model::internal::{Explain, error};
use procchain_render::text;
use serde::Serialize;
use serde_json::json;

use crate::bare::{Bare, NamedChain, Subject, for_a_model};
use crate::common::{Question, parse_count, parse_positive};
use crate::estimating::{Estimating, warn_of};
use crate::failure::{Outcome, warn};

/// The long run: uptime, stacks, proc rates and stats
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
    distribution: bool,

    /// Also give the answer in fractions
    #[arg(long)]
    exact: bool,

    #[command(flatten)]
    question: Question,

    #[command(flatten)]
    estimating: Estimating,

    #[command(flatten)]
    bare: Bare,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    results: Results,
    #[serde(skip_serializing_if = "Option::is_none")]
    exact: Option<Fractions>,
    #[serde(flatten)]
    states: Option<States>,
}

#[derive(Serialize)]
struct Fractions {
    #[serde(flatten)]
    averages: Averages<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distribution: Option<Vec<String>>,
}

#[derive(Serialize)]
struct States {
    distribution: Vec<f64>,
    state_labels: Vec<String>,
}

impl Solve {
    pub fn run(self) -> Outcome {
        let model = match self.bare.load(&self.question.model, &self.question.common, self.exact)? {
            Subject::Chain(named) => return self.run_on_chain(&named),
            Subject::Model(model) => model,
        };
        if self.estimating.is_forced() && (self.exact || self.distribution) {
            return Err(error("an estimate has no fractions, and no distribution over states")
                .help("leave out `--method estimate`, or `--exact` and `--distribution`")
                .into());
        }
        let answer = self.question.common.work(|options| self.answer(&model, &self.tuned(options)))?;
        warn_of(answer.results.estimate.as_ref());
        self.question.answer(&answer, || {
            let mut sections = vec![text::results(&answer.results)];
            sections.extend(answer.exact.as_ref().map(|exact| fractions(&exact.averages)));
            let exact = answer.exact.as_ref().and_then(|exact| exact.distribution.as_deref());
            sections.extend(
                answer
                    .states
                    .as_ref()
                    .map(|states| text::distribution(&states.distribution, exact, |state| &states.state_labels[state])),
            );
            sections.push(text::method_line(&answer.results));
            sections.join("\n")
        })
    }

    fn run_on_chain(&self, named: &NamedChain) -> Outcome {
        if self.estimating.is_forced() {
            return Err(for_a_model("--method estimate"));
        }
        let (results, exact) = self.question.common.work(|options| {
            let options = self.tuned(options);
            let both = |chain: &_| {
                Ok((solve_chain(chain, &options)?, self.exact.then(|| solve_chain_exactly(chain)).transpose()?))
            };
            named.ask(both, |(results, _)| results.shares.distribution.clone())
        })?;
        let (chain, unreached) = (named.chain(), results.unreached_classes);
        if unreached > 0 {
            let classes =
                if unreached == 1 { "1 closed class".to_owned() } else { format!("{unreached} closed classes") };
            warn(format!("state {} cannot reach {classes}, so another `--start` has another answer", chain.start));
        }
        #[derive(Serialize)]
        struct Whole<A, B, C> {
            #[serde(flatten)]
            heading: A,
            #[serde(flatten)]
            results: B,
            #[serde(skip_serializing_if = "Option::is_none")]
            exact: Option<C>,
        }
        let size = json!({"states": chain.matrix.states(), "transitions": chain.matrix.transitions(), "closed_classes": results.classes.len()});
        let whole = Whole {
            heading: json!({"schema": 1, "start": chain.start, "chain": size}),
            results: &results,
            exact: exact.as_ref(),
        };
        self.question.answer(&whole, || {
            text::bare::long_run(&named.name, chain.start, &results, exact.as_ref(), self.distribution)
        })
    }

    fn tuned(&self, mut options: Options) -> Options {
        options.solver.tolerance = self.tolerance;
        options.solver.max_iterations = self.max_iterations.map(|limit| limit as u64);
        self.estimating.apply(options)
    }

    fn answer(&self, model: &Model, options: &Options) -> Outcome<Answer> {
        let exactly = || -> Outcome<_> {
            let averages = solve_exactly(model, options)?;
            // Scripts may ask for both on any model, so states without fractions are no reason to refuse the averages.
            let distribution = self.distribution.then(|| distribution_exactly(model, options));
            let unless_refused = |found: Result<_, procchain_analysis::Error>| {
                found.inspect_err(|fault| warn(fault.diagnostic().message())).ok()
            };
            Ok(Fractions { averages, distribution: distribution.and_then(unless_refused) })
        };
        let exact = self.exact.then(exactly).transpose()?;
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
