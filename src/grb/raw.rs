//! Raw handles, for C code such as LAGraph that is linked to the same GraphBLAS.

use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::ptr;

use super::error::check;
use super::handle::{BY_COLUMN, Handle};
use super::library::Library;
use super::{Array, Element, Error, Result, Storage};
use crate::sys::{self, GrB_Matrix};

impl<T: Element, const RANK: usize> Array<T, RANK> {
    /// Lends `call` the `GrB_Matrix`, or for a vector the `GrB_Vector`, as an input or an output.
    ///
    /// # Safety
    ///
    /// `call` does not free or keep the handle. It leaves it valid, with the same type and shape,
    /// and with no deferred work on an operator that it frees.
    pub unsafe fn with_raw<R>(&mut self, call: impl FnOnce(*mut c_void) -> R) -> Result<R> {
        Ok(call(self.handle.raw()?.cast()))
    }

    /// Gives up the `GrB_Matrix` or `GrB_Vector`. The caller frees it, or adopts it again.
    pub fn into_raw(self) -> Result<*mut c_void> {
        let raw = self.handle.raw()?;
        let _given_up = ManuallyDrop::new(self);
        Ok(raw.cast())
    }

    /// Adopts a `GrB_Matrix`, or for a vector a `GrB_Vector`, and finishes its deferred work. A null
    /// handle, or one of another type or rank, is an error and stays the caller's.
    ///
    /// ```
    /// use topoblas::grb::{self, Vector};
    ///
    /// let raw = Vector::filled(3, 7i32)?.into_raw()?;
    /// // SAFETY: the handle is live, and no one else uses it.
    /// unsafe {
    ///     assert!(Vector::<f64>::from_raw(raw).is_err());
    ///     assert_eq!(Vector::<i32>::from_raw(raw)?.get(2)?, Some(7));
    /// }
    /// # Ok::<(), grb::Error>(())
    /// ```
    ///
    /// # Safety
    ///
    /// `raw` is null, or a valid object of the linked library that owns its arrays. If this
    /// succeeds, nothing else uses or frees it.
    pub unsafe fn from_raw(raw: *mut c_void) -> Result<Self> {
        let raw: GrB_Matrix = raw.cast();
        let library = Library::get()?;
        let mut element = ptr::null_mut();
        let mut shape = [0; 2];
        // SAFETY: the caller vouches for the handle, and the library refuses a null one.
        unsafe {
            check(library.call(|| sys::GxB_Matrix_type(&mut element, raw)))?;
            check(library.call(|| sys::GrB_Matrix_nrows(&mut shape[0], raw)))?;
            check(library.call(|| sys::GrB_Matrix_ncols(&mut shape[1], raw)))?;
        }
        let wanted = T::TABLE.element;
        if element != (wanted.raw)() {
            return Err(Error::Invalid(format!("the handle does not hold {}", wanted.name)));
        }
        // SAFETY: just checked, but for the rank, which is next. Until then it is not dropped.
        let array =
            ManuallyDrop::new(Self::own(unsafe { Handle::adopt(raw, wanted, shape, RANK)? }));
        array.wait()?;
        let by_column = array.handle.option(library.options.format)? == BY_COLUMN;
        if RANK == 1 && (shape[1] != 1 || !by_column || array.storage()? == Storage::Hypersparse) {
            return Err(Error::Invalid("the handle is a matrix, not a vector".into()));
        }
        Ok(ManuallyDrop::into_inner(array))
    }
}
