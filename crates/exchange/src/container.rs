//! Bytes that are not yet text: compressed files, and the archive that Storm puts inside one.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::tar::unwrap_if_tar;

/// The first bytes of each other kind of compressed file, and its name.
const COMPRESSED: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "zip"),
    (b"BZh", "bzip2"),
    (b"\xfd7zXZ\0", "xz"),
    (b"\x28\xb5\x2f\xfd", "Zstandard"),
    (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
    (b"Rar!\x1a\x07", "RAR"),
    (b"\x04\x22\x4d\x18", "LZ4"),
];

/// What a stream of bytes holds.
pub enum Contents<'a> {
    /// Its bytes, unpacked if they were in gzip, or were the one file of a tar archive.
    Plain(Box<dyn Read + 'a>),
    /// It is compressed in this other way.
    Compressed(&'static str),
}

/// Looks at how `reader` begins.
///
/// # Errors
/// If it cannot be read.
pub fn unpack<'a>(mut reader: impl Read + 'a) -> io::Result<Contents<'a>> {
    let mut start = Vec::new();
    reader.by_ref().take(8).read_to_end(&mut start)?;
    if let Some((_, name)) = COMPRESSED.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Ok(Contents::Compressed(name));
    }
    let is_gzip = start.starts_with(b"\x1f\x8b");
    let whole = io::Cursor::new(start).chain(reader);
    unwrap_if_tar(if is_gzip { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) }).map(Contents::Plain)
}
