//! The long run of a model, solved or simulated.

use procchain_analysis::{Averages, ChainSize, Results, Simulation};
use procchain_model::internal::{count, counted, one_line, short};

use super::method::{method_line, states};
use super::summary::{results, results_with_errors};

/// The share of time in each state of a model's chain.
pub struct States<'a> {
    pub shares: &'a [f64],
    pub fractions: Option<&'a [String]>,
    pub labels: &'a [String],
}

pub fn solved(found: &Results, exact: Option<&Averages<String>>, states: Option<States>) -> String {
    let mut sections = vec![results(found)];
    sections.extend(exact.map(fractions));
    sections.extend(
        states.map(|states| {
            distribution("share of time", states.shares, states.fractions, |state| &states.labels[state])
        }),
    );
    sections.push(method_line(found));
    sections.join("\n")
}

pub fn simulated(simulation: &Simulation) -> String {
    let runs = match simulation.runs {
        1 => "one run".to_owned(),
        runs => format!("{} independent runs", count(runs)),
    };
    format!(
        "{}\nSimulated {} s in {runs}, seed {}. Each ± is one standard error.\n",
        results_with_errors(&simulation.results, Some(&simulation.standard_errors)),
        count(simulation.seconds.round() as u64),
        simulation.seed,
    )
}

/// That the model `name` is sound, and the `size` of its chains if it has any.
pub fn checked(name: &str, size: Option<ChainSize>) -> String {
    let chain = match size {
        None => "with no exact answer, so it will be estimated".to_owned(),
        Some(size) if size.states == 0 => "with a closed form".to_owned(),
        Some(size) => format!("{}, {}", states(&size), counted(count(size.transitions), "transition")),
    };
    format!("{}: ok, {chain}\n", one_line(name))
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

/// A line for each state, with its `exact` share if there is one.
pub fn distribution<'a>(
    heading: &str,
    shares: &[f64],
    exact: Option<&[String]>,
    label: impl Fn(usize) -> &'a str,
) -> String {
    let share = |state: usize| exact.map_or_else(|| short(shares[state]), |exact| exact[state].clone());
    let line = |state| format!("{state:>7}  {:<20}  {}", share(state), label(state)).trim_end().to_owned() + "\n";
    [format!("  state  {heading}\n")].into_iter().chain((0..shares.len()).map(line)).collect()
}
