//! Charts and diagrams for a page, each with its caption.

use procchain_analysis::internal::{Figures, Quantity, SampleFight};
use procchain_analysis::{Averages, Gaps, Mixing, Results, TotalHistogram};
use procchain_builder::Chain;
use procchain_exchange::Export;
use procchain_model::Model;
use procchain_model::internal::{count, counted, short, significant};

use super::html;
use super::outline::Outline;
use crate::svg::{self, Chart, Diagram, Mark, Series};
use crate::text::{self, Bins, certain_unless, grouped, number, rough, rough_percent};

const MAX_BARS: usize = 48;
const MAX_POINTS: usize = 600;

/// Its markup and its caption.
pub type Picture = (String, String);

/// The x axis reaches back to `origin`, if there is one.
fn histogram(bins: &Bins, scale: f64, origin: Option<f64>, x_label: &str, y_label: &str) -> String {
    let points = bins
        .bins
        .iter()
        .map(|(range, chance)| ((range.start() + range.end()) as f64 / 2.0 * scale, Some(*chance)))
        .chain(origin.map(|x| (x, None)))
        .collect();
    let mut chart = Chart::new(Mark::Bars(bins.width as f64 * scale), x_label, y_label, vec![Series::plain(points)]);
    chart.percent = true;
    chart.whole_x = scale == 1.0;
    chart.to_inline()
}

/// A buff that does not stack has said all with its uptime.
pub fn stack_distributions(averages: &Averages, outline: &Outline) -> impl Iterator<Item = Picture> {
    averages.buffs.iter().filter(|(name, buff)| outline.buffs.contains(name) && buff.stack_distribution.len() > 2).map(
        |(name, buff)| {
            let chart = histogram(
                &Bins::whole(&buff.stack_distribution, MAX_BARS),
                1.0,
                None,
                "stacks",
                &format!("{name}: share of time"),
            );
            let [down, .., full] = buff.stack_distribution[..] else { return (chart, String::new()) };
            let others = |skipped: usize| {
                buff.stack_distribution
                    .iter()
                    .enumerate()
                    .filter(|(stacks, _)| *stacks != skipped)
                    .map(|(_, share)| share)
                    .sum()
            };
            let down = certain_unless(down, others(0));
            let full = certain_unless(full, others(buff.stack_distribution.len() - 1));
            (chart, format!("Down {} of the time, and at its cap {}.", rough_percent(down), rough_percent(full)))
        },
    )
}

pub fn stacks_over_time(fight: &Results, long_run: &Averages, outline: &Outline) -> impl Iterator<Item = Picture> {
    fight.averages.buffs.iter().filter(|(name, _)| outline.buffs.contains(name)).map(|(name, buff)| {
        let (stacks, errors) = text::stacks_over_time(fight, name);
        let stride = stacks.len().div_ceil(MAX_POINTS).max(1);
        let thinned = |all: &[f64]| {
            Vec::from_iter(all.chunks(stride).map(|chunk| chunk.iter().sum::<f64>() / chunk.len() as f64))
        };
        let step = fight.time_step.unwrap_or(fight.tick);
        let points = thinned(&stacks)
            .into_iter()
            .enumerate()
            .map(|(index, stacks)| ((index * stride) as f64 * step, Some(stacks)));
        let series = vec![Series { errors: thinned(&errors.unwrap_or_default()), ..Series::plain(points.collect()) }];
        let level = long_run.buffs[name].mean_stacks;
        // The mean stacks of a buff that does not stack are its chance of being up.
        let stacks = buff.stack_distribution.len() > 2;
        let (what, shown): (_, fn(f64) -> String) =
            if stacks { ("mean stacks", rough) } else { ("chance of being up", rough_percent) };
        let mut chart = Chart::new(Mark::Line, "seconds from the pull", &format!("{name}: {what}"), series);
        chart.from_zero = true;
        chart.percent = !stacks;
        chart.level = Some(level);
        let [in_fight, in_long_run] = [buff.mean_stacks, level].map(shown);
        (chart.to_inline(), format!("{in_fight} over the fight, against {in_long_run} in the long run (dashed)."))
    })
}

/// Each buff's stacks through one fight, if any was up.
pub fn sample(fight: &SampleFight) -> Option<Picture> {
    Some((
        svg::timeline::to_inline(fight)?,
        "One fight, as the dice happened to fall. The height is the stacks.".to_owned(),
    ))
}

pub fn counts(averages: &Averages, outline: &Outline) -> impl Iterator<Item = Picture> {
    let with_counts = averages
        .procs
        .iter()
        .filter(|(name, _)| outline.procs.contains(name))
        .filter_map(|(name, proc)| Some((name, proc.count_distribution.as_deref()?)));
    // A count that is all but always the same needs no picture.
    with_counts.filter(|(_, chances)| chances.iter().all(|&chance| chance < 0.9)).map(|(name, chances)| {
        let quantile = |share: f64| {
            let within = chances.iter().scan(0.0, |sum, chance| Some(*sum + chance).inspect(|next| *sum = *next));
            within.take_while(|&within| within < share).count()
        };
        let chart = histogram(
            &Bins::of(chances, MAX_BARS),
            1.0,
            None,
            "procs in the fight",
            &format!("{name}: share of fights"),
        );
        (
            chart,
            format!(
                "At least nine fights in ten have {} to {}.",
                quantile(0.05),
                counted(count(quantile(0.95)), "proc")
            ),
        )
    })
}

