//! The part that each figure of a model needs.

use procchain_builder::internal::Part;
use procchain_model::internal::{Reads, Rules, Set};

use super::terms::{self, Integrand, Term};

/// For each buff, proc, trigger, gain and stat, the smallest part that decides it.
pub(crate) struct Needs<'a, S> {
    pub rules: &'a Rules<S>,
    pub of_buffs: Vec<Part>,
    pub of_procs: Vec<Part>,
    pub of_triggers: Vec<Part>,
    /// By the site of each `Gain`.
    pub of_gains: Vec<Part>,
    pub(super) terms: Vec<Term<'a>>,
    /// The largest parts that buffs, procs and triggers need.
    own: Vec<Part>,
}

impl<'a, S> Needs<'a, S> {
    pub fn new(rules: &'a Rules<S>) -> Self {
        let around_each = |members: usize, reads: fn(Set) -> Reads| -> Vec<Part> {
            (0..members).map(|member| Part::around(rules, reads(Set::of(member)))).collect()
        };
        let of_buffs = around_each(rules.buffs.len(), Reads::of_buffs);
        let of_procs = around_each(rules.procs.len(), Reads::of_procs);
        let of_triggers = around_each(rules.triggers().len(), Reads::of_triggers);
        let own = largest(of_buffs.iter().chain(&of_procs).chain(&of_triggers).copied());
        let of_gains = rules.gain_sites.iter().map(|site| Part::around(rules, site.depends_on)).collect();
        Self { rules, terms: terms::of_model(rules, &own, &of_buffs), of_buffs, of_procs, of_triggers, of_gains, own }
    }

    /// Every part that some figure needs, with repeats.
    pub fn all(&self) -> impl Iterator<Item = Part> {
        let sources = self.terms.iter().flat_map(Term::sources).map(|source| source.part);
        [&self.of_buffs, &self.of_procs, &self.of_triggers, &self.of_gains]
            .into_iter()
            .flatten()
            .copied()
            .chain(sources)
            // The constants of a wearer with nothing of its own still need one.
            .chain(self.own.is_empty().then(|| Part::whole(self.rules)))
    }

    /// Forgets the stats and flows but those that are `wanted`, and returns the parts that those need.
    pub fn narrow_to(&mut self, wanted: impl Fn(Integrand) -> bool) -> Vec<Part> {
        self.terms.retain(|term| wanted(term.integrand));
        self.terms.iter().flat_map(Term::sources).map(|source| source.part).collect()
    }

    /// Whether a stat multiplies the buffs of `part` by those of an independent one.
    pub fn is_spanned(&self, part: Part) -> bool {
        self.terms
            .iter()
            .filter(|term| term.is_spanning())
            .flat_map(Term::sources)
            .any(|source| part.includes(source.part))
    }

    /// Why `part` is needed, if it is larger than any buff, proc or trigger needs.
    pub fn reason_for(&self, part: Part) -> Option<String> {
        if self.own.iter().any(|own| own.includes(part)) {
            return None;
        }
        let of_stat = self.terms.iter().find(|term| term.sources().any(|source| source.part == part)).map(|term| {
            let integrand = term.integrand.in_words(self.rules);
            format!(
                "{integrand} combines buffs that share an influence, so they need one chain; a sum of them would not"
            )
        });
        of_stat.or_else(|| {
            let gain =
                &self.rules.gains[self.rules.gain_sites[self.of_gains.iter().position(|&other| other == part)?].gain];
            Some(format!(
                "a `Gain` of `{gain}` reads several buffs, so they need one chain; a `Gain` for each would not"
            ))
        })
    }
}

/// Those of `parts` that no other includes.
pub(crate) fn largest(parts: impl Iterator<Item = Part>) -> Vec<Part> {
    let mut largest: Vec<Part> = Vec::new();
    for part in parts {
        if !largest.iter().any(|other| other.includes(part)) {
            largest.retain(|&other| !part.includes(other));
            largest.push(part);
        }
    }
    largest
}
