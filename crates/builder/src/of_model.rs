//! The chain of a whole model: laid out in blocks if it is plain, and else explored.

use procchain_model::Model;
use procchain_model::internal::{Explain, error, is_plain, rules_of};

use crate::block::{Blocks, Layout};
use crate::chain::Chain;
use crate::explore::oversize;
use crate::explore::part_chain::chain_of_part;
use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants};
use crate::{BuildError, Options};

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
            .help("leave out `--layout blocks` to get the matrix of any model")
            .into());
    };
    oversize::check_known(model, rules, &Instants::new(rules, Part::whole(rules), ExtraMemory::default())?, options)?;
    Ok(Blocks::of_rules(rules, timer)?)
}
