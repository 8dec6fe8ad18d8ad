//! Results on one screen.

use procchain_analysis::{Averages, BuffAverages, ChainSize, EstimateReport, Results, SolverReport};
use procchain_model::Model;
use procchain_model::internal::{count, counted, short, significant};
use procchain_model::internal::{number, one_line};

use super::bins::{Bins, bar};
use super::numbers::{Unit, decimals, leaving, measured, percent, percent_to};
use super::table::Table;

/// The most bars for one buff.
const MAX_BARS: usize = 26;

/// With more buffs than this, one that does not stack gets a line and no bars.
const FEW_BUFFS: usize = 2;

/// The params, and the tick if there is one.
pub fn settings<'a>(params: impl Iterator<Item = (&'a str, f64)>, tick: f64) -> String {
    let pace = if tick.is_nan() { "continuous time".to_owned() } else { format!("tick {} s", number(tick)) };
    // A chance of 0.999999999 is not 1.
    let shown =
        |value: f64| if value.fract() != 0.0 && significant(value, 6) == 1.0 { short(value) } else { number(value) };
    params.map(|(name, value)| format!("{name} = {}, ", shown(value))).collect::<String>() + &pace
}

pub fn heading(model: &Model) -> String {
    format!("{}\n{}\n", one_line(model.name()), settings(model.params(), model.tick()))
}

/// The uptime of `buff`, which is 1 only if it is never down.
pub fn uptime(buff: &BuffAverages) -> f64 {
    leaving(buff.uptime, buff.stack_distribution[0])
}

pub fn results(results: &Results) -> String {
    results_with_errors(results, results.standard_errors.as_ref())
}

/// `errors` are standard errors, if there are any.
pub fn results_with_errors(results: &Results, errors: Option<&Averages>) -> String {
    let with_error = |unit, value, error: Option<f64>| {
        measured(value, error, unit) + if error == Some(0.0) && results.estimate.is_some() { " (exact)" } else { "" }
    };
    let Averages { buffs, procs, stats, gains, triggers, .. } = &results.averages;
    let params = results.params.iter().map(|(name, &value)| (name.as_str(), value));
    let fight = results.length.map_or_else(String::new, |length| format!("; a fight of {} s", short(length)));
    let estimated = if results.estimate.is_some() { "; estimated" } else { "" };
    let mut sections =
        vec![format!("{}\n{}{fight}{estimated}\n", one_line(&results.model), settings(params, results.tick))];

    let is_brief = |buff: &BuffAverages| buffs.len() > FEW_BUFFS && buff.stack_distribution.len() == 2;
    let mut brief = Table::new(["buff", "uptime", ""]).all_left();
    for (name, buff) in buffs {
        let errors = errors.map(|errors| &errors.buffs[name]);
        let spread = buff.uptime_sd.map_or_else(String::new, |sd| {
            format!(" (sd {} between fights)", value_alone(sd, errors.and_then(|errors| errors.uptime_sd)))
        });
        let uptime = with_error(Unit::Percent, uptime(buff), errors.map(|errors| errors.uptime)) + &spread;
        if is_brief(buff) {
            brief.row([name.clone(), uptime, bar(buff.uptime)]);
        } else {
            let mean_stacks = with_error(Unit::Plain, buff.mean_stacks, errors.map(|errors| errors.mean_stacks));
            let bars = Bins::whole(&buff.stack_distribution, MAX_BARS)
                .with_errors(errors.map(|errors| &errors.stack_distribution[..]))
                .to_text(1.0, "");
            sections.push(format!("{name}: uptime {uptime}, mean stacks {mean_stacks}\n{bars}"));
        }
    }

    let mut quantiles = Table::new(["uptime in a fight", "5% of fights", "25%", "median", "75%", "95%"]);
    for (name, found) in buffs.iter().filter_map(|(name, buff)| Some((name, buff.uptime_quantiles.as_ref()?))) {
        let errors = errors.and_then(|errors| errors.buffs[name].uptime_quantiles.as_ref());
        let cell = |(key, &share): (&&str, &f64)| {
            if share.is_nan() {
                return "-".to_owned();
            }
            errors
                .map(|errors| errors[key])
                .filter(|&error| error > 1e-12)
                .map_or_else(|| percent_to(share, 2), |error| value_alone(share, Some(error.max(1e-3))))
        };
        quantiles.row([format!("{name}, at most")].into_iter().chain(found.iter().map(cell)));
    }
    let spread = |sd: Option<f64>, error: Option<f64>| {
        sd.map_or_else(|| "-".to_owned(), |sd| measured(sd, error.filter(|_| sd > 0.0), Unit::Plain))
    };

    let mut rates = Table::new(["proc", "per minute", "attempts a minute", "chance per attempt"]);
    for (name, proc) in procs {
        let errors = errors.map(|errors| &errors.procs[name]);
        rates.row([
            name.clone(),
            with_error(Unit::Plain, proc.per_minute, errors.map(|errors| errors.per_minute)),
            with_error(Unit::Plain, proc.attempts_per_minute, errors.map(|errors| errors.attempts_per_minute)),
            proc.chance_per_attempt.map_or_else(
                || "-".to_owned(),
                |chance| with_error(Unit::Percent, chance, errors.and_then(|errors| errors.chance_per_attempt)),
            ),
        ]);
    }
    let mut averages = Table::new(["stat", "average"].into_iter().chain(results.length.map(|_| "sd between fights")));
    for (name, &stat) in stats {
        let sd = results.length.map(|_| {
            spread(
                results.averages.stats_sd.get(name).copied(),
                errors.and_then(|errors| errors.stats_sd.get(name).copied()),
            )
        });
        averages.row(
            [name.clone(), with_error(Unit::Plain, stat, errors.map(|errors| errors.stats[name]))]
                .into_iter()
                .chain(sd),
        );
    }
    let mut firings = Table::new(["trigger", "per minute"]);
    for (name, trigger) in triggers {
        firings.row([
            name.clone(),
            with_error(Unit::Plain, trigger.per_minute, errors.map(|errors| errors.triggers[name].per_minute)),
        ]);
    }
    let mut gained = Table::new(
        ["gain", "per minute"]
            .into_iter()
            .chain(results.length.map(|_| ["in the fight", "sd between fights"]).into_iter().flatten()),
    );
    for (name, gain) in gains {
        let errors = errors.map(|errors| &errors.gains[name]);
        let total = gain.total.map(|total| with_error(Unit::Plain, total, errors.and_then(|errors| errors.total)));
        gained.row(
            [name.clone(), with_error(Unit::Plain, gain.per_minute, errors.map(|errors| errors.per_minute))]
                .into_iter()
                .chain(total)
                .chain(results.length.map(|_| spread(gain.total_sd, errors.and_then(|errors| errors.total_sd)))),
        );
    }
    sections.extend(
        [brief, quantiles, rates, firings, gained, averages]
            .iter()
            .filter(|table| !table.rows.is_empty())
            .map(Table::to_string),
    );
    sections.join("\n")
}

