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
    let start = offsets[0];
    let end = offsets[offsets.len() - 1];
    let Some(block) = indices.get(start..end) else { return false };
    let rows = offsets.len() - 1;
    match block.len() / rows {
        2 if is_uniform::<2>(columns, offsets, block) => return true,
        3 if is_uniform::<3>(columns, offsets, block) => return true,
        4 if is_uniform::<4>(columns, offsets, block) => return true,
        _ => {}
    }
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

/// Whether the rows are sound and have N entries each, as those of simplices do. One pass.
fn is_uniform<const N: usize>(columns: usize, offsets: &[usize], block: &[usize]) -> bool {
    let (rows, rest) = block.as_chunks::<N>();
    let mut sound = rest.is_empty() && rows.len() + 1 == offsets.len();
    let mut expected = offsets[0];
    for (row, &end) in rows.iter().zip(&offsets[1..]) {
        expected += N;
        sound &= (end == expected) & (row[N - 1] < columns);
        (1..N).for_each(|k| sound &= row[k - 1] < row[k]);
    }
    sound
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_fault_is_found_among_rows_of_one_length() {
        for size in 1..=5 {
            let offsets = Vec::from_iter((0..=4).map(|row| row * size));
            let indices = Vec::from_iter((0..4).flat_map(|_| 1..=size));
            let is_refused = |offsets: &[usize], indices: &[usize]| {
                check_pattern(size + 1, offsets, indices).is_err()
            };
            assert!(!is_refused(&offsets, &indices));
            for at in 0..indices.len() {
                let repeat = (at % size > 0).then(|| indices[at - 1]);
                for wrong in [size + 1, usize::MAX].into_iter().chain(repeat) {
                    let mut indices = indices.clone();
                    indices[at] = wrong;
                    assert!(is_refused(&offsets, &indices));
                }
            }
            for row in 1..4 {
                let mut offsets = offsets.clone();
                offsets[row] += 1;
                assert!(is_refused(&offsets, &indices));
            }
        }
    }
}
