//! Finished matrices, which threads can share.

use std::ffi::c_int;
use std::{fmt, ptr};

use super::{CompressedRows, Element, Mask, Matrix, Result, View};

/// The sparsity control that allows compressed rows alone.
const SPARSE: c_int = 2;
const ANY_FORMAT: c_int = 15;

/// A matrix that can no longer change, so any number of threads may use it as an operand or a mask.
/// It lends the compressed rows that GraphBLAS holds, without a copy.
///
/// ```
/// use topoblas::grb::{self, Buffer, CompressedRows, Frozen, Monoid};
///
/// let a = Frozen::from_compressed(CompressedRows {
///     columns: 3,
///     offsets: Buffer::from_slice(&[0, 2, 3])?,
///     indices: Buffer::from_slice(&[0, 2, 1])?,
///     values: Buffer::from_slice(&[4, 5, 6])?,
/// })?;
/// let transpose = grb::transpose(&a).evaluate()?.freeze()?;
/// assert_eq!(transpose.values(), [4, 6, 5]);
/// assert_eq!(grb::reduce(Monoid::PLUS, &transpose)?, 15);
/// # Ok::<(), grb::Error>(())
/// ```
pub struct Frozen<T> {
    /// Sparse by row, sorted, with no deferred work and no count left to cache. It is only ever an
    /// input, and is never waited on, so the library neither writes to it nor moves its arrays.
    matrix: Matrix<T>,
    offsets: *const [usize],
    indices: *const [usize],
    values: *const [T],
    /// What those three point into, if the library has its own allocator and so its own copy.
    _arrays: Option<CompressedRows<T>>,
}

// SAFETY: the pointers lead into what the value owns.
unsafe impl<T: Send> Send for Frozen<T> {}
// SAFETY: nothing is written through a shared reference; see `matrix`.
unsafe impl<T: Sync> Sync for Frozen<T> {}

impl<T: Element> Frozen<T> {
    /// Takes over compressed rows without a copy, after reading them once to check them.
    pub fn from_compressed(rows: CompressedRows<T>) -> Result<Self> {
        rows.validate()?;
        // SAFETY: just checked.
        unsafe { Self::new(rows) }
    }

    /// # Safety
    ///
    /// The arrays are as [`CompressedRows`] documents.
    pub(super) unsafe fn new(rows: CompressedRows<T>) -> Result<Self> {
        let (offsets, indices, values) = (
            ptr::from_ref(&*rows.offsets),
            ptr::from_ref(&*rows.indices),
            ptr::from_ref(&*rows.values),
        );
        let mut matrix = Matrix::new(rows.offsets.len() - 1, rows.columns)?;
        let library = matrix.handle.library;
        let arrays = if library.shares_memory {
            // SAFETY: the caller vouches for the arrays, which gave the shape.
            unsafe { matrix.pack(rows)? };
            None
        } else {
            matrix = Matrix::copy_of(&rows)?;
            Some(rows)
        };
        // This leaves packed arrays in place. It also counts the rows that are not empty, which the
        // first product would otherwise do, and cache in its input.
        matrix.handle.set_option(library.options.sparsity, SPARSE)?;
        if arrays.is_some() {
            matrix.wait()?;
        }
        Ok(Self { matrix, offsets, indices, values, _arrays: arrays })
    }

    /// The matrix, free to change again, without a copy.
    pub fn thaw(self) -> Result<Matrix<T>> {
        release(self.matrix)
    }

    /// A copy that can change. Linear in the entries and rows.
    pub fn to_matrix(&self) -> Result<Matrix<T>> {
        release(self.matrix.try_clone()?)
    }

    /// The numbers of rows and of columns.
    pub fn shape(&self) -> (usize, usize) {
        self.matrix.shape()
    }

    /// The number of entries.
    pub fn nnz(&self) -> usize {
        self.indices.len()
    }

    /// See [`CompressedRows::offsets`].
    #[inline]
    pub fn offsets(&self) -> &[usize] {
        // SAFETY: the array lives as long as `self`, and nothing writes or moves it.
        unsafe { &*self.offsets }
    }

    /// See [`CompressedRows::indices`].
    #[inline]
    pub fn indices(&self) -> &[usize] {
        // SAFETY: as for the offsets.
        unsafe { &*self.indices }
    }

    /// The value of each entry, or a single value that all share.
    #[inline]
    pub fn values(&self) -> &[T] {
        // SAFETY: as for the offsets.
        unsafe { &*self.values }
    }

    /// Every `(row, column, value)`, row after row and from left to right, read in place.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, T)> + '_ {
        let (indices, values) = (self.indices(), self.values());
        self.offsets().windows(2).enumerate().flat_map(move |(i, span)| {
            (span[0]..span[1]).map(move |k| (i, indices[k], values[k.min(values.len() - 1)]))
        })
    }

    /// Aᵀ as an operand, at no cost.
    pub fn t(&self) -> View<'_, T, 2> {
        self.matrix.t()
    }

    /// See [`Array::cast`](super::Array::cast).
    pub fn cast<U: Element>(&self) -> View<'_, U, 2> {
        self.matrix.cast()
    }

    /// The mask that admits the places where this has an entry.
    pub fn structure(&self) -> Mask<'_, 2> {
        self.matrix.structure()
    }

    /// The mask that admits the places where this has an entry that is not zero.
    pub fn valued(&self) -> Mask<'_, 2> {
        self.matrix.valued()
    }
}

/// Lets the library choose the format again.
fn release<T>(mut matrix: Matrix<T>) -> Result<Matrix<T>> {
    matrix.handle.set_option(matrix.handle.library.options.sparsity, ANY_FORMAT)?;
    Ok(matrix)
}

impl<'a, T: Element> From<&'a Frozen<T>> for View<'a, T, 2> {
    fn from(frozen: &'a Frozen<T>) -> Self {
        frozen.cast()
    }
}

impl<T: Element> fmt::Debug for Frozen<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Frozen").field("shape", &self.shape()).field("nnz", &self.nnz()).finish()
    }
}
