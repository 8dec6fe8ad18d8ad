//! How often one proc fires in a fight, from plain runs.

use procchain_model::internal::Event;

use super::effort::{Effort, Ending, Fault, Outlay, Rounds, STREAMS, Stream};
use crate::engine::Run;
use crate::scale::work_per_unit;
use crate::script::Script;

/// Setting a run up costs about as much as this many rolls.
const ROLLS_PER_RUN: f64 = 300.0;

/// The count of `proc` in each of the `wanted` fights of `length`, or in as many as the effort allows.
///
/// # Errors
/// If a value is out of range in a state that a run reaches, or there is no time for even a rough answer.
pub fn counts(
    script: &Script,
    proc: usize,
    length: f64,
    wanted: f64,
    effort: &Effort,
) -> Result<(Vec<u64>, Outlay), Fault> {
    let mut rounds = Rounds::new(effort, work_per_unit(script));
    // For one fight in each stream.
    let per_row = STREAMS as f64 * (length * rounds.work_per_unit + ROLLS_PER_RUN);
    let mut counts = Vec::new();
    let rolls_to_go = |counts: &Vec<u64>| (wanted - counts.len() as f64) / STREAMS as f64 * per_row;
    let mut rolls = rolls_to_go(&counts).min(effort.budget).min(rounds.most_at_first());
    let ending = loop {
        let rows = (rolls / per_row).ceil();
        let sample = |stream: &Stream| {
            let fight = |index: u64| {
                let mut run = Run::new(script, stream.seed(index));
                stream.watch(&mut run, length, &mut ())?;
                Ok(run.figures()[script.ledger.count(Event::Success(proc))] as u64)
            };
            (0..rows as u64).map(fight).collect::<Result<Vec<u64>, Fault>>()
        };
        match rounds.run(rows * per_row, 0.0, sample) {
            Err(Fault::OutOfTime) if !counts.is_empty() => break Ending::TimeLimit,
            streams => counts.extend(streams?.into_iter().flatten()),
        }
        rolls = match rounds.grant(rolls_to_go(&counts)) {
            _ if counts.len() as f64 >= wanted => break Ending::Precise,
            Ok(rolls) => rolls,
            Err(ending) => break ending,
        };
    };
    let outlay = Outlay::new(counts.len() as f64 * length, counts.len() as u64, ending);
    Ok((counts, outlay))
}
