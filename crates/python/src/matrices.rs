//! Matrices to and from NumPy. An array travels as its bytes: 64-bit indices or floats, in this machine's order.

use procchain_analysis::{Error, Notation, Options};
use procchain_exchange::{Export, ReadOptions, from_entries};
use procchain_questions::ask::{matrix, solve};
use procchain_questions::bare::{NamedChain, Reading};
use procchain_questions::estimating::Estimating;
use pyo3::prelude::*;

use crate::flags::{Common, OfChain, apply, parse};
use crate::keywords::Keywords;
use crate::model::Model;
use crate::work::{interruptibly, remarks};

/// The row, the column and the value of each entry.
type Entries = (Vec<u8>, Vec<u8>, Vec<u8>);

/// A matrix that has not been checked yet, with the flags that say how to read it.
#[pyclass(frozen, module = "procchain._engine")]
pub struct Matrix {
    shape: [usize; 2],
    entries: Entries,
    /// Beside the start in `flags`. A matrix marks no initial states, so the caller lists them.
    other_starts: Vec<usize>,
    flags: Vec<String>,
}

#[pymethods]
impl Matrix {
    #[new]
    fn new(
        shape: [usize; 2],
        rows: &[u8],
        columns: &[u8],
        values: &[u8],
        other_starts: Vec<usize>,
        flags: Vec<String>,
    ) -> Self {
        Self { shape, entries: (rows.to_vec(), columns.to_vec(), values.to_vec()), other_starts, flags }
    }
}

impl Matrix {
    pub fn chain(&self, reading: Reading, options: &Options) -> Result<NamedChain, Error> {
        let [rows, columns, values] =
            [&self.entries.0, &self.entries.1, &self.entries.2].map(|bytes| bytes.as_chunks::<8>().0);
        let index = |bytes: &[u8; 8]| usize::try_from(u64::from_ne_bytes(*bytes)).unwrap_or(usize::MAX);
        let entries = rows
            .iter()
            .zip(columns)
            .zip(values)
            .map(|((row, column), value)| (index(row), index(column), f64::from_ne_bytes(*value)));
        let OfChain { bare, starts } = parse(&self.flags)?;
        let read = |options: &ReadOptions| from_entries(self.shape, entries, options);
        let mut named =
            bare.read_numbered("matrix".to_owned(), read, (&starts, options.builder.max_states, reading))?;
        let file = &mut named.file;
        for chain in file.by_rows.iter_mut().chain([&mut file.chain]) {
            chain.other_starts.clone_from(&self.other_starts);
        }
        Ok(named)
    }
}

/// The distribution, and any warnings.
#[pyfunction]
pub fn long_run(
    py: Python,
    matrix: Py<Matrix>,
    flags: Vec<String>,
    shared: Vec<String>,
) -> PyResult<(Vec<u8>, Vec<String>)> {
    let keywords =
        Keywords::default().and_of::<Common>().and_of::<OfChain>().and_of::<solve::Question>().and_of::<Estimating>();
    interruptibly(py, keywords, move |options, keywords| {
        let options = &apply(&shared, options)?;
        let chain = matrix.get().chain(Reading::Chain, options)?;
        let answer = parse::<solve::Question>(&flags)?.of_chain(&chain, options)?;
        Ok((
            answer.results.shares.distribution.iter().flat_map(|share| share.to_ne_bytes()).collect(),
            remarks(&answer, keywords),
        ))
    })
}

fn matrix_keywords() -> Keywords {
    Keywords::default().and_of::<Common>().and_of::<matrix::Question>()
}

/// The number of states, and the entries of the column-stochastic matrix.
#[pyfunction]
pub fn matrix_of(py: Python, model: Py<Model>, flags: Vec<String>, shared: Vec<String>) -> PyResult<(usize, Entries)> {
    interruptibly(py, matrix_keywords(), move |options, _| {
        let model = &model.get().0;
        let question = parse::<matrix::Question>(&flags)?;
        let chain = question.chain(model, false, &apply(&shared, options)?)?;
        let power = question.power_of(chain.matrix())?;
        let mut entries = Entries::default();
        for (from, to, chance) in
            Export::of_model(model, &chain).with_matrix(power.as_ref().unwrap_or(chain.matrix())).entries()
        {
            entries.0.extend((to as u64).to_ne_bytes());
            entries.1.extend((from as u64).to_ne_bytes());
            entries.2.extend(chance.to_ne_bytes());
        }
        Ok((chain.states(), entries))
    })
}

/// The row, the column and the code for SymPy of each entry.
type SymbolicEntries = Vec<(usize, usize, String)>;

/// The number of states, and the entries in terms of the params.
#[pyfunction]
pub fn symbolic_matrix_of(
    py: Python,
    model: Py<Model>,
    flags: Vec<String>,
    shared: Vec<String>,
) -> PyResult<(usize, SymbolicEntries)> {
    interruptibly(py, matrix_keywords(), move |options, _| {
        let (model, options) = (&model.get().0, &apply(&shared, options)?);
        let question = parse::<matrix::Question>(&flags)?;
        let states = question.chain(model, true, options)?.states();
        Ok((states, question.symbolic_entries(model, Notation::Sympy, options)?))
    })
}

/// The start state, and each state in words.
#[pyfunction]
pub fn states_of(
    py: Python,
    model: Py<Model>,
    flags: Vec<String>,
    shared: Vec<String>,
) -> PyResult<(usize, Vec<String>)> {
    interruptibly(py, matrix_keywords(), move |options, _| {
        let chain = parse::<matrix::Question>(&flags)?.chain(&model.get().0, false, &apply(&shared, options)?)?;
        Ok((chain.start(), (0..chain.states()).map(|state| chain.label(state)).collect()))
    })
}
