//! GLB: a header, and then chunks of JSON and of binary data.

use crate::io::text::{Endian, Output, Scalar, Tokens};
use crate::{Error, Result};

const MAGIC: &[u8] = b"glTF";
const JSON: &[u8] = b"JSON";
const BINARY: &[u8] = b"BIN\0";
/// The bytes of the header of the file, and of that of a chunk.
const HEADER: usize = 12;
const CHUNK_HEADER: usize = 8;

/// The JSON of a file in either form, and its binary chunk if it has one.
pub(super) fn open(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    if !bytes.starts_with(MAGIC) {
        return Ok((bytes, None));
    }
    let mut tokens = Tokens::new(bytes);
    tokens.binary = Some(Endian::Little);
    tokens.seek(MAGIC.len());
    let version = tokens.natural(Scalar::U32, "the version")?;
    if version != 2 {
        return Err(tokens.error(format!("GLB version {version} is not supported, only 2")));
    }
    let length = tokens.natural(Scalar::U32, "the length of the file")?;
    tokens.check_room(length.saturating_sub(HEADER), 1, "bytes")?;
    let mut json = None;
    let mut binary = None;
    while tokens.offset() < length {
        let size = tokens.natural(Scalar::U32, "the length of a chunk")?;
        let kind = tokens.take(4, "the type of a chunk")?;
        let chunk = tokens.take(size, "a chunk")?;
        match kind {
            JSON => json = json.or(Some(chunk)),
            BINARY => binary = binary.or(Some(chunk)),
            _ => {}
        }
    }
    let json = json.ok_or_else(|| tokens.error_at(HEADER, "the file has no chunk of JSON"))?;
    // Some programs pad it with zeros.
    let end = json.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    Ok((&json[..end], binary))
}

/// The length of `binary` must be a multiple of four.
pub(super) fn write(out: &mut Output, mut json: Vec<u8>, binary: &[u8]) -> Result<()> {
    use std::io::Write;
    json.resize(json.len().next_multiple_of(4), b' ');
    let chunks = [(JSON, &json[..]), (BINARY, binary)];
    let chunks = chunks.iter().filter(|chunk| !chunk.1.is_empty());
    let length = HEADER + chunks.clone().map(|chunk| CHUNK_HEADER + chunk.1.len()).sum::<usize>();
    let length = u32::try_from(length).map_err(|_| Error::limit("GLB holds less than 4 GiB"))?;
    out.binary = Some(Endian::Little);
    out.bytes(MAGIC).whole(Scalar::U32, 2).whole(Scalar::U32, length.into());
    for (kind, chunk) in chunks {
        out.whole(Scalar::U32, chunk.len() as i64).bytes(kind).write_all(chunk)?;
    }
    Ok(())
}
