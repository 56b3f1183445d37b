//! The one owner of a `GrB_Matrix`, through which every call on it passes.
//!
//! A vector is a matrix of one column, held by column. SuiteSparse documents that layout, and its
//! vector functions are its matrix functions on a cast pointer, so one type serves both.

use std::cell::Cell;
use std::ffi::{CStr, c_int};
use std::ptr;

use super::element::Type;
use super::error::{check, check_with, spoils_output};
use super::library::Library;
use super::{Buffer, Element, Error, Result};
use crate::sys::{self, GrB_Info, GrB_Matrix};

const MAX_DIMENSION: usize = 1 << 60;
const MATERIALIZE: c_int = 1;
pub(super) const BY_ROW: c_int = 0;
pub(super) const BY_COLUMN: c_int = 1;

pub(super) struct Handle {
    /// A live matrix of `element` and `shape`, unless it is lost.
    raw: GrB_Matrix,
    pub library: &'static Library,
    pub element: Type,
    /// 1 if the library must be able to take it as a `GrB_Vector`, else 2.
    pub rank: usize,
    shape: [usize; 2],
    /// Set when a call that writes fails halfway, which may leave any contents.
    lost: Cell<bool>,
    /// Set once it is finished for good, after which threads may share it.
    shared: bool,
}

// SAFETY: the matrix belongs to this handle alone, and is not tied to a thread.
unsafe impl Send for Handle {}

/// The rows, columns and values of some entries.
pub(super) type Tuples<T> = (Buffer<usize>, Buffer<usize>, Buffer<T>);

impl Handle {
    /// The most entries that every version counts without overflow.
    pub const COUNTABLE: usize = 1 << 60;

    /// A matrix or, if `rank` is 1, a vector with no entry.
    pub fn new(element: Type, shape: [usize; 2], rank: usize) -> Result<Self> {
        let [rows, columns] = shape;
        // SAFETY: `element` is a built-in type, and the place for the result is valid.
        Self::create(element, shape, rank, |raw| unsafe {
            match rank {
                1 => sys::GrB_Vector_new(ptr::from_mut(raw).cast(), (element.raw)(), rows),
                _ => sys::GrB_Matrix_new(raw, (element.raw)(), rows, columns),
            }
        })
    }

    /// Owns the matrix of this type and shape that `create` makes, and holds it by row, whatever
    /// default a host program has chosen.
    pub fn create(
        element: Type,
        shape: [usize; 2],
        rank: usize,
        create: impl FnOnce(&mut GrB_Matrix) -> GrB_Info,
    ) -> Result<Self> {
        check_shape(shape)?;
        let library = Library::get()?;
        let mut raw = ptr::null_mut();
        check(library.call(|| create(&mut raw)))?;
        let mut handle =
            Self { raw, library, element, rank, shape, lost: Cell::new(false), shared: false };
        handle.hold_by_row()?;
        Ok(handle)
    }

    /// # Safety
    ///
    /// `raw` is a live matrix of this type and shape, or a vector if `rank` is 1, and is given up.
    pub unsafe fn adopt(
        raw: GrB_Matrix,
        element: Type,
        shape: [usize; 2],
        rank: usize,
    ) -> Result<Self> {
        Ok(Self {
            raw,
            library: Library::get()?,
            element,
            rank,
            shape,
            lost: Cell::new(false),
            shared: false,
        })
    }

    /// A handle like this one that holds nothing, and fails at every use.
    pub fn lost_copy(&self) -> Self {
        Self { raw: ptr::null_mut(), lost: Cell::new(true), ..*self }
    }

    pub fn shape(&self) -> [usize; 2] {
        self.shape
    }

    /// Whether the order of storage is that of rows. For one row or column or none, it is either way.
    fn is_in_row_order(&self) -> Result<bool> {
        Ok(self.shape.iter().any(|&side| side <= 1) || self.is_by_row()?)
    }

    /// Whether the library holds it row after row.
    pub fn is_by_row(&self) -> Result<bool> {
        Ok(self.option(self.library.options.format)? == BY_ROW)
    }

    /// Makes the order of storage that of rows.
    pub fn hold_by_row(&mut self) -> Result<()> {
        if self.is_in_row_order()? {
            return Ok(());
        }
        self.set_option(self.library.options.format, BY_ROW)
    }

    /// The pointer, for use as an input.
    pub fn raw(&self) -> Result<GrB_Matrix> {
        if self.lost.get() { Err(Error::Unusable) } else { Ok(self.raw) }
    }

    /// Makes every later use an error.
    pub fn lose(&self) {
        self.lost.set(true);
    }

    /// A call that has this matrix as an input. If it runs out of memory while finishing deferred
    /// work, the library marks the matrix as invalid itself.
    pub fn read(&self, call: impl FnOnce(GrB_Matrix) -> GrB_Info) -> Result<()> {
        let raw = self.raw()?;
        check(self.library.call(|| call(raw)))
    }

