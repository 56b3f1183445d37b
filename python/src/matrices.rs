//! Matrices as the three arrays that SciPy builds a sparse array of.

use std::thread;

use numpy::PyArrayMethods;
use pyo3::prelude::*;
use topoblas::grb::Frozen;
use topoblas::{Element, Sparse};

use crate::arrays::empty;
use crate::errors::exception;

/// Fewer entries are copied by one thread.
const PARALLEL_ENTRIES: usize = 1 << 18;

/// The values, the indices and the offsets of compressed rows, and the shape.
pub type CompressedRows<'py> =
    ((Bound<'py, PyAny>, Bound<'py, PyAny>, Bound<'py, PyAny>), (usize, usize));

/// Has GraphBLAS hold a matrix by rows, which may take a transposition.
pub fn by_rows<T: Element>(matrix: Sparse<T>) -> topoblas::Result<Sparse<T>> {
    matrix.to_grb()?;
    Ok(matrix)
}

/// A copy of a matrix that is held [by rows](by_rows), with values of type `U`. Indices have 32 bits
/// where that is enough, as parts of SciPy take no others.
pub fn compressed<'py, T, U>(py: Python<'py>, matrix: &Sparse<T>) -> PyResult<CompressedRows<'py>>
where
    T: Element,
    U: numpy::Element + Copy + From<T>,
{
    let rows = matrix.to_grb().map_err(exception)?;
    let (height, width) = rows.shape();
    if i32::try_from(rows.nnz().max(height).max(width)).is_ok() {
        copy::<T, U, i32>(py, rows, |index| index as i32)
    } else {
        copy::<T, U, i64>(py, rows, |index| index as i64)
    }
}

fn copy<'py, T: Element, U: numpy::Element + Copy + From<T>, I: numpy::Element>(
    py: Python<'py>,
    rows: &Frozen<T>,
    narrow: impl Fn(usize) -> I + Sync,
) -> PyResult<CompressedRows<'py>> {
    let values = empty::<U>(py, rows.nnz())?;
    let indices = empty::<I>(py, rows.nnz())?;
    let offsets = empty::<I>(py, rows.offsets().len())?;
    {
        let mut locks = (values.readwrite(), indices.readwrite(), offsets.readwrite());
        let values = locks.0.as_slice_mut()?;
        let indices = locks.1.as_slice_mut()?;
        let offsets = locks.2.as_slice_mut()?;
        let mut fill_indices = || convert(rows.indices(), indices, &narrow);
        let mut fill_others = || {
            convert(rows.offsets(), offsets, &narrow);
            match rows.values() {
                &[shared] => values.fill(shared.into()),
                each => convert(each, values, U::from),
            }
        };
        py.detach(|| {
            let is_filled = thread::scope(|scope| {
                let has_helper = rows.nnz() >= PARALLEL_ENTRIES
                    && thread::Builder::new().spawn_scoped(scope, &mut fill_indices).is_ok();
                fill_others();
                has_helper
            });
            if !is_filled {
                fill_indices();
            }
        });
    }
    Ok(((values.into_any(), indices.into_any(), offsets.into_any()), rows.shape()))
}

fn convert<T: Copy, U>(from: &[T], to: &mut [U], map: impl Fn(T) -> U) {
    to.iter_mut().zip(from).for_each(|(to, &from)| *to = map(from));
}
