//! The averages of the long run or of a fight, in symbols.

use itertools::Itertools;
use num_traits::{One, Zero};
use procchain_builder::internal::{MeanRewards, Part, PartChain, Segment, Timeline};
use procchain_model::internal::{Number, Reads, Rules, Totals, rules_of};

use super::chains::{Chains, step};
use crate::algebra::elimination::{LabelledChain, Workings, closed_class_shares};
use crate::algebra::symbolic::Symbolic;
use crate::common::error::Error;
use crate::common::frame::Horizon;
use crate::exact::fight::length_in_ticks;
use crate::exact::long_run::{count_shared_periods, totals};
use crate::parts::{Assembly, Integrand, Needs, SolvedPart, Weights, largest};
use crate::results::figure::{Metric, Owner, Quantity};
use crate::results::from_totals::averages;

/// Whether [`figure`] gives this quantity. The spreads and the series of a fight are too long for a formula.
pub(super) fn is_covered(quantity: Quantity) -> bool {
    quantity.is_average_over_time() || matches!(quantity, Quantity::ChancePerAttempt | Quantity::GainTotal)
}

/// `metric`, from only the parts that it needs. `None` if it has no value.
pub(super) fn figure(
    chains: &Chains,
    metric: &Metric,
    horizon: Horizon,
    workings: &mut Workings,
) -> Result<Option<Symbolic>, Error> {
    let rules = chains.rules;
    let owner = metric.quantity.owner().names(chains.model).iter().position(|name| *name == metric.owner).unwrap_or(0);
    let mut needs = Needs::new(rules);
    let mut parts = needs.narrow_to(|integrand| match integrand {
        Integrand::Stat(stat) => metric.quantity.owner() == Owner::Stat && stat == owner,
        Integrand::Flow(flow) => metric.quantity.owner() == Owner::Gain && rules.flows[flow].gain == owner,
    });
    match metric.quantity.owner() {
        Owner::Buff => parts.push(needs.of_buffs[owner]),
        Owner::Proc => parts.push(needs.of_procs[owner]),
        Owner::Gain => parts.extend(
            needs.of_gains.iter().zip(&rules.gain_sites).filter(|(_, site)| site.gain == owner).map(|(&part, _)| part),
        ),
        _ => {}
    }
    let (totals, ticks) = totals_over(chains, &needs, parts, horizon, workings)?;
    let all = averages(&totals, rules, &ticks, |figure| figure);
    Ok(match metric.quantity {
        Quantity::Uptime => Some(all.buffs[owner].uptime.clone()),
        Quantity::MeanStacks => Some(all.buffs[owner].mean_stacks.clone()),
        Quantity::StackDistribution => Some(
            all.buffs[owner].stack_distribution.get(metric.entry.unwrap_or(0)).cloned().unwrap_or_else(Symbolic::zero),
        ),
        Quantity::AppliedPerMinute => Some(all.buffs[owner].applied_per_minute.clone()),
        Quantity::MaxedPerMinute => Some(all.buffs[owner].maxed_per_minute.clone()),
        Quantity::ProcsPerMinute => Some(all.procs[owner].per_minute.clone()),
        Quantity::AttemptsPerMinute => Some(all.procs[owner].attempts_per_minute.clone()),
        Quantity::ChancePerAttempt => all.procs[owner].chance_per_attempt.clone(),
        Quantity::StatAverage => Some(all.stats[owner].clone()),
        Quantity::GainPerMinute => Some(all.gains[owner].per_minute.clone()),
        Quantity::GainTotal if let Horizon::Fight(length) = horizon => {
            Some(all.gains[owner].per_minute.clone() * Symbolic::from_float(length) / Symbolic::whole(60))
        }
        _ => None,
    })
}

/// Those totals that `parts` decide, and the ticks that they cover. The rest are 0.
pub(super) fn totals_over(
    chains: &Chains,
    needs: &Needs<Symbolic>,
    parts: Vec<Part>,
    horizon: Horizon,
    workings: &mut Workings,
) -> Result<(Totals<Symbolic>, Symbolic), Error> {
    let rules = chains.rules;
    // A constant needs no buff or proc, but it needs a clock.
    let parts = largest(parts.into_iter().chain([Part::around(rules, Reads::default())]));
    let mut built: Vec<_> = parts.into_iter().map(|part| chains.of_part(part, None, workings)).try_collect()?;
    let mut assembly = Assembly { needs, solved_parts: built.iter().map(SolvedPart::of_chain).collect() };
    Ok(match horizon {
        Horizon::LongRun => {
            let counted = count_shared_periods(
                chains.model,
                &mut assembly,
                built.iter_mut().map(Some).collect(),
                chains.options,
            )?;
            workings
                .spend(cost_of_a_tick(&assembly).saturating_mul(counted.iter().copied().max().unwrap_or(1) as usize))?;
            let means: Vec<_> = built.iter().map(|chain| long_run_mean(chain, rules, workings)).try_collect()?;
            (totals(&assembly, &means, &counted)?, Symbolic::one())
        }
        Horizon::Fight(length) => {
            let ticks = length_in_ticks(length, rules_of(chains.model))?;
            let ticks = if ticks.fract() == 0.0 {
                Symbolic::from_float(ticks)
            } else {
                Symbolic::from_float(length) / rules.unit()
            };
            (fight_totals(&assembly, &built, &ticks, workings)?, ticks)
        }
    })
}

