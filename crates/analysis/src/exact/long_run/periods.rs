//! The long run of solved parts that share the clock.
//!
//! Two independent chains that each keep a rhythm rise and fall together. So where a stat multiplies them, each counts
//! the instants modulo the part of its period that it shares with the other. Given that count they are independent.

use num_integer::Integer;
use procchain_builder::internal::{ExtraMemory, MeanRewards, PartChain};
use procchain_model::Model;
use procchain_model::internal::{Explain, Number, Rules, Totals, count, error_at};
use procchain_solver::internal::periods;

use crate::common::error::Error;
use crate::common::options::Options;
use crate::parts::{Assembly, SolvedPart, Weights};

/// The longest common period of independent parts, in ticks.
const MAX_SHARED_PERIOD: u64 = 1_000_000;

/// Builds again each of `chains` that must count instants, and returns the period that each solved part counts. A
/// solved part with no chain of instants has none.
pub(crate) fn count_shared_periods<S: Number>(
    model: &Model,
    assembly: &mut Assembly<S>,
    mut chains: Vec<Option<&mut PartChain<S>>>,
    options: &Options,
) -> Result<Vec<u64>, Error> {
    let rules = assembly.needs.rules;
    let spanned = assembly.spanned_solved_parts().collect::<Vec<_>>();
    let mut class_periods = vec![None; chains.len()];
    for &solved_part in spanned.iter().flatten() {
        class_periods[solved_part].get_or_insert_with(|| {
            let mut periods = chains[solved_part].as_ref().map(|chain| periods(&chain.columns, 0)).unwrap_or_default();
            periods.sort_unstable();
            periods.dedup();
            periods
        });
    }
    let periods_of = |solved_part: usize| class_periods[solved_part].iter().flatten();
    let mut counted = vec![1; chains.len()];
    for solved_parts in &spanned {
        for (index, &solved_part) in solved_parts.iter().enumerate() {
            let others = solved_parts
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != index)
                .flat_map(|(_, &other)| periods_of(other));
            let shared = others.flat_map(|theirs| periods_of(solved_part).map(move |own| own.gcd(theirs) as u64));
            counted[solved_part] = common_period(shared.chain([counted[solved_part]]), rules)?;
        }
    }
    for ((chain, solved_part), &period) in chains.iter_mut().zip(&mut assembly.solved_parts).zip(&counted) {
        if let Some(chain) = chain.as_mut().filter(|_| period > 1) {
            let extra = ExtraMemory { period: Some(period), labels: chain.labels.is_some(), ..ExtraMemory::default() };
            **chain = PartChain::build(model, rules, solved_part.part, extra, &options.builder)?;
            *solved_part = SolvedPart::of_chain(chain);
        }
    }
    Ok(counted)
}

fn common_period<S>(mut periods: impl Iterator<Item = u64>, rules: &Rules<S>) -> Result<u64, Error> {
    let common = periods
        .try_fold(1, |common: u64, period| Some(common.lcm(&period)).filter(|&common| common <= MAX_SHARED_PERIOD));
    common.ok_or_else(|| {
        let message = format!(
            "a stat multiplies buffs whose common rhythm is past the limit of {} ticks",
            count(MAX_SHARED_PERIOD)
        );
        Error::TooLarge(error_at(rules.pace_span(), message).help("round each `every` to a coarser `tick`"))
    })
}

/// The totals of one average tick, or with triggers of one second. `counted` is the period that each solved part
/// counts.
pub(crate) fn totals<S: Number>(
    assembly: &Assembly<S>,
    means: &[MeanRewards<S>],
    counted: &[u64],
) -> Result<Totals<S>, Error> {
    let rules = assembly.needs.rules;
    let mut totals = Totals::new(rules);
    let mut by_phase: Vec<Vec<Weights<S>>> = Vec::new();
    for (solved_part, (mean, &period)) in means.iter().zip(counted).enumerate() {
        assembly.add_events(&mut totals, solved_part, mean);
        assembly.add_time(&mut totals, solved_part, &mean.timelines, &S::one())?;
        let mut phases = vec![Weights::new(); period as usize];
        for (index, (timeline, weight)) in
            assembly.solved_parts[solved_part].timelines.iter().zip(&mean.timelines).enumerate()
        {
            phases[timeline.phase as usize].push((index, weight.clone() * &S::whole(period)));
        }
        by_phase.push(phases);
    }
    for mut term in assembly.spanning()? {
        let period = common_period(term.sources.iter().map(|&solved_part| counted[solved_part]), rules)?;
        for phase in 0..period {
            let integral = term
                .integral(|solved_part| &by_phase[solved_part][(phase % counted[solved_part]) as usize], &S::one())?;
            term.integrand.add_to(&mut totals, rules, integral / &S::whole(period));
        }
    }
    assembly.check_overflow(&totals)?;
    Ok(totals)
}
