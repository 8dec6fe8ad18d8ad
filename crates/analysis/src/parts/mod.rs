//! A model split into chains that are solved apart, and their answers put back together.
//!
//! A buff or proc needs only the part around it. A stat is a sum of products, and each product needs the joint law of
//! its buffs: one chain where they share an influence, and a product of independent chains where they do not.

mod spanning;
mod terms;

pub(crate) use spanning::Spanning;

use procchain_builder::internal::{ExtraMemory, MeanRewards, Part, PartChain};
use procchain_model::Model;
use procchain_model::internal::{
    Event, Explain, Number, Rules, Set, Situation, Totals, error_at, is_plain, memoryless_chance,
};
use rayon::prelude::*;

use crate::{ChainSize, Error, Options};
use terms::Term;

/// The probability of some of a chain's timelines, by index.
pub(crate) type Weights<S> = Vec<(usize, S)>;

/// The chains that a model needs, and which serves what.
pub(crate) struct Parts<'a, S> {
    pub rules: &'a Rules<S>,
    pub chains: Vec<PartChain<S>>,
    model: &'a Model,
    parts: Vec<Part>,
    chain_of_buff: Vec<usize>,
    chain_of_proc: Vec<usize>,
    terms: Vec<Term<'a>>,
}

impl<'a, S: Number> Parts<'a, S> {
    pub fn build(model: &'a Model, rules: &'a Rules<S>, options: &Options) -> Result<Self, Error> {
        let of_buffs: Vec<Part> = (0..rules.buffs.len()).map(|buff| Part::around_buffs(rules, Set::of(buff))).collect();
        let of_procs: Vec<Part> = (0..rules.procs.len()).map(|proc| Part::around_proc(rules, proc)).collect();
        let own = largest(of_buffs.iter().chain(&of_procs).copied());
        let terms = terms::of_stats(rules, &own, &of_buffs);
        let parts = largest(own.iter().copied().chain(terms.iter().flat_map(Term::sources).map(|source| source.part)));

        let build = |&part: &Part| {
            PartChain::build(model, rules, part, ExtraMemory::default(), &options.builder).map_err(|fault| {
                let joiner = terms.iter().find(|term| !own.contains(&part) && term.sources().any(|source| source.part == part));
                match (Error::from(fault), joiner.map(|term| &rules.stats[term.stat].name)) {
                    (error @ Error::TooLarge(_), Some(stat)) => error.note(format!(
                        "the stat `{stat}` combines buffs that share an influence, so they need one chain; a sum of them would not"
                    )),
                    (error, _) => error,
                }
            })
        };
        let chains = each(&parts, build)?;
        let serving = |wanted: &[Part]| wanted.iter().map(|&part| chain_for(&parts, part)).collect();
        Ok(Self {
            rules,
            chains,
            model,
            chain_of_buff: serving(&of_buffs),
            chain_of_proc: serving(&of_procs),
            parts,
            terms,
        })
    }

    /// Builds a chain again so that it counts instants modulo `period`.
    pub fn rebuild(&mut self, chain: usize, period: u64, options: &Options) -> Result<(), Error> {
        let extra = ExtraMemory { watch: None, period: Some(period) };
        self.chains[chain] = PartChain::build(self.model, self.rules, self.parts[chain], extra, &options.builder)?;
        Ok(())
    }

    pub fn chain_of_buff(&self, buff: usize) -> usize {
        self.chain_of_buff[buff]
    }

    pub fn size(&self) -> ChainSize {
        let states = self.chains.iter().map(|chain| chain.columns.states()).sum();
        let transitions = self.chains.iter().map(|chain| chain.columns.transitions()).sum();
        let reached = ChainSize { states, transitions, parts: self.chains.len() };
        if is_plain(self.rules) { whole_plain_size(self.rules, reached) } else { reached }
    }

    /// For each term that spans independent chains, the chain of each of its sources.
    pub fn spanned_chains(&self) -> impl Iterator<Item = Vec<usize>> {
        let spanning = self.terms.iter().filter(|term| term.is_spanning());
        spanning.map(|term| term.sources().map(|source| chain_for(&self.parts, source.part)).collect())
    }

