//! Where the several files of an export for PRISM go.
//!
//! They share a *stem*, such as `run`. The second reward of `run.tra` is `run2.srew`, which is also the name of the
//! only reward of `run2.tra`. So two exports in one folder can claim one file, and neither may then overwrite it.

use std::path::{Path, PathBuf};

use procchain_exchange::Export;
use procchain_model::internal::{Explain, error};

use crate::failure::{Outcome, warn};
use crate::output::Draft;

const EXTENSIONS: [&str; 6] = ["tra", "sta", "lab", "srew", "all", "prism"];

/// No file is put in place until all are complete.
pub fn write(path: &Path, export: &Export) -> Outcome {
    let has_extension =
        path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)));
    let stem = if has_extension { path.with_extension("") } else { path.to_owned() };
    let mut files = export.prism_files();
    let is_numbered = |ending: &str| !ending.starts_with('.');
    for (ending, other) in
        Vec::from_iter(files.iter().filter_map(|(ending, _)| Some((ending.clone(), other_owner(&stem, ending)?))))
    {
        let clash = format!("`{}` belongs to `{}`", with_ending(&stem, &ending).display(), other.display());
        if !is_numbered(&ending) {
            return Err(error(clash).help("choose another name for the output, or another folder").into());
        }
        if files.iter().any(|(ending, _)| is_numbered(ending)) {
            warn(format!("{clash}, so the numbered copies of the rewards are left out"));
            files.retain(|(ending, _)| !is_numbered(ending));
        }
    }
    let drafts = files.into_iter().map(|(ending, content)| Draft::write(&with_ending(&stem, &ending), content));
    drafts.collect::<Outcome<Vec<_>>>()?.into_iter().try_for_each(Draft::publish)
}

fn with_ending(stem: &Path, ending: &str) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// The `.tra` file of another export that the file with this `ending` belongs to, if any.
fn other_owner(stem: &Path, ending: &str) -> Option<PathBuf> {
    let infix = ending.strip_suffix(".srew")?;
    let own_chain = with_ending(stem, &format!("{infix}.tra"));
    if !infix.is_empty() {
        return own_chain.is_file().then_some(own_chain);
    }
    if own_chain.is_file() || !with_ending(stem, ending).is_file() {
        return None;
    }
    // The stem may be another with a number or a reward's name after it.
    let name = stem.file_name()?.to_str()?;
    let numbered =
        (name.trim_end_matches(|last: char| last.is_ascii_digit()).len()..name.len()).map(|end| &name[..end]);
    let shorter = numbered.chain(name.rsplit_once('.').map(|(start, _)| start));
    shorter.map(|start| stem.with_file_name(format!("{start}.tra"))).find(|other| other.is_file())
}
