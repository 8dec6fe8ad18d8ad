//! The exact long run of those parts of a model that have one.

use procchain_model::Model;
use procchain_model::internal::{Event, Rules, Set, Situation, Totals, rules_of};

use super::solving::{assembly_of, solve_sources};
use super::sources::Source;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::parts::{Assembly, Needs};
use crate::results::averages::{ChainSize, Results, SolverReport};
use crate::results::from_totals::averages;

/// Which figures are exact, by the model's indices.
#[derive(Clone)]
pub(crate) struct Coverage {
    pub buffs: Vec<bool>,
    pub procs: Vec<bool>,
    pub triggers: Vec<bool>,
    pub gains: Vec<bool>,
    pub stats: Vec<bool>,
}

impl Coverage {
    fn of(assembly: &Assembly<f64>) -> Self {
        let rules = assembly.needs.rules;
        let served = |count: usize, event: fn(usize) -> Event| {
            (0..count).map(|index| assembly.serving_event(event(index)).is_some()).collect()
        };
        Self {
            buffs: served(rules.buffs.len(), Event::Applied),
            procs: served(rules.procs.len(), Event::Attempt),
            triggers: served(rules.triggers().len(), Event::Firing),
            gains: (0..rules.gains.len()).map(|gain| assembly.serves_gain(gain)).collect(),
            stats: (0..rules.stats.len()).map(|stat| assembly.serves_stat(stat)).collect(),
        }
    }
}

/// Results of which only some figures mean anything.
#[derive(Clone)]
pub(crate) struct Partial {
    pub results: Results,
    pub coverage: Coverage,
    pub is_complete: bool,
}

impl Partial {
    /// Only the stats that read no buff.
    pub fn constants(model: &Model) -> Result<Self, Error> {
        let rules = rules_of(model);
        let averages = averages(&Totals::new(rules), rules, &1.0, |figure| figure);
        let results = Results::new(model, ChainSize::default(), SolverReport::ESTIMATE, averages);
        let coverage = Coverage::of(&Assembly { needs: &Needs::new(rules), solved_parts: Vec::new() });
        Self { results, coverage, is_complete: false }.with_constants(rules)
    }

    /// All that `sources` give. `is_complete` if every part has one.
    pub fn solve(
        model: &Model,
        (needs, sources): (&Needs<f64>, Vec<Source>),
        is_complete: bool,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut assembly = assembly_of(needs, &sources);
        let results = solve_sources(model, &mut assembly, sources, options)?;
        Self { results, coverage: Coverage::of(&assembly), is_complete }.with_constants(needs.rules)
    }

    fn with_constants(mut self, rules: &Rules<f64>) -> Result<Self, Error> {
        let situation = Situation::new(rules, rules.start());
        for (index, stat) in rules.stats.iter().enumerate().filter(|(_, stat)| rules.reads(&stat.expr).is_empty()) {
            self.results.averages.stats[index] = situation.value(&stat.expr, Set::default())?;
            self.coverage.stats[index] = true;
        }
        Ok(self)
    }
}
