//! Results on one screen.

use procchain_analysis::internal::{Figure, Figures, Metric, Owner, Quantity, Topic};
use procchain_analysis::{Averages, Results};
use procchain_model::Model;
use procchain_model::internal::{list, number, one_line, short, significant, texts_of};

use super::bins::{Bins, bar};
use super::lookup::{figure_of, level_headings};
use super::numbers::{decimals, percent, percent_to, shown, total_alone};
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
    let starts = Vec::from_iter(texts_of(model).starts.iter().map(|start| one_line(start.text())));
    let from = if starts.is_empty() { String::new() } else { format!("; from {}", starts.join(", ")) };
    format!("{}\n{}{from}\n", one_line(model.name()), settings(model.params(), model.tick()))
}

pub fn results(results: &Results) -> String {
    results_with_errors(results, results.standard_errors.as_ref())
}

/// `errors` are standard errors, if there are any.
pub fn results_with_errors(results: &Results, errors: Option<&Averages>) -> String {
    [vec![heading_of(results)], figures(results, errors)].concat().join("\n")
}

/// Those of the uptimes and the gains of a fight, if it has any.
pub fn quantile_tables(results: &Results) -> Vec<Table> {
    let summary = Summary { results, figures: Figures::Results(results) };
    [summary.uptime_quantiles(), summary.gain_quantiles()].into_iter().filter(|table| !table.rows.is_empty()).collect()
}

/// The sections of a summary below its heading.
pub fn figures(results: &Results, errors: Option<&Averages>) -> Vec<String> {
    let summary = Summary { results, figures: Figures::Averages(&results.averages, errors) };
    let Averages { buffs, procs, stats, gains, triggers, .. } = &results.averages;
    let workings = &results.workings;
    let is_brief = |name: &&String| buffs.len() > FEW_BUFFS && buffs[*name].stack_distribution.len() == 2;
    let tables = [
        summary.brief_buffs(workings.others_in(buffs).filter(is_brief)),
        summary.uptime_quantiles(),
        summary.table(Owner::Proc, "proc", workings.others_in(procs)),
        summary.table(Owner::Trigger, "trigger", triggers.keys()),
        summary.table(Owner::Gain, "gain", gains.keys()),
        summary.gain_quantiles(),
        summary.table(Owner::Stat, "stat", workings.others_in(stats)),
    ];
    let mut sections =
        Vec::from_iter(workings.others_in(buffs).filter(|name| !is_brief(name)).map(|name| summary.buff(name)));
    sections.extend(tables.iter().filter(|table| !table.rows.is_empty()).map(Table::to_string));
    let left_out =
        Vec::from_iter(buffs.keys().chain(procs.keys()).chain(stats.keys()).filter(|name| workings.has(name)));
    if !left_out.is_empty() {
        sections.push(format!("Only the JSON has the model's workings: {}.\n", list(left_out)));
    }
    sections
}

/// The model's name and settings, and what kind of answer follows.
pub fn heading_of(results: &Results) -> String {
    let params = results.params.iter().map(|(name, &value)| (name.as_str(), value));
    let fight = results.length.map_or_else(String::new, |length| format!("; a fight of {} s", short(length)));
    let estimated = if results.estimate.is_some() { "; estimated" } else { "" };
    format!("{}\n{}{fight}{estimated}\n", one_line(&results.model), settings(params, results.tick))
}

/// The parts of a summary, each of which reads its numbers as figures.
struct Summary<'a> {
    results: &'a Results,
    figures: Figures<'a>,
}

impl<'a> Summary<'a> {
    /// The quantities to show for each `owner`, with their headings.
    fn columns(&self, owner: Owner) -> Vec<(Quantity, &'static str)> {
        let exists = |(quantity, _): &(Quantity, _)| !quantity.is_of_fight() || self.results.length.is_some();
        Quantity::columns(Topic::Averages, owner).filter(exists).collect()
    }

