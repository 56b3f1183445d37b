//! Kernels that gather along rows or scatter along columns.
//!
//! To scatter, each thread takes a range of columns and reads the whole matrix for its entries. That
//! needs no lock and no private copy of the result, and adds the terms in one order.

use std::ops::Range;

use crate::backend::{Csr, Element, Rows};
use crate::primitives::{arrays, counting_sort};
use crate::{Result, parallel};

/// More threads than this would spend their time reading each other's entries.
const MOST_SCATTERERS: usize = 8;

fn column_ranges<T: Element>(a: Rows<'_, T>) -> Vec<Range<usize>> {
    parallel::thread_ranges(a.columns, a.indices.len(), MOST_SCATTERERS)
}

/// Visits the row, the column counted from the start of `columns`, and the position of each entry
/// in those columns.
#[inline]
fn scatter<T: Element>(
    a: Rows<'_, T>,
    columns: &Range<usize>,
    mut visit: impl FnMut(usize, usize, usize),
) {
    for (i, span) in a.offsets.windows(2).enumerate() {
        let row = &a.indices[span[0]..span[1]];
        if let (Some(&first), Some(&last)) = (row.first(), row.last())
            && first < columns.end
            && last >= columns.start
        {
            for (k, &j) in row.iter().enumerate() {
                if columns.contains(&j) {
                    visit(i, j - columns.start, span[0] + k);
                }
            }
        }
    }
}

/// For each row, or each column if `transposed`, `step(so far, value, other index)` over its entries.
pub fn fold<A: Element, T: Element>(
    a: Rows<'_, A>,
    transposed: bool,
    identity: T,
    step: impl Fn(T, A, usize) -> T + Sync,
) -> Result<Vec<T>> {
    let len = if transposed { a.columns } else { a.len() };
    let mut y = arrays::filled(identity, len)?;
    let ranges = if transposed { column_ranges(a) } else { parallel::ranges(len, a.indices.len()) };
    let parts = parallel::split(&mut y, ranges.iter().map(Range::len));
    parallel::map(ranges.into_iter().zip(parts).collect(), |(range, y)| {
        if transposed {
            scatter(a, &range, |i, j, k| y[j] = step(y[j], a.value(k), i));
        } else {
            for (i, y) in range.zip(y) {
                *y = a.entries(i).fold(identity, |y, (j, value)| step(y, value, j));
            }
        }
    });
    Ok(y)
}

/// Aᵀ, by a counting sort.
pub fn transpose<T: Element>(a: Rows<'_, T>) -> Result<Csr<T>> {
    let mut t = Csr::zeroed(a.columns, a.len(), a.indices.len())?;
    let ranges = column_ranges(a);
    let ends = parallel::split(&mut t.offsets[1..], ranges.iter().map(Range::len));
    let places = parallel::map(ranges.iter().zip(ends).collect(), |(range, ends)| {
        let len = ends.len();
        let own = a.indices.iter().map(|j| j.wrapping_sub(range.start)).filter(|&j| j < len);
        counting_sort(ends, own)
    });
    let sizes: Vec<usize> = places.iter().map(|places| places.total()).collect();
    let indices = parallel::split(&mut t.indices, sizes.iter().copied());
    let values = parallel::split(&mut t.values, sizes.iter().copied());
    let blocks = ranges.iter().zip(places).zip(indices.into_iter().zip(values));
    parallel::map(blocks.collect(), |((range, mut places), (indices, values))| {
        scatter(a, range, |i, j, k| {
            let place = places.take(j);
            indices[place] = i;
            values[place] = a.value(k);
        });
    });
    // Each thread counted from the start of its own entries.
    let mut start = 0;
    for (range, size) in ranges.into_iter().zip(sizes) {
        t.offsets[1..][range].iter_mut().for_each(|end| *end += start);
        start += size;
    }
    Ok(t)
}
