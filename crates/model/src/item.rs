//! An item: a piece of a model, written once and worn by any model that has what it reads.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::diagnostic::{Diagnostic, Explain, error, error_at};
use crate::expr::is_identifier;
use crate::level::{Levels, is_level, is_path, split_level};
use crate::limits::MAX_MODEL_BYTES;
use crate::remedy;
use crate::remedy::Referral;
use crate::source::Source;
use crate::syntax::{self, Raw};
use crate::wording::{list, nearest};

/// The name and text of each file of `models/items/`.
const BUILT_IN: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));

/// A trinket, an enchant or anything else that a [`Model`](crate::Model) can wear. Its syntax has been checked; the
/// rest is checked when it is worn.
///
/// ```
/// use procchain_model::{Item, Model};
///
/// let wearer = Model::parse(r#"(tick: 1, stats: {"strength": 100}, procs: [(name: "hit", roll: Chance(1))])"#)?;
/// let ring = Item::parse(r#"Item(params: {"amount": 10}, adds: {"strength": "amount"})"#)?;
/// let worn = wearer.wearing(&[ring.with_prefix("left")?, ring.with_prefix("right")?])?;
/// assert_eq!(worn.param("right_amount"), Some(10.0));
/// # Ok::<(), procchain_model::Diagnostic>(())
/// ```
#[derive(Debug, Clone)]
pub struct Item {
    source: Source,
    /// What goes before each name that it defines, in place of the `prefix` in its text.
    pub(crate) lead: Option<String>,
    /// Its place in the list of the model that it was taken from, if it is to be worn as it stands there.
    pub(crate) place: Option<usize>,
    pub(crate) name: Option<String>,
    about: Option<String>,
    tags: Vec<String>,
    levels: Option<Levels>,
}

impl Item {
    /// Reads an item from text.
    ///
    /// # Errors
    /// The first fault in its syntax, with its place and its fix.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        Self::load(Source::new("item", text))
    }

    /// Reads an item from text that has a name.
    ///
    /// # Errors
    /// The first fault in its syntax, with its place and its fix.
    pub fn load(source: Source) -> Result<Self, Diagnostic> {
        let item = syntax::parse_item(&source)?;
        if let Some(from) = item.from {
            return Err(error_at(&syntax::span(&source, from), "`from` can stand only in a model's list of `items`")
                .help("copy the other item's text here, and change that"));
        }
        let text = |raw: Raw| syntax::text(&source, raw);
        Ok(Self {
            lead: None,
            place: None,
            name: item.name.map(text).transpose()?,
            about: item.about.map(text).transpose()?,
            tags: item.tags.iter().copied().map(text).collect::<Result<_, _>>()?,
            levels: Levels::of(&source, &item)?,
            source: source.clone(),
        })
    }

    /// The built-in item of this name; or if the name ends in `.ron`, the one in that file. A final `@541` gives it that
    /// level, as [`at_level`](Self::at_level) does.
    ///
    /// # Errors
    /// If there is none, or the file is not a regular one within the limit on size, or its syntax is at fault.
    pub fn open(name_or_path: &str) -> Result<Self, Diagnostic> {
        Self::load(find(name_or_path, Some(Path::new("")))?)
    }

    /// The names of the built-in items, in the order of the alphabet.
    pub fn built_in_names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|item| item.0)
    }

    /// The same item with `prefix_` before each name that it defines, so that it can be worn twice.
    ///
    /// # Errors
    /// If no name can start with `prefix`.
    pub fn with_prefix(&self, prefix: &str) -> Result<Self, Diagnostic> {
        Ok(Self { lead: Some(lead_of(prefix)?), ..self.clone() })
    }

    /// The same item at another item level. All else that it gives follows, as its own text works that out.
    ///
    /// ```
    /// let heroic = procchain_model::Item::parse(r#"Item(params: {"size": 500}, level: "size")"#)?.at_level(541.0)?;
    /// assert_eq!(heroic.level(), Some(541.0));
    /// # Ok::<(), procchain_model::Diagnostic>(())
    /// ```
    ///
    /// # Errors
    /// If it has no `level`, or this one is not positive.
    pub fn at_level(&self, level: f64) -> Result<Self, Diagnostic> {
        let Some(levels) = &self.levels else {
            return Err(error(format!("{} has no item level to set", self.name()))
                .note("only an item whose text has a `level` can be scaled")
                .help("name it without a level; or copy its text, and change the amounts there"));
        };
        if !is_level(level) {
            return Err(error(format!("{level} is not an item level")).help("give a positive number, such as 541"));
        }
        Ok(Self { lead: self.lead.clone(), name: self.name.clone(), ..Self::load(levels.text_at(level))? })
    }

    /// Its item level, if it has one and its text gives that as a number.
    pub fn level(&self) -> Option<f64> {
        self.levels.as_ref()?.written()
    }

    /// Its `versions`: the levels at which the game has it.
    pub fn versions(&self) -> &[f64] {
        self.levels.as_ref().map_or(&[], |levels| &levels.versions)
    }

    /// Its `name`, or else the stem of its source's name.
    pub fn name(&self) -> &str {
        self.name.as_deref().or_else(|| self.source.stem()).unwrap_or("item")
    }

    /// Its `about`.
    pub fn about(&self) -> Option<&str> {
        self.about.as_deref()
    }

    /// Its `tags`.
    pub fn tags(&self) -> impl Iterator<Item = &str> {
        self.tags.iter().map(String::as_str)
    }

    /// The text that it was read from.
    pub fn source(&self) -> &Source {
        &self.source
    }
}

