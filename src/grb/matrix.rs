//! Sparse matrices.

use std::ptr;

use super::buffer::Transfer;
use super::compressed::{check_pattern, check_values, expand};
use super::handle::Handle;
use super::{Array, BinaryOp, Buffer, CompressedRows, Element, Result, Vector, View};
use crate::sys;

/// A sparse matrix with up to 2⁶⁰ rows and columns.
///
/// ```
/// use topoblas::grb::{self, BinaryOp, Matrix, Semiring};
///
/// let mut a = Matrix::from_tuples((2, 3), &[0, 1], &[0, 2], &[1, 2], BinaryOp::PLUS)?;
/// a.set(0, 2, -1)?;
/// let gram = grb::mxm(Semiring::PLUS_TIMES, &a, a.t()).evaluate()?;
/// assert_eq!(Vec::from_iter(gram.iter()?), [(0, 0, 2), (0, 1, -2), (1, 0, -2), (1, 1, 4)]);
/// # Ok::<(), grb::Error>(())
/// ```
pub type Matrix<T> = Array<T, 2>;

impl<T: Element> Matrix<T> {
    /// A matrix with no entry. It takes no memory for its rows.
    pub fn new(rows: usize, columns: usize) -> Result<Self> {
        Self::empty([rows, columns])
    }

    /// The matrix with `values[k]` in row `rows[k]` and column `columns[k]`. The values of one place
    /// are combined in order by `repeats`. Costs a sort, unless they are sorted.
    pub fn from_tuples(
        shape: (usize, usize),
        rows: &[usize],
        columns: &[usize],
        values: &[T],
        repeats: BinaryOp<T>,
    ) -> Result<Self> {
        Self::build(shape.into(), rows, columns, values, repeats)
    }

    /// The square matrix with `v` on its diagonal j − i = k.
    pub fn from_diagonal(v: &Vector<T>, k: i64) -> Result<Self> {
        let order = v.len().saturating_add(k.unsigned_abs() as usize);
        let v = v.handle.raw()?;
        // SAFETY: `v` is a live vector, and `create` has checked the order.
        let diagonal = |raw: &mut _| unsafe { sys::GrB_Matrix_diag(raw, v.cast(), k) };
        Handle::create(T::TABLE.element, [order; 2], 2, diagonal).map(Self::own)
    }

    /// The matrix with this value in every place. It is stored once, so any shape will do.
    pub fn filled(shape: (usize, usize), value: T) -> Result<Self> {
        let mut matrix = Self::empty(shape.into())?;
        matrix.fill_all(value)?;
        Ok(matrix)
    }

    /// The value of every place, row after row, with `missing` where there is no entry. Linear in
    /// the places.
    pub fn to_dense(&self, missing: T) -> Result<Buffer<T>> {
        let mut dense = expand(Buffer::from_slice(&[missing])?, self.handle.places())?;
        let width = self.shape().1;
        self.iter()?.for_each(|(i, j, value)| dense[i * width + j] = value);
        Ok(dense)
    }

    /// Takes over compressed rows without a copy, after reading them once to check them.
    pub fn from_compressed(rows: CompressedRows<T>) -> Result<Self> {
        check_values(rows.values.len(), rows.indices.len())?;
        check_pattern(rows.columns, &rows.offsets, &rows.indices)?;
        // SAFETY: just checked.
        unsafe { Self::from_compressed_unchecked(rows) }
    }

    /// Gives up the compressed rows without a copy. Costs a word for each row, however empty.
    pub fn into_compressed(mut self) -> Result<CompressedRows<T>> {
        if self.handle.library.shares_memory {
            return self.unpack();
        }
        let (rows, indices, values) = self.handle.tuples::<T>()?;
        let mut offsets = Buffer::zeroed(self.shape().0 + 1)?;
        rows.iter().for_each(|&i| offsets[i + 1] += 1);
        (0..self.shape().0).for_each(|i| offsets[i + 1] += offsets[i]);
        Ok(CompressedRows { columns: self.shape().1, offsets, indices, values })
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        self.handle.shape().into()
    }

