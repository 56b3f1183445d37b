//! The places of a matrix's entries, checked once and then shared by matrices with other values.

use std::ops::Deref;
use std::sync::Arc;

use sprs::{CompressedStorage, CsMatBase};

use super::compressed::{check_pattern, check_values, expand};
use super::{Buffer, Element, Result};

/// Offsets and indices that are as [`CompressedRows`](super::CompressedRows) documents.
#[derive(Clone)]
pub struct Pattern {
    columns: usize,
    offsets: Shared,
    indices: Shared,
}

/// One array of a [`Pattern`].
#[derive(Clone)]
pub struct Shared(Arc<Buffer<usize>>);

/// An `sprs` matrix on the arrays of a [`Pattern`].
pub type SharedSprs<T> = CsMatBase<T, usize, Shared, Shared, Buffer<T>>;

impl Deref for Shared {
    type Target = [usize];

    #[inline]
    fn deref(&self) -> &[usize] {
        &self.0
    }
}

impl Pattern {
    /// Reads the arrays once, in parallel, to check them.
    pub fn new(columns: usize, offsets: Buffer<usize>, indices: Buffer<usize>) -> Result<Self> {
        check_pattern(columns, &offsets, &indices)?;
        // SAFETY: just checked.
        Ok(unsafe { Self::new_unchecked(columns, offsets, indices) })
    }

    /// # Safety
    ///
    /// The arrays would pass the check of [`new`](Self::new).
    pub(super) unsafe fn new_unchecked(
        columns: usize,
        offsets: Buffer<usize>,
        indices: Buffer<usize>,
    ) -> Self {
        Self { columns, offsets: Shared(Arc::new(offsets)), indices: Shared(Arc::new(indices)) }
    }

    #[inline]
    pub fn shape(&self) -> (usize, usize) {
        (self.offsets.len() - 1, self.columns)
    }

    #[inline]
    pub fn offsets(&self) -> &[usize] {
        &self.offsets
    }

    #[inline]
    pub fn indices(&self) -> &[usize] {
        &self.indices
    }

    /// The offsets and the indices, copied only if they are shared.
    pub(super) fn into_arrays(self) -> Result<(Buffer<usize>, Buffer<usize>)> {
        let own =
            |array: Shared| Arc::try_unwrap(array.0).or_else(|array| Buffer::from_slice(&array));
        Ok((own(self.offsets)?, own(self.indices)?))
    }

    /// The matrix with these values, one for each entry or one for all, without a second check.
    pub fn to_sprs<T: Element>(&self, values: Buffer<T>) -> Result<SharedSprs<T>> {
        check_values(values.len(), self.indices.len())?;
        let values = expand(values, self.indices.len())?;
        let offsets = self.offsets.clone();
        let indices = self.indices.clone();
        // SAFETY: a pattern has the invariants that `sprs` asks for, and each entry has a value.
        Ok(unsafe {
            CsMatBase::new_unchecked(CompressedStorage::CSR, self.shape(), offsets, indices, values)
        })
    }
}
