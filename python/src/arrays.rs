//! NumPy arrays to and from the library's types. Those that come in are flat and contiguous.
//!
//! They are copied while the GIL is held, so that no Python thread can change them under a call.

use numpy::{Element, IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::{PyMemoryError, PyTypeError};
use pyo3::prelude::*;
use topoblas::Points;
use topoblas::complex::Vertices;
use topoblas::field::Values;

use crate::errors::exception;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
pub type Indices<'py> = PyReadonlyArray1<'py, usize>;
pub type Reals<'py> = PyReadonlyArray1<'py, f64>;

pub fn copied<T: Element + Copy>(array: &PyReadonlyArray1<'_, T>) -> PyResult<Vec<T>> {
    let items = array.as_slice()?;
    let mut copy = Vec::new();
    copy.try_reserve_exact(items.len()).map_err(|_| PyMemoryError::new_err("out of memory"))?;
    copy.extend_from_slice(items);
    Ok(copy)
}

/// An array that is yet to be filled. NumPy puts a large one on huge pages, or raises `MemoryError`.
pub fn empty<T: Element>(py: Python<'_>, len: usize) -> PyResult<Array<'_, T>> {
    Ok(py.import("numpy")?.call_method1("empty", (len, numpy::dtype::<T>(py)))?.cast_into()?)
}

pub fn array_of<'py, T: Element + Copy>(py: Python<'py>, items: &[T]) -> PyResult<Array<'py, T>> {
    let array = empty(py, items.len())?;
    array.readwrite().as_slice_mut()?.copy_from_slice(items);
    Ok(array)
}

/// Numbers of cells as NumPy indexes with them, in the same memory.
pub fn index_array(py: Python<'_>, numbers: Vec<usize>) -> Array<'_, i64> {
    Vec::from_iter(numbers.into_iter().map(|number| number as i64)).into_pyarray(py)
}

/// The number of coordinates of a point, and all coordinates.
#[derive(FromPyObject)]
pub struct PointArray<'py>(usize, Reals<'py>);

impl PointArray<'_> {
    pub fn points(&self) -> PyResult<Points> {
        Points::new(self.0, copied(&self.1)?).map_err(exception)
    }
}

#[derive(FromPyObject)]
pub enum GivenVertices<'py> {
    Points(PointArray<'py>),
    Count(usize),
}

impl GivenVertices<'_> {
    pub fn vertices(&self) -> PyResult<Vertices> {
        Ok(match self {
            Self::Points(array) => array.points()?.into(),
            Self::Count(count) => (*count).into(),
        })
    }
}

/// Evaluates `$body` with `$numbers` bound to the vector in `$values`, or else `$other`.
macro_rules! with_numbers {
    ($values:expr, $numbers:ident => $body:expr, $other:expr) => {
        match $values {
            Values::I8($numbers) => $body,
            Values::U8($numbers) => $body,
            Values::I16($numbers) => $body,
            Values::U16($numbers) => $body,
            Values::I32($numbers) => $body,
            Values::U32($numbers) => $body,
            Values::I64($numbers) => $body,
            Values::U64($numbers) => $body,
            Values::F32($numbers) => $body,
            Values::F64($numbers) => $body,
            _ => $other,
        }
    };
}
pub(crate) use with_numbers;

/// A copy of an array, in its own type of number.
pub fn values_of(array: &Bound<'_, PyAny>) -> PyResult<Values> {
    macro_rules! try_types {
        ($($type:ty),*) => {$(
            if let Ok(typed) = array.cast::<PyArray1<$type>>() {
                return Ok(copied(&typed.try_readonly()?)?.into());
            }
        )*};
    }
    try_types!(f64, f32, i64, i32, i16, i8, u64, u32, u16, u8);
    Err(PyTypeError::new_err("the values must be a flat array of integers or floats"))
}

pub fn array_of_values<'py>(py: Python<'py>, values: &Values) -> PyResult<Bound<'py, PyAny>> {
    with_numbers!(
        values,
        numbers => Ok(array_of(py, numbers)?.into_any()),
        Err(PyTypeError::new_err(format!("NumPy has no {}", values.type_name())))
    )
}