    /// Aᵀ as an operand, at no cost.
    pub fn t(&self) -> View<'_, T, 2> {
        self.cast().t()
    }

    /// The entry in row `i` and column `j`, by binary search.
    pub fn get(&self, i: usize, j: usize) -> Result<Option<T>> {
        self.get_at(i, j)
    }

    /// Sets the entry in row `i` and column `j`. New entries are sorted in by the next read, so many
    /// in a row cost one sort.
    pub fn set(&mut self, i: usize, j: usize, value: T) -> Result<()> {
        self.set_at(i, j, value)
    }

    /// Removes the entry in row `i` and column `j`, if there is one.
    pub fn remove(&mut self, i: usize, j: usize) -> Result<()> {
        self.remove_at(i, j)
    }

    /// Changes the shape, and drops the entries that fall outside.
    pub fn resize(&mut self, rows: usize, columns: usize) -> Result<()> {
        // A single column is held by column whatever was asked for.
        let was_column = self.shape().1 == 1;
        self.handle.resize([rows, columns])?;
        if was_column { self.handle.hold_by_row() } else { Ok(()) }
    }

    /// A copy of every `(row, column, value)`, row after row and from left to right.
    pub fn iter(&self) -> Result<impl ExactSizeIterator<Item = (usize, usize, T)> + use<T>> {
        let (rows, columns, values) = self.handle.tuples::<T>()?;
        Ok((0..values.len()).map(move |k| (rows[k], columns[k], values[k])))
    }

    /// The diagonal j − i = k. Linear in its length or in the entries.
    pub fn diagonal(&self, k: i64) -> Result<Vector<T>> {
        let (rows, columns) = self.shape();
        let shift = k.unsigned_abs() as usize;
        let len = if k < 0 {
            columns.min(rows.saturating_sub(shift))
        } else {
            rows.min(columns.saturating_sub(shift))
        };
        let mut v = Vector::new(len)?;
        let a = self.handle.raw()?;
        if len > 0 {
            // SAFETY: both are live, `v` is a vector, and the diagonal lies within the matrix.
            v.handle.write(|v| unsafe { sys::GxB_Vector_diag(v.cast(), a, k, ptr::null_mut()) })?;
        }
        Ok(v)
    }

    /// A matrix with the entries of valid arrays, for a library with an allocator of its own.
    fn copy_of(rows: &CompressedRows<T>) -> Result<Self> {
        let mut owners = Buffer::zeroed(rows.indices.len())?;
        for (i, span) in rows.offsets.windows(2).enumerate() {
            owners[span[0]..span[1]].fill(i);
        }
        let values = expand(Buffer::from_slice(&rows.values)?, owners.len())?;
        Self::build(
            [rows.offsets.len() - 1, rows.columns],
            &owners,
            &rows.indices,
            &values,
            BinaryOp::SECOND,
        )
    }

    /// # Safety
    ///
    /// The arrays are as [`CompressedRows`] documents.
    pub(super) unsafe fn from_compressed_unchecked(rows: CompressedRows<T>) -> Result<Self> {
        let mut matrix = Self::new(rows.offsets.len() - 1, rows.columns)?;
        if !matrix.handle.library.shares_memory {
            return Self::copy_of(&rows);
        }
        let uniform = rows.values.len() == 1;
        let mut p = Transfer::new(rows.offsets);
        let mut j = Transfer::new(rows.indices);
        let mut x = Transfer::new(rows.values);
        // SAFETY: the caller vouches for the contents, and the sizes are those of the blocks.
        matrix.handle.write(|raw| unsafe {
            sys::GxB_Matrix_pack_CSR(
                raw,
                &mut p.block,
                &mut j.block,
                x.untyped(),
                p.bytes,
                j.bytes,
                x.bytes,
                uniform,
                false,
                ptr::null_mut(),
            )
        })?;
        Ok(matrix)
    }

    /// The library must share our allocator.
    fn unpack(&mut self) -> Result<CompressedRows<T>> {
        let mut p = Transfer::<usize>::empty();
        let mut j = Transfer::<usize>::empty();
        let mut x = Transfer::<T>::empty();
        let (rows, columns) = self.shape();
        let mut uniform = false;
        // SAFETY: all the places are valid. Given none for "jumbled", the library sorts the rows,
        // and it hands over `rows + 1` offsets and the entries that they count.
        unsafe {
            self.handle.write(|raw| {
                let jumbled = ptr::null_mut();
                let descriptor = ptr::null_mut();
                sys::GxB_Matrix_unpack_CSR(
                    raw,
                    &mut p.block,
                    &mut j.block,
                    x.untyped(),
                    &mut p.bytes,
                    &mut j.bytes,
                    &mut x.bytes,
                    &mut uniform,
                    jumbled,
                    descriptor,
                )
            })?;
            let offsets = p.into_buffer(rows + 1)?;
            let entries = offsets[rows];
            let values = x.into_buffer(if uniform { entries.min(1) } else { entries })?;
            Ok(CompressedRows { columns, offsets, indices: j.into_buffer(entries)?, values })
        }
    }
}