/// `item` with `label:` before each name that it defines. No text can name those, so they clash with nothing.
pub fn with_hidden_prefix(item: &Item, label: &str) -> Item {
    Item { lead: Some(format!("{label}:")), ..item.clone() }
}

/// Whether `a` and `b` are versions of one item: each has a level, and they have the same name.
pub fn are_versions(a: &Item, b: &Item) -> bool {
    a.levels.is_some() && b.levels.is_some() && a.name() == b.name()
}

/// What `prefix` puts before a name.
pub(crate) fn lead_of(prefix: &str) -> Result<String, Diagnostic> {
    if is_identifier(prefix) {
        return Ok(format!("{prefix}_"));
    }
    Err(error(format!("`{prefix}` cannot be a prefix"))
        .help("a prefix is a letter or `_`, then letters, digits or `_`: try `second`"))
}

/// The text of a built-in item, or of a file by its path from `folder`, at any level that is `named` with it.
pub(crate) fn find(named: &str, folder: Option<&Path>) -> Result<Source, Diagnostic> {
    match split_level(named)? {
        (name, None) => read(name, folder),
        (name, Some(level)) => Ok(Item::load(read(name, folder)?)?.at_level(level)?.source),
    }
}

fn read(name: &str, folder: Option<&Path>) -> Result<Source, Diagnostic> {
    if !is_path(name) {
        let found = BUILT_IN.iter().find(|item| item.0 == name).ok_or_else(|| no_built_in(name))?;
        return Ok(Source::new(format!("{name}.ron"), found.1));
    }
    let Some(folder) = folder else {
        return Err(error(format!("a model that has no file of its own cannot read `{name}`"))
            .note("it can take only built-in items `from`")
            .help("paste that item's text into the list of `items`"));
    };
    let path = folder.join(name);
    let shown = path.display().to_string();
    let bytes = read_regular_file(&path).map_err(|fault| match fault.kind() {
        io::ErrorKind::NotFound => match name.strip_suffix(".ron").filter(|stem| read(stem, None).is_ok()) {
            Some(stem) => {
                error(format!("there is no file `{shown}`")).help(format!("for the built-in item, write `{stem}`"))
            }
            None => error(format!("there is no file `{shown}`")).help("check the path"),
        },
        _ => error(format!("cannot read `{shown}`: {fault}")).help("give the path of an item's file"),
    })?;
    Ok(Source::from_bytes(shown, &bytes))
}

/// A pipe or a device might never end, or never begin, so neither is even opened.
fn read_regular_file(path: &Path) -> io::Result<Vec<u8>> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_MODEL_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_MODEL_BYTES {
        return Err(io::Error::other(format!("it is past the limit of {} MiB", MAX_MODEL_BYTES >> 20)));
    }
    Ok(bytes)
}

fn no_built_in(name: &str) -> Diagnostic {
    let wanted = name.to_lowercase().replace('\'', "").replace([' ', '_'], "-");
    let related: Vec<_> =
        Item::built_in_names().filter(|other| !wanted.is_empty() && other.contains(&wanted)).collect();
    let guesses = if related.is_empty() { Vec::from_iter(nearest(&wanted, Item::built_in_names())) } else { related };
    let report = error(format!("there is no built-in item `{name}`"));
    let report = if guesses.is_empty() { report } else { report.help(format!("did you mean {}?", list(guesses))) };
    report.help(remedy![Referral::Items, " lists the built-in items"]).help("the name of an item's file ends in `.ron`")
}