/// The spread of each gain between fights.
pub fn totals(fight: &Results) -> impl Iterator<Item = Picture> {
    fight.averages.gains.keys().filter_map(|name| {
        let TotalHistogram { from, bin_width, spacing, chances, .. } = text::total_histogram(fight, name)?;
        let middle = |bin: usize| from + bin as f64 * bin_width + (bin_width - spacing) / 2.0;
        let points = chances.iter().enumerate().map(|(bin, &chance)| (middle(bin), Some(chance))).collect();
        let y_label = format!("{name}: share of fights");
        let mut chart = Chart::new(Mark::Bars(*bin_width), "total in the fight", &y_label, vec![Series::plain(points)]);
        chart.percent = true;
        chart.whole_x = from.fract() == 0.0 && spacing.fract() == 0.0 && *spacing > 0.0;
        let at = |share| Figures::Results(fight).get(&Quantity::GainTotalQuantiles.of(name).at_share(share)?);
        let [low, median, high] = [0.05, 0.5, 0.95].map(|share| at(share).as_ref().map(text::total_alone));
        let about = if fight.estimate.is_some() { "Estimated. Nine" } else { "At least nine" };
        let [low, median, high] = [low?, median?, high?];
        let caption = grouped(&format!("{about} fights in ten have {low} to {high}. The median is {median}."));
        (low != high).then(|| (chart.to_inline(), caption))
    })
}

/// A model that `counts_tries` has its waits in steps.
pub fn gaps(gaps: &Gaps, counts_tries: bool) -> Picture {
    let chart = histogram(
        &Bins::of(gaps.between.chances(), MAX_BARS),
        gaps.between.histogram.as_ref().map_or(gaps.tick, |histogram| histogram.bin_seconds),
        Some(0.0),
        if counts_tries { "steps between procs" } else { "seconds between procs" },
        &format!("{}: share of gaps", gaps.proc),
    );
    let digits = if gaps.estimate.is_some() { 2 } else { 4 };
    let seconds = |time: Option<f64>| {
        time.map_or_else(
            || "no finite time".to_owned(),
            |time| {
                let shown = number(significant(time, digits));
                if counts_tries { counted(shown, "step") } else { shown + " s" }
            },
        )
    };
    let about = if gaps.estimate.is_some() { "Estimated. " } else { "" };
    let [mean, median, rare, first] = [
        gaps.between.mean,
        gaps.between.quantiles["0.5"],
        gaps.between.quantiles["0.99"],
        gaps.first.mean.map(|ticks| ticks + f64::from(counts_tries)),
    ]
    .map(seconds);
    (
        chart,
        format!("{about}Mean {mean}, median {median}; 99% are within {rare}. The first proc takes {first} on average."),
    )
}

/// A chain to picture.
pub enum Pictured {
    /// That of the whole model, with the size of its blocks if it has those.
    Whole(Chain, Option<usize>),
    /// That of the part around the proc with this name.
    Part(Chain, String),
}

/// The matrix of each of `chains`, and a diagram of a small one.
pub fn chains(model: &Model, chains: impl Iterator<Item = Pictured>) -> String {
    let matrix = |chain: &Chain, block: Option<usize>, what: &str| {
        let blocks = if block.is_some() { " Each ruled block is a stack count." } else { "" };
        let caption = format!(
            "The transition matrix of {what}, {}. Stronger colour is likelier; the diagonal runs are countdowns.{blocks}",
            counted(count(chain.states()), "state")
        );
        (svg::pattern(chain.matrix(), block), caption)
    };
    let draw = |pictured: Pictured| match pictured {
        Pictured::Whole(chain, block) => {
            let diagram = Diagram::of(&Export::of_model(model, &chain)).filter(|diagram| diagram.is_labelled);
            let caption = |diagram: &Diagram| format!("The states just after an instant. {}", diagram.caption());
            [Some(matrix(&chain, block, "the model")), diagram.map(|diagram| (diagram.to_inline(), caption(&diagram)))]
        }
        Pictured::Part(chain, proc) => [Some(matrix(&chain, None, &format!("the part around {proc}"))), None],
    };
    let all: Vec<Picture> = chains.flat_map(draw).flatten().collect();
    if all.is_empty() { html::aside("The matrix is too large to picture.") } else { html::pictures(all) }
}

/// How fast the start is forgotten. `tick` is the seconds in a step, if those mean anything.
pub fn mixing(found: &Mixing, tick: Option<f64>) -> String {
    let steps = |key: &str| found.steps_to[key].map_or_else(|| "very many".to_owned(), short);
    let caption = format!(
        "No chance is more than 1 point from the long run after {}{}, or a millionth after {}.",
        counted(steps("0.01"), "step"),
        tick.map(|tick| format!(" of {} s", number(tick))).unwrap_or_default(),
        steps("1e-06")
    );
    let has_period = found.classes.iter().any(|class| class.period > 1);
    let averaged = if has_period { " That is on average over the chain's period." } else { "" };
    html::pictures([(svg::plots::mixing(found).to_inline(), caption + averaged)])
}
