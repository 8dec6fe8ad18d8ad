//! Temporary files are removed even if the command is interrupted, which runs no destructors.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{fs, io, process};

/// What a shell reports of a command that Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

static TEMPORARY: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn temporary() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Creates a file that an interruption removes, unless it has been renamed by then.
pub fn create_temporary(path: &Path) -> io::Result<fs::File> {
    static HANDLER: Once = Once::new();
    // This fails where a signal is meant to be ignored, as under `nohup`. The file is worth writing all the same.
    HANDLER.call_once(|| drop(ctrlc::try_set_handler(remove_and_exit)));
    let mut temporary = temporary();
    let file = fs::File::create_new(path)?;
    temporary.push(path.to_owned());
    Ok(file)
}

/// It keeps the lock to the end, so that no new file appears meanwhile.
fn remove_and_exit() {
    let temporary = temporary();
    temporary.iter().for_each(|path| drop(fs::remove_file(path)));
    process::exit(INTERRUPTED);
}
