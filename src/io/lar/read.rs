//! Reads LAR JSON.

use std::borrow::Cow;

use super::json::parse;
use super::outline;
use crate::io::Contents;
use crate::io::text::{line_number, text_of};
use crate::primitives::arrays;
use crate::{ErrorKind, Result};

/// A shape or an index can imply cells that take no room in the file. A file may have this many
/// cells, or one for each of its bytes.
const IMPLIED_CELLS: usize = 1 << 22;

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut is_latin = false;
    let mut document = match outline::parse(bytes)? {
        Some(document) => document,
        None => {
            let text = text_of(bytes);
            is_latin = matches!(text, Cow::Owned(_));
            match parse(&text) {
                Err(error) if error.kind() == ErrorKind::Parse => {
                    parse(&with_c_exponents(&text)?.ok_or(error)?)?
                }
                parsed => parsed?,
            }
        }
    };
    let ignored = std::mem::take(&mut document.ignored);
    let mut contents = document.into_contents(bytes.len().max(IMPLIED_CELLS))?;
    if is_latin {
        let fault = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
        contents.warn(format!(
            "line {} is not UTF-8, as JSON should be, and was read as Latin-1",
            line_number(bytes, fault)
        ));
    }
    if !ignored.is_empty() {
        contents.warn(format!(
            "keys that are not part of LAR JSON were ignored: {}",
            ignored.join(", ")
        ));
    }
    Ok(contents)
}

/// The text with `e` for the `D` of each Fortran exponent outside strings, if there is any.
fn with_c_exponents(text: &str) -> Result<Option<String>> {
    let mut bytes = arrays::copied(text.as_bytes())?;
    let mut inside = false;
    let mut escaped = false;
    let mut changed = false;
    for at in 1..bytes.len() {
        match bytes[at] {
            _ if escaped => escaped = false,
            b'\\' => escaped = inside,
            b'"' => inside = !inside,
            b'd' | b'D' if !inside && bytes[at - 1].is_ascii_digit() => {
                bytes[at] = b'e';
                changed = true;
            }
            _ => {}
        }
    }
    Ok(String::from_utf8(bytes).ok().filter(|_| changed))
}
