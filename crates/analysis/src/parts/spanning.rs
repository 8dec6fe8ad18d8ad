//! The average of a term whose buffs lie in independent chains.
//!
//! They are independent only at a given moment: chains share the clock, and their partial ticks line up. So a tick is
//! cut wherever any stack can drop, and the chains' laws are multiplied within each slice.

use indexmap::IndexSet;
use procchain_builder::internal::Segment;
use procchain_model::internal::{Explain, Number, Rules, Situation, count, error_at};

use super::solved_part::{SolvedPart, Weights};
use super::terms::{Group, Integrand, Source, Term};
use crate::common::error::Error;

/// The most combinations of stack counts for one group of factors.
const MAX_COMBINATIONS: usize = 5_000_000;

/// A term that multiplies the buffs of independent parts.
pub(crate) struct Spanning<'a, S> {
    pub integrand: Integrand,
    /// The solved part of each source.
    pub sources: Vec<usize>,
    rules: &'a Rules<S>,
    solved_parts: &'a [SolvedPart<S>],
    sign: S,
    /// The share of the tick at which each slice ends.
    slices: Vec<S>,
    tables: Vec<Table<'a, S>>,
}

/// The value of a group at each combination of its sources' stacks, as far as it has been needed.
struct Table<'a, S> {
    group: &'a Group<'a>,
    margins: Vec<Margin>,
    values: Vec<Option<S>>,
}

/// A chain seen through one source's buffs.
struct Margin {
    chain: usize,
    /// Stack counts for all buffs, 0 outside the source.
    outcomes: Vec<Vec<u32>>,
    /// The outcome in each segment of each timeline.
    outcome_of: Vec<Vec<usize>>,
}

impl<'a, S: Number> Spanning<'a, S> {
    pub(super) fn new(
        rules: &'a Rules<S>,
        solved_parts: &'a [SolvedPart<S>],
        term: &'a Term<'a>,
        chains: Vec<usize>,
    ) -> Result<Self, Error> {
        let segments =
            chains.iter().flat_map(|&chain| &solved_parts[chain].timelines).flat_map(|timeline| &timeline.segments);
        let mut slices: Vec<S> = segments.map(|segment| segment.until.clone()).collect();
        slices.sort_by(|a, b| a.approx().total_cmp(&b.approx()));
        slices.dedup_by(|later, kept| Segment::same_moment(later, kept));

        let mut chains_left = chains.iter();
        let table = |group: &'a Group<'a>| {
            let margins: Vec<_> = group
                .sources
                .iter()
                .zip(&mut chains_left)
                .map(|(source, &chain)| Margin::new(solved_parts, source, chain))
                .collect();
            let size = margins.iter().fold(1_usize, |size, margin| size.saturating_mul(margin.outcomes.len()));
            if size > MAX_COMBINATIONS {
                let message = format!(
                    "{} has too many combinations of stack counts: more than the limit of {}",
                    term.integrand.in_words(rules),
                    count(MAX_COMBINATIONS)
                );
                let report = error_at(&term.integrand.expr(rules).span, message);
                return Err(Error::TooLarge(report.help(
                    "sums and products have no such limit: put fewer buffs inside one function, power or divisor",
                )));
            }
            Ok(Table { group, margins, values: vec![None; size] })
        };
        let tables = term.groups.iter().map(table).collect::<Result<_, _>>()?;
        Ok(Self { integrand: term.integrand, sources: chains, rules, solved_parts, sign: term.sign(), slices, tables })
    }

    /// The integral over the first `share` of a tick at which each chain's timelines have `weights(chain)`.
    pub fn integral<'w>(&mut self, weights: impl Fn(usize) -> &'w Weights<S>, share: &S) -> Result<S, Error>
    where
        S: 'w,
    {
        let mut integral = S::zero();
        let mut start = S::zero();
        for until in &self.slices {
            let end = until.clone().lesser(share.clone());
            let mut product = (end.clone() - &start) * &self.sign;
            if product.is_zero() {
                break;
            }
            for table in &mut self.tables {
                let laws: Vec<_> = table
                    .margins
                    .iter()
                    .map(|margin| margin.law(self.solved_parts, weights(margin.chain), until))
                    .collect();
                product = product * &table.expectation(self.rules, &laws, 0)?;
            }
            integral += &product;
            start = end;
        }
        Ok(integral)
    }
}

impl Margin {
    fn new<S: Number>(solved_parts: &[SolvedPart<S>], source: &Source, chain: usize) -> Self {
        let mut outcomes = IndexSet::new();
        let mut outcome = |segment: &Segment<S>| {
            let seen = segment
                .stacks
                .iter()
                .enumerate()
                .map(|(buff, &stacks)| if source.buffs.contains(buff) { stacks } else { 0 });
            outcomes.insert_full(seen.collect::<Vec<_>>()).0
        };
        let timelines = &solved_parts[chain].timelines;
        let outcome_of =
            timelines.iter().map(|timeline| timeline.segments.iter().map(&mut outcome).collect()).collect();
        Self { chain, outcomes: outcomes.into_iter().collect(), outcome_of }
    }

    /// The probability of each outcome in the slice that ends at `until`.
    fn law<S: Number>(&self, solved_parts: &[SolvedPart<S>], weights: &Weights<S>, until: &S) -> Vec<S> {
        let mut law = vec![S::zero(); self.outcomes.len()];
        for (timeline, weight) in weights {
            let segments = &solved_parts[self.chain].timelines[*timeline].segments;
            law[self.outcome_of[*timeline][segments.partition_point(|segment| segment.until < *until)]] += weight;
        }
        law
    }
}

impl<S: Number> Table<'_, S> {
    /// The mean over the last `laws.len()` margins, where the earlier ones have made up `index`.
    fn expectation(&mut self, rules: &Rules<S>, laws: &[Vec<S>], index: usize) -> Result<S, Error> {
        let Some((law, rest)) = laws.split_first() else { return self.value(rules, index) };
        let mut mean = S::zero();
        for (outcome, chance) in law.iter().enumerate().filter(|(_, chance)| !chance.is_zero()) {
            mean += &(self.expectation(rules, rest, index * law.len() + outcome)? * chance);
        }
        Ok(mean)
    }

    fn value(&mut self, rules: &Rules<S>, index: usize) -> Result<S, Error> {
        if let Some(value) = &self.values[index] {
            return Ok(value.clone());
        }
        let mut stacks = vec![0; rules.buffs.len()];
        let mut rest = index;
        for margin in self.margins.iter().rev() {
            stacks.iter_mut().zip(&margin.outcomes[rest % margin.outcomes.len()]).for_each(|(all, own)| *all += own);
            rest /= margin.outcomes.len();
        }
        Ok(self.values[index].insert(self.group.value(&Situation::new(rules, stacks))?).clone())
    }
}
