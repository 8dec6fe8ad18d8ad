//! The stacks through one run.

use procchain_model::Diagnostic;

use crate::engine::{Observer, Run, State};
use crate::script::Script;

/// For each buff, its stacks from the pull on: each time at which they change, with the new count.
struct Changes(Vec<Vec<(f64, u32)>>);

impl Observer for Changes {
    fn moment_over(&mut self, state: &State) -> bool {
        for buff in state.changed.iter() {
            let stacks = state.buffs[buff].stacks;
            if self.0[buff].last().is_none_or(|last| last.1 != stacks) {
                self.0[buff].push((state.time(), stacks));
            }
        }
        false
    }
}

/// For each buff, its stacks at 0 and after each change in a plain run of `length`.
///
/// # Errors
/// If a value is out of range in a state that the run reaches.
pub fn timeline(script: &Script, length: f64, seed: u64) -> Result<Vec<Vec<(f64, u32)>>, Diagnostic> {
    let mut changes = Changes(script.rules.buffs.iter().map(|buff| vec![(0.0, buff.start)]).collect());
    Run::new(script, [seed, 0, 0]).watch(length, &mut changes)?;
    Ok(changes.0)
}
