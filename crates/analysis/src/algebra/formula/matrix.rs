//! The transition matrix in terms of the params.

use procchain_builder::internal::{ExtraMemory, Part, PartChain, block_moves, blocks_of};
use procchain_builder::{Chain, Layout};
use procchain_model::Model;
use procchain_model::internal::{Explain, error_at, is_plain, rules_in, rules_of};

use super::print::Notation;
use super::sheet::memoryless_chance;
use super::sym::Sym;
use super::traced::Traced;
use crate::common::error::Error;
use crate::common::options::Options;

/// The entries of a model's matrix that are not 0, as `(row, column, expression)`, with the states of [`Chain::of`].
///
/// Unless the model is plain, each `min`, `max` and `if` is decided at the model's own params, and a move that has no chance there is left out.
///
/// ```
/// # use procchain_analysis::{Layout, Model, Notation, Options, symbolic_matrix};
/// let switch = Model::parse(
///     r#"(params: {"p": 0.1}, tick: 1, buffs: [(name: "on")],
///         procs: [(name: "hit", roll: Chance("p"), on_proc: [Apply("on")])])"#,
/// )?;
/// let entries = symbolic_matrix(&switch, Layout::Compact, Notation::Text, &Options::default())?;
/// assert_eq!(entries.iter().map(|entry| &entry.2).collect::<Vec<_>>(), ["1 - p", "p", "1"]);
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// If a roll has a memory, the layout is in blocks and the model is not plain, or the matrix cannot be built.
pub fn symbolic_matrix(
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
        let chance = memoryless_chance(rules_of(model), &moves.stacks.into(), None)?;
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
        return Err(report.help("leave out `--symbolic` to get the matrix in numbers").into());
    }
    let rules = rules_in::<Traced>(model)?;
    let columns =
        PartChain::build(model, &rules, Part::whole(&rules), ExtraMemory::default(), &options.builder)?.columns;
    let column =
        |column: usize| columns.moves(column).map(move |(row, chance)| (row, column, notation.print(&chance.sym)));
    Ok((0..columns.states()).flat_map(column).collect())
}
