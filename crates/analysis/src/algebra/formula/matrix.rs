//! The transition matrix in terms of the params.

use procchain_builder::internal::{ExtraMemory, Part, PartChain, block_moves, blocks_of};
use procchain_builder::{Chain, Layout};
use procchain_model::internal::{Explain, Setting, error_at, is_plain, rules_in, rules_of};
use procchain_model::{Model, remedy};

use super::print::Notation;
use super::sheet::memoryless_chance;
use super::sym::Sym;
use super::traced::Traced;
use crate::common::error::Error;
use crate::common::options::Options;

/// The entries that are not 0, as `(row, column, text)`.
pub(crate) fn symbolic_matrix(
    model: &Model,
    layout: Layout,
    notation: Notation,
    options: &Options,
) -> Result<Vec<(usize, usize, String)>, Error> {
    if layout == Layout::Compact && !is_plain(rules_of(model)) {
        return traced_matrix(model, notation, options);
    }
    Chain::of_plain(model, layout, &options.builder)?;
    let mut entries = Vec::new();
    for (column, moves) in block_moves(&blocks_of(model, &options.builder)?, layout).enumerate() {
        let chance = memoryless_chance(rules_of(model), &rules_of(model).procs[0], &moves.stacks.into(), None)?;
        let both = [(moves.on_miss, Sym::from(1) - &chance), (moves.on_proc, chance)];
        entries.extend(
            both.iter().filter(|(_, entry)| !entry.is(0)).map(|(row, entry)| (*row, column, notation.print(entry))),
        );
    }
    Ok(entries)
}

fn traced_matrix(model: &Model, notation: Notation, options: &Options) -> Result<Vec<(usize, usize, String)>, Error> {
    if let Some(proc) = rules_of(model).procs.iter().find(|proc| !proc.roll.is_memoryless()) {
        let report = error_at(&proc.span, "a symbolic matrix needs rolls without a memory: `Chance` or `Ppm`");
        return Err(report.help(remedy!["leave out ", Setting::Symbolic, " to get the matrix in numbers"]).into());
    }
    let rules = rules_in::<Traced>(model)?;
    let columns =
        PartChain::build(model, &rules, Part::whole(&rules), ExtraMemory::default(), &options.builder)?.columns;
    let column =
        |column: usize| columns.moves(column).map(move |(row, chance)| (row, column, notation.print(&chance.sym)));
    Ok((0..columns.states()).flat_map(column).collect())
}
