//! Telling an edge list from a facet list by content, where that can be done.

use super::header::Heading;
use crate::io::Format;
use crate::io::text::line_number;
use crate::io::text::table::{Dialect, Fault, Record, id, is_number};
use crate::{Error, Result};

/// The bytes at the start of a file that are searched for comments and for binary data.
const HEAD: usize = 1 << 16;
/// What the comments of each kind of file say, in lower case.
const OF_EDGES: [&str; 9] = [
    "edge list",
    "edgelist",
    "edges:",
    "fromnodeid",
    "srcnid",
    "directed",
    "% sym",
    "% asym",
    "% bip",
];
const OF_FACETS: [&str; 4] = ["facet", "simplices", "simplicial", "triangulation"];

/// Fails on a file that is not text.
pub(super) fn check_text(bytes: &[u8]) -> Result<()> {
    let is_control = |byte: &u8| *byte < b' ' && !b"\t\n\r\x0b\x0c\x1a".contains(byte);
    // A file that was never written to its end is padded with zeros.
    match bytes.iter().take(HEAD).position(is_control).or_else(|| memchr::memchr(0, bytes)) {
        Some(at) => {
            Err(Fault::new(at, format!("expected text, found the byte {:#04x}", bytes[at]))
                .locate(bytes))
        }
        None => Ok(()),
    }
}

/// The format of a table, or nothing if it looks like neither. Fails if it could be either.
pub(crate) fn guess(bytes: &[u8]) -> Result<Option<Format>> {
    if check_text(bytes).is_err() {
        return Ok(None);
    }
    let (_, sample) = Dialect::detect(bytes);
    let heading = Heading::find(&sample, 2);
    if heading.ends.is_some() {
        return Ok(Some(Format::Edges));
    }
    let numbered = |record: &Record<'_>| record.fields.iter().all(|field| id(field).is_some());
    let rows = &sample[heading.skipped..];
    let has_fractions = |record: &Record<'_>| {
        record.fields.iter().take(2).any(|field| is_number(field) && id(field).is_none())
    };
    let Some(first) = rows.first().filter(|_| !rows.iter().any(has_fractions)) else {
        return Ok(None);
    };

    let above = String::from_utf8_lossy(&bytes[..first.start.min(HEAD)]).to_lowercase();
    let says = |words: &[&str]| words.iter().any(|word| above.contains(word));
    let mut lengths: Vec<usize> = rows.iter().map(|record| record.fields.len()).collect();
    lengths.sort_unstable();
    lengths.dedup();
    // The same either way, but for a last line that was cut, which only the reader of edges notices.
    if rows[..rows.len() - 1].iter().all(|record| record.fields.len() == 2)
        && rows[rows.len() - 1].fields.len() <= 2
        && first.fields.len() == 2
        && !says(&OF_FACETS)
    {
        return Ok(Some(Format::Edges));
    }
    match (says(&OF_EDGES), says(&OF_FACETS)) {
        (true, false) => return Ok(Some(Format::Edges)),
        (false, true) => return Ok(Some(Format::Facets)),
        _ => {}
    }
    // Prose has no common shape, and no numbers.
    let weighted = |record: &Record<'_>| {
        record.fields.len() == 2 || is_number(record.field(2)) || record.field(2).starts_with(b"{")
    };
    let numeric =
        rows.iter().all(|record| record.fields.iter().take(2).all(|field| id(field).is_some()));
    if !numeric && !rows.iter().all(weighted) && (lengths.len() > 1 || rows.len() < 2)
        || lengths == [1]
    {
        return Ok(None);
    }
    if lengths[0] >= 2
        && (rows.iter().any(has_attributes) || heading.has_header && above.contains("weight"))
    {
        return Ok(Some(Format::Edges));
    }
    // Lines with and without a weight have two lengths, the shorter of which is 2.
    if rows.iter().all(numbered)
        && lengths.len() > 1
        && !matches!(lengths[..], [2, _])
        && !rows[..rows.len() - 1].iter().all(|record| {
            record.fields.len() == first.fields.len() && lengths[0] < record.fields.len()
        })
    {
        return Ok(Some(Format::Facets));
    }
    let long = rows.iter().find(|record| record.fields.len() != 2).unwrap_or(first);
    Err(Error::parse(
        format!("line {}", line_number(bytes, long.start)),
        "these may be edges with extra columns, or facets; say which with --format edges or --format facets",
    ))
}

/// Whether what follows the first two fields cannot be more vertices of a facet.
fn has_attributes(record: &Record<'_>) -> bool {
    let numeric = |field: &[u8]| id(field).is_some();
    let mut fields: Vec<&[u8]> = record.fields.iter().map(|field| &**field).collect();
    let unlike = |field: &&[u8]| {
        field.starts_with(b"{")
            || (is_number(field) && !field.iter().all(u8::is_ascii_digit))
            || fields[..2].iter().all(|end| numeric(end) != numeric(field))
    };
    if fields[2..].iter().any(unlike) {
        return true;
    }
    fields.sort_unstable();
    fields.len() > 2 && fields.windows(2).any(|pair| pair[0] == pair[1])
}
