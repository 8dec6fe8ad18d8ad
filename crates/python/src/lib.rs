//! The engine as the Python package calls it. `python/procchain/_engine.pyi` has the same in Python's types.
//!
//! A question comes as the flags that the command line would take, so it gets the same checks and defaults.

mod chain_file;
mod decisions;
mod flags;
mod item;
mod keywords;
mod matrices;
mod model;
mod questions;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _engine {
    #[pymodule_export]
    use crate::chain_file::ChainFile;
    #[pymodule_export]
    use crate::decisions::best_discounted;
    #[pymodule_export]
    use crate::item::{Item, built_in_items};
    #[pymodule_export]
    use crate::matrices::{Matrix, long_run, matrix_of, states_of, symbolic_matrix_of};
    #[pymodule_export]
    use crate::model::{Model, built_in};
    #[pymodule_export]
    use crate::questions::{ask_chain_file, ask_matrix, ask_models, ask_rank, flags_of, format_of, state_labels_of};
}
