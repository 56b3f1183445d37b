//! Finished matrices, which threads can share.

use std::fmt;
use std::panic::RefUnwindSafe;

use super::compressed::check_values;
use super::handle::Handle;
use super::input::Input;
use super::loan::Loan;
use super::{Buffer, CompressedRows, Element, Mask, Matrix, Pattern, Result, View, copy};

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
    /// The library's matrix of the two fields below. It comes first, so that it is dropped first.
    held: Held,
    pattern: Pattern,
    values: Buffer<T>,
}

enum Held {
    Lent(Loan),
    /// A finished copy, for a matrix that is far wider than its arrays are long. A loan must stay
    /// sparse, and `GB_transpose` passes that rule on to the transpose (all versions), which would
    /// then take a word for each of those columns.
    Copied(Handle),
}

// SAFETY: nothing writes to a loan or to a finished matrix until it is dropped.
unsafe impl<T: Sync> Sync for Frozen<T> {}
impl<T: RefUnwindSafe> RefUnwindSafe for Frozen<T> {}

impl<T: Element> Matrix<T> {
    /// Finishes the matrix, so that threads can share it and read its rows in place. Costs a word
    /// for each row, however empty.
    pub fn freeze(self) -> Result<Frozen<T>> {
        let CompressedRows { columns, offsets, indices, values } = self.into_compressed()?;
        // SAFETY: the arrays are the library's own.
        Frozen::new(unsafe { Pattern::new_unchecked(columns, offsets, indices) }, values)
    }
}

impl<T: Element> Frozen<T> {
    /// Takes over compressed rows without a copy, after reading them once to check them.
    pub fn from_compressed(rows: CompressedRows<T>) -> Result<Self> {
        Self::new(Pattern::new(rows.columns, rows.offsets, rows.indices)?, rows.values)
    }

    pub(crate) fn new(pattern: Pattern, values: Buffer<T>) -> Result<Self> {
        check_values(values.len(), pattern.indices().len())?;
        // SAFETY: the values were counted, and the arrays are kept beside the loan.
        let loan = unsafe { Loan::of_rows(&pattern, &values)? };
        let (rows, columns) = pattern.shape();
        let held = if columns / 16 > rows + pattern.indices().len() + (1 << 16) {
            let mut copy = Input::new(loan.handle()).to_handle()?;
            copy.wait()?;
            copy.mark_shared();
            Held::Copied(copy)
        } else {
            Held::Lent(loan)
        };
        Ok(Self { held, pattern, values })
    }

    fn handle(&self) -> &Handle {
        match &self.held {
            Held::Lent(loan) => loan.handle(),
            Held::Copied(copy) => copy,
        }
    }

    /// The matrix with entries in the same places and these values, one for each entry or one for
    /// all. The two share their offsets and indices.
    pub fn with_values<U: Element>(&self, values: Buffer<U>) -> Result<Frozen<U>> {
        Frozen::new(self.pattern.clone(), values)
    }

    /// The matrix, free to change again. It copies only what it shares with another.
    pub fn thaw(self) -> Result<Matrix<T>> {
        let Self { held, pattern, values } = self;
        drop(held);
        let columns = pattern.shape().1;
        let (offsets, indices) = pattern.into_arrays()?;
        // SAFETY: they were a pattern and its values.
        unsafe {
            Matrix::from_compressed_unchecked(CompressedRows { columns, offsets, indices, values })
        }
    }

    /// A copy that can change. Linear in the entries and rows.
    pub fn to_matrix(&self) -> Result<Matrix<T>> {
        copy(self).evaluate()
    }

    /// The numbers of rows and of columns.
    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        self.pattern.shape()
    }

    /// The number of entries.
    #[inline]
    pub fn nnz(&self) -> usize {
        self.indices().len()
    }

    pub(crate) fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// See [`CompressedRows::offsets`].
    #[inline]
    pub fn offsets(&self) -> &[usize] {
        self.pattern.offsets()
    }

    /// See [`CompressedRows::indices`].
    #[inline]
    pub fn indices(&self) -> &[usize] {
        self.pattern.indices()
    }

    /// The value of each entry, or a single value that all share.
    #[inline]
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// Every `(row, column, value)`, row after row and from left to right, read in place.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize, T)> + '_ {
        let indices = self.indices();
        let values = self.values();
        self.offsets().windows(2).enumerate().flat_map(move |(i, span)| {
            (span[0]..span[1]).map(move |k| (i, indices[k], values[k.min(values.len() - 1)]))
        })
    }

    /// Aᵀ as an operand, at no cost.
    pub fn t(&self) -> View<'_, T, 2> {
        self.cast().t()
    }

    /// See [`Array::cast`](super::Array::cast).
    pub fn cast<U: Element>(&self) -> View<'_, U, 2> {
        View::new(self.handle())
    }

    /// The mask that admits the places where this has an entry.
    pub fn structure(&self) -> Mask<'_, 2> {
        Mask::new(self.handle(), true)
    }

    /// The mask that admits the places where this has an entry that is not zero.
    pub fn valued(&self) -> Mask<'_, 2> {
        Mask::new(self.handle(), false)
    }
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