    fn cell(&self, quantity: Quantity, owner: &str) -> String {
        let Some(mut figure) = figure_of(self.figures, &quantity.of(owner)) else { return "-".to_owned() };
        if matches!(quantity, Quantity::StatSd | Quantity::GainTotalSd) {
            // A spread of 0 needs no bound, and its mean already says whether it is exact.
            figure.error = figure.error.filter(|&error| error > 0.0 && figure.value > 0.0);
        }
        let exact = if figure.error == Some(0.0) && self.results.estimate.is_some() { " (exact)" } else { "" };
        let spread = self.figures.get(&Quantity::UptimeSd.of(owner)).filter(|_| quantity == Quantity::Uptime);
        let spread = spread.map(|sd| format!(" (sd {} between fights)", value_alone(sd.value, sd.error)));
        shown(&figure) + exact + &spread.unwrap_or_default()
    }

    fn table(&self, owner: Owner, title: &str, names: impl Iterator<Item = &'a String>) -> Table {
        let columns = self.columns(owner);
        let mut table = Table::new([title].into_iter().chain(columns.iter().map(|&(_, heading)| heading)));
        for name in names {
            table.row([name.clone()].into_iter().chain(columns.iter().map(|&(quantity, _)| self.cell(quantity, name))));
        }
        table
    }

    /// A line of figures, and a bar for each count of stacks.
    fn buff(&self, name: &str) -> String {
        let labelled = |(quantity, heading)| format!("{heading} {}", self.cell(quantity, name));
        let line = Vec::from_iter(self.columns(Owner::Buff).into_iter().map(labelled)).join(", ");
        let (shares, errors) = self.figures.list(&Quantity::StackDistribution.of(name));
        format!("{name}: {line}\n{}", Bins::whole(&shares, MAX_BARS).with_errors(errors.as_deref()).to_text(1.0, ""))
    }

    /// A row for each of these buffs, which do not stack.
    fn brief_buffs(&self, names: impl Iterator<Item = &'a String>) -> Table {
        let mut columns = self.columns(Owner::Buff);
        columns.retain(|&(quantity, _)| quantity != Quantity::MeanStacks);
        let headings = columns.iter().map(|&(_, heading)| heading);
        let mut table = Table::new(["buff"].into_iter().chain(headings).chain([""])).all_left();
        for name in names {
            let cells = columns.iter().map(|&(quantity, _)| self.cell(quantity, name));
            table.row([name.clone()].into_iter().chain(cells).chain([bar(self.results.averages.buffs[name].uptime)]));
        }
        table
    }

    fn uptime_quantiles(&self) -> Table {
        let cell = |figure: Option<Figure>| match figure {
            None => "-".to_owned(),
            Some(Figure { value, error: Some(error), .. }) if error > 1e-12 => {
                value_alone(value, Some(error.max(1e-3)))
            }
            Some(Figure { value, .. }) => percent_to(value, 2),
        };
        let buffs = &self.results.averages.buffs;
        let names = self.results.workings.others_in(buffs).filter(|name| buffs[*name].uptime_quantiles.is_some());
        self.quantiles("uptime in a fight", names.map(|name| Quantity::UptimeQuantiles.of(name)), cell)
    }

    fn gain_quantiles(&self) -> Table {
        let cell = |figure: Option<Figure>| figure.as_ref().map_or_else(|| "-".to_owned(), total_alone);
        let gains = self.results.averages.gains.iter().filter(|(_, gain)| gain.total_quantiles.is_some());
        self.quantiles("gained in a fight", gains.map(|(name, _)| Quantity::GainTotalQuantiles.of(name)), cell)
    }

    /// A row for each of some `sets` of quantiles, which have the same levels.
    fn quantiles(
        &self,
        title: &str,
        sets: impl Iterator<Item = Metric>,
        cell: impl Fn(Option<Figure>) -> String,
    ) -> Table {
        let mut sets = sets.peekable();
        let mut levels = sets.peek().map(|set| level_headings(self.figures, set, "")).unwrap_or_default();
        levels.iter_mut().take(1).for_each(|first| *first += " of fights");
        let mut table = Table::new([title.to_owned()].into_iter().chain(levels));
        for set in sets {
            table.row(
                [format!("{}, at most", set.owner)]
                    .into_iter()
                    .chain(self.figures.entries(&set).into_iter().map(&cell)),
            );
        }
        table
    }
}

/// A share with the digits that its `error` supports, but without the error.
fn value_alone(share: f64, error: Option<f64>) -> String {
    error
        .filter(|&error| error > 0.0)
        .map_or_else(|| percent(share), |error| percent_to(share, decimals(100.0 * error)))
}
