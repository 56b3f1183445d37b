//! Operations on the order of the entries within each row. Here a vector counts as one row.
//!
//! None is semiring algebra, so they are plain Rust. The library's own sort trusts its comparison to
//! be an order, which neither a closure nor `<` with NaN need be.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::grb::{Array, BinaryOp, Buffer, Element, Result, View, is_nan};

/// One entry of a row.
#[derive(Clone, Copy)]
struct Entry<T> {
    row: usize,
    place: usize,
    value: T,
}

/// The entries of an operand, row after row.
fn entries<T: Element, const RANK: usize>(a: View<'_, T, RANK>) -> Result<Vec<Entry<T>>> {
    let (rows, columns, values) = a.input.plain(|a| a.tuples::<T>())?;
    let (rows, places) = if RANK == 1 { (columns, rows) } else { (rows, columns) };
    let mut entries = Vec::new();
    entries.try_reserve_exact(values.len()).map_err(|_| crate::grb::Error::OutOfMemory)?;
    entries.extend((0..values.len()).map(|k| Entry {
        row: rows[k],
        place: places[k],
        value: values[k],
    }));
    Ok(entries)
}

fn same_row<T>(a: &Entry<T>, b: &Entry<T>) -> bool {
    a.row == b.row
}

/// An array of this shape. `put` is given each entry and its rank in its row, and gives its place
/// and value, or none to drop it.
fn assemble<T, U: Element, const RANK: usize>(
    shape: [usize; 2],
    entries: &[Entry<T>],
    put: impl Fn(&Entry<T>, usize) -> Option<(usize, U)>,
) -> Result<Array<U, RANK>> {
    let mut rows = Buffer::zeroed(entries.len())?;
    let mut places = Buffer::zeroed(entries.len())?;
    let mut values = Buffer::zeroed(entries.len())?;
    let mut count = 0;
    for (rank, entry) in entries.chunk_by(same_row).flat_map(|row| row.iter().enumerate()) {
        if let Some((place, value)) = put(entry, rank) {
            rows[count] = entry.row;
            places[count] = place;
            values[count] = value;
            count += 1;
        }
    }
    let (rows, columns) = if RANK == 1 { (places, rows) } else { (rows, places) };
    Array::build(shape, &rows[..count], &columns[..count], &values[..count], BinaryOp::SECOND)
}

/// Each row in ascending order, with NaN last; see [`sort_by`].
///
/// ```
/// use topoblas::grb::{self, BinaryOp, Vector};
///
/// let v = Vector::from_tuples(9, &[2, 5, 7], &[0.3, 0.1, 0.2], BinaryOp::PLUS)?;
/// let (values, places) = grb::sort(&v)?;
/// assert_eq!(Vec::from_iter(values.iter()?), [(0, 0.1), (1, 0.2), (2, 0.3)]);
/// assert_eq!(Vec::from_iter(places.iter()?), [(0, 5), (1, 7), (2, 2)]);
/// # Ok::<(), grb::Error>(())
/// ```
pub fn sort<'a, T: Element, const RANK: usize>(
    a: impl Into<View<'a, T, RANK>>,
) -> Result<(Array<T, RANK>, Array<u64, RANK>)> {
    sort_by(a, |x, y| x.partial_cmp(&y).unwrap_or_else(|| is_nan(x).cmp(&is_nan(y))))
}

/// Sorts the values of each row into its first places, and gives them with the places that they
/// came from. Equal values keep their order. A vector counts as one row. Costs a sort of each row.
pub fn sort_by<'a, T: Element, const RANK: usize>(
    a: impl Into<View<'a, T, RANK>>,
    compare: impl Fn(T, T) -> Ordering + Sync,
) -> Result<(Array<T, RANK>, Array<u64, RANK>)> {
    const WORTH_THREADS: usize = 1 << 16;
    let a = a.into();
    let mut entries = entries(a)?;
    let order = |x: &Entry<T>, y: &Entry<T>| compare(x.value, y.value).then(x.place.cmp(&y.place));
    if entries.len() < WORTH_THREADS {
        entries.chunk_by_mut(same_row).for_each(|row| row.sort_unstable_by(order));
    } else {
        entries.par_chunk_by_mut(same_row).for_each(|row| row.par_sort_unstable_by(order));
    }
    let values = assemble(a.input.shape(), &entries, |entry, rank| Some((rank, entry.value)))?;
    let places =
        assemble(a.input.shape(), &entries, |entry, rank| Some((rank, entry.place as u64)))?;
    Ok((values, places))
}

/// The entries of each row moved to its first places, in order. A vector counts as one row. Linear
/// in the entries.
pub fn compact<'a, T: Element, const RANK: usize>(
    a: impl Into<View<'a, T, RANK>>,
) -> Result<Array<T, RANK>> {
    let a = a.into();
    assemble(a.input.shape(), &entries(a)?, |entry, rank| Some((rank, entry.value)))
}

/// The first `count` entries of each row, in their places. A vector counts as one row. Linear in the
/// entries.
pub fn take<'a, T: Element, const RANK: usize>(
    a: impl Into<View<'a, T, RANK>>,
    count: usize,
) -> Result<Array<T, RANK>> {
    let a = a.into();
    let put = |entry: &Entry<T>, rank| (rank < count).then_some((entry.place, entry.value));
    assemble(a.input.shape(), &entries(a)?, put)
}

/// Prefix sums: each entry becomes `add` of itself and those before it in its row. A vector counts
/// as one row. Linear in the entries.
pub fn scan<'a, T: Element, const RANK: usize>(
    add: impl Fn(T, T) -> T,
    a: impl Into<View<'a, T, RANK>>,
) -> Result<Array<T, RANK>> {
    let a = a.into();
    let mut entries = entries(a)?;
    for row in entries.chunk_by_mut(same_row) {
        for k in 1..row.len() {
            row[k].value = add(row[k - 1].value, row[k].value);
        }
    }
    assemble(a.input.shape(), &entries, |entry, _| Some((entry.place, entry.value)))
}
