//! The figures of the solved parts, added up into those of the model.

use procchain_builder::internal::{MeanRewards, Part};
use procchain_model::internal::{Event, Explain, Number, Situation, Totals, error_at};

use super::needs::Needs;
use super::solved_part::SolvedPart;
use super::spanning::Spanning;
use super::terms::{Integrand, Term};
use crate::common::error::Error;

/// Each figure comes from the first solved part that can serve it. One that no solved part can serve stays 0.
pub(crate) struct Assembly<'a, S> {
    pub needs: &'a Needs<'a, S>,
    pub solved_parts: Vec<SolvedPart<S>>,
}

impl<'a, S: Number> Assembly<'a, S> {
    fn serving(&self, wanted: Part) -> Option<usize> {
        self.solved_parts.iter().position(|solved_part| solved_part.part.includes(wanted))
    }

    pub fn serving_buff(&self, buff: usize) -> Option<usize> {
        self.serving(self.needs.of_buffs[buff])
    }

    pub fn serving_event(&self, event: Event) -> Option<usize> {
        match event {
            Event::Applied(buff) | Event::Maxed(buff) => self.serving_buff(buff),
            Event::Attempt(proc) | Event::Success(proc) => self.serving(self.needs.of_procs[proc]),
            Event::Firing(trigger) => self.serving(self.needs.of_triggers[trigger]),
            Event::Gain { site, .. } => self.solved_parts.iter().position(|solved_part| {
                !solved_part.is_formula && solved_part.part.includes(self.needs.of_gains[site])
            }),
            Event::Flow { .. } => None,
        }
    }

    /// The solved part of each source of `term`.
    fn serving_term(&self, term: &Term) -> Option<Vec<usize>> {
        term.sources().map(|source| self.serving(source.part)).collect()
    }

    fn serves(&self, integrand: Integrand) -> bool {
        let mut terms = self.needs.terms.iter().filter(|term| term.integrand == integrand);
        !self.solved_parts.is_empty() && terms.all(|term| self.serving_term(term).is_some())
    }

    pub fn serves_stat(&self, stat: usize) -> bool {
        self.serves(Integrand::Stat(stat))
    }

    pub fn serves_gain(&self, gain: usize) -> bool {
        let mut sites = self.needs.rules.gain_sites.iter().enumerate().filter(|(_, site)| site.gain == gain);
        let mut flows = self.needs.rules.flows.iter().enumerate().filter(|(_, flow)| flow.gain == gain);
        sites.all(|(site, _)| self.serving_event(Event::Gain { gain, site }).is_some())
            && flows.all(|(flow, _)| self.serves(Integrand::Flow(flow)))
    }

    /// For each term that spans independent solved parts, the solved part of each of its sources.
    pub fn spanned_solved_parts(&self) -> impl Iterator<Item = Vec<usize>> {
        self.needs.terms.iter().filter(|term| term.is_spanning()).filter_map(|term| self.serving_term(term))
    }

    /// The terms that span independent solved parts, ready to be integrated.
    pub fn spanning(&self) -> Result<Vec<Spanning<'_, S>>, Error> {
        let terms = self.needs.terms.iter().filter(|term| term.is_spanning());
        terms
            .filter_map(|term| {
                Some(Spanning::new(self.needs.rules, &self.solved_parts, term, self.serving_term(term)?))
            })
            .collect()
    }

    /// Adds the events expected in one step.
    pub fn add_events(&self, totals: &mut Totals<S>, solved_part: usize, mean: &MeanRewards<S>) {
        for (event, count) in mean.events.iter().filter(|(event, _)| self.serving_event(*event) == Some(solved_part)) {
            *totals.of_event(*event) += count;
        }
    }

    /// Adds the first `share` of a step, given the weight of each timeline of `solved_part`, to the buffs that it
    /// serves and the terms that need only it. Timelines of weight 0 can still be reached, so their stats are checked
    /// too.
    pub fn add_time(&self, totals: &mut Totals<S>, solved_part: usize, weights: &[S], share: &S) -> Result<(), Error> {
        let buffs: Vec<usize> =
            (0..self.needs.of_buffs.len()).filter(|&buff| self.serving_buff(buff) == Some(solved_part)).collect();
        // A constant needs no solved part, so the first takes it.
        let is_home = |term: &&Term| {
            self.serving_term(term).is_some_and(|solved_parts| {
                solved_parts == [solved_part] || solved_parts.is_empty() && solved_part == 0
            })
        };
        let terms: Vec<&Term> = self.needs.terms.iter().filter(is_home).collect();
        for (timeline, weight) in self.solved_parts[solved_part].timelines.iter().zip(weights) {
            let mut start = S::zero();
            for segment in &timeline.segments {
                let end = segment.until.clone().lesser(share.clone());
                let time = (end.clone() - &start) * weight;
                start = end;
                buffs.iter().for_each(|&buff| totals.time_at[buff][segment.stacks[buff] as usize] += &time);
                if !terms.is_empty() {
                    let situation = Situation::new(self.needs.rules, segment.stacks.clone());
                    for term in &terms {
                        term.integrand.add_to(totals, self.needs.rules, term.value(&situation)? * &time);
                    }
                }
            }
        }
        Ok(())
    }

    /// Values that are each finite may still overflow together.
    pub fn check_overflow(&self, totals: &Totals<S>) -> Result<(), Error> {
        let rules = self.needs.rules;
        let overflows = |total: &S| !S::EXACT && !total.approx().is_finite();
        let stat = totals.stats.iter().position(overflows).map(|stat| ("stat", &rules.stats[stat].expr.span));
        let gain = totals.gains.iter().position(overflows).map(|_| ("model's gain", rules.pace_span()));
        match stat.or(gain) {
            None => Ok(()),
            Some((what, span)) => Err(error_at(span, format!("this {what} overflows: it is not a finite number"))
                .help("scale it down")
                .into()),
        }
    }
}
