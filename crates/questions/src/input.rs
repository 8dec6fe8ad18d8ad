//! Where a model or a chain comes from: a file, standard input, or the built-in models.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use procchain_exchange::{ChainFormat, Contents, UmbArchive, unpack};
use procchain_model::internal::{Explain, MAX_MODEL_BYTES, Referral, error, holds_item, source_of};
use procchain_model::{Diagnostic, Item, Source, remedy};

use crate::catalogue::{built_in, with_built_ins};
use crate::wardrobe::needs_wearer;

const MAX_CHAIN_BYTES: usize = 1 << 30;

/// The text of a file, and what kind of file it is.
pub enum Input {
    Model(Source),
    Chain(Source, ChainFormat),
}

pub fn read_model(path: &Path) -> Result<Source, Diagnostic> {
    match read(path)? {
        Input::Model(source) => Ok(source),
        Input::Chain(source, _) => Err(not_a_model(source.name())),
    }
}

pub(crate) fn not_a_model(name: &str) -> Diagnostic {
    error(format!("`{name}` is a bare chain, not a model")).help(remedy![
        Referral::LongRun,
        " takes a bare chain, and so do the questions of a goal, of mixing and of the matrix"
    ])
}

/// A file of that name comes before a built-in model.
pub fn read(path: &Path) -> Result<Input, Diagnostic> {
    let name = path.to_string_lossy();
    match read_text(path)? {
        Input::Model(source) if holds_item(&source) => {
            Err(needs_wearer(&Item::load(source)?, Some(&*name).filter(|name| Item::open(name).is_ok())))
        }
        Input::Model(source) if name != "-" && path.is_file() => {
            Ok(Input::Model(source.in_folder(path.parent().unwrap_or(path))))
        }
        input => Ok(input),
    }
}

fn read_text(path: &Path) -> Result<Input, Diagnostic> {
    let name = path.to_string_lossy();
    if name == "-" {
        return read_from("stdin", None, io::stdin().lock());
    }
    if let (false, Ok(text)) = (path.is_file(), built_in(&name)) {
        return Ok(Input::Model(Source::new(format!("{name}.ron"), text)));
    }
    if !path.is_file() && Item::built_in_names().any(|item| item == name) {
        return Ok(Input::Model(Item::open(&name)?.source().clone()));
    }
    match File::open(path) {
        Ok(file) => read_from(&name, ChainFormat::of_path(path), file),
        Err(fault) if fault.kind() == io::ErrorKind::NotFound => {
            let report = error(format!("there is no file or built-in model `{name}`"));
            Err(if path.components().count() > 1 {
                report.help("check the path")
            } else {
                with_built_ins(report, name.trim_end_matches(".ron"))
            })
        }
        Err(fault) => Err(unreadable(&name, &fault)),
    }
}

/// Reads no more than the limit for what it turns out to be, so that an endless stream is refused too.
fn read_from(name: &str, format: Option<ChainFormat>, reader: impl Read) -> Result<Input, Diagnostic> {
    let mut reader = match unpack(reader).map_err(|fault| unreadable(name, &fault))? {
        Contents::Plain(reader) => reader,
        Contents::Compressed(_) if name.ends_with(".umb") || name.contains(".umb.") => {
            return Err(unreadable(name, &io::Error::other(UmbArchive)));
        }
        Contents::Compressed(kind) => {
            return Err(
                error(format!("`{name}` is compressed as {kind}")).help("unpack it first; only gzip is read as it is")
            );
        }
    };
    let mut bytes = Vec::new();
    let mut fill = |bytes: &mut Vec<u8>, limit: usize| {
        let wanted = (limit + 1 - bytes.len()) as u64;
        reader
            .by_ref()
            .take(wanted)
            .read_to_end(bytes)
            .map(|_| bytes.len() <= limit)
            .map_err(|fault| unreadable(name, &fault))
    };
    let too_long = |limit: usize, what: &str| {
        error(format!("`{name}` is too large: past the limit of {} MiB for {what}", limit >> 20))
            .help("check that it is the right file")
    };
    let whole = fill(&mut bytes, MAX_MODEL_BYTES)?;
    let source = Source::from_bytes(name, &bytes);
    match format.map_or_else(|| ChainFormat::of_text(&source), |format| Ok(Some(format)))? {
        None if whole => Ok(Input::Model(source)),
        None => Err(too_long(MAX_MODEL_BYTES, "a model")),
        Some(format) if whole => Ok(Input::Chain(source, format)),
        Some(format) if fill(&mut bytes, MAX_CHAIN_BYTES)? => Ok(Input::Chain(source_of(name, bytes), format)),
        Some(_) => Err(too_long(MAX_CHAIN_BYTES, "a chain")),
    }
}

/// The file whose name is that of the chain in `path` with another `ending`, packed or not.
pub fn beside(path: &str, ending: &str) -> Result<Option<Source>, Diagnostic> {
    let stem = Path::new(path.strip_suffix(".gz").unwrap_or(path)).with_extension("");
    let names = ["", ".gz"].map(|packed| format!("{}{ending}{packed}", stem.display()));
    let Some(name) =
        names.iter().find(|name| ChainFormat::of_path(Path::new(path)).is_some() && Path::new(name).is_file())
    else {
        return Ok(None);
    };
    let (Input::Chain(source, _) | Input::Model(source)) =
        read_from(name, Some(ChainFormat::Tra), File::open(name).map_err(|fault| unreadable(name, &fault))?)?;
    Ok(Some(source))
}

fn unreadable(name: &str, fault: &io::Error) -> Diagnostic {
    let help = match fault.kind() {
        _ if fault.get_ref().is_some_and(|inner| inner.is::<UmbArchive>()) => {
            "have Storm export DRN instead, with `--exportbuild chain.drn`"
        }
        io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData | io::ErrorKind::UnexpectedEof => {
            "its gzip or tar packing is damaged or cut short: fetch it again"
        }
        io::ErrorKind::Unsupported => "unpack it, and give the file of the chain",
        _ => "give the path of a file that you may read",
    };
    error(format!("cannot read `{name}`: {fault}")).help(help)
}
