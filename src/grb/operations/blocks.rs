//! Joining matrices, cutting them up, and changing their shape.

use std::ops::Range;
use std::ptr;

use crate::grb::assign::{Assignment, MaskCovers};
use crate::grb::handle::Handle;
use crate::grb::input::Input;
use crate::grb::target::Target;
use crate::grb::{
    BinaryOp, Element, Error, Matrix, Result, Vector, View, extract, extract_column, with_dense,
};
use crate::sys;

/// The matrix of these tiles, given row after row. Linear in the entries and sides.
///
/// ```
/// use topoblas::grb::{self, Matrix};
///
/// let (a, b) = (Matrix::filled((2, 2), 1)?, Matrix::<i32>::new(2, 3)?);
/// let wide = grb::concat(&[[&a, &b]])?;
/// assert_eq!((wide.shape(), wide.nnz()?), ((2, 5), 4));
/// assert_eq!(grb::split(&wide, &[2], &[2, 3])?, [[a, b]]);
/// # Ok::<(), grb::Error>(())
/// ```
pub fn concat<'a, T: Element, Tile: Copy + Into<View<'a, T, 2>>>(
    tiles: &[impl AsRef<[Tile]>],
) -> Result<Matrix<T>> {
    let across = tiles.first().map_or(0, |row| row.as_ref().len());
    if let Some(row) = tiles.iter().position(|row| row.as_ref().len() != across) {
        let count = tiles[row].as_ref().len();
        return Err(Error::Invalid(format!("row {row} has {count} tiles, but row 0 has {across}")));
    }
    if across == 0 {
        return Matrix::new(0, 0);
    }
    let tiles = tiles.iter().flat_map(|row| row.as_ref()).map(|&tile| tile.into().input);
    join(&Vec::from_iter(tiles), across).map(Matrix::own)
}

fn join(tiles: &[Input<'_>], across: usize) -> Result<Handle> {
    let mut shape = [0usize; 2];
    let mut entries = 0usize;
    let mut copies = Vec::new();
    let mut raw = Vec::new();
    for (k, tile) in tiles.iter().enumerate() {
        let i = k / across;
        let j = k % across;
        let [height, width] = tile.shape();
        let wanted = [tiles[k - j].shape()[0], tiles[j].shape()[1]];
        if [height, width] != wanted {
            return Err(Error::Invalid(format!(
                "tile ({i}, {j}) is {height} × {width}, where {} × {} would fit",
                wanted[0], wanted[1]
            )));
        }
        shape[0] = shape[0].saturating_add(if j == 0 { height } else { 0 });
        shape[1] = shape[1].saturating_add(if i == 0 { width } else { 0 });
        entries = entries.saturating_add(tile.handle.nnz()?);
        if tile.is_cast() || tile.transposed {
            let copy = tile.to_handle()?;
            raw.push(copy.raw()?);
            copies.push(copy);
        } else {
            raw.push(tile.handle.raw()?);
        }
    }
    let mut joined = Handle::new(tiles[0].element, shape, 2)?;
    // `GB_concat` lets its count of entries overflow (all versions).
    if entries > Handle::COUNTABLE {
        return Err(Error::OutOfMemory);
    }
    if is_long(shape) {
        return place(&joined, tiles, across).map(|()| joined);
    }
    // SAFETY: the tiles are live, and there are as many as the library is told.
    joined.write(|joined| unsafe {
        sys::GxB_Matrix_concat(joined, raw.as_ptr(), raw.len() / across, across, ptr::null_mut())
    })?;
    Ok(joined)
}

/// Whether a side needs indices of 64 bits. `GB_concat` and `GB_reshape` then choose the wrong width
/// when they turn an operand round, and fail (10.5).
fn is_long(shape: [usize; 2]) -> bool {
    shape.iter().any(|&side| side >= 1 << 30)
}

/// Writes the tiles into an empty matrix, one after another.
fn place(joined: &Handle, tiles: &[Input<'_>], across: usize) -> Result<()> {
    let mut top = 0;
    for row in tiles.chunks(across) {
        let height = row[0].shape()[0];
        let mut left = 0;
        for &tile in row {
            let width = tile.shape()[1];
            let part = [(top..top + height).into(), (left..left + width).into()];
            Assignment::new(Target::new(joined), MaskCovers::Part, part)?.copy(tile)?;
            left += width;
        }
        top += height;
    }
    Ok(())
}

/// The tiles of these heights and widths, row after row. Each costs an [`extract`].
pub fn split<'a, T: Element>(
    a: impl Into<View<'a, T, 2>>,
    heights: &[usize],
    widths: &[usize],
) -> Result<Vec<Vec<Matrix<T>>>> {
    let a = a.into();
    let rows = spans(heights, a.shape().0, "heights")?;
    let columns = spans(widths, a.shape().1, "widths")?;
    let tile = |i: &Range<usize>, j: &Range<usize>| extract(a, i.clone(), j.clone()).evaluate();
    rows.iter().map(|i| columns.iter().map(|j| tile(i, j)).collect()).collect()
}

fn spans(lengths: &[usize], side: usize, name: &str) -> Result<Vec<Range<usize>>> {
    let total: u128 = lengths.iter().map(|&length| length as u128).sum();
    if total != side as u128 {
        return Err(Error::Invalid(format!("the {name} add up to {total}, not to {side}")));
    }
    let span = |end: &mut usize, &length| {
        *end += length;
        Some(*end - length..*end)
    };
    Ok(lengths.iter().scan(0, span).collect())
}

/// The same places in another shape, read and written row after row. For the order of columns,
/// transpose before and after. There may be at most 2⁶⁰ places. Linear in the entries.
pub fn reshape<'a, T: Element>(
    a: impl Into<View<'a, T, 2>>,
    shape: (usize, usize),
) -> Result<Matrix<T>> {
    a.into().input.plain(|a| reshaped(a, shape.into()))
}

