//! What the conversions share: entries into a matrix, and arrays that may not fit.

use crate::grb::{BinaryOp, Element, Error, Matrix, Result};
use crate::primitives::arrays::TryCollect;

/// The items, or an error if they do not fit in memory.
pub(super) fn collect<T>(items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    items.try_vec().map_err(|_| Error::OutOfMemory)
}

/// The matrix of these `(row, column, value)`.
pub(super) fn matrix_of<T: Element>(
    shape: (usize, usize),
    entries: impl Iterator<Item = (usize, usize, T)>,
    repeats: BinaryOp<T>,
) -> Result<Matrix<T>> {
    let entries = collect(entries)?;
    let rows = collect(entries.iter().map(|entry| entry.0))?;
    let columns = collect(entries.iter().map(|entry| entry.1))?;
    let values = collect(entries.into_iter().map(|entry| entry.2))?;
    Matrix::from_tuples(shape, &rows, &columns, &values, repeats)
}
