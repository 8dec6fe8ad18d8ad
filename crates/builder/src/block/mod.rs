//! The block matrix of the plain model: one buff, one proc, and a chance for each stack count.

use procchain_model::internal::{
    Explain, Rules, Set, Setting, Situation, Timer, count, error, is_plain, memoryless_chance, short, snap_ticks,
};
use procchain_model::{Diagnostic, remedy};
use procchain_solver::internal::{Columns, matrix_of};

use crate::chain::{BuffView, Chain, Describe, StateView, buff_label};
use crate::error::BuildError;
use crate::options::Options;

/// How the states of the plain model are laid out, with M stacks and N ticks of duration, rounded up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Layout {
    /// M·N + 1 states: levels 1 to M, each from a full timer down, and then the buff down.
    #[default]
    Compact,
    /// M·(N + 1) states: each level ends with its own state for having run out at that level.
    Blocks,
}

/// A buff that every proc stacks and refreshes, given by its chance at each stack count.
///
/// ```
/// use procchain_builder::{Blocks, Layout, Options};
///
/// let blocks = Blocks::new(vec![0.05, 0.06, 0.07, 0.08], 20.0)?;
/// assert_eq!(blocks.chain(Layout::Compact, &Options::default())?.states(), 3 * 20 + 1);
/// assert_eq!(blocks.chain(Layout::Blocks, &Options::default())?.states(), 3 * 21);
/// # Ok::<(), procchain_builder::BuildError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Blocks {
    chances: Vec<f64>,
    ticks: f64,
    name: String,
    tick: f64,
}

/// The two ways out of a state.
pub struct BlockMove {
    /// The stack count whose chance is rolled.
    pub stacks: usize,
    /// The state after a proc.
    pub on_proc: usize,
    /// The state after a miss.
    pub on_miss: usize,
}

impl Blocks {
    /// `chances[s]` is the chance of a proc at `s` stacks, from 0 to the cap. The duration is `ticks` ticks, which
    /// need not be whole. Labels take a tick to be one second.
    ///
    /// # Errors
    /// If there are fewer than two chances, one is outside [0, 1], or the duration is not positive and finite.
    pub fn new(chances: Vec<f64>, ticks: f64) -> Result<Self, BuildError> {
        let ticks = snap_ticks(ticks);
        if chances.len() < 2 || !chances.iter().all(|chance| (0.0..=1.0).contains(chance)) {
            return Err(
                error("a block matrix needs a chance from 0 to 1 for no stacks, and for each stack count").into()
            );
        }
        if !(ticks > 0.0 && ticks.is_finite()) {
            return Err(error(format!("a duration must be positive and finite, but is {ticks} ticks")).into());
        }
        Ok(Self { chances, ticks, name: "buff".to_owned(), tick: 1.0 })
    }

    /// For a plain model, whose buff has `timer`.
    pub(crate) fn of_rules(rules: &Rules<f64>, timer: &Timer<f64>) -> Result<Self, Diagnostic> {
        let buff = &rules.buffs[0];
        let ticks = timer.duration.ticks;
        // A buff shorter than a tick is never up at a roll.
        let situation = |stacks| Situation::new(rules, vec![if ticks < 1.0 { 0 } else { stacks }]);
        let chances = (0..=buff.max_stacks)
            .filter_map(|stacks| memoryless_chance(&rules.procs[0].roll, &situation(stacks), Set::default()));
        Ok(Self { chances: chances.collect::<Result<_, _>>()?, ticks, name: buff.name.clone(), tick: rules.unit() })
    }

