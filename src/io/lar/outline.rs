//! The fast way through a large LAR JSON file.
//!
//! Its long arrays are cut out and parsed on all threads, and the JSON parser gets the outline that
//! is left. At any doubt this gives up, and the JSON parser reads the whole file and names the fault.

use super::arrays::{flat, nested};
use super::document::Document;
use super::json;
use crate::Result;
use crate::progress::Progress;

/// An array that was cut out.
struct Array<'a> {
    /// In lower case.
    key: String,
    /// The number of coboundaries that were opened before it.
    matrices: usize,
    /// Where it starts in the file.
    offset: usize,
    text: &'a [u8],
}

/// The document in `bytes`, if it is valid and plainly written.
pub(super) fn parse(bytes: &[u8]) -> Result<Option<Document>> {
    // The pages that the outline does not reach cost nothing.
    let room = crate::primitives::arrays::with_capacity(bytes.len())?;
    let Some((outline, arrays)) = cut_out_arrays(bytes, room) else { return Ok(None) };
    let mut document = match json::parse(&outline) {
        Err(crate::Error::Parse { .. }) => return Ok(None),
        parsed => parsed?,
    };
    let progress = Progress::current();
    for array in arrays {
        progress.report("parsing", array.offset, bytes.len())?;
        if put_back(&array, &mut document)?.is_none() {
            return Ok(None);
        }
    }
    let is_sound = document.coboundaries.iter().flatten().all(|matrix| matrix.check().is_ok());
    Ok(is_sound.then_some(document))
}

/// Parses an array into its place, if it is valid.
fn put_back(array: &Array, document: &mut Document) -> Result<Option<()>> {
    let text = array.text;
    let matrix =
        document.coboundaries.as_mut().and_then(|all| all.get_mut(array.matrices.checked_sub(1)?));
    Ok(match (array.key.as_str(), matrix) {
        ("v", _) => nested(text)?.map(|points| document.points = Some(points)),
        ("ev", _) => nested(text)?.map(|list| document.lists[0] = Some(list)),
        ("fv", _) => nested(text)?.map(|list| document.lists[1] = Some(list)),
        ("cv", _) => nested(text)?.map(|list| document.lists[2] = Some(list)),
        ("rows", Some(matrix)) => flat(text)?.map(|rows| matrix.rows = rows),
        ("cols", Some(matrix)) => flat(text)?.map(|columns| matrix.columns = columns),
        ("values", Some(matrix)) => flat(text)?.map(|values| matrix.values = values),
        _ => None,
    })
}

/// The text with `[]` for each array of points, cells or entries, and those arrays.
fn cut_out_arrays<'a>(bytes: &'a [u8], mut outline: Vec<u8>) -> Option<(String, Vec<Array<'a>>)> {
    let mut arrays = Vec::new();
    let mut copied = 0;
    let mut depth = 0_usize;
    let mut in_coboundaries = false;
    let mut matrices = 0;
    let mut string: &[u8] = b"";
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        at += 1;
        match byte {
            b'"' => {
                string = &bytes[at..at + string_length(&bytes[at..])?];
                at += string.len() + 1;
            }
            b'[' | b'{' => {
                depth += 1;
                matrices += usize::from(in_coboundaries && depth == 3);
            }
            b']' | b'}' => depth = depth.checked_sub(1)?,
            b':' if depth == 1 || in_coboundaries && depth == 3 => {
                let key = str::from_utf8(string).ok().filter(|key| !key.contains('\\'))?;
                let key = key.trim().to_ascii_lowercase();
                in_coboundaries = depth == 3 || key == "coboundaries";
                let long: &[&str] =
                    if depth == 1 { &["v", "ev", "fv", "cv"] } else { &["rows", "cols", "values"] };
                let value = bytes[at..].trim_ascii_start();
                if long.contains(&key.as_str()) && value.starts_with(b"[") {
                    // The array holds no string and no object, so it ends before the next of either.
                    let before_next = &value[..memchr::memchr2(b'"', b'}', value)?];
                    let text = &value[..=memchr::memrchr(b']', before_next)?];
                    let offset = bytes.len() - value.len();
                    outline.extend_from_slice(&bytes[copied..offset]);
                    outline.extend_from_slice(b"[]");
                    at = offset + text.len();
                    copied = at;
                    arrays.push(Array { key, matrices, offset, text });
                }
            }
            _ => {}
        }
    }
    outline.extend_from_slice(&bytes[copied..]);
    Some((String::from_utf8(outline).ok()?, arrays))
}

/// The number of bytes before the quote that closes a string.
fn string_length(text: &[u8]) -> Option<usize> {
    let mut length = 0;
    loop {
        length += memchr::memchr2(b'"', b'\\', text.get(length..)?)?;
        if text[length] == b'"' {
            return Some(length);
        }
        length += 2;
    }
}
