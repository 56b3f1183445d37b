//! Sparse and dense matrices of `faer`.

use faer::sparse::{SparseColMat, SparseColMatRef, SymbolicSparseColMat};
use faer::{Index, Mat, MatRef};

use super::entries::{collect, matrix_of};
use crate::grb::{self, BinaryOp, Matrix};
use crate::{Backend, Element, Result, Sparse};

impl<T: grb::Element> Matrix<T> {
    /// The matrix with the entries of a sparse one. Those of one place are added up. Costs a sort.
    ///
    /// ```
    /// use topoblas::grb::{BinaryOp, Matrix};
    ///
    /// let a = Matrix::from_tuples((2, 3), &[0, 1], &[2, 0], &[1.5, -2.0], BinaryOp::PLUS)?;
    /// let theirs = a.to_faer()?;
    /// assert_eq!(theirs.to_dense()[(0, 2)], 1.5);
    /// assert_eq!(Matrix::from_faer(theirs.as_ref())?, a);
    /// # Ok::<(), topoblas::grb::Error>(())
    /// ```
    pub fn from_faer<I: Index>(matrix: SparseColMatRef<'_, I, T>) -> grb::Result<Self> {
        matrix_of(matrix.shape(), entries(matrix), BinaryOp::PLUS)
    }

    /// The same entries by column. Linear in the entries and the columns.
    pub fn to_faer(&self) -> grb::Result<SparseColMat<usize, T>> {
        let (rows, columns) = self.shape();
        let by_column = grb::transpose(self).evaluate()?.into_compressed()?;
        let offsets = collect(by_column.offsets.iter().copied())?;
        let indices = collect(by_column.indices.iter().copied())?;
        // A single value may stand for all.
        let values = collect(by_column.values.iter().copied().cycle().take(indices.len()))?;
        let pattern = SymbolicSparseColMat::new_checked(rows, columns, offsets, None, indices);
        Ok(SparseColMat::new(pattern, values))
    }

    /// The matrix with an entry in every place of a dense one. Linear in the places.
    pub fn from_faer_dense(matrix: MatRef<'_, T>) -> grb::Result<Self> {
        let values = matrix.row_iter().flat_map(|row| row.iter().copied());
        Self::from_dense(matrix.shape(), &collect(values)?)
    }

    /// The value of every place, with `missing` where there is no entry. Linear in the places.
    pub fn to_faer_dense(&self, missing: T) -> grb::Result<Mat<T>> {
        let (rows, columns) = self.shape();
        let values = self.to_dense(missing)?;
        let mut dense = Mat::new();
        dense.try_reserve(rows, columns).map_err(|_| grb::Error::OutOfMemory)?;
        dense.resize_with(rows, columns, |i, j| values[i * columns + j]);
        Ok(dense)
    }
}

impl<T: Element> Sparse<T> {
    /// A copy of a sparse matrix, without its stored zeros. Linear in the entries and the rows.
    pub fn from_faer<I: Index>(matrix: SparseColMatRef<'_, I, T>) -> Result<Self> {
        Self::from_entries(matrix.shape(), entries(matrix))
    }
}

impl<T: Element, B: Backend> Sparse<T, B> {
    /// The same entries by column, as the sparse solvers of `faer` take them. Linear in the entries,
    /// the rows and the columns.
    pub fn to_faer(&self) -> Result<SparseColMat<usize, T>> {
        let (rows, columns) = self.shape();
        let (offsets, indices, values) = self.to_sprs()?.into_csc().into_raw_storage();
        let pattern = SymbolicSparseColMat::new_checked(rows, columns, offsets, None, indices);
        Ok(SparseColMat::new(pattern, values))
    }
}

fn entries<I: Index, T: Copy>(
    matrix: SparseColMatRef<'_, I, T>,
) -> impl Iterator<Item = (usize, usize, T)> {
    matrix.triplet_iter().map(|entry| (entry.row, entry.col, *entry.val))
}
