//! The one owner of a `GrB_Matrix`, through which every call on it passes.
//!
//! A vector is a matrix of one column, held by column. SuiteSparse documents that layout, and its
//! vector functions are its matrix functions on a cast pointer, so one type serves both.

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::ptr;

use super::error::{OUT_OF_MEMORY, check, check_with};
use super::library::Library;
use super::{Error, Result};
use crate::sys::{self, GrB_Info, GrB_Matrix, GrB_Type};

const MAX_DIMENSION: usize = 1 << 60;
const MATERIALIZE: c_int = 1;
const BY_ROW: c_int = 0;

pub(super) struct Handle {
    /// A live matrix of `shape`.
    raw: GrB_Matrix,
    pub library: &'static Library,
    pub shape: [usize; 2],
    /// Set when a call that writes runs out of memory, which may leave any contents.
    lost: Cell<bool>,
}

// SAFETY: the matrix belongs to this handle alone, and is not tied to a thread.
unsafe impl Send for Handle {}

impl Handle {
    /// A matrix or, if `rank` is 1, a vector with no entry.
    pub fn new(element: GrB_Type, shape: [usize; 2], rank: usize) -> Result<Self> {
        let [rows, columns] = shape;
        // SAFETY: `element` is a built-in type, and the place for the result is valid.
        let mut handle = Self::create(shape, |raw| unsafe {
            match rank {
                1 => sys::GrB_Vector_new(ptr::from_mut(raw).cast(), element, rows),
                _ => sys::GrB_Matrix_new(raw, element, rows, columns),
            }
        })?;
        if handle.library.hosted {
            handle.hold_by_row()?;
        }
        Ok(handle)
    }

    /// Makes the order of storage that of rows. For a single column, it is so either way.
    pub fn hold_by_row(&mut self) -> Result<()> {
        if self.shape[1] == 1 {
            Ok(())
        } else {
            self.set_option(self.library.options.format, BY_ROW)
        }
    }

    /// Owns the matrix of this shape that `create` makes.
    pub fn create(
        shape: [usize; 2],
        create: impl FnOnce(&mut GrB_Matrix) -> GrB_Info,
    ) -> Result<Self> {
        check_shape(shape)?;
        let (library, mut raw) = (Library::get()?, ptr::null_mut());
        check(library.call(|| create(&mut raw)))?;
        Ok(Self { raw, library, shape, lost: Cell::new(false) })
    }

    /// The pointer, for use as an input.
    pub fn raw(&self) -> Result<GrB_Matrix> {
        if self.lost.get() { Err(Error::Unusable) } else { Ok(self.raw) }
    }

    /// A call that has this matrix as an input. If it runs out of memory while finishing deferred
    /// work, the library marks the matrix as invalid itself.
    pub fn read(&self, call: impl FnOnce(GrB_Matrix) -> GrB_Info) -> Result<()> {
        let raw = self.raw()?;
        check(self.library.call(|| call(raw)))
    }

    /// A call that has this matrix as its output.
    pub fn write(&mut self, call: impl FnOnce(GrB_Matrix) -> GrB_Info) -> Result<()> {
        let raw = self.raw()?;
        let status = self.library.call(|| call(raw));
        self.lost.set(status == OUT_OF_MEMORY);
        check_with(status, || self.message())
    }

    /// What the library said of the last failed call on this output, as one line.
    fn message(&self) -> String {
        let mut text = ptr::null();
        // SAFETY: the matrix is live, and the text is its own until the next call on it.
        let text = unsafe {
            sys::GrB_Matrix_error(&mut text, self.raw);
            if text.is_null() { c"" } else { CStr::from_ptr(text) }
        };
        let text = text.to_string_lossy();
        // The line that gives the C signature would only mislead a reader of Rust.
        let lines = text
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty() && !line.starts_with("function:"));
        lines.collect::<Vec<_>>().join("; ").replace(":;", ":")
    }

    /// Sets an option of the matrix, which the library then converts to comply.
    pub fn set_option(&mut self, option: c_int, value: c_int) -> Result<()> {
        // SAFETY: the library checks both numbers.
        self.write(|raw| unsafe { sys::GxB_Matrix_Option_set_INT32(raw, option, value) })
    }

    /// Finishes deferred work. That writes even to a finished matrix, so it must not be shared.
    pub fn wait(&self) -> Result<()> {
        // SAFETY: the matrix is live.
        self.read(|raw| unsafe { sys::GrB_Matrix_wait(raw, MATERIALIZE) })
    }

    pub fn nnz(&self) -> Result<usize> {
        let mut count = 0;
        // SAFETY: the matrix is live.
        self.read(|raw| unsafe { sys::GrB_Matrix_nvals(&mut count, raw) })?;
        Ok(count)
    }

    pub fn duplicate(&self) -> Result<Self> {
        let raw = self.raw()?;
        // SAFETY: the matrix is live.
        Self::create(self.shape, |copy| unsafe { sys::GrB_Matrix_dup(copy, raw) })
    }

    pub fn resize(&mut self, shape: [usize; 2]) -> Result<()> {
        check_shape(shape)?;
        // SAFETY: the matrix is live.
        self.write(|raw| unsafe { sys::GrB_Matrix_resize(raw, shape[0], shape[1]) })?;
        self.shape = shape;
        Ok(())
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the matrix is ours. An invalid one may still be freed.
        unsafe { sys::GrB_Matrix_free(&mut self.raw) };
    }
}

pub(super) fn check_shape(shape: [usize; 2]) -> Result<()> {
    match shape.into_iter().find(|&side| side > MAX_DIMENSION) {
        Some(side) => {
            Err(Error::Invalid(format!("a dimension of {side} passes the limit of 2^60")))
        }
        None => Ok(()),
    }
}
