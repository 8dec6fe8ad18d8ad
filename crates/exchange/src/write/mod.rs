//! A matrix in each format. `docs/formats.md` describes them.

mod choices;
mod dot;
mod drn;
mod export;
mod identifiers;
mod mtx;
mod prism;

use std::io::{self, Write};

pub use choices::write_choices;
pub use export::Export;
pub use prism::Writer;

impl Export<'_> {
    /// Writes Matrix Market, column-stochastic.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_mtx(&self, out: &mut dyn Write) -> io::Result<()> {
        mtx::mtx(out, self)
    }

    /// Writes a graph for Graphviz.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_dot(&self, out: &mut dyn Write) -> io::Result<()> {
        dot::dot(out, self)
    }

    /// Writes Storm's direct encoding.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_drn(&self, out: &mut dyn Write) -> io::Result<()> {
        drn::drn(out, self)
    }

    /// PRISM's explicit files: the ending of each name, such as `.tra` or `1.srew`, and what writes that file.
    pub fn prism_files(&self) -> Vec<(String, Writer<'_>)> {
        prism::files(self)
    }
}
