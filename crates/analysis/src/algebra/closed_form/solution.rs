//! The choice of a closed form, and its answer in the shape of a chain's.

use procchain_builder::internal::{MeanRewards, Segment, Timeline};
use procchain_model::internal::{Effect, Event, Totals, rules_of};
use procchain_model::{Diagnostic, Model};

use super::cycle::Cycle;
use super::single::{Attempts, Single, ruled_out};
use super::{charges, independent, levels, one_at_a_time, renewal};
use crate::common::error::Error;
use crate::parts::{Assembly, Needs, SolvedPart};
use crate::results::averages::Averages;
use crate::results::from_totals::averages;

/// The long run of a model with one proc and at most one buff, or the feature that rules a closed form out.
pub(crate) fn closed_form(model: &Model) -> Result<Averages, Error> {
    let rules = rules_of(model);
    let single = Single::of(rules)?;
    if let Some(Effect::Gain { span, .. }) = rules.effects().find(|effect| matches!(effect, Effect::Gain { .. })) {
        return Err(ruled_out(span, "the model has a `Gain`").into());
    }
    let ClosedForm { solved_part, mean } = ClosedForm::of(&single)?;
    let assembly = Assembly { needs: &Needs::new(rules), solved_parts: vec![solved_part] };
    let mut totals = Totals::new(rules);
    assembly.add_events(&mut totals, 0, &mean);
    assembly.add_time(&mut totals, 0, &mean.timelines, &1.0)?;
    Ok(averages(&totals, rules, &1.0, |figure| figure))
}

/// The long run of one part. Each timeline is one stack count.
pub(crate) struct ClosedForm {
    pub solved_part: SolvedPart<f64>,
    /// For one tick, or with triggers one second.
    pub mean: MeanRewards<f64>,
}

impl ClosedForm {
    pub fn of(single: &Single) -> Result<Self, Diagnostic> {
        let Single { rules, part, .. } = *single;
        let cycle = cycle_of(single)?;
        let length: f64 = cycle.time_at.iter().sum();
        let shares: Vec<_> =
            cycle.time_at.iter().map(|time| time / length).enumerate().filter(|(_, share)| *share > 0.0).collect();

        let of_procs = part
            .procs()
            .iter()
            .flat_map(|proc| [(Event::Attempt(proc), cycle.attempts), (Event::Success(proc), cycle.procs)]);
        let of_buffs = single
            .buff
            .iter()
            .flat_map(|&(buff, _)| [(Event::Applied(buff), cycle.procs), (Event::Maxed(buff), cycle.maxed)]);
        let mut events: Vec<_> = of_procs.chain(of_buffs).map(|(event, count)| (event, count / length)).collect();
        for (trigger, every) in
            part.triggers().iter().filter_map(|index| Some((index, rules.triggers()[index].every()?)))
        {
            let firings = shares.iter().map(|&(stacks, share)| Ok(share / single.situation(stacks).interval(every)?));
            events.push((Event::Firing(trigger), firings.sum::<Result<f64, Diagnostic>>()?));
        }
        let timeline = |&(stacks, _): &(usize, f64)| Timeline {
            phase: 0,
            segments: vec![Segment { until: 1.0, stacks: single.stacks(stacks) }],
        };
        Ok(Self {
            solved_part: SolvedPart { part, timelines: shares.iter().map(timeline).collect(), is_formula: true },
            mean: MeanRewards { timelines: shares.iter().map(|share| share.1).collect(), events },
        })
    }
}

/// The mean cycle of `single`, by whichever derivation fits it.
fn cycle_of(single: &Single) -> Result<Cycle, Diagnostic> {
    let roll = &single.proc.roll;
    if roll.is_memoryless() {
        return match () {
            () if single.is_independent() => independent::cycle(single),
            () if single.falls_one_at_a_time() => one_at_a_time::cycle(single),
            () if single.has_charges() => charges::cycle(single),
            () => levels::cycle(single),
        };
    }
    let obstacle = if !roll.renews_at_each_proc() {
        "a `Deck` ties each gap to those before it"
    } else if single.is_independent() || single.falls_one_at_a_time() || single.has_charges() {
        "the stacks do not all drop together, and the roll has a memory"
    } else if matches!(single.attempts, Attempts::Random(_)) {
        "a roll with a memory is on a `Random` trigger"
    } else {
        return renewal::cycle(single);
    };
    Err(ruled_out(&single.proc.span, obstacle))
}
