//! A [`Sparse`] matrix as the matrix of its backend, without a copy.

use super::graphblas::unless_zero;
use super::{Element, Native, Sparse};
use crate::Result;
use crate::grb::{Frozen, Matrix, View};

impl<T: Element> Sparse<T> {
    /// The matrix as an operand of the functions in [`grb`](crate::grb), at no cost.
    ///
    /// ```
    /// use topoblas::Sparse;
    /// use topoblas::grb::{self, Semiring};
    ///
    /// let a = Sparse::<i32>::from_entries((3, 3), [(0, 1, 4), (1, 2, 5)])?;
    /// let paths = grb::mxm(Semiring::MIN_PLUS, a.as_grb(), a.as_grb()).evaluate()?;
    /// assert_eq!(Sparse::from_grb(paths)?.get(0, 2), 9);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn as_grb(&self) -> View<'_, T, 2> {
        if self.transposed { self.stored().t() } else { self.stored().cast() }
    }

    /// The GraphBLAS matrix itself, for use as a mask or to read its compressed rows. If this is
    /// held by columns, the first call transposes it, and the transpose is kept.
    pub fn to_grb(&self) -> Result<&Frozen<T>> {
        self.by_row()
    }

    /// Takes over a GraphBLAS matrix, without a copy unless it has stored zeros to drop.
    pub fn from_grb(matrix: Matrix<T>) -> Result<Self> {
        Ok(Self::new(unless_zero(matrix.freeze()?)?, false))
    }
}

impl<T: Element> Sparse<T, Native> {
    /// The `sprs` matrix that this is, in either storage order, at no cost.
    pub fn as_sprs(&self) -> sprs::CsMatView<'_, T> {
        let matrix = &self.stored().matrix;
        if self.transposed { matrix.transpose_view() } else { matrix.view() }
    }
}
