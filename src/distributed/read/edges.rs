//! Edge lists in shares: each rank takes the lines that start in its range of bytes.

use super::ranged_file::RangedFile;
use crate::distributed::build::Share;
use crate::distributed::messages::Ranks;
use crate::io::graph::edges::Layout;
use crate::io::text::line_number;
use crate::{Error, Result, Shape};

/// The bytes that are read at a time in search of a line's end.
const STEP: u64 = 1 << 12;

/// Nothing if some id is a name, which only one reader of the whole file can number.
pub(crate) fn read(
    ranks: &Ranks,
    file: &RangedFile,
    head: &[u8],
    path: &std::path::Path,
    options: &crate::io::ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Option<Share>> {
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
    let numbers = layout.numbers(&lines);
    // As for one reader, a name that comes before any fault settles it.
    let states = ranks.each([u8::from(matches!(numbers, Ok(None))), u8::from(numbers.is_err())])?;
    match states.iter().find(|state| state.contains(&1)) {
        Some([1, _]) => return Ok(None),
        Some(_) => {
            let above =
                ranks.blocks(line_number(&lines, lines.len()) - 1)?.of(ranks.rank()).start as usize;
            if let Err(fault) = numbers {
                let line =
                    line_number(head, layout.start) + above + line_number(&lines, fault.offset) - 1;
                return Err(Error::parse(format!("line {line}"), fault.cause));
            }
        }
        None => {}
    }
    drop(lines);
    let ids = numbers.ok().flatten().unwrap_or_default();
    if !layout
        .is_settled_by(ranks.each([ids.len() as u64 / 2])?.iter().flatten().sum::<u64>() as usize)
    {
        return Ok(None);
    }
    warnings.extend(layout.warnings);
    Share::uniform(ranks, Shape::Simplex(1), &ids).map(Some)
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
