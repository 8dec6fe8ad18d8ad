//! Results on one screen.

use procchain_analysis::{Averages, BuffAverages, ChainSize, Results, SolverReport};
use procchain_model::Model;
use procchain_model::internal::{count, short, significant};

use super::{Bins, Table, bar, number, one_line, percent};

/// The most bars for one buff.
const MAX_BARS: usize = 26;

/// With more buffs than this, one that does not stack gets a line and no bars.
const FEW_BUFFS: usize = 2;

/// The params, and the tick if there is one.
pub fn settings<'a>(params: impl Iterator<Item = (&'a str, f64)>, tick: f64) -> String {
    let pace = if tick.is_nan() { "continuous time".to_owned() } else { format!("tick {} s", number(tick)) };
    params.map(|(name, value)| format!("{name} = {}, ", number(value))).collect::<String>() + &pace
}

pub fn heading(model: &Model) -> String {
    format!("{}\n{}\n", one_line(model.name()), settings(model.params(), model.tick()))
}

/// `errors` are standard errors, if there are any.
pub fn results(results: &Results, errors: Option<&Averages>) -> String {
    let Averages { buffs, procs, stats, gains, triggers, .. } = &results.averages;
    let params = results.params.iter().map(|(name, &value)| (name.as_str(), value));
    let fight = results.length.map_or_else(String::new, |length| format!("; a fight of {} s", short(length)));
    let mut sections = vec![format!("{}\n{}{fight}\n", one_line(&results.model), settings(params, results.tick))];

    let is_brief = |buff: &BuffAverages| buffs.len() > FEW_BUFFS && buff.stack_distribution.len() == 2;
    let mut brief = Table::new(["buff", "uptime", ""]).all_left();
    for (name, buff) in buffs {
        let errors = errors.map(|errors| &errors.buffs[name]);
        let spread = buff.uptime_sd.map_or_else(String::new, |sd| format!(" (sd {} between fights)", percent(sd)));
        let uptime = with_error(percent, buff.uptime, errors.map(|errors| errors.uptime)) + &spread;
        if is_brief(buff) {
            brief.row([name.clone(), uptime, bar(buff.uptime)]);
        } else {
            let mean_stacks = with_error(number, buff.mean_stacks, errors.map(|errors| errors.mean_stacks));
            let bars = Bins::whole(&buff.stack_distribution, MAX_BARS).to_text(1.0, "");
            sections.push(format!("{name}: uptime {uptime}, mean stacks {mean_stacks}\n{bars}"));
        }
    }

    let mut rates = Table::new(["proc", "per minute", "attempts a minute", "chance per attempt"]);
    for (name, proc) in procs {
        let errors = errors.map(|errors| &errors.procs[name]);
        rates.row([
            name.clone(),
            with_error(number, proc.per_minute, errors.map(|errors| errors.per_minute)),
            with_error(number, proc.attempts_per_minute, errors.map(|errors| errors.attempts_per_minute)),
            proc.chance_per_attempt.map_or_else(
                || "-".to_owned(),
                |chance| with_error(percent, chance, errors.and_then(|errors| errors.chance_per_attempt)),
            ),
        ]);
    }
    let mut averages = Table::new(["stat", "average"]);
    for (name, &stat) in stats {
        averages.row([name.clone(), with_error(number, stat, errors.map(|errors| errors.stats[name]))]);
    }
    let mut firings = Table::new(["trigger", "per minute"]);
    for (name, trigger) in triggers {
        firings.row([
            name.clone(),
            with_error(number, trigger.per_minute, errors.map(|errors| errors.triggers[name].per_minute)),
        ]);
    }
    let mut gained = Table::new(["gain", "per minute"].into_iter().chain(results.length.map(|_| "in the fight")));
    for (name, gain) in gains {
        let errors = errors.map(|errors| &errors.gains[name]);
        let total = gain.total.map(|total| with_error(number, total, errors.and_then(|errors| errors.total)));
        gained.row(
            [name.clone(), with_error(number, gain.per_minute, errors.map(|errors| errors.per_minute))]
                .into_iter()
                .chain(total),
        );
    }
    sections.extend(
        [brief, rates, firings, gained, averages].iter().filter(|table| !table.rows.is_empty()).map(Table::to_string),
    );
    sections.join("\n")
}

fn with_error(show: fn(f64) -> String, value: f64, error: Option<f64>) -> String {
    error.map_or_else(|| show(value), |error| format!("{} ± {}", show(value), show(significant(error, 2))))
}

pub fn states(size: &ChainSize) -> String {
    let parts = if size.parts > 1 { format!(" in {} parts", size.parts) } else { String::new() };
    format!("{} state{}{parts}", count(size.states), if size.states == 1 { "" } else { "s" })
}

pub fn method_line(size: &ChainSize, solver: &SolverReport) -> String {
    if size.states == 0 {
        return "Exact, from the closed form.\n".to_owned();
    }
    let error = solver.error_estimate.map_or_else(String::new, |error| format!(", error about {error:.0e}"));
    format!("Solved by {}: {}{error}.\n", solver.method, states(size))
}

/// A line for each state.
pub fn distribution<'a>(shares: &[f64], label: impl Fn(usize) -> &'a str) -> String {
    let line =
        |(state, &share)| format!("{state:>7}  {:<20}  {}", short(share), label(state)).trim_end().to_owned() + "\n";
    ["  state  share of time\n".to_owned()].into_iter().chain(shares.iter().enumerate().map(line)).collect()
}
