//! Stats and flows as sums of products, split just far enough that each factor needs as small a chain as it can.

use procchain_builder::internal::Part;
use procchain_model::Diagnostic;
use procchain_model::internal::{Expr, Kind, Number, Rules, Set, Situation, Totals};

/// The most factors in the expansion of one expression. Past it the expression is kept whole.
const MAX_EXPANSION: usize = 4096;

#[derive(Clone, Copy)]
pub(super) struct Factor<'a> {
    expr: &'a Expr,
    divides: bool,
    buffs: Set,
}

/// Buffs whose joint distribution comes from one chain.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub buffs: Set,
    pub part: Part,
}

/// Factors that are independent of the rest of their term.
pub(super) struct Group<'a> {
    pub factors: Vec<Factor<'a>>,
    /// Independent of each other.
    pub sources: Vec<Source>,
}

/// What is integrated over time: a stat or a flow, by its index.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Integrand {
    Stat(usize),
    Flow(usize),
}

impl Integrand {
    pub fn expr<S>(self, rules: &Rules<S>) -> &Expr {
        match self {
            Self::Stat(stat) => &rules.stats[stat].expr,
            Self::Flow(flow) => &rules.flows[flow].per_second,
        }
    }

    /// Such as "the stat `crit`".
    pub fn in_words<S>(self, rules: &Rules<S>) -> String {
        match self {
            Self::Stat(stat) => format!("the stat `{}`", rules.stats[stat].name),
            Self::Flow(flow) => format!("the flow of `{}`", rules.gains[rules.flows[flow].gain]),
        }
    }

    /// Adds an `integral` over ticks, or with triggers over seconds.
    pub fn add_to<S: Number>(self, totals: &mut Totals<S>, rules: &Rules<S>, integral: S) {
        match self {
            Self::Stat(stat) => totals.stats[stat] += &integral,
            Self::Flow(flow) => totals.gains[rules.flows[flow].gain] += &(integral * &rules.unit()),
        }
    }
}

/// One product in the sum that makes up a stat or a flow.
pub(super) struct Term<'a> {
    pub integrand: Integrand,
    pub negative: bool,
    pub groups: Vec<Group<'a>>,
}

impl Group<'_> {
    pub fn value<S: Number>(&self, situation: &Situation<S>) -> Result<S, Diagnostic> {
        self.factors.iter().try_fold(S::one(), |product, factor| {
            Ok(product
                * &if factor.divides {
                    situation.reciprocal(factor.expr)?
                } else {
                    situation.value(factor.expr, Set::default())?
                })
        })
    }
}

impl Term<'_> {
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.groups.iter().flat_map(|group| &group.sources)
    }

    pub fn is_spanning(&self) -> bool {
        self.sources().count() > 1
    }

    pub fn sign<S: Number>(&self) -> S {
        if self.negative { -S::one() } else { S::one() }
    }

    pub fn value<S: Number>(&self, situation: &Situation<S>) -> Result<S, Diagnostic> {
        self.groups.iter().try_fold(self.sign(), |product: S, group| Ok(product * &group.value(situation)?))
    }
}

/// A product of factors, and whether it is subtracted.
type Product<'a> = (bool, Vec<Factor<'a>>);

/// The terms of every stat and flow. `own` are the parts that are solved in any case, and `of_buffs` the one around
/// each buff.
pub(super) fn of_model<'a, S>(rules: &'a Rules<S>, own: &[Part], of_buffs: &[Part]) -> Vec<Term<'a>> {
    let mut expander = Expander { rules, own, stats: vec![Vec::new(); rules.stats.len()] };
    for &stat in &rules.stat_order {
        expander.stats[stat] = expander.expand(&rules.stats[stat].expr);
    }
    let flows: Vec<_> = rules.flows.iter().map(|flow| expander.expand(&flow.per_second)).collect();
    let sums = (0..).map(Integrand::Stat).zip(expander.stats).chain((0..).map(Integrand::Flow).zip(flows));
    let terms = |(integrand, products): (Integrand, Vec<Product<'a>>)| {
        let term = move |(negative, factors): Product<'a>| Term {
            integrand,
            negative,
            groups: group(rules, &factors, own, of_buffs),
        };
        products.into_iter().map(term)
    };
    sums.flat_map(terms).collect()
}