/// A share with the digits that its `error` supports, but without the error.
fn value_alone(share: f64, error: Option<f64>) -> String {
    error
        .filter(|&error| error > 0.0)
        .map_or_else(|| percent(share), |error| percent_to(share, decimals(100.0 * error)))
}

pub fn states(size: &ChainSize) -> String {
    let parts = if size.parts > 1 { format!(" in {} parts", size.parts) } else { String::new() };
    counted(count(size.states), "state") + &parts
}

pub fn estimate_line(estimate: &EstimateReport) -> String {
    format!(
        "An estimate, from {} s of combat in {} runs with seed {}. Each ± is one standard error.\n",
        count(significant(estimate.seconds, 2).round() as u64),
        count(estimate.runs),
        estimate.seed
    )
}

pub fn method_line(Results { chain: size, solver, estimate, .. }: &Results) -> String {
    if let Some(estimate) = estimate {
        return estimate_line(estimate);
    }
    if size.states == 0 {
        return "Exact, from the closed form.\n".to_owned();
    }
    solved_line(solver, &states(size))
}

/// How an exact answer was found, for a chain of this `size` if that is not empty.
pub fn solved_line(solver: &SolverReport, size: &str) -> String {
    let unit = if solver.method == "power" { "step" } else { "sweep" };
    let steps = solver.iterations.map_or_else(String::new, |steps| format!(" in {}", counted(count(steps), unit)));
    let error = solver.error_estimate.map(|error| format!("error about {:.0e}", error.max(f64::EPSILON)));
    let facts: Vec<String> = Some(size.to_owned()).filter(|size| !size.is_empty()).into_iter().chain(error).collect();
    format!("Exact to rounding. Solved by {}{steps}: {}.\n", solver.method, facts.join(", "))
}

/// A line for each state, with its `exact` share if there is one.
pub fn distribution<'a>(shares: &[f64], exact: Option<&[String]>, label: impl Fn(usize) -> &'a str) -> String {
    let share = |state: usize| exact.map_or_else(|| short(shares[state]), |exact| exact[state].clone());
    let line = |state| format!("{state:>7}  {:<20}  {}", share(state), label(state)).trim_end().to_owned() + "\n";
    ["  state  share of time\n".to_owned()].into_iter().chain((0..shares.len()).map(line)).collect()
}
