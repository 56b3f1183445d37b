//! Dense arrays of `ndarray`.

use ndarray::{Array1, Array2, ArrayRef1, ArrayRef2};

use super::entries::{collect, matrix_of};
use crate::grb::{self, BinaryOp, Matrix, Vector, is_nan};
use crate::primitives::arrays;
use crate::{Backend, Element, Result, Sparse};

impl<T: grb::Element> Matrix<T> {
    /// The matrix of an array or a view, in any order of memory. The places that equal `missing`
    /// get no entry. Linear in the places.
    ///
    /// ```
    /// use topoblas::grb::Matrix;
    ///
    /// let dense = ndarray::array![[0.0, 2.0], [3.0, 0.0]];
    /// let a = Matrix::from_ndarray(&dense, Some(0.0))?;
    /// assert_eq!(a.nnz()?, 2);
    /// assert_eq!(a.to_ndarray(0.0)?, dense);
    /// # Ok::<(), topoblas::grb::Error>(())
    /// ```
    pub fn from_ndarray(array: &ArrayRef2<T>, missing: Option<T>) -> grb::Result<Self> {
        let entries = array.indexed_iter().map(|((i, j), &value)| (i, j, value));
        matrix_of(array.dim(), entries.filter(|entry| !is(entry.2, missing)), BinaryOp::SECOND)
    }

    /// The value of every place, with `missing` where there is no entry. Linear in the places.
    pub fn to_ndarray(&self, missing: T) -> grb::Result<Array2<T>> {
        array_of(self.shape(), collect(self.to_dense(missing)?.iter().copied())?)
    }
}

impl<T: grb::Element> Vector<T> {
    /// The vector of an array or a view. The places that equal `missing` get no entry. Linear in the
    /// places.
    pub fn from_ndarray(array: &ArrayRef1<T>, missing: Option<T>) -> grb::Result<Self> {
        let indices = collect((0..array.len()).filter(|&i| !is(array[i], missing)))?;
        let values = collect(indices.iter().map(|&i| array[i]))?;
        Self::from_tuples(array.len(), &indices, &values, BinaryOp::SECOND)
    }

    /// The value of every place, with `missing` where there is no entry. Linear in the places.
    pub fn to_ndarray(&self, missing: T) -> grb::Result<Array1<T>> {
        let values = self.try_clone()?.into_dense(missing)?;
        collect(values.iter().copied()).map(Array1::from_vec)
    }
}

impl<T: Element> Sparse<T> {
    /// The matrix of the values of an array or a view that are not zero. Linear in the places.
    pub fn from_ndarray(array: &ArrayRef2<T>) -> Result<Self> {
        let entries = array.indexed_iter().map(|((i, j), &value)| (i, j, value));
        Self::from_entries(array.dim(), entries.filter(|entry| entry.2 != T::default()))
    }
}

impl<T: Element, B: Backend> Sparse<T, B> {
    /// The value of every place. Linear in the places.
    pub fn to_ndarray(&self) -> Result<Array2<T>> {
        let (rows, columns) = self.shape();
        let mut values = arrays::filled(T::default(), rows.saturating_mul(columns))?;
        self.iter().for_each(|(i, j, value)| values[i * columns + j] = value);
        Ok(array_of(self.shape(), values)?)
    }
}

/// Whether a value is the one that stands for no entry, which may be NaN.
fn is<T: grb::Element>(value: T, missing: Option<T>) -> bool {
    missing.is_some_and(|missing| value == missing || (is_nan(value) && is_nan(missing)))
}

fn array_of<T>(shape: (usize, usize), values: Vec<T>) -> grb::Result<Array2<T>> {
    Array2::from_shape_vec(shape, values).map_err(|cause| grb::Error::Invalid(cause.to_string()))
}
