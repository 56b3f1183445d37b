//! Arrays that GraphBLAS reads in place while Rust keeps them.
//!
//! They are packed into a matrix, and unpacked again before it is freed. In between the matrix is
//! only ever an input. It is sorted, has no deferred work and no count left to cache, and is never
//! waited on, so the library neither writes to it nor frees or moves its arrays.

use std::ffi::{c_int, c_void};
use std::mem::ManuallyDrop;
use std::ptr;

use super::handle::Handle;
use super::{Element, Pattern, Result, Vector, View};
use crate::sys;

/// The sparsity control that allows compressed rows alone.
const SPARSE: c_int = 2;

/// A matrix or vector whose arrays are borrowed.
pub(super) struct Loan {
    handle: ManuallyDrop<Handle>,
    dense: bool,
}

impl Loan {
    /// # Safety
    ///
    /// The arrays outlive the loan, and there is one value for each entry or one for all.
    pub unsafe fn of_rows<T: Element>(pattern: &Pattern, values: &[T]) -> Result<Self> {
        let mut handle = Handle::new(T::TABLE.element, pattern.shape().into(), 2)?;
        let offsets = pattern.offsets();
        let indices = pattern.indices();
        let mut p = offsets.as_ptr().cast_mut();
        let mut j = indices.as_ptr().cast_mut();
        let mut x = values.as_ptr().cast_mut().cast::<c_void>();
        // SAFETY: a pattern is valid, and the sizes are those of the arrays.
        let packed = handle.write(|raw| unsafe {
            let [p_size, j_size, x_size] =
                [size_of_val(offsets), size_of_val(indices), size_of_val(values)];
            sys::GxB_Matrix_pack_CSR(
                raw,
                &mut p,
                &mut j,
                &mut x,
                p_size,
                j_size,
                x_size,
                values.len() == 1,
                false,
                ptr::null_mut(),
            )
        });
        let mut loan = Self::after(packed, p.is_null(), handle, false)?;
        // This also counts the rows that are not empty, which the first product would otherwise do,
        // and cache in its input.
        let sparsity = loan.handle.library.options.sparsity;
        loan.handle.set_option(sparsity, SPARSE)?;
        Ok(loan)
    }

    /// The loan, if packing succeeded. A handle that has `taken` the arrays never frees them.
    fn after(packed: Result<()>, taken: bool, mut handle: Handle, dense: bool) -> Result<Self> {
        handle.mark_shared();
        match packed {
            Err(error) if !taken => Err(error),
            _ => {
                let loan = Self { handle: ManuallyDrop::new(handle), dense };
                packed.map(|()| loan)
            }
        }
    }

    pub fn handle(&self) -> &Handle {
        &self.handle
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        let mut p = ptr::null_mut();
        let mut j = ptr::null_mut();
        let mut x = ptr::null_mut();
        let mut p_size = 0;
        let mut j_size = 0;
        let mut x_size = 0;
        let mut iso = false;
        let mut jumbled = false;
        // SAFETY: all the places are valid, and the format is the one that was packed.
        let returned = self.handle.write(|raw| unsafe {
            if self.dense {
                sys::GxB_Vector_unpack_Full(
                    raw.cast(),
                    &mut x,
                    &mut x_size,
                    &mut iso,
                    ptr::null_mut(),
                )
            } else {
                sys::GxB_Matrix_unpack_CSR(
                    raw,
                    &mut p,
                    &mut j,
                    &mut x,
                    &mut p_size,
                    &mut j_size,
                    &mut x_size,
                    &mut iso,
                    &mut jumbled,
                    ptr::null_mut(),
                )
            }
        });
        // Unpacking allocates a few bytes. If even that fails, the header is leaked, because freeing
        // it would free the arrays.
        if returned.is_ok() {
            // SAFETY: the handle is not used again.
            unsafe { ManuallyDrop::drop(&mut self.handle) }
        }
    }
}

/// Lends a slice to `read` as a vector with an entry in every place, without a copy.
///
/// ```
/// use topoblas::grb::{self, Monoid};
///
/// assert_eq!(grb::with_dense(&[1, 2, 3], |v| grb::reduce(Monoid::PLUS, v))?, 6);
/// # Ok::<(), grb::Error>(())
/// ```
pub fn with_dense<T: Element, R>(
    values: &[T],
    read: impl FnOnce(View<'_, T, 1>) -> Result<R>,
) -> Result<R> {
    let mut vector = Vector::<T>::new(values.len())?;
    if values.is_empty() {
        return read(vector.cast());
    }
    let mut x = values.as_ptr().cast_mut().cast::<c_void>();
    // SAFETY: there is a value for every place, and the loan ends before the borrow does.
    let packed = vector.handle.write(|raw| unsafe {
        sys::GxB_Vector_pack_Full(raw.cast(), &mut x, size_of_val(values), false, ptr::null_mut())
    });
    let loan = Loan::after(packed, x.is_null(), vector.handle, true)?;
    read(View::new(loan.handle()))
}
