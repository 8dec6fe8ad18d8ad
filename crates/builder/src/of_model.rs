//! The chain of a whole model: laid out in blocks if it is plain, and else explored.

use procchain_model::internal::{
    Explain, Number, Rules, Set, Setting, Situation, error, is_plain, memoryless_chance, rules_of,
};
use procchain_model::{Model, remedy};
use procchain_solver::internal::Columns;

use crate::block::{BlockMove, Blocks, Layout, block_moves};
use crate::chain::Chain;
use crate::error::BuildError;
use crate::explore::oversize;
use crate::explore::part_chain::{chain_of_part, renumbered};
use crate::options::Options;
use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants};

impl Chain {
    /// The chain of a whole model.
    ///
    /// The plain model gets its [compact](Layout::Compact) layout. Any other gets the states that can be reached from
    /// the pull, in an order that may change between releases.
    ///
    /// # Errors
    /// If the model has triggers, a value is out of range in some state, or the chain is too large.
    pub fn of(model: &Model, options: &Options) -> Result<Self, BuildError> {
        let rules = rules_of(model);
        if is_plain(rules) {
            return blocks_of(model, options)?.chain(Layout::Compact, options);
        }
        chain_of_part(model, Part::whole(rules), options)
    }

    /// The chain of a plain model in either layout.
    ///
    /// # Errors
    /// If the model is not plain, a chance is out of range at any stack count, or the chain is too large.
    pub fn of_plain(model: &Model, layout: Layout, options: &Options) -> Result<Self, BuildError> {
        blocks_of(model, options)?.chain(layout, options)
    }
}

/// The blocks of a plain model.
pub fn blocks_of(model: &Model, options: &Options) -> Result<Blocks, BuildError> {
    let rules = rules_of(model);
    let Some(timer) = rules.buffs.first().and_then(|buff| buff.timer.as_ref()).filter(|_| is_plain(rules)) else {
        return Err(error("this needs the plain model")
            .note("that is a `tick`, one buff with only `duration` and `max_stacks`, and one proc with only a `Chance` or `Ppm` roll and `on_proc: [Apply(…)]`")
            .help(remedy!["leave out ", Setting::Layout.to("blocks"), " to get the matrix of any model"])
            .into());
    };
    oversize::check_known(model, rules, &Instants::new(rules, Part::whole(rules), ExtraMemory::default())?, options)?;
    Ok(Blocks::of_rules(rules, timer)?)
}

/// The matrix and the start of [`Chain::of`], in the arithmetic of `rules`. `None` if that has other states.
pub fn columns_in<S: Number>(
    model: &Model,
    rules: &Rules<S>,
    options: &Options,
) -> Result<Option<(Columns<S>, usize)>, BuildError> {
    if !is_plain(rules) {
        return Ok(renumbered(model, rules, options)?.map(|columns| (columns, 0)));
    }
    let column = |moves: BlockMove| {
        let situation = Situation::new(rules, vec![moves.stacks as u32]);
        let chance =
            memoryless_chance(&rules.procs[0].roll, &situation, Set::default()).transpose()?.unwrap_or_else(S::zero);
        let both = [(moves.on_miss as u32, S::one() - &chance), (moves.on_proc as u32, chance)];
        Ok(if moves.on_miss == moves.on_proc {
            vec![(both[0].0, S::one())]
        } else {
            both.into_iter().filter(|step| !step.1.is_zero()).collect()
        })
    };
    let start = Chain::of(model, options)?.start();
    let columns: Result<Vec<_>, BuildError> =
        block_moves(&blocks_of(model, options)?, Layout::Compact).map(column).collect();
    Ok(Some((Columns::collect(columns?), start)))
}