fn reshaped<T: Element>(a: &Handle, shape: [usize; 2]) -> Result<Matrix<T>> {
    let [old, new] = [a.shape(), shape].map(|[rows, columns]| rows as u128 * columns as u128);
    if old != new {
        let [rows, columns] = shape;
        return Err(Error::Invalid(format!("{old} places do not make {rows} × {columns}")));
    }
    if old > Handle::COUNTABLE as u128 {
        return Err(Error::Invalid(format!("{old} places pass the limit of 2^60 for a reshape")));
    }
    // `GB_reshape` divides by the new width.
    if a.nnz()? == 0 {
        return Matrix::empty(shape);
    }
    if (is_long(a.shape()) || is_long(shape)) && a.nnz()? < a.places() {
        let (mut rows, mut columns, values) = a.tuples::<T>()?;
        for (i, j) in rows.iter_mut().zip(columns.iter_mut()) {
            let place = *i * a.shape()[1] + *j;
            *i = place / shape[1];
            *j = place % shape[1];
        }
        return Matrix::build(shape, &rows, &columns, &values, BinaryOp::SECOND);
    }
    let raw = a.raw()?;
    // SAFETY: the matrix is live, and has as many places as the new shape.
    Handle::create(a.element, shape, 2, |copy| unsafe {
        sys::GxB_Matrix_reshapeDup(copy, raw, false, shape[0], shape[1], ptr::null_mut())
    })
    .map(Matrix::own)
}

/// The rows one after another, as a vector. Linear in the entries.
pub fn flatten<'a, T: Element>(a: impl Into<View<'a, T, 2>>) -> Result<Vector<T>> {
    let a = a.into();
    let (rows, columns) = a.shape();
    let row = reshape(a, (1, rows.saturating_mul(columns)))?;
    extract_column(row.t(), 0).evaluate()
}

impl<T: Element> Matrix<T> {
    /// The matrix with an entry in every place, from its values row after row. Linear in them.
    pub fn from_dense(shape: (usize, usize), values: &[T]) -> Result<Self> {
        with_dense(values, |v| reshape(v.as_row(), shape))
    }
}
