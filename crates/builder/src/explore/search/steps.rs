//! The transitions that a search has found.

use procchain_model::internal::Number;
use procchain_solver::internal::Columns;

/// The steps from some states, each of which is a *column*.
pub(crate) struct Steps<M, N> {
    /// Where each column begins among the moves, and where the last ends.
    pub starts: Vec<u32>,
    pub targets: Vec<u32>,
    pub moves: Vec<M>,
    pub notes: Vec<N>,
}

impl<M, N> Default for Steps<M, N> {
    fn default() -> Self {
        Self { starts: vec![0], targets: Vec::new(), moves: Vec::new(), notes: Vec::new() }
    }
}

impl<M, N> Steps<M, N> {
    /// Each move, with its source and its target.
    pub fn each(&self) -> impl Iterator<Item = (u32, u32, &M)> {
        let sources =
            self.starts.windows(2).zip(0..).flat_map(|(bounds, source)| (bounds[0]..bounds[1]).map(move |_| source));
        sources.zip(&self.targets).zip(&self.moves).map(|((source, &target), step)| (source, target, step))
    }

    #[inline(always)]
    pub(super) fn end_column(&mut self, note: N) {
        self.starts.push(self.moves.len() as u32);
        self.notes.push(note);
    }

    /// Takes over the columns of `later`, but for their targets.
    pub(super) fn append(&mut self, later: &mut Self) {
        let before = self.moves.len() as u32;
        self.starts.extend(later.starts.drain(1..).map(|start| before + start));
        self.moves.append(&mut later.moves);
        self.notes.append(&mut later.notes);
    }

    pub(super) fn keep_first(&mut self, columns: usize) {
        self.starts.truncate(columns + 1);
        self.targets.truncate(self.starts[columns] as usize);
        self.moves.truncate(self.starts[columns] as usize);
        self.notes.truncate(columns);
    }
}

impl<S: Number, N> Steps<S, N> {
    /// For steps that never arrive at one state twice.
    pub fn into_columns(self) -> (Columns<S>, Vec<N>) {
        (Columns::new(self.starts, self.targets, self.moves), self.notes)
    }

    /// For those that may, as where states are rounded. The chances of one target are added up.
    pub fn into_merged_columns(self) -> (Columns<S>, Vec<N>) {
        let mut entries = self.targets.into_iter().zip(self.moves);
        let merged = |bounds: &[u32]| {
            let mut column = Vec::from_iter(entries.by_ref().take((bounds[1] - bounds[0]) as usize));
            column.sort_by_key(|entry| entry.0);
            column.dedup_by(|later, kept| {
                if later.0 == kept.0 {
                    kept.1 += &later.1;
                }
                later.0 == kept.0
            });
            column.sort_by(|a, b| b.1.approx().total_cmp(&a.1.approx()));
            column
        };
        (Columns::collect(self.starts.windows(2).map(merged)), self.notes)
    }
}
