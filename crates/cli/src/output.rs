//! Standard output, or files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use procchain_model::internal::{Explain, error};
use tempfile::NamedTempFile;

use crate::failure::{Failure, Outcome};
use crate::interrupt::create_temporary;

/// Writes to `path`, or to standard output without one.
pub fn write(path: Option<&Path>, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    match path.filter(|path| path.as_os_str() != "-") {
        None => buffered(io::stdout().lock(), content).map_err(|fault| failed(Path::new("standard output"), &fault)),
        // A device or a pipe cannot be replaced by a rename.
        Some(path) if !is_file(path) => {
            File::create(path).and_then(|file| buffered(file, content)).map_err(|fault| failed(path, &fault))
        }
        Some(path) => Draft::write(path, content)?.publish(),
    }
}

/// Whether writing to `path` makes a file, and does not go to standard output, a device or a pipe.
pub fn is_file(path: &Path) -> bool {
    path.as_os_str() != "-" && fs::metadata(path).map_or(true, |found| found.is_file())
}

/// A complete file that is not yet in its place. Dropping it removes it.
pub struct Draft {
    file: NamedTempFile,
    path: PathBuf,
}

impl Draft {
    pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<Self> {
        // Write through a symbolic link, not over it.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let draft = || {
            let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            let file = tempfile::Builder::new().prefix(".procchain").make_in(folder, create_temporary)?;
            match fs::metadata(&target) {
                Ok(old) if old.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
                Ok(old) => file.as_file().set_permissions(old.permissions())?,
                Err(_) => {}
            }
            buffered(file.as_file(), content).map(|()| file)
        };
        Ok(Self { file: draft().map_err(|fault| failed(path, &fault))?, path: target })
    }

    pub fn publish(self) -> Outcome {
        self.file.persist(&self.path).map(drop).map_err(|fault| failed(&self.path, &fault.error))
    }
}

fn buffered(sink: impl Write, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    content(&mut sink)?;
    sink.flush()
}

fn failed(path: &Path, fault: &io::Error) -> Failure {
    match fault.kind() {
        io::ErrorKind::BrokenPipe => Failure::PipeClosed,
        _ => error(format!("cannot write `{}`: {fault}", path.display()))
            .help("check that it has room and may be written to, and that a file's folder exists")
            .into(),
    }
}
