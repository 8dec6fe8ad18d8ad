//! Where a model or a chain comes from: a file, standard input, or the built-in models.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use procchain_exchange::{
    ChainFormat, Contents, MAX_SPREADSHEET_BYTES, Spreadsheet, UmbArchive, is_table, is_workbook, unpack,
};
use procchain_model::internal::{Explain, MAX_MODEL_BYTES, Referral, Setting, error, holds_item, source_of};
use procchain_model::{Diagnostic, Item, Source, remedy};

use crate::catalogue::{built_in, with_built_ins};
use crate::wardrobe::needs_wearer;

const MAX_CHAIN_BYTES: usize = 1 << 30;

/// The text of a file, and what kind of file it is.
pub enum Input {
    Model(Source),
    Bare(BareFile),
}

/// A file that is no model.
pub enum BareFile {
    Chain(Source, ChainFormat),
    Table(Spreadsheet),
}

impl BareFile {
    pub fn name(&self) -> &str {
        match self {
            Self::Chain(source, _) => source.name(),
            Self::Table(spreadsheet) => spreadsheet.name(),
        }
    }
}

pub fn read_model(path: &Path) -> Result<Source, Diagnostic> {
    match read(path)? {
        Input::Model(source) => Ok(source),
        Input::Bare(file @ BareFile::Table(_)) => Err(not_a_model(file.name())
            .help(remedy!["if it is a sheet of params, name a model, and give this for ", Setting::Rows])),
        Input::Bare(file) => Err(not_a_model(file.name())),
    }
}

pub(crate) fn not_a_model(name: &str) -> Diagnostic {
    error(format!("`{name}` is a bare chain, not a model")).help(remedy![
        Referral::LongRun,
        " takes a bare chain, and so do a report and the questions of a goal, of some steps, of mixing and of the matrix"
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
        return read_from("stdin", io::stdin().lock());
    }
    if let (false, Ok(text)) = (path.is_file(), built_in(&name)) {
        return Ok(Input::Model(Source::new(format!("{name}.ron"), text)));
    }
    if !path.is_file() && Item::built_in_names().any(|item| item == name) {
        return Ok(Input::Model(Item::open(&name)?.source().clone()));
    }
    match File::open(path) {
        Ok(file) => read_from(&name, file),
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

/// A table of any kind, whatever its name.
pub fn read_spreadsheet(path: &Path) -> Result<Spreadsheet, Diagnostic> {
    let name = path.to_string_lossy();
    if name == "-" {
        return Stream::open("stdin", io::stdin().lock())?.into_spreadsheet();
    }
    Stream::open(&name, File::open(path).map_err(|fault| unreadable(&name, &fault))?)?.into_spreadsheet()
}

/// A file that may have a model, a chain or a table. The ending of its `name` tells which, or else its start.
pub fn read_from(name: &str, reader: impl Read) -> Result<Input, Diagnostic> {
    let mut stream = Stream::open(name, reader)?;
    let is_whole = stream.fill(MAX_MODEL_BYTES)?;
    let source = Source::from_bytes(name, &stream.bytes);
    let has_ending =
        |endings: &[&str]| endings.iter().any(|ending| name.to_lowercase().trim_end_matches(".gz").ends_with(ending));
    if is_workbook(&stream.bytes) || has_ending(&[".csv", ".tsv"]) {
        return Ok(Input::Bare(BareFile::Table(stream.into_spreadsheet()?)));
    }
    let format = ChainFormat::of_path(Path::new(name))
        .map_or_else(|| ChainFormat::of_text(&source), |format| Ok(Some(format)))?;
    Ok(match format {
        Some(format) => Input::Bare(BareFile::Chain(stream.into_chain()?, format)),
        None if !has_ending(&[".ron"]) && is_table(source.text()) => {
            Input::Bare(BareFile::Table(stream.into_spreadsheet()?))
        }
        None if is_whole => Input::Model(source),
        None => return Err(stream.too_long(MAX_MODEL_BYTES, "a model")),
    })
}

/// It is read no further than the limit for what it turns out to be, so that an endless one is refused too.
struct Stream<'a> {
    name: &'a str,
    reader: Box<dyn Read + 'a>,
    bytes: Vec<u8>,
}

impl<'a> Stream<'a> {
    fn open(name: &'a str, mut reader: impl Read + 'a) -> Result<Self, Diagnostic> {
        let mut start = Vec::new();
        reader.by_ref().take(8).read_to_end(&mut start).map_err(|fault| unreadable(name, &fault))?;
        let is_umb = name.ends_with(".umb") || name.contains(".umb.");
        if is_workbook(&start) && !is_umb {
            return Ok(Self { name, reader: Box::new(reader), bytes: start });
        }
        match unpack(io::Cursor::new(start).chain(reader)).map_err(|fault| unreadable(name, &fault))? {
            Contents::Plain(reader) => Ok(Self { name, reader, bytes: Vec::new() }),
            Contents::Compressed(_) if is_umb => Err(unreadable(name, &io::Error::other(UmbArchive))),
            Contents::Compressed(kind) => {
                Err(error(format!("`{name}` is compressed as {kind}"))
                    .help("unpack it first; only gzip is read as it is"))
            }
        }
    }

    /// Reads on to just past `limit`, and returns whether it ended within that.
    fn fill(&mut self, limit: usize) -> Result<bool, Diagnostic> {
        let wanted = (limit + 1 - self.bytes.len()) as u64;
        self.reader
            .by_ref()
            .take(wanted)
            .read_to_end(&mut self.bytes)
            .map_err(|fault| unreadable(self.name, &fault))?;
        Ok(self.bytes.len() <= limit)
    }

    fn too_long(&self, limit: usize, what: &str) -> Diagnostic {
        error(format!("`{}` is too large: past the limit of {} MiB for {what}", self.name, limit >> 20))
            .help("check that it is the right file")
    }

    fn into_chain(mut self) -> Result<Source, Diagnostic> {
        match self.fill(MAX_CHAIN_BYTES)? {
            true => Ok(source_of(self.name, self.bytes)),
            false => Err(self.too_long(MAX_CHAIN_BYTES, "a chain")),
        }
    }

    fn into_spreadsheet(mut self) -> Result<Spreadsheet, Diagnostic> {
        self.fill(MAX_SPREADSHEET_BYTES)?;
        Spreadsheet::read(self.name, self.bytes)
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
    Stream::open(name, File::open(name).map_err(|fault| unreadable(name, &fault))?)?.into_chain().map(Some)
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
