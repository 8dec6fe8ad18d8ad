//! The report's figures, each with its caption.

use procchain_analysis::{Averages, BuffAverages, Gaps, Options, Results};
use procchain_builder::internal::{Part, block_size, chain_of_part};
use procchain_builder::{Chain, Layout};
use procchain_model::Model;
use procchain_model::internal::{count, counted, rules_of, significant};

use super::html;
use crate::svg::{self, Chart, Mark, Series};
use crate::text::{Bins, leaving, number, rough, rough_percent};

const MAX_BARS: usize = 48;
const MAX_POINTS: usize = 600;

/// The most states in a whole model to picture, and in one part of a larger one.
const MAX_WHOLE_STATES: usize = 30_000;
const MAX_PART_STATES: usize = 1_200_000;
const MAX_PARTS: usize = 4;

type Figure = (String, String);

/// The x axis reaches back to `origin`, if there is one.
fn histogram(bins: &Bins, scale: f64, origin: Option<f64>, x_label: &str, y_label: &str) -> String {
    let points = bins
        .bins
        .iter()
        .map(|(range, chance)| ((range.start() + range.end()) as f64 / 2.0 * scale, Some(*chance)))
        .chain(origin.map(|x| (x, None)))
        .collect();
    let mut chart = Chart::new(Mark::Bars(bins.width as f64 * scale), x_label, y_label, vec![Series::plain(points)]);
    (chart.percent, chart.whole_x) = (true, scale == 1.0);
    chart.to_inline()
}

/// Among several buffs, one that does not stack has said all with its uptime.
pub fn stack_distributions(averages: &Averages) -> impl Iterator<Item = Figure> {
    averages.buffs.iter().filter(|(_, buff)| averages.buffs.len() <= 2 || buff.stack_distribution.len() > 2).map(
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
            let down = leaving(down, others(0));
            let full = leaving(full, others(buff.stack_distribution.len() - 1));
            (chart, format!("Down {} of the time, and at its cap {}.", rough_percent(down), rough_percent(full)))
        },
    )
}

pub fn stacks_over_time(fought: &Results, long_run: &Averages) -> impl Iterator<Item = Figure> {
    fought.averages.buffs.iter().map(|(name, buff)| {
        let over_time = |buff: &BuffAverages| -> (usize, Vec<f64>) {
            let stacks = buff
                .mean_stacks_by_tick
                .as_ref()
                .or(buff.mean_stacks_over_time.as_ref())
                .map_or(&[][..], Vec::as_slice);
            let stride = stacks.len().div_ceil(MAX_POINTS).max(1);
            (stride, stacks.chunks(stride).map(|chunk| chunk.iter().sum::<f64>() / chunk.len() as f64).collect())
        };
        let ((stride, stacks), step) = (over_time(buff), fought.time_step.unwrap_or(fought.tick));
        let points =
            stacks.into_iter().enumerate().map(|(index, stacks)| ((index * stride) as f64 * step, Some(stacks)));
        let errors = fought.standard_errors.as_ref().map(|errors| over_time(&errors.buffs[name]).1).unwrap_or_default();
        let (series, level) =
            (vec![Series { errors, ..Series::plain(points.collect()) }], long_run.buffs[name].mean_stacks);
        let mut chart = Chart::new(Mark::Line, "seconds from the pull", &format!("{name}: mean stacks"), series);
        (chart.from_zero, chart.level) = (true, Some(level));
        (
            chart.to_inline(),
            format!("{} over the fight, against {} in the long run (dashed).", rough(buff.mean_stacks), rough(level)),
        )
    })
}

pub fn counts(averages: &Averages) -> impl Iterator<Item = Figure> {
    let with_counts =
        averages.procs.iter().filter_map(|(name, proc)| Some((name, proc.count_distribution.as_deref()?)));
    // A count that is always the same needs no picture.
    with_counts.filter(|(_, chances)| chances.iter().filter(|&&chance| chance > 0.0).count() > 1).map(
        |(name, chances)| {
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
        },
    )
}

/// A model that `counts_tries` has its waits in steps.
pub fn gaps(gaps: &Gaps, counts_tries: bool) -> Figure {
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

/// The matrix of the whole model if it is small, or else of some of its parts.
pub fn chains(model: &Model, options: &Options) -> String {
    if model.has_triggers() {
        return String::new();
    }
    let rules = rules_of(model);
    let limited = |states: usize| {
        let mut limited = options.builder.clone();
        (limited.max_states, limited.skips_advice) = (limited.max_states.min(states), true);
        limited
    };
    let around: Vec<Part> = (0..rules.procs.len()).map(|proc| Part::around_proc(rules, proc)).collect();
    let is_one_part = around.iter().any(|part| part.procs().len() == around.len());
    let matrix = |chain: &Chain, block, what: &str| {
        let blocks = if Option::is_some(&block) { " Each ruled block is a stack count." } else { "" };
        let caption = format!(
            "The transition matrix of {what}, {}. Stronger colour is likelier; the diagonal runs are countdowns.{blocks}",
            counted(count(chain.states()), "state")
        );
        (svg::pattern(chain.matrix(), block), caption)
    };
    if let Ok(chain) = Chain::of(model, &limited(if is_one_part { MAX_PART_STATES } else { MAX_WHOLE_STATES })) {
        let diagram = svg::diagram(&chain)
            .map(|diagram| (diagram, "The states just after an instant, and the chance of each move.".to_owned()));
        return html::figures(
            [matrix(&chain, block_size(rules, Layout::Compact), "the model")].into_iter().chain(diagram),
        );
    }
    let is_covered = |index: usize| {
        around
            .iter()
            .enumerate()
            .any(|(other, part)| part.includes(around[index]) && (*part != around[index] || other < index))
    };
    let parts = (0..around.len()).filter(|&index| !is_covered(index)).take(MAX_PARTS).filter_map(|index| {
        let chain = chain_of_part(model, around[index], &limited(MAX_PART_STATES)).ok()?;
        Some(matrix(&chain, None, &format!("the part around {}", rules.procs[index].name)))
    });
    Some(html::figures(parts))
        .filter(|figures| !figures.is_empty())
        .unwrap_or_else(|| html::aside("The matrix is too large to picture."))
}
