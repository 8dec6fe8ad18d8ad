//! A model's matrix in each format. `docs/formats.md` describes them.

mod dot;
mod drn;
mod grid;
mod mtx;
mod prism;

pub use dot::dot;
pub use drn::drn;
pub use grid::{Grid, grid_number};
pub use mtx::{MTX_COLUMNS, MTX_START, mtx};
pub use prism::prism;
use procchain_builder::Chain;
use procchain_model::Model;
use procchain_solver::StochasticMatrix;

/// Words that PRISM and Storm reserve, as labels or in their languages.
const RESERVED: &str = "init deadlock A bool C clock const ctmc double dtmc E endinit endmodule endrewards endsystem F false filter formula func G \
    global I int label max mdp min module P prob probabilistic R rate rewards S stochastic system true U W X";

pub struct Export<'a> {
    pub model: &'a Model,
    pub chain: &'a Chain,
    /// The chain's own, or a power of it.
    pub matrix: &'a StochasticMatrix,
}

impl Export<'_> {
    /// `(from, to, chance)`, in that order of sorting.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.matrix.states())
            .flat_map(|from| self.matrix.moves_from(from).into_iter().map(move |(to, chance)| (from, to, chance)))
    }

    fn title(&self) -> String {
        crate::text::one_line(self.model.name())
    }
}

/// `names` as identifiers that model checkers accept: in ASCII, not reserved, and all different.
fn identifiers(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut chosen: Vec<String> = Vec::new();
    for name in names {
        let mut name = name.as_ref().replace(|character: char| !character.is_ascii(), "_");
        while chosen.contains(&name) || RESERVED.split_whitespace().any(|word| word == name) {
            name.push('_');
        }
        chosen.push(name);
    }
    chosen
}
