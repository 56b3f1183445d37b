//! Compressed rows from blocks, and from entries in any order.

use super::{Csr, Element, Rows};
use crate::primitives::{TryGrow, arrays, counting_sort, weighted_counting_sort};
use crate::{Error, Result, parallel};

/// The matrix of these blocks, each given with the row and the column of its corner.
pub(super) fn concatenate<T: Element>(
    shape: (usize, usize),
    blocks: &[(usize, usize, Rows<'_, T>)],
) -> Result<Csr<T>> {
    let mut csr =
        Csr::zeroed(shape.0, shape.1, blocks.iter().map(|block| block.2.indices.len()).sum())?;
    let ends = blocks.iter().map(|(top, _, rows)| top + rows.len());
    let is_stack =
        blocks.iter().map(|block| block.0).chain([shape.0]).eq([0].into_iter().chain(ends));
    if is_stack && parallel::ranges(blocks.len(), csr.indices.len()).len() > 1 {
        let places = csr.split(blocks.iter().map(|(_, _, rows)| (rows.len(), rows.indices.len())));
        parallel::map(blocks.iter().zip(places).collect(), |(&(_, left, rows), place)| {
            place.write(
                (0..rows.len()).map(|i| rows.entries(i).map(|(j, value)| (left + j, value))),
            );
        });
        return Ok(csr);
    }
    let lengths = blocks
        .iter()
        .flat_map(|&(top, _, rows)| (0..rows.len()).map(move |i| (top + i, rows.span(i).len())));
    let mut places = weighted_counting_sort(&mut csr.offsets[1..], lengths);
    for (top, left, rows) in blocks {
        for i in 0..rows.len() {
            let first = places.take_many(top + i, rows.span(i).len());
            for (place, (j, value)) in (first..).zip(rows.entries(i)) {
                csr.indices[place] = left + j;
                csr.values[place] = value;
            }
        }
    }
    Ok(csr)
}

/// Buckets the entries by row, which keeps their order, and then sorts each row by itself.
pub(super) fn compress<T: Element>(
    shape: (usize, usize),
    entries: Vec<(usize, usize, T)>,
) -> Result<Csr<T>> {
    if let Some((i, j, _)) = entries.iter().find(|entry| entry.0 >= shape.0 || entry.1 >= shape.1) {
        return Err(Error::invalid(format!(
            "entry ({i}, {j}) lies outside a {} × {} matrix",
            shape.0, shape.1
        )));
    }
    let mut buckets = Csr::zeroed(shape.0, shape.1, entries.len())?;
    let mut places = counting_sort(&mut buckets.offsets[1..], entries.iter().map(|entry| entry.0));
    for (i, j, value) in entries {
        let place = places.take(i);
        buckets.indices[place] = j;
        buckets.values[place] = value;
    }
    let rows = buckets.rows();
    Csr::collect(shape, 4 * rows.indices.len(), &|range, out| {
        out.reserve(rows.entries_in(&range))?;
        let mut row = Vec::new();
        for i in range {
            row.clear();
            row.try_extend(rows.entries(i))?;
            // The sort is stable, so that floats are summed in the order given.
            if !row.is_sorted_by_key(|entry| entry.0) {
                arrays::sort_by_key(&mut row, |entry| entry.0)?;
            }
            for run in row.chunk_by(|a, b| a.0 == b.0) {
                let j = run[0].0;
                let sum = run.iter().fold(T::ZERO, |sum, entry| sum.plus(entry.1));
                let exact = || run.iter().map(|entry| i128::from(entry.1.as_i64())).sum::<i128>();
                if T::INTEGER && exact() != sum.as_i64().into() {
                    let name = std::any::type_name::<T>();
                    return Err(Error::limit(format!("the sum at ({i}, {j}) does not fit {name}")));
                }
                out.push(j, sum);
            }
            out.end_row();
        }
        Ok(())
    })
}
