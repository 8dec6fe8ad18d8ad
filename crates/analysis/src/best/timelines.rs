//! What the time between two instants adds to the totals of a fight.

use procchain_builder::internal::{ChoiceProcess, Timeline};
use procchain_model::internal::{Expr, Totals};

use crate::common::error::Error;

/// What is averaged over time.
#[derive(Clone, Copy)]
pub(super) enum Held {
    Uptime(usize),
    Stacks(usize),
    Stat(usize),
    /// The flows into a gain, for each tick.
    Flows(usize),
}

/// The timelines of a process, with that of each state.
pub(super) struct Timelines<'a> {
    found: &'a ChoiceProcess,
    distinct: Vec<Timeline<f64>>,
    of_state: Vec<Option<u32>>,
}

impl<'a> Timelines<'a> {
    pub fn of(found: &'a ChoiceProcess) -> Self {
        let (distinct, of_state) = found.timelines();
        Self { found, distinct, of_state }
    }

    /// For each state, the integral of `held` over the first `share` of the tick after it, in ticks.
    pub fn integrals(&self, held: Held, share: f64) -> Result<Vec<f64>, Error> {
        let of_each: Vec<f64> =
            self.distinct.iter().map(|timeline| self.integral(timeline, held, share)).collect::<Result<_, _>>()?;
        Ok(self.of_state.iter().map(|timeline| timeline.map_or(0.0, |timeline| of_each[timeline as usize])).collect())
    }

    fn integral(&self, timeline: &Timeline<f64>, held: Held, share: f64) -> Result<f64, Error> {
        let rules = self.found.rules();
        let of_expr = |expr: &Expr| timeline.integral(rules, expr, share);
        let of_stacks = |buff: usize, most: u32| {
            spans(timeline, share).map(|(time, stacks)| time * f64::from(stacks[buff].min(most))).sum()
        };
        Ok(match held {
            Held::Uptime(buff) => of_stacks(buff, 1),
            Held::Stacks(buff) => of_stacks(buff, u32::MAX),
            Held::Stat(stat) => of_expr(&rules.stats[stat].expr)?,
            Held::Flows(gain) => {
                let flows = rules.flows.iter().filter(|flow| flow.gain == gain);
                rules.unit() * flows.map(|flow| of_expr(&flow.per_second)).sum::<Result<f64, _>>()?
            }
        })
    }

    /// Adds the first `share` of the tick after each state, so many `times`, to all that the part decides.
    pub fn add_to(&self, totals: &mut Totals<f64>, times: &[f64], share: f64) -> Result<(), Error> {
        let (rules, part) = (self.found.rules(), self.found.part());
        let mut weights = vec![0.0; self.distinct.len()];
        for (timeline, times) in self.of_state.iter().zip(times) {
            timeline.iter().for_each(|&timeline| weights[timeline as usize] += times);
        }
        for (timeline, weight) in self.distinct.iter().zip(weights).filter(|&(_, weight)| weight > 0.0) {
            for (time, stacks) in spans(timeline, share) {
                part.buffs().iter().for_each(|buff| totals.time_at[buff][stacks[buff] as usize] += weight * time);
            }
            for stat in (0..rules.stats.len()).filter(|&stat| part.holds(rules.reads(&rules.stats[stat].expr))) {
                totals.stats[stat] += weight * self.integral(timeline, Held::Stat(stat), share)?;
            }
            for gain in (0..rules.gains.len()).filter(|&gain| part.holds(rules.sources_of(gain))) {
                totals.gains[gain] += weight * self.integral(timeline, Held::Flows(gain), share)?;
            }
        }
        Ok(())
    }
}

/// The length of each segment within the first `share` of a tick, and its stacks.
fn spans(timeline: &Timeline<f64>, share: f64) -> impl Iterator<Item = (f64, &[u32])> {
    timeline.segments.iter().scan(0.0, move |start, segment| {
        let end = segment.until.min(share);
        Some((end - std::mem::replace(start, end), &segment.stacks[..]))
    })
}
