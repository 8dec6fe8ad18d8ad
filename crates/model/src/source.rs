//! Text as people save it, and places in that text.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::encoding::decode;
use crate::remedy::Setting;

/// Named text, with its line ends made `\n`. Cheap to clone.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    contents: Arc<Contents>,
    /// Where the files of its items are, if it may name any.
    folder: Option<Arc<PathBuf>>,
}

#[derive(Debug, PartialEq, Eq)]
struct Contents {
    name: String,
    text: String,
    /// The setting that it is the value of, if it is no file.
    setting: Option<Setting>,
}

impl Source {
    /// `name` is what errors call the text, usually its path. Its stem names a model that has no `name`.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() };
        Self::of(Contents { name: name.into(), text, setting: None })
    }

    fn of(contents: Contents) -> Self {
        Self { contents: Arc::new(contents), folder: None }
    }

    /// Lets the model in this text take items `from` files, by their paths from `folder`. Without this it can take
    /// only built-in items, so text from a stranger reads nothing from the disk.
    #[must_use]
    pub fn in_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(Arc::new(folder.into())), ..self }
    }

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Self {
        Self::new(name, &decode(bytes))
    }

    /// What errors call this text.
    pub fn name(&self) -> &str {
        &self.contents.name
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.contents.text
    }

    /// Its name without any folder or extension.
    pub(crate) fn stem(&self) -> Option<&str> {
        Path::new(self.name()).file_stem()?.to_str()
    }

    pub(crate) fn setting(&self) -> Option<Setting> {
        self.contents.setting
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        self.folder.as_deref().map(PathBuf::as_path)
    }
}

/// The `text` that was given for a `setting`. An error in it names that setting in the front end's terms.
pub fn source_of_setting(setting: Setting, text: &str) -> Source {
    let text = Source::new("", text).text().to_owned();
    Source::of(Contents { name: setting.key().to_owned(), text, setting: Some(setting) })
}

/// As [`Source::from_bytes`], but a large file that needs no change is not copied.
pub fn source_of(name: &str, bytes: Vec<u8>) -> Source {
    // Not `all`, so that the compiler can test many bytes at once.
    let is_plain =
        bytes.iter().fold(true, |is_plain, &byte| is_plain & byte.is_ascii() & (byte != b'\r') & (byte != 0));
    if !is_plain {
        return Source::from_bytes(name, &bytes);
    }
    String::from_utf8(bytes).map_or_else(
        |fault| Source::from_bytes(name, fault.as_bytes()),
        |text| Source::of(Contents { name: name.to_owned(), text, setting: None }),
    )
}

/// A stretch of a source, in bytes.
#[derive(Debug, Clone)]
pub struct Span {
    pub(crate) source: Source,
    pub(crate) range: Range<usize>,
}

impl Span {
    /// `range`, widened to whole characters and cut to the text.
    pub fn new(source: &Source, range: Range<usize>) -> Self {
        let text = source.text();
        let start = text.floor_char_boundary(range.start);
        Self { source: source.clone(), range: start..text.ceil_char_boundary(range.end).max(start) }
    }

    /// Where `part`, which is borrowed from the text of `source`, lies.
    pub fn of(source: &Source, part: &str) -> Self {
        let start = part.as_ptr().addr().saturating_sub(source.text().as_ptr().addr());
        Self::new(source, start..start.saturating_add(part.len()))
    }

    /// The text that it covers.
    pub fn text(&self) -> &str {
        &self.source.text()[self.range.clone()]
    }

    /// From the start of this span to the end of `last`.
    pub(crate) fn to(&self, last: &Span) -> Self {
        Self::new(&self.source, self.range.start..last.range.end)
    }
}
