//! What matrices and vectors have in common.

use std::fmt;
use std::marker::PhantomData;

use super::assign::{Assignment, MaskCovers};
use super::error::SUCCESS;
use super::handle::Handle;
use super::operator::UserFunction;
use super::target::Target;
use super::{BinaryOp, Element, Error, Mask, Result, View};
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
        Handle::new(T::TABLE.element, shape, RANK).map(Self::own)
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

    /// Gives every place this value, which is stored once.
    pub(super) fn fill_all(&mut self, value: T) -> Result<()> {
        let everywhere = [(..).into(), (..).into()];
        Assignment::new(Target::new(&self.handle), MaskCovers::Whole, everywhere)?.fill(Some(value))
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
        let (repeats, function) = repeats.on_values()?.resolve()?;
        let i = rows.as_ptr();
        let j = columns.as_ptr();
        let x = values.as_ptr();
        UserFunction::watch(&[function], || {
            // SAFETY: the three arrays have one length, and a slice's pointer is never null.
            array
                .handle
                .write(|raw| unsafe { (T::TABLE.build)(raw, i, j, x, values.len(), repeats) })
        })?;
        Ok(array)
    }

    pub(super) fn get_at(&self, i: usize, j: usize) -> Result<Option<T>> {
        self.check_place(i, j)?;
        let mut value = T::default();
        let mut status = SUCCESS;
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
        super::indices::check(&[i], self.handle.shape()[0])?;
        super::indices::check(&[j], self.handle.shape()[1])
    }
}

impl<'a, T: Element, const RANK: usize> From<&'a Array<T, RANK>> for View<'a, T, RANK> {
    fn from(array: &'a Array<T, RANK>) -> Self {
        array.cast()
    }
}

/// If memory runs out, the copy is [`Error::Unusable`]; [`Array::try_clone`] says so at once.
impl<T: Element, const RANK: usize> Clone for Array<T, RANK> {
    fn clone(&self) -> Self {
        self.try_clone().unwrap_or_else(|_| Self::own(self.handle.lost_copy()))
    }
}

impl<T: Element, const RANK: usize> fmt::Debug for Array<T, RANK> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct(if RANK == 1 { "Vector" } else { "Matrix" })
            .field("shape", &&self.handle.shape()[..RANK])
            .field("nnz", &self.nnz())
            .finish()
    }
}