    /// The whole matrix, with states that cannot be reached too. It starts with the buff down.
    ///
    /// # Errors
    /// If there would be too many states.
    pub fn chain(&self, layout: Layout, options: &Options) -> Result<Chain, BuildError> {
        let shape = Shape { blocks: self.clone(), layout };
        if shape.states() > options.state_limit() {
            let message = format!(
                "this matrix has too many states: {}, past the limit of {}",
                count(shape.states()),
                count(options.state_limit())
            );
            return Err(BuildError::TooLarge(
                error(message)
                    .help("use fewer stacks or ticks")
                    .help(remedy!["with memory to spare, raise ", Setting::MaxStates]),
            ));
        }
        let column = |state| {
            let BlockMove { stacks, on_proc, on_miss } = shape.moves(state);
            let moves = [(on_miss as u32, 1.0 - self.chances[stacks]), (on_proc as u32, self.chances[stacks])];
            moves.into_iter().filter(|&(_, chance)| chance > 0.0)
        };
        Ok(Chain::new(matrix_of(Columns::collect((0..shape.states()).map(column))), shape.ran_out(1), shape))
    }
}

/// The moves out of each state, in order.
pub fn block_moves(blocks: &Blocks, layout: Layout) -> impl Iterator<Item = BlockMove> {
    let shape = Shape { blocks: blocks.clone(), layout };
    (0..shape.states()).map(move |state| shape.moves(state))
}

/// The states in each block of a plain model with several stack levels.
pub fn block_size(rules: &Rules<f64>, layout: Layout) -> Option<usize> {
    let buff = rules.buffs.first().filter(|buff| is_plain(rules) && buff.max_stacks > 1)?;
    Some(buff.timer.as_ref()?.duration.ticks_rounded_up() as usize + usize::from(layout == Layout::Blocks))
}

struct Shape {
    blocks: Blocks,
    layout: Layout,
}

impl Shape {
    fn levels(&self) -> usize {
        self.blocks.chances.len() - 1
    }

    /// States at each level with the buff up.
    fn running(&self) -> usize {
        self.blocks.ticks.ceil() as usize
    }

    fn block(&self) -> usize {
        self.running().saturating_add(usize::from(self.layout == Layout::Blocks))
    }

    fn states(&self) -> usize {
        self.levels().saturating_mul(self.block()).saturating_add(usize::from(self.layout == Layout::Compact))
    }

    fn ran_out(&self, level: usize) -> usize {
        match self.layout {
            Layout::Compact => self.states() - 1,
            Layout::Blocks => level * self.block() - 1,
        }
    }

    /// The level of `state`, and its ticks left if the buff is up.
    fn locate(&self, state: usize) -> (usize, Option<f64>) {
        let level = (state / self.block() + 1).min(self.levels());
        (level, (state != self.ran_out(level)).then(|| self.blocks.ticks - (state % self.block()) as f64))
    }

    fn moves(&self, state: usize) -> BlockMove {
        let (level, left) = self.locate(state);
        let left = left.unwrap_or(0.0);
        let stacks = if left >= 1.0 { level } else { 0 };
        let on_miss = if left > 1.0 { state + 1 } else { self.ran_out(level) };
        BlockMove { stacks, on_proc: stacks.min(self.levels() - 1) * self.block(), on_miss }
    }
}

impl Describe for Shape {
    fn label(&self, state: usize) -> String {
        let name = &self.blocks.name;
        match self.locate(state) {
            (level, Some(left)) => buff_label(name, level as u64, &[short(left * self.blocks.tick)]),
            (level, None) if self.layout == Layout::Blocks && self.levels() > 1 => {
                format!("{name} down (ran out at {level})")
            }
            _ => buff_label(name, 0, &[]),
        }
    }

    fn view(&self, state: usize) -> StateView {
        let name = &self.blocks.name;
        let (level, left) = self.locate(state);
        let stacks = left.map_or(0, |_| level as u32);
        let mut variables =
            vec![(name.clone(), stacks.into()), (format!("{name}_timer"), left.map_or(0, |left| left.ceil() as u64))];
        if self.layout == Layout::Blocks {
            variables.push((format!("{name}_level"), level as u64));
        }
        StateView { variables, buffs: vec![BuffView::new(stacks, left.map(|left| (stacks, left.min(1.0))))] }
    }
}
