//! The header of NumPy's `.npy`, for arrays of plain numbers or text.

use crate::{Error, Result};

const MAGIC: &[u8] = b"\x93NUMPY";

/// The most bytes of a header. NumPy itself refuses more than 10,000.
pub(super) const HEADER_BYTES: usize = 1 << 14;

#[derive(Debug, PartialEq, Eq)]
pub(super) struct NpyHeader {
    /// The type as the file spells it, such as `<f8`.
    pub descr: String,
    /// NumPy's letter for the kind of an item, such as `f`.
    pub kind: char,
    /// The bytes of an item.
    pub size: usize,
    pub is_big_endian: bool,
    /// Whether the first axis runs fastest.
    pub is_fortran: bool,
    /// The product of the sizes other than 0 fits a `usize`.
    pub shape: Vec<usize>,
    /// Where the items start.
    pub end: usize,
}

pub(super) fn fault(cause: impl std::fmt::Display) -> Error {
    Error::parse("the header", cause)
}

impl NpyHeader {
    /// The header at the start of a file.
    pub fn parse(head: &[u8]) -> Result<Self> {
        let head = &head[..head.len().min(HEADER_BYTES)];
        let (start, length) = match head.strip_prefix(MAGIC) {
            Some(&[1, _, a, b, ..]) => (10, u16::from_le_bytes([a, b]) as usize),
            Some(&[2 | 3, _, a, b, c, d, ..]) => (12, u32::from_le_bytes([a, b, c, d]) as usize),
            _ => {
                return Err(fault("it does not start as that of a .npy file of version 1, 2 or 3"));
            }
        };
        let Some(text) = head[start..].get(..length) else {
            return Err(fault(format!(
                "its length of {length} bytes passes the end of the file, or the limit of {HEADER_BYTES}"
            )));
        };
        if text.iter().filter(|byte| b"([{".contains(byte)).count() > 2 {
            return Err(fault("the array is not one of plain numbers"));
        }
        let text = String::from_utf8_lossy(text).replace('"', "'");
        let unreadable =
            |key| fault(format!("it is not that of a NumPy array: no readable `{key}`"));
        let descr = value_of(&text, "descr", "'", '\'').ok_or_else(|| unreadable("descr"))?;
        let (kind, size) = item_type(descr).ok_or_else(|| unreadable("descr"))?;
        let is_fortran = match value_of(&text.replace('}', ","), "fortran_order", "", ',') {
            Some("True") => true,
            Some("False") => false,
            _ => return Err(unreadable("fortran_order")),
        };
        let shape =
            value_of(&text, "shape", "(", ')').or_else(|| value_of(&text, "shape", "[", ']'));
        let shape = sizes(shape.ok_or_else(|| unreadable("shape"))?);
        Ok(Self {
            descr: descr.into(),
            kind,
            size,
            is_big_endian: descr.starts_with('>'),
            is_fortran,
            shape: shape.ok_or_else(|| fault("the shape is not a possible one"))?,
            end: start + length,
        })
    }

    /// The bytes that start a file in C order, of the type `descr`.
    pub fn bytes(descr: &str, shape: &[usize]) -> Vec<u8> {
        let mut sizes = Vec::from_iter(shape.iter().map(usize::to_string)).join(", ");
        if shape.len() == 1 {
            sizes.push(',');
        }
        let text = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({sizes}), }}");
        let before = MAGIC.len() + 4;
        let length = (before + text.len() + 1).next_multiple_of(64) - before;
        let padded = format!("{text:<0$}\n", length - 1);
        [MAGIC, &[1, 0], &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
    }
}

/// What stands between `open` and `close` after a key of the dictionary.
fn value_of<'a>(text: &'a str, key: &str, open: &str, close: char) -> Option<&'a str> {
    let (_, rest) = text.split_once(&format!("'{key}'"))?;
    let value = rest.trim_start().strip_prefix(':')?.trim_start().strip_prefix(open)?;
    Some(value.split_once(close)?.0.trim())
}

/// The kind and the bytes of an item. Python's objects have no size.
fn item_type(descr: &str) -> Option<(char, usize)> {
    let mut rest = descr.strip_prefix(['<', '>', '|', '='])?.chars();
    let kind = rest.next().filter(char::is_ascii_alphabetic)?;
    let count: usize = if kind == 'O' { 0 } else { rest.as_str().parse().ok()? };
    Some((kind, count.checked_mul(if kind == 'U' { 4 } else { 1 })?))
}

fn sizes(list: &str) -> Option<Vec<usize>> {
    // Python 2 wrote an L after each.
    let size = |word: &str| word.trim().trim_end_matches('L').parse().ok();
    let shape: Vec<usize> = list.split_terminator(',').map(size).collect::<Option<_>>()?;
    shape.iter().try_fold(1usize, |product, &size| product.checked_mul(size.max(1)))?;
    Some(shape)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<NpyHeader> {
        NpyHeader::parse(&[MAGIC, &[1, 0, text.len() as u8, 0], text.as_bytes()].concat())
    }

    #[test]
    fn a_written_header_is_read() {
        for shape in [&[][..], &[7], &[0, 3, 2]] {
            let bytes = NpyHeader::bytes("<U3", shape);
            let header = NpyHeader::parse(&bytes).unwrap();
            assert_eq!((header.kind, header.size, &header.shape[..]), ('U', 12, shape));
            assert_eq!((header.end, header.end % 64), (bytes.len(), 0));
        }
    }

    #[test]
    fn keys_may_have_any_order_quotes_and_spacing() {
        let header = parse(r#"{"shape" : (2L,3L), "descr":">i2", "fortran_order":True}"#).unwrap();
        assert_eq!(header.shape, [2, 3]);
        assert!(header.is_fortran && header.is_big_endian);
        for shape in ["(2,,3)", "(-1,)", "(2 3)", "2"] {
            let text = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}");
            assert!(parse(&text).is_err(), "{shape}");
        }
    }
}