    /// The terms that span independent chains, ready to be integrated.
    pub fn spanning(&self) -> Result<Vec<Spanning<'_, S>>, Error> {
        let spanning = self.terms.iter().filter(|term| term.is_spanning());
        spanning.zip(self.spanned_chains()).map(|(term, chains)| Spanning::new(self, term, chains)).collect()
    }

    /// Adds the events expected at one instant.
    pub fn add_events(&self, totals: &mut Totals<S>, chain: usize, mean: &MeanRewards<S>) {
        for (event, count) in &mean.events {
            let serving = match *event {
                Event::Applied(buff) | Event::Maxed(buff) => self.chain_of_buff[buff],
                Event::Attempt(proc) | Event::Success(proc) => self.chain_of_proc[proc],
            };
            if serving == chain {
                *totals.of_event(*event) += count;
            }
        }
    }

    /// Adds the first `share` of a tick, given the weight of each timeline of `chain`, to the buffs that it serves and
    /// the terms that need only it. Timelines of weight 0 can still be reached, so their stats are checked too.
    pub fn add_time(&self, totals: &mut Totals<S>, chain: usize, weights: &[S], share: &S) -> Result<(), Error> {
        let buffs: Vec<usize> =
            (0..self.chain_of_buff.len()).filter(|&buff| self.chain_of_buff[buff] == chain).collect();
        let home = |term: &Term| term.sources().next().map_or(0, |source| chain_for(&self.parts, source.part));
        let terms: Vec<&Term> = self.terms.iter().filter(|term| !term.is_spanning() && home(term) == chain).collect();
        for (timeline, weight) in self.chains[chain].rewards.timelines.iter().zip(weights) {
            let mut start = S::zero();
            for segment in &timeline.segments {
                let end = segment.until.clone().lesser(share.clone());
                let time = (end.clone() - &start) * weight;
                start = end;
                buffs.iter().for_each(|&buff| totals.time_at[buff][segment.stacks[buff] as usize] += &time);
                if !terms.is_empty() {
                    let situation = Situation::new(self.rules, segment.stacks.clone());
                    for term in &terms {
                        totals.stats[term.stat] += &(term.value(&situation)? * &time);
                    }
                }
            }
        }
        Ok(())
    }

    /// Factors that are each finite may still overflow together.
    pub fn check_stats(&self, totals: &Totals<S>) -> Result<(), Error> {
        match self.rules.stats.iter().zip(&totals.stats).find(|(_, total)| !S::EXACT && !total.approx().is_finite()) {
            None => Ok(()),
            Some((stat, _)) => Err(error_at(&stat.expr.span, "this stat overflows: it is not a finite number")
                .help("scale it down")
                .into()),
        }
    }
}

/// `work` on each item, on several cores only if there are several items. The first error in order is returned.
pub(crate) fn each<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> Result<R, Error> + Send + Sync,
) -> Result<Vec<R>, Error> {
    let results: Vec<_> =
        if items.len() > 1 { items.par_iter().map(work).collect() } else { items.iter().map(work).collect() };
    results.into_iter().collect()
}

/// Those of `parts` that no other includes.
fn largest(parts: impl Iterator<Item = Part>) -> Vec<Part> {
    let mut largest: Vec<Part> = Vec::new();
    for part in parts {
        if !largest.iter().any(|other| other.includes(part)) {
            largest.retain(|&other| !part.includes(other));
            largest.push(part);
        }
    }
    largest
}

fn chain_for(parts: &[Part], wanted: Part) -> usize {
    parts
        .iter()
        .position(|part| part.includes(wanted))
        .expect("the chains were chosen to include every part that is asked for")
}

/// The plain model's size is that of its compact layout, reachable or not.
fn whole_plain_size<S: Number>(rules: &Rules<S>, reached: ChainSize) -> ChainSize {
    let (buff, roll) = (&rules.buffs[0], &rules.procs[0].roll);
    let Some(duration) = buff.timer.as_ref().map(|timer| &timer.duration) else { return reached };
    let (levels, whole_ticks) = (buff.max_stacks as usize, duration.whole_ticks() as usize);
    let states = levels * duration.ticks_rounded_up() as usize + 1;
    if states == reached.states {
        return reached;
    }
    let branches = |stacks| match memoryless_chance(roll, &Situation::new(rules, vec![stacks]), Set::default()) {
        Some(Ok(chance)) if chance.is_zero() || chance.is_one() => 1,
        _ => 2,
    };
    let while_up: usize = (1..=buff.max_stacks).map(|stacks| branches(stacks) * whole_ticks).sum();
    ChainSize { states, transitions: while_up + branches(0) * (states - levels * whole_ticks), parts: 1 }
}
