//! A bare chain in a file, or in a frame that was written as one.

use procchain_analysis::{Error, Options};
use procchain_model::internal::{Explain, error};
use procchain_questions::bare::{Reading, Subject};
use procchain_questions::input::{self, Input};
use pyo3::prelude::*;

use crate::flags::{OfChain, parse};

/// It is read anew for each question, since the start and the fractions are part of reading.
#[pyclass(frozen, module = "procchain._engine")]
pub struct ChainFile {
    name: String,
    bytes: Vec<u8>,
}

#[pymethods]
impl ChainFile {
    #[new]
    fn new(name: String, bytes: &[u8]) -> Self {
        Self { name, bytes: bytes.to_vec() }
    }
}

impl ChainFile {
    /// `flags` say how to read it.
    pub fn subject(&self, flags: &[String], reading: Reading, options: &Options) -> Result<Subject, Error> {
        let OfChain { bare, starts } = parse(flags)?;
        match input::read_from(&self.name, &self.bytes[..])? {
            Input::Bare(file) => bare.read(file, &starts, options.builder.max_states, reading),
            Input::Model(_) => {
                Err(error(format!("`{}` holds no bare chain", self.name)).help("`load` reads a model").into())
            }
        }
    }
}