struct Expander<'a, 'b, S> {
    rules: &'a Rules<S>,
    own: &'b [Part],
    stats: Vec<Vec<Product<'a>>>,
}

impl<'a, S> Expander<'a, '_, S> {
    fn expand(&self, expr: &'a Expr) -> Vec<Product<'a>> {
        let whole = self.factor(expr, false);
        let served = self.own.iter().any(|part| part.buffs().includes(whole.buffs));
        (!served).then(|| self.split(expr)).flatten().unwrap_or_else(|| vec![(false, vec![whole])])
    }

    fn factor(&self, expr: &'a Expr, divides: bool) -> Factor<'a> {
        Factor { expr, divides, buffs: self.rules.reads(expr).buffs }
    }

    fn split(&self, expr: &'a Expr) -> Option<Vec<Product<'a>>> {
        let size = |products: &[Product]| products.iter().map(|product| product.1.len()).sum::<usize>();
        let signed = |negate: bool, expr| {
            self.expand(expr).into_iter().map(move |(negative, factors)| (negative != negate, factors))
        };
        match &expr.kind {
            Kind::Stat(stat) => Some(self.stats[*stat].clone()),
            Kind::Negate(operand) => Some(signed(true, operand).collect()),
            Kind::Sum(terms) => terms.iter().try_fold(Vec::new(), |mut sum, (subtracted, term)| {
                sum.extend(signed(*subtracted, term));
                (size(&sum) <= MAX_EXPANSION).then_some(sum)
            }),
            Kind::Product(factors) => {
                factors.iter().try_fold(vec![(false, Vec::new())], |left: Vec<Product>, (divides, factor)| {
                    let right =
                        if *divides { vec![(false, vec![self.factor(factor, true)])] } else { self.expand(factor) };
                    let pairs =
                        left.iter().flat_map(|a| right.iter().map(|b| (a.0 != b.0, [&a.1[..], &b.1[..]].concat())));
                    (size(&left) * right.len() + size(&right) * left.len() <= MAX_EXPANSION).then(|| pairs.collect())
                })
            }
            _ => None,
        }
    }
}

/// Whether the distribution of `part` may rise and fall with the clock for ever. The ticks that such parts share are
/// counted; the beats of triggers are not, so such parts must be solved as one.
fn keeps_a_beat<S>(rules: &Rules<S>, part: Part) -> bool {
    let has_timer = part.triggers().iter().any(|trigger| rules.triggers()[trigger].offset().is_some());
    rules.tick().is_none() && (has_timer || part.buffs().iter().any(|buff| rules.buffs[buff].acts_on_expiry()))
}

fn group<'a, S>(rules: &Rules<S>, factors: &[Factor<'a>], own: &[Part], of_buffs: &[Part]) -> Vec<Group<'a>> {
    let buffs = factors.iter().fold(Set::default(), |buffs, factor| buffs | factor.buffs);
    let served = own.iter().any(|part| part.buffs().includes(buffs));
    let mut sources: Vec<Source> = Vec::new();
    for buff in buffs.iter() {
        let depends = |other: Part| {
            other.overlaps(of_buffs[buff]) || keeps_a_beat(rules, other) && keeps_a_beat(rules, of_buffs[buff])
        };
        let joined = sources.extract_if(.., |source| served || depends(source.part));
        let alone = Source { buffs: Set::of(buff), part: of_buffs[buff] };
        let source = joined.fold(alone, |a, b| Source { buffs: a.buffs | b.buffs, part: a.part.union(b.part) });
        sources.push(source);
    }

    let mut groups: Vec<Group> =
        sources.into_iter().map(|source| Group { factors: Vec::new(), sources: vec![source] }).collect();
    for &factor in factors {
        let mut joined = Group { factors: vec![factor], sources: Vec::new() };
        for group in
            groups.extract_if(.., |group| group.sources.iter().any(|source| !(source.buffs & factor.buffs).is_empty()))
        {
            joined.factors.extend(group.factors);
            joined.sources.extend(group.sources);
        }
        groups.push(joined);
    }
    groups
}
