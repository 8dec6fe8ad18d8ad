//! The options that an instant can take, and those that the rules do.
//!
//! An *action* is one option for each choice of the model. A choice outside the part keeps its first.

use procchain_model::Diagnostic;
use procchain_model::internal::{Choice, Explain, Number, Reads, Rules, Set, count, error_at};

use super::members::Mechanics;
use super::occasion::Occasion;
use super::situations::Situations;
use super::table::Table;
use super::timescale::Timescale;
use crate::error::BuildError;
use crate::work::Work;

/// The most actions in one state. Each is a step to work out, so these take a millisecond.
const MAX_ACTIONS: usize = 4096;

/// One choice of a part, with the tables of its expressions.
struct Tabled<'a> {
    index: usize,
    written: &'a Choice,
    allowed: Vec<Table<bool>>,
    rule: Table<usize>,
}

/// Makes the choices of a part, in a state that has aged.
pub(crate) struct Chooser<'a, T: Timescale> {
    mechanics: &'a Mechanics<T>,
    choices: Vec<Tabled<'a>>,
    situations: Situations<'a, T::Number>,
}

impl<'a, S: Number, T: Timescale<Number = S>> Chooser<'a, T> {
    pub fn new(rules: &'a Rules<S>, mechanics: &'a Mechanics<T>) -> Self {
        let tabled = |index: usize| {
            let written = &rules.choices[index];
            let allowed = written.allowed.iter().map(|condition| Table::new(rules, mechanics, condition)).collect();
            Tabled { index, written, allowed, rule: Table::new(rules, mechanics, [&written.rule]) }
        };
        let choices = Vec::from_iter(mechanics.part.choices().iter().map(tabled));
        let reads: Reads =
            choices.iter().flat_map(|choice| choice.written.expressions()).map(|expr| rules.reads(expr)).collect();
        Self { mechanics, choices, situations: Situations::new(rules, mechanics, reads.buffs) }
    }

    pub fn work(&self) -> Work {
        self.situations.work
    }

    /// Makes `action` the one that the rules take.
    #[inline]
    pub fn follow_rules(&mut self, state: &[u64], action: &mut [u8]) -> Result<(), Diagnostic> {
        for slot in 0..self.choices.len() {
            let allowed = self.allowed(slot, state, action)?;
            let Tabled { index, written, rule, .. } = &self.choices[slot];
            let occasion = Occasion { trigger: None, options: action };
            let named = rule
                .at(state, occasion, || self.situations.at(self.mechanics, state, occasion).0.named_option(written))?;
            action[*index] =
                allowed.iter().find(|&option| option == named).or(allowed.iter().next()).unwrap_or(0) as u8;
        }
        Ok(())
    }

    /// Adds each allowed action to `actions`, in the order of the lists. `action` is room for one.
    pub fn list_actions(&mut self, state: &[u64], action: &mut [u8], actions: &mut Vec<u8>) -> Result<(), BuildError> {
        self.list_from(0, state, action, actions)
    }

    /// Those that have the options of `action` for the choices before `slot`.
    fn list_from(
        &mut self,
        slot: usize,
        state: &[u64],
        action: &mut [u8],
        actions: &mut Vec<u8>,
    ) -> Result<(), BuildError> {
        let Some(&Tabled { index, written, .. }) = self.choices.get(slot) else {
            actions.extend_from_slice(action);
            return Ok(());
        };
        for option in self.allowed(slot, state, action)?.iter() {
            action[index] = option as u8;
            self.list_from(slot + 1, state, action, actions)?;
            if actions.len() > MAX_ACTIONS * action.len() {
                let message = format!("one instant has more than the limit of {} sets of options", count(MAX_ACTIONS));
                let help = "each choice multiplies them: narrow the options with `allowed`, or have fewer choices";
                return Err(BuildError::TooLarge(error_at(&written.span, message).help(help)));
            }
        }
        Ok(())
    }

    /// The options of the choice in `slot` that are allowed after the earlier ones of `action`. There is one at least.
    fn allowed(&mut self, slot: usize, state: &[u64], action: &[u8]) -> Result<Set, Diagnostic> {
        let Self { mechanics, choices, situations } = self;
        let (Tabled { written, allowed: tables, .. }, occasion) =
            (&choices[slot], Occasion { trigger: None, options: action });
        let mut allowed = Set::default();
        for (option, (condition, table)) in written.allowed.iter().zip(tables).enumerate() {
            let holds =
                |condition| table.at(state, occasion, || situations.at(mechanics, state, occasion).0.holds(condition));
            if condition.as_ref().map_or(Ok(true), holds)? {
                allowed.insert(option);
            }
        }
        if allowed.is_empty() {
            Err(situations.at(mechanics, state, occasion).0.nothing_allowed(written))
        } else {
            Ok(allowed)
        }
    }
}
