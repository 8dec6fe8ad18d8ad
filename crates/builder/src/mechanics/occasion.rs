//! What an expression can read of the step that is under way, besides the state.

/// The trigger that is firing, or with a tick the options that this instant has taken.
#[derive(Clone, Copy, Default)]
pub(crate) struct Occasion<'a> {
    pub trigger: Option<usize>,
    /// For each choice of the model, the number of its option. Empty outside an instant.
    pub options: &'a [u8],
}
