//! One fight as it happened to fall, by which people check that a model does what they meant.

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::{rules_of, significant, workings_of};
use procchain_simulator::internal::{Script, timeline, work_per_unit};

use crate::common::error::Error;

/// No picture can show more seconds than this, or the outcome of more rolls.
const MAX_SECONDS: f64 = 900.0;
const MAX_ROLLS: f64 = 2e5;

/// The stacks through one sampled fight.
pub struct SampleFight {
    /// The fight's length, or that of its start if it is long.
    pub seconds: f64,
    /// For each buff but the model's workings, the seconds from the pull at which it came to each count of stacks. The first is at 0.
    pub buffs: IndexMap<String, Vec<(f64, u32)>>,
}

/// Each `seed` gives another.
///
/// # Errors
/// If a value is out of range in a state that the fight reaches.
pub fn sample_fight(model: &Model, seconds: f64, seed: u64) -> Result<SampleFight, Error> {
    let rules = rules_of(model);
    let script = Script::plain(rules);
    let unit = rules.unit();
    let seconds = seconds.min(MAX_SECONDS).min(significant(MAX_ROLLS / work_per_unit(&script) * unit, 1));
    let in_seconds =
        |changes: Vec<(f64, u32)>| changes.into_iter().map(|(time, stacks)| (time * unit, stacks)).collect();
    let buffs = timeline(&script, seconds / unit, seed)?.into_iter().map(in_seconds);
    let named = model.buff_names().map(str::to_owned).zip(buffs);
    Ok(SampleFight { seconds, buffs: named.filter(|(name, _)| !workings_of(model).has(name)).collect() })
}
