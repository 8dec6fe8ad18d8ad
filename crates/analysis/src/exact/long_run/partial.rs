//! The exact long run of those parts of a model that have one.

use procchain_model::Model;
use procchain_model::internal::{Event, Rules, Set, Situation, Totals, rules_of};

use super::questions::solve_sources;
use super::sources::{self, FEW_STATES, Source};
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

    /// All that small chains and closed forms give.
    pub fn solve(model: &Model, options: &Options) -> Result<Self, Error> {
        let needs = Needs::new(rules_of(model));
        let mut options = options.clone();
        options.builder.max_states = options.builder.max_states.min(FEW_STATES);
        options.builder.skips_advice = true;
        let (sources, obstacle) = sources::as_far_as_possible(model, &needs, &options)?;
        let mut assembly = Assembly { needs: &needs, solved_parts: sources.iter().map(Source::solved_part).collect() };
        match solve_sources(model, &mut assembly, sources, &options) {
            Ok(results) => Self { results, coverage: Coverage::of(&assembly), is_complete: obstacle.is_none() }
                .with_constants(needs.rules),
            Err(Error::TooLarge(_) | Error::NoAnswer(_)) => Self::constants(model),
            Err(error) => Err(error),
        }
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
