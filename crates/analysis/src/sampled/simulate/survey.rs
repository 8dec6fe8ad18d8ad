//! What the chain can say about how a simulation should be laid out. No figure of the simulation comes from it.

use procchain_builder::internal::PartChain;
use procchain_model::Model;
use procchain_model::internal::{is_plain, rules_of};
use procchain_solver::internal::{closed_classes_of_columns, long_run_of_columns};

use crate::common::error::Error;
use crate::common::options::Options;
use crate::parts::{Needs, build_chains};

/// The largest chain to look at.
const SURVEYED_STATES: usize = 200_000;

/// What the chain shows of how its runs will behave.
pub(super) struct Survey {
    pub several_classes: bool,
    /// The chain was too large to look at.
    pub incomplete: bool,
    /// Ticks until the transient states are all but left, if that could be found.
    pub settling: Option<f64>,
    /// Whether the average over one batch is still far from the long run.
    pub mixes_slowly: bool,
}

impl Survey {
    pub fn of(model: &Model, batch_ticks: f64, options: &Options) -> Result<Self, Error> {
        let mut options = options.clone();
        options.builder.max_states = SURVEYED_STATES;
        let rules = rules_of(model);
        let mut survey = Self { several_classes: false, incomplete: false, settling: Some(0.0), mixes_slowly: false };
        if model.has_triggers() {
            return Ok(Self { incomplete: true, ..survey });
        }
        let chains = match build_chains(model, &Needs::new(rules), &options) {
            // The plain model reaches only one class from the pull.
            Err(Error::TooLarge(_)) => return Ok(Self { incomplete: !is_plain(rules), ..survey }),
            built => built?,
        };
        let mut periodic_parts = 0;
        for chain in &chains {
            let classes = closed_classes_of_columns(&chain.columns, 0);
            periodic_parts += usize::from(classes.iter().any(|class| class.period > 1));
            // Two rhythms keep whatever offset they start with.
            survey.several_classes |= classes.len() > 1 || periodic_parts > 1;
            let settled = classes.iter().flat_map(|class| &class.states).copied().collect::<Vec<_>>();
            survey.settling = survey.settling.zip(settling_ticks(chain, &settled)).map(|(a, b)| a.max(b));
            survey.mixes_slowly |= mixes_slowly(chain, batch_ticks);
        }
        Ok(survey)
    }
}

fn settling_ticks(chain: &PartChain<f64>, settled: &[usize]) -> Option<f64> {
    let [mut unsettled, mut next] = [(); 2].map(|()| vec![0.0; chain.columns.states()]);
    unsettled[0] = 1.0;
    for tick in 0..affordable_ticks(chain) {
        settled.iter().for_each(|&state| unsettled[state] = 0.0);
        if unsettled.iter().sum::<f64>() < 1e-6 {
            return Some(tick as f64);
        }
        chain.columns.step(&unsettled, &mut next);
        std::mem::swap(&mut unsettled, &mut next);
    }
    None
}

/// A run that never leaves one of two regimes has small standard errors and no sign of the other.
fn mixes_slowly(chain: &PartChain<f64>, batch_ticks: f64) -> bool {
    let Ok(solution) = long_run_of_columns(&chain.columns, 0, &Default::default()) else { return false };
    let [mut current, mut next, mut visits] = [(); 3].map(|()| vec![0.0; chain.columns.states()]);
    current[0] = 1.0;
    for tick in 1..=affordable_ticks(chain) {
        chain.columns.step(&current, &mut next);
        std::mem::swap(&mut current, &mut next);
        visits.iter_mut().zip(&current).for_each(|(visits, chance)| *visits += chance);
        let distance: f64 =
            visits.iter().zip(&solution.distribution).map(|(visits, share)| (visits / tick as f64 - share).abs()).sum();
        if distance < 0.1 || tick as f64 >= batch_ticks {
            return distance >= 0.1;
        }
    }
    false
}

fn affordable_ticks(chain: &PartChain<f64>) -> usize {
    50_000_000 / chain.columns.states().max(10)
}
