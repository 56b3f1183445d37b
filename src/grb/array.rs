//! What matrices and vectors have in common.

use std::fmt;
use std::marker::PhantomData;

use super::error::SUCCESS;
use super::handle::Handle;
use super::{BinaryOp, Buffer, Element, Error, Mask, Result, Update, View};
use crate::sys;

/// A sparse [`Vector`](super::Vector) (`RANK` 1) or [`Matrix`](super::Matrix) (`RANK` 2). An entry
/// whose value is zero is still an entry.
///
/// It is `Send` but not `Sync`, because reading it finishes deferred work in place.
pub struct Array<T, const RANK: usize> {
    pub(super) handle: Handle,
    element: PhantomData<T>,
}

impl<T: Element, const RANK: usize> Array<T, RANK> {
    /// `handle` holds entries of type `T`.
    pub(super) fn own(handle: Handle) -> Self {
        Self { handle, element: PhantomData }
    }

    pub(super) fn empty(shape: [usize; 2]) -> Result<Self> {
        Handle::new((T::TABLE.element)(), shape, RANK).map(Self::own)
    }

    /// The number of entries, which stops at 2⁶³ − 1.
    pub fn nnz(&self) -> Result<usize> {
        self.handle.nnz()
    }

    /// A copy. Linear in the entries.
    pub fn try_clone(&self) -> Result<Self> {
        self.handle.duplicate().map(Self::own)
    }

    /// Removes every entry.
    pub fn clear(&mut self) -> Result<()> {
        // SAFETY: the matrix is live.
        self.handle.write(|raw| unsafe { sys::GrB_Matrix_clear(raw) })
    }

    /// Finishes the work that GraphBLAS has deferred. No result depends on it, only when the time is
    /// spent.
    pub fn wait(&self) -> Result<()> {
        self.handle.wait()
    }

    /// As an operand of another type, converted entry by entry as it is used. Conversions are those
    /// of Rust's `as`, and whatever is not zero is `true`. They run in generic kernels, so for a hot
    /// product evaluate a converted [`copy`](super::copy) first.
    pub fn cast<U: Element>(&self) -> View<'_, U, RANK> {
        View::new(&self.handle)
    }

    /// The mask that admits the places where this has an entry.
    pub fn structure(&self) -> Mask<'_, RANK> {
        Mask::new(&self.handle, true)
    }

    /// The mask that admits the places where this has an entry that is not zero.
    pub fn valued(&self) -> Mask<'_, RANK> {
        Mask::new(&self.handle, false)
    }

    /// Starts a write C⟨M⟩ ⊙= … into this.
    pub fn update(&mut self) -> Update<'_, T, RANK> {
        Update::new(&mut self.handle)
    }

    pub(super) fn build(
        shape: [usize; 2],
        rows: &[usize],
        columns: &[usize],
        values: &[T],
        repeats: BinaryOp<T>,
    ) -> Result<Self> {
        if let Some(other) =
            [rows, columns].into_iter().find(|indices| indices.len() != values.len())
        {
            return Err(Error::Invalid(format!(
                "{} indices do not match {} values",
                other.len(),
                values.len()
            )));
        }
        // The library compares indices as signed numbers.
        super::indices::check(rows, shape[0])?;
        super::indices::check(columns, shape[1])?;
        let mut array = Self::empty(shape)?;
        // SAFETY: the three arrays have one length, and a slice's pointer is never null.
        array.handle.write(|raw| unsafe {
            (T::TABLE.build)(
                raw,
                rows.as_ptr(),
                columns.as_ptr(),
                values.as_ptr(),
                values.len(),
                (repeats.handle)(),
            )
        })?;
        Ok(array)
    }

    pub(super) fn get_at(&self, i: usize, j: usize) -> Result<Option<T>> {
        self.check_place(i, j)?;
        let (mut value, mut status) = (T::default(), SUCCESS);
        self.handle.read(|raw| {
            // SAFETY: the matrix is live, and the place lies within it.
            status = unsafe { (T::TABLE.get)(&mut value, raw, i, j) };
            status
        })?;
        Ok((status == SUCCESS).then_some(value))
    }

    pub(super) fn set_at(&mut self, i: usize, j: usize, value: T) -> Result<()> {
        self.check_place(i, j)?;
        // SAFETY: the matrix is live, and the place lies within it.
        self.handle.write(|raw| unsafe { (T::TABLE.set)(raw, value, i, j) })
    }

    pub(super) fn remove_at(&mut self, i: usize, j: usize) -> Result<()> {
        self.check_place(i, j)?;
        // SAFETY: the matrix is live, and the place lies within it.
        self.handle.write(|raw| unsafe { sys::GrB_Matrix_removeElement(raw, i, j) })
    }

    fn check_place(&self, i: usize, j: usize) -> Result<()> {
        super::indices::check(&[i], self.handle.shape[0])?;
        super::indices::check(&[j], self.handle.shape[1])
    }

    /// A copy of the rows, columns and values of the entries, sorted by row and then by column.
    pub(super) fn tuples(&self) -> Result<(Buffer<usize>, Buffer<usize>, Buffer<T>)> {
        self.wait()?;
        let mut count = self.nnz()?;
        let (mut rows, mut columns, mut values) =
            (Buffer::zeroed(count)?, Buffer::zeroed(count)?, Buffer::zeroed(count)?);
        // SAFETY: each array has room for `count` items.
        self.handle.read(|raw| unsafe {
            (T::TABLE.tuples)(
                rows.as_mut_ptr(),
                columns.as_mut_ptr(),
                values.as_mut_ptr(),
                &mut count,
                raw,
            )
        })?;
        Ok((rows, columns, values))
    }
}

impl<T: Element, const RANK: usize> fmt::Debug for Array<T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct(if RANK == 1 { "Vector" } else { "Matrix" })
            .field("shape", &&self.handle.shape[..RANK])
            .field("nnz", &self.nnz())
            .finish()
    }
}