/// About how many products it takes to put the parts together once.
fn cost_of_a_tick(assembly: &Assembly<Symbolic>) -> usize {
    let timelines = |solved_part: usize| assembly.solved_parts[solved_part].timelines.len();
    let spanning = assembly
        .spanned_solved_parts()
        .map(|spanned| spanned.into_iter().map(timelines).fold(1, usize::saturating_mul));
    spanning.chain((0..assembly.solved_parts.len()).map(timelines)).fold(0, usize::saturating_add)
}

/// What `chain` earns in an average tick of the long run.
fn long_run_mean(
    chain: &PartChain<Symbolic>,
    rules: &Rules<Symbolic>,
    workings: &mut Workings,
) -> Result<MeanRewards<Symbolic>, Error> {
    let mut mean = chain.rewards.mean_exactly(&vec![Symbolic::zero(); chain.columns.states()]);
    for (chance, own) in class_means(chain, workings)? {
        let sums = mean.timelines.iter_mut().chain(mean.events.iter_mut().map(|event| &mut event.1));
        let terms = own.timelines.into_iter().chain(own.events.into_iter().map(|event| event.1));
        sums.zip(terms).for_each(|(sum, term)| *sum += &(chance.clone() * term));
    }
    for (share, timeline) in mean.timelines.iter().zip(&chain.rewards.timelines) {
        workings.writer.note(share, "t", || format!("share of ticks with {}", in_words(timeline, chain.part, rules)));
    }
    Ok(mean)
}

/// The chance of ending up in each closed class, and what an average tick there earns.
pub(super) fn class_means(
    chain: &PartChain<Symbolic>,
    workings: &mut Workings,
) -> Result<Vec<(Symbolic, MeanRewards<Symbolic>)>, Error> {
    let states = chain.columns.states();
    let classes = with_labels(chain, |labelled| closed_class_shares(labelled, workings))?;
    workings.spend((classes.len() - 1) * (states / 16 + chain.rewards.timelines.len()))?;
    let means = classes.into_iter().map(|class| {
        let mut ticks = vec![Symbolic::zero(); states];
        class.ticks.into_iter().for_each(|(state, own)| ticks[state] = own);
        let mut mean = chain.rewards.mean_exactly(&ticks);
        let sums = mean.timelines.iter_mut().chain(mean.events.iter_mut().map(|event| &mut event.1));
        sums.for_each(|sum| *sum = sum.clone() / &class.cycle);
        (class.chance, mean)
    });
    Ok(means.collect())
}

pub(super) fn with_labels<T>(chain: &PartChain<Symbolic>, work: impl FnOnce(&LabelledChain) -> T) -> T {
    work(&LabelledChain {
        columns: &chain.columns,
        start: 0,
        label: &|state| chain.labels.as_ref().map_or_else(|| state.to_string(), |label| label(state)),
        are_alike: &|state, other| chain.rewards.are_alike(state, other),
    })
}

/// Such as "gaze 2, then gaze 0".
fn in_words(timeline: &Timeline<Symbolic>, part: Part, rules: &Rules<Symbolic>) -> String {
    let stacks = |segment: &Segment<Symbolic>| {
        part.buffs().iter().map(|buff| format!("{} {}", rules.buffs[buff].name, segment.stacks[buff])).join(" and ")
    };
    timeline.segments.iter().map(stacks).join(", then ")
}

/// The totals over the first `ticks`, by carrying the chances forward from the pull.
fn fight_totals(
    assembly: &Assembly<Symbolic>,
    chains: &[PartChain<Symbolic>],
    ticks: &Symbolic,
    workings: &mut Workings,
) -> Result<Totals<Symbolic>, Error> {
    let rules = assembly.needs.rules;
    let instants = ticks.approx().ceil() as u64;
    workings.spend(cost_of_a_tick(assembly).saturating_mul(instants as usize))?;
    let mut totals = Totals::new(rules);
    let mut spanning = assembly.spanning()?;
    let at_pull = |chain: &PartChain<Symbolic>| {
        Vec::from_iter((0..chain.columns.states()).map(|state| Symbolic::whole((state == 0).into())))
    };
    let mut current = Vec::from_iter(chains.iter().map(at_pull));
    let mut means =
        Vec::from_iter(chains.iter().zip(&current).map(|(chain, chances)| chain.rewards.mean_exactly(chances)));
    for instant in 0..instants {
        let share = (ticks.clone() - Symbolic::whole(instant)).lesser(Symbolic::one());
        for (index, chain) in chains.iter().enumerate() {
            assembly.add_events(&mut totals, index, &means[index]);
            current[index] = step(&chain.columns, &current[index], workings)?;
            with_labels(chain, |labelled| {
                for (state, chance) in current[index].iter().enumerate() {
                    workings.writer.note(chance, "c", || {
                        format!("chance of [{}] after tick {}", (labelled.label)(state), instant + 1)
                    });
                }
            });
            means[index] = chain.rewards.mean_exactly(&current[index]);
            assembly.add_time(&mut totals, index, &means[index].timelines, &share)?;
        }
        let weights: Vec<Weights<Symbolic>> =
            means.iter().map(|mean| mean.timelines.iter().cloned().enumerate().collect()).collect();
        for term in &mut spanning {
            let integral = term.integral(|chain| &weights[chain], &share)?;
            term.integrand.add_to(&mut totals, rules, integral);
        }
    }
    Ok(totals)
}
