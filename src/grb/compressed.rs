//! Compressed rows, and the check that GraphBLAS may trust them.

use std::ops::Range;

use rayon::prelude::*;

use super::handle::check_shape;
use super::{Buffer, Element, Error, Result};

/// Rows are checked in blocks that stay in cache for the second of the two passes.
const BLOCK: usize = 4096;
/// Below this many entries, threads cost more than they save.
const PARALLEL: usize = 1 << 18;

/// A matrix as three arrays, which change hands with GraphBLAS without a copy.
#[derive(Debug, PartialEq)]
pub struct CompressedRows<T> {
    /// The number of columns.
    pub columns: usize,
    /// One more than there are rows. Row i is `indices[offsets[i]..offsets[i + 1]]`, from 0 to the
    /// end of `indices`.
    pub offsets: Buffer<usize>,
    /// The column of each entry, strictly ascending within a row.
    pub indices: Buffer<usize>,
    /// The value of each entry, or a single value that all share.
    pub values: Buffer<T>,
}

pub(super) fn check_values(values: usize, entries: usize) -> Result<()> {
    if values != entries && values != 1 {
        return Err(Error::Invalid(format!("{values} values do not match {entries} indices")));
    }
    Ok(())
}

/// A value for each of `count` entries.
pub(super) fn expand<T: Element>(values: Buffer<T>, count: usize) -> Result<Buffer<T>> {
    if values.len() == count {
        return Ok(values);
    }
    let mut expanded = Buffer::zeroed(count)?;
    expanded.fill(values[0]);
    Ok(expanded)
}

pub(super) fn check_pattern(columns: usize, offsets: &[usize], indices: &[usize]) -> Result<()> {
    if offsets.first() != Some(&0) || offsets.last() != Some(&indices.len()) {
        return Err(Error::Invalid(format!(
            "the offsets must run from 0 to {}, the number of indices",
            indices.len()
        )));
    }
    let rows = offsets.len() - 1;
    check_shape([rows, columns])?;
    let block = |k: usize| k * BLOCK..rows.min((k + 1) * BLOCK);
    let faulty = |k: &usize| !is_sound(columns, &offsets[block(*k).start..=block(*k).end], indices);
    let blocks = 0..rows.div_ceil(BLOCK);
    let first = if rows + indices.len() < PARALLEL {
        blocks.into_iter().find(faulty)
    } else {
        blocks.into_par_iter().filter(faulty).min()
    };
    first.map_or(Ok(()), |k| Err(fault(columns, offsets, indices, block(k))))
}

/// Whether some consecutive rows are in range and strictly ascending.
///
/// They are if the indices fail to ascend only where a row starts, so both kinds of place are
/// counted. Below 2⁶³, a < b is the top bit of a − b, which vectorises on any 64-bit processor.
fn is_sound(columns: usize, offsets: &[usize], indices: &[usize]) -> bool {
    let (start, end) = (offsets[0], offsets[offsets.len() - 1]);
    let Some(block) = indices.get(start..end) else { return false };
    let mut outside = 0;
    for &index in block {
        outside |= index | !index.wrapping_sub(columns);
    }
    let mut descents = 0;
    for (&before, &after) in block.iter().zip(block.get(1..).unwrap_or_default()) {
        descents += !before.wrapping_sub(after) >> 63;
    }
    let mut allowed = 0;
    for (&from, &to) in offsets.iter().zip(&offsets[1..]) {
        if from > to || to > end {
            return false;
        }
        if from > start && from < to {
            allowed += usize::from(indices[from - 1] >= indices[from]);
        }
    }
    outside >> 63 == 0 && descents == allowed
}

/// The first fault in some rows that are not sound.
fn fault(columns: usize, offsets: &[usize], indices: &[usize], mut rows: Range<usize>) -> Error {
    let cause = rows.find_map(|i| {
        let cause = match indices.get(offsets[i]..offsets[i + 1]) {
            None => format!(
                "its offsets {} and {} are out of order or of range",
                offsets[i],
                offsets[i + 1]
            ),
            Some(row) => match row.iter().find(|&&j| j >= columns) {
                Some(j) => format!("index {j} is out of range for a dimension of {columns}"),
                None => {
                    let pair = row.windows(2).find(|pair| pair[0] >= pair[1])?;
                    format!("index {} follows {}, but they must ascend", pair[1], pair[0])
                }
            },
        };
        Some(format!("row {i}: {cause}"))
    });
    Error::Invalid(cause.unwrap_or_default())
}