    /// A call that has this matrix as its output.
    pub fn write(&mut self, call: impl FnOnce(GrB_Matrix) -> GrB_Info) -> Result<()> {
        self.write_shared(call)
    }

    /// The same for a [`Target`](super::target::Target), whose output may also be an operand.
    pub fn write_shared(&self, call: impl FnOnce(GrB_Matrix) -> GrB_Info) -> Result<()> {
        let raw = self.raw()?;
        let status = self.library.call(|| call(raw));
        self.lost.set(spoils_output(status));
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

    /// An option of the matrix that is one integer.
    pub fn option(&self, option: c_int) -> Result<c_int> {
        let mut value = 0;
        // SAFETY: the library checks the number, and writes one integer.
        self.read(|raw| unsafe { sys::GxB_Matrix_Option_get_INT32(raw, option, &mut value) })?;
        Ok(value)
    }

    /// Sets an option of the matrix, which the library then converts to comply.
    pub fn set_option(&mut self, option: c_int, value: c_int) -> Result<()> {
        // SAFETY: the library checks both numbers.
        self.write(|raw| unsafe { sys::GxB_Matrix_Option_set_INT32(raw, option, value) })
    }

    /// Says that it has no deferred work, and will never be an output.
    pub fn mark_shared(&mut self) {
        self.shared = true;
    }

    /// Finishes deferred work. That writes even to a finished matrix, so a shared one is left alone.
    pub fn wait(&self) -> Result<()> {
        if self.shared {
            return Ok(());
        }
        // SAFETY: the matrix is live.
        self.read(|raw| unsafe { sys::GrB_Matrix_wait(raw, MATERIALIZE) })
    }

    /// The number of places, which stops at 2⁶³ − 1.
    pub fn places(&self) -> usize {
        self.shape[0].saturating_mul(self.shape[1]).min(i64::MAX as usize)
    }

    /// The number of entries, which stops at 2⁶³ − 1.
    pub fn nnz(&self) -> Result<usize> {
        let mut count = 0;
        // SAFETY: the matrix is live.
        self.read(|raw| unsafe { sys::GrB_Matrix_nvals(&mut count, raw) })?;
        // `GB_nnz_full` gives 2⁶³ − 1 as soon as there are more than 2⁶⁰ (all versions).
        Ok(count.min(self.places()))
    }

    /// Whether one stored value stands for all entries.
    pub fn is_uniform(&self) -> Result<bool> {
        let mut uniform = false;
        // SAFETY: the matrix is live.
        self.read(|raw| unsafe { sys::GxB_Matrix_iso(&mut uniform, raw) })?;
        Ok(uniform)
    }

    /// Whether one stored value stands for every place.
    pub fn is_constant(&self) -> Result<bool> {
        Ok(self.is_uniform()? && self.nnz()? == self.places() && self.is_uniform()?)
    }

    /// Whether it has more entries than the library can count, which only a constant can.
    pub fn is_vast(&self) -> Result<bool> {
        Ok(self.places() > Self::COUNTABLE && self.nnz()? > Self::COUNTABLE)
    }

    pub fn duplicate(&self) -> Result<Self> {
        let original = self.raw()?;
        let mut raw = ptr::null_mut();
        // SAFETY: the matrix is live.
        check(self.library.call(|| unsafe { sys::GrB_Matrix_dup(&mut raw, original) }))?;
        Ok(Self { raw, lost: Cell::new(false), shared: false, ..*self })
    }

    pub fn resize(&mut self, shape: [usize; 2]) -> Result<()> {
        check_shape(shape)?;
        // An array with no places counts as full, and would be converted along its other side.
        if self.places() == 0 || shape.contains(&0) {
            self.raw()?;
            *self = Self::new(self.element, shape, self.rank)?;
            return Ok(());
        }
        // `GB_resize` garbles a matrix that grows while removals are deferred (10.5).
        self.wait()?;
        // SAFETY: the matrix is live.
        self.write(|raw| unsafe { sys::GrB_Matrix_resize(raw, shape[0], shape[1]) })?;
        self.shape = shape;
        Ok(())
    }

    /// A copy of the entries, sorted by row and then by column. `T` is the type that is held.
    pub fn tuples<T: Element>(&self) -> Result<Tuples<T>> {
        if !self.is_in_row_order()? {
            let mut by_row = self.duplicate()?;
            by_row.hold_by_row()?;
            return by_row.tuples();
        }
        self.wait()?;
        let mut count = self.nnz()?;
        let mut rows = Buffer::zeroed(count)?;
        let mut columns = Buffer::zeroed(count)?;
        let mut values = Buffer::zeroed(count)?;
        // SAFETY: each array has room for `count` items.
        self.read(|raw| unsafe {
            let i = rows.as_mut_ptr();
            let j = columns.as_mut_ptr();
            let x = values.as_mut_ptr();
            (T::TABLE.tuples)(i, j, x, &mut count, raw)
        })?;
        Ok((rows, columns, values))
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the matrix is ours, or null. An invalid one may still be freed.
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
