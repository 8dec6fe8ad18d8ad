//! Which params *shape* a chain: they decide what its states are, or where a step leads, and not only how likely that
//! is or what it earns.

use std::collections::BTreeSet;

use crate::effect::Effect;
use crate::expr::{Expr, Kind};
use crate::goal::Finish;
use crate::rules::{Choice, Rules};

impl<S> Rules<S> {
    /// The index of each param that shapes the model's chain, or with a `finish` the chain that leads to that.
    pub fn shaping_params(&self, finish: Option<&Finish>) -> BTreeSet<usize> {
        // Each total that a goal reads is a state.
        let totals = finish.map(Finish::gains).unwrap_or_default();
        let shapes = |effect: &&Effect<S>| match effect {
            Effect::Gain { gain, .. } => totals.contains(*gain),
            Effect::OneOf { .. } => false,
            _ => true,
        };
        let mut read = Vec::from_iter(self.effects().filter(shapes).flat_map(Effect::expressions));
        read.extend(self.choices.iter().flat_map(Choice::expressions));
        read.extend(self.flows.iter().filter(|flow| totals.contains(flow.gain)).map(|flow| &flow.per_second));
        read.extend(if let Some(Finish::Holds(goal)) = finish { Some(goal) } else { None });
        read.extend(self.read_by_constants.iter().map(|&param| &self.params[param].expr));
        let mut params = self.params_behind(read);
        params.extend(&self.read_by_constants);
        params
    }

    /// The index of each param that one of `exprs` reads, itself or by way of stats and other params.
    pub fn params_behind<'a>(&'a self, mut exprs: Vec<&'a Expr>) -> BTreeSet<usize> {
        let mut params = BTreeSet::new();
        let mut stats = BTreeSet::new();
        while let Some(expr) = exprs.pop() {
            expr.walk(&mut |node| match node.kind {
                Kind::Param(param) if params.insert(param) => exprs.push(&self.params[param].expr),
                Kind::Stat(stat) if stats.insert(stat) => exprs.push(&self.stats[stat].expr),
                _ => {}
            });
        }
        params
    }
}

#[cfg(test)]
mod tests {
    use crate::goal::Finish;
    use crate::model::{Model, rules_of};

    #[test]
    fn times_counts_and_conditions_shape_the_chain_and_chances_do_not() {
        let model = Model::parse(
            r#"(params: {"haste": 0.25, "swing": "2 / (1 + haste)", "cap": 3, "limit": 2, "n": 0,
                         "p": 0.1, "odds": 2, "price": 5, "rent": 1, "purse": 50},
                tick: "swing", stats: {"room": "limit - b"}, flows: {"gold": "rent"},
                buffs: [(name: "b", max_stacks: "cap")],
                procs: [(name: "hit", roll: Chance("p"), on_miss: [Spend("b", "n"), Gain("gold", "price")],
                         on_proc: [Weighted([("odds", If("room > 0", Apply("b"))), (1, Clear("b"))])])])"#,
        )
        .unwrap();
        let rules = rules_of(&model);
        let names =
            |finish| Vec::from_iter(rules.shaping_params(finish).iter().map(|&at| rules.params[at].name.as_str()));
        assert_eq!(names(None), ["haste", "swing", "cap", "limit", "n"]);
        let spent = Finish::parse(&model, "gold >= purse").unwrap();
        assert_eq!(names(Some(&spent))[5..], ["price", "rent", "purse"]);
    }
}
