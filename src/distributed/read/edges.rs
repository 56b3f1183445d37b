//! Edge lists in shares: each rank takes the lines that start in its range of bytes.

use std::path::Path;

use super::ranged_file::RangedFile;
use crate::distributed::build::Share;
use crate::distributed::messages::Ranks;
use crate::io::graph::edges::Layout;
use crate::io::graph::metis;
use crate::io::text::line_number;
use crate::io::{Format, ReadOptions};
use crate::{Error, Result, Shape};

/// The bytes that are read at a time in search of a line's end.
const STEP: u64 = 1 << 12;

/// This rank's edges, and the reading of the table that they follow. Nothing if only one reader of the
/// whole file can tell that reading, or number the vertices.
pub(super) fn read(
    ranks: &Ranks,
    file: &RangedFile,
    head: &[u8],
    path: &Path,
    options: &ReadOptions,
) -> Result<Option<(Share, Layout)>> {
    // A wide encoding, or bytes that are not text.
    let Some(layout) = Layout::detect(head, path, options)
        .ok()
        .filter(|layout| layout.is_shareable() && !head.contains(&0))
    else {
        return Ok(None);
    };
    let first = layout.start as u64;
    let range = ranks.even_blocks(file.len - first).of(ranks.rank());
    let start = |at: u64| if at == 0 { Ok(first) } else { line_start(file, first + at) };
    let lines = file.read(start(range.start)?..start(range.end)?)?;
    // A quoted field may hold a line end, so then the cuts could be wrong.
    if ranks.any(memchr::memchr2(b'"', 0, &lines).is_some())? {
        return Ok(None);
    }
    let may_be_metis = options.format.is_none() && Format::of_path(path) != Some(Format::Edges);
    let metis_vertices = metis::possible_vertices(head, file.len as usize).filter(|_| may_be_metis);

    let numbers = layout.numbers(&lines);
    let has_name = ranks.each(u8::from(matches!(numbers, Ok(None))))?;
    let has_fault = ranks.each(u8::from(numbers.is_err()))?;
    if let Some(first) = (0..ranks.size()).find(|&rank| has_name[rank] + has_fault[rank] > 0) {
        // As for one reader, a name that comes before any fault settles it.
        if has_name[first] == 1 || metis_vertices.is_some() {
            return Ok(None);
        }
        let above = ranks.blocks(line_number(&lines, lines.len()) - 1)?.of(ranks.rank()).start;
        if let Err(fault) = numbers {
            let in_share = line_number(&lines, fault.offset) - 1;
            let line = line_number(head, layout.start) + above as usize + in_share;
            return Err(Error::parse(format!("line {line}"), fault.cause));
        }
    }
    drop(lines);
    let ids = numbers.ok().flatten().unwrap_or_default();
    let rows = ranks.total(ids.len() / 2)?;
    // A METIS file has a row for each vertex, below its header.
    if !layout.is_settled_by(rows) || metis_vertices.is_some_and(|vertices| rows <= vertices + 1) {
        return Ok(None);
    }
    Ok(Some((Share::uniform(ranks, Shape::Simplex(1), &ids)?, layout)))
}

/// The start of the first line after the one that holds the byte before `at`.
fn line_start(file: &RangedFile, mut at: u64) -> Result<u64> {
    at -= 1;
    while at < file.len {
        let window = file.read(at..file.len.min(at + STEP + 1))?;
        if let Some(end) = memchr::memchr2(b'\n', b'\r', &window[..window.len().min(STEP as usize)])
        {
            return Ok(at + end as u64 + if window[end..].starts_with(b"\r\n") { 2 } else { 1 });
        }
        at += STEP;
    }
    Ok(file.len)
}
