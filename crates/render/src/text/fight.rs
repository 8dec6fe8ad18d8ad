//! One fight from the pull.

use procchain_analysis::internal::{Figure, Figures, Quantity};
use procchain_analysis::{Luck, Results, Seen};
use procchain_model::internal::{list, number, short, significant};

use super::bins::{Bins, sparkline};
use super::lookup::{figure_of, stacks_over_time, total_histogram};
use super::luck::in_words;
use super::method::method_line;
use super::numbers::shown;
use super::summary::results;

/// The most bars for the count of one proc, or the total of one gain.
const MAX_BARS: usize = 14;

/// The mean count of `proc` in the `fight`.
pub fn expected_count(fight: &Results, proc: &str) -> Option<Figure> {
    Some(Figures::Results(fight).get(&Quantity::ProcsPerMinute.of(proc))?.times(fight.length? / 60.0))
}

/// How surprising something was that was seen in the `fight`.
pub fn verdict(fight: &Results, luck: &Luck) -> String {
    let expected = match &luck.seen {
        Seen::Uptime { buff, .. } => figure_of(Figures::Results(fight), &Quantity::Uptime.of(buff)),
        Seen::Count { proc, .. } => expected_count(fight, proc),
        Seen::Total { gain, .. } => Figures::Results(fight).get(&Quantity::GainTotal.of(gain)),
        _ => None,
    };
    in_words(luck, &expected.map_or_else(|| "another".to_owned(), |figure| shown(&figure)))
}

pub fn left_out(fight: &Results) -> Option<String> {
    (!fight.left_out.is_empty()).then(|| format!("Left out, as too slow to find exactly: {}.", list(&fight.left_out)))
}

pub fn answer(fight: &Results, observations: &[Luck]) -> String {
    let mut sections = vec![results(fight)];
    sections.extend(fight.workings.others_in(&fight.averages.buffs).map(|buff| stacks(fight, buff)));
    sections.extend(fight.workings.others_in(&fight.averages.procs).filter_map(|proc| counts(fight, proc)));
    sections.extend(fight.averages.gains.keys().filter_map(|gain| totals(fight, gain)));
    sections.extend(observations.iter().map(|luck| verdict(fight, luck)));
    sections.extend(left_out(fight).map(|line| line + "\n"));
    sections.push(method_line(fight));
    sections.join("\n")
}

fn stacks(fight: &Results, buff: &str) -> String {
    let (stacks, errors) = stacks_over_time(fight, buff);
    let peak = significant(stacks.iter().copied().fold(0.0, f64::max), if errors.is_some() { 2 } else { 6 });
    let length = short(fight.length.unwrap_or_default());
    format!("Mean stacks of {buff} from 0 to {length} s, at most {}\n  {}\n", number(peak), sparkline(&stacks))
}

fn counts(fight: &Results, proc: &str) -> Option<String> {
    let (chances, errors) = Figures::Results(fight).list(&Quantity::CountDistribution.of(proc));
    let bars = Bins::of(&chances, MAX_BARS).with_errors(errors.as_deref()).to_text(1.0, "");
    Some(format!("Procs of {proc} in a fight: {} on average\n{bars}", shown(&expected_count(fight, proc)?)))
}

fn totals(fight: &Results, gain: &str) -> Option<String> {
    let histogram = total_histogram(fight, gain)?;
    let errors = fight.standard_errors.as_ref().and_then(|errors| errors.gains[gain].total_histogram.as_ref());
    let bins = Bins::whole(&histogram.chances, MAX_BARS).with_errors(errors.map(|errors| &errors.chances[..]));
    let mean = shown(&Figures::Results(fight).get(&Quantity::GainTotal.of(gain))?);
    Some(format!("Total of {gain} in a fight: {mean} on average\n{}", bins.to_text_of_totals(histogram)))
}
