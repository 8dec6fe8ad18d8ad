//! A tar archive of one file, read as a stream.
//!
//! An archive is a row of entries, each a header block and then its data in whole blocks. A block of zeros ends it.

use std::io::{self, Read};

const BLOCK: u64 = 512;

/// The most entries that are no files, such as folders and extended headers, to pass over at once.
const MAX_SKIPPED: usize = 16;

type Reader<'a> = Box<dyn Read + 'a>;

/// The fault of an archive in the Unified Markov Binary format: an `index.json`, and arrays in `.bin` files.
#[derive(Debug, thiserror::Error)]
#[error("it is an archive in Storm's binary format, UMB")]
pub struct UmbArchive;

/// The file within `reader` if that is an archive, and else all its bytes.
pub(crate) fn unwrap_if_tar(mut reader: Reader) -> io::Result<Reader> {
    let first = block(&mut reader)?;
    let is_tar = first.get(257..262) == Some(b"ustar") && first.contains(&0);
    let mut reader: Reader = Box::new(io::Cursor::new(first).chain(reader));
    if !is_tar {
        return Ok(reader);
    }
    let size = next_file(&mut reader)?.ok_or_else(|| unsupported("this tar archive holds no file"))?;
    Ok(Box::new(OnlyFile { data: reader.take(size), padding: Some(size.next_multiple_of(BLOCK) - size) }))
}

/// Fewer bytes only at the end.
fn block(reader: &mut Reader) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(BLOCK).read_to_end(&mut bytes).map(|_| bytes)
}

fn unsupported(message: &str) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, message)
}

/// Reads up to the data of the next file, and returns its size. `None` at the end of the archive.
fn next_file(reader: &mut Reader) -> io::Result<Option<u64>> {
    for _ in 0..MAX_SKIPPED {
        let header = block(reader)?;
        if header.len() < BLOCK as usize || header.iter().all(|&byte| byte == 0) {
            return Ok(None);
        }
        let octal = String::from_utf8_lossy(&header[124..136]);
        let size = u64::from_str_radix(octal.trim_matches([' ', '\0']), 8).map_err(|_| io::ErrorKind::InvalidData)?;
        if matches!(header[156], b'0' | 0) {
            let name = header[..100].split(|&byte| byte == 0).next().unwrap_or_default();
            if name.ends_with(b"index.json") || name.ends_with(b".bin") {
                return Err(io::Error::new(io::ErrorKind::Unsupported, UmbArchive));
            }
            return Ok(Some(size));
        }
        io::copy(&mut reader.take(size.next_multiple_of(BLOCK)), &mut io::sink())?;
    }
    Err(io::ErrorKind::InvalidData.into())
}

/// A file's data. At its end it fails if another follows, which might hold the chain's labels or rewards.
struct OnlyFile<'a> {
    data: io::Take<Reader<'a>>,
    /// The bytes from its end to that of the block, until they have been read.
    padding: Option<u64>,
}

impl Read for OnlyFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.data.read(buffer)?;
        let Some(padding) = self.padding.take_if(|_| length == 0 && !buffer.is_empty()) else { return Ok(length) };
        if self.data.limit() > 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let rest = self.data.get_mut();
        io::copy(&mut rest.take(padding), &mut io::sink())?;
        next_file(rest)?.map_or(Ok(0), |_| Err(unsupported("this tar archive holds several files")))
    }
}
