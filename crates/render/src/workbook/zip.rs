//! A ZIP archive of a few small files, by sections 4.3.7, 4.3.12 and 4.3.16 of PKWARE's APPNOTE.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, Crc};

const VERSION: u16 = 20;
const DEFLATE: u16 = 8;

/// The first day of 1980, so that the same files give the same archive.
const DATE: u16 = 0x21;

fn halves(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Fails past 4 GiB.
fn word(value: usize) -> io::Result<[u8; 4]> {
    u32::try_from(value).map(u32::to_le_bytes).map_err(io::Error::other)
}

/// Each of `files` is a name and its text.
pub(super) fn archive(files: &[(String, String)]) -> io::Result<Vec<u8>> {
    let mut archive = Vec::new();
    let mut directory = Vec::new();
    for (name, text) in files {
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(text.as_bytes())?;
        let packed = encoder.finish()?;
        let mut checksum = Crc::new();
        checksum.update(text.as_bytes());
        // What the header before the file and its entry in the directory both say. It has no flags, time or extras.
        let description = [
            &halves(&[VERSION, 0, DEFLATE, 0, DATE])[..],
            &checksum.sum().to_le_bytes(),
            &word(packed.len())?,
            &word(text.len())?,
            &halves(&[name.len() as u16, 0]),
        ]
        .concat();
        let no_comment_or_attributes = [0; 10];
        let place = word(archive.len())?;
        let entry =
            [&b"PK\x01\x02"[..], &halves(&[VERSION]), &description, &no_comment_or_attributes, &place, name.as_bytes()];
        directory.extend(entry.concat());
        archive.extend([&b"PK\x03\x04"[..], &description, name.as_bytes(), &packed].concat());
    }
    let count = files.len() as u16;
    let end =
        [&b"PK\x05\x06"[..], &halves(&[0, 0, count, count]), &word(directory.len())?, &word(archive.len())?, &[0; 2]]
            .concat();
    Ok([archive, directory, end].concat())
}
