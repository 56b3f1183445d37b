//! An array that can change hands with GraphBLAS.

use std::ffi::c_void;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::{fmt, slice};

use bytemuck::Zeroable;

use super::{Error, Result, memory};

/// No block is smaller, since GraphBLAS expects room for one entry even in an empty array.
const LEAST_BYTES: usize = 8;

/// A fixed-length array that GraphBLAS can take over, or hand back, without a copy. It is used as a
/// slice, and lies on huge pages when it is large.
///
/// ```
/// let mut buffer = topoblas::grb::Buffer::<usize>::zeroed(4)?;
/// buffer[1] = 7;
/// buffer.truncate(2);
/// assert_eq!(*buffer, [0, 7]);
/// # Ok::<(), topoblas::grb::Error>(())
/// ```
pub struct Buffer<T> {
    /// A block from `malloc` of at least `LEAST_BYTES`, whose first `len` items are initialised.
    block: NonNull<T>,
    len: usize,
}

// SAFETY: a buffer owns its items, as a `Vec` does.
unsafe impl<T: Send> Send for Buffer<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Buffer<T> {}

impl<T: Zeroable + Copy> Buffer<T> {
    /// `len` zeros. The pages of a large buffer cost nothing until they are written.
    pub fn zeroed(len: usize) -> Result<Self> {
        Self::allocate(len, |bytes| memory::calloc(bytes, 1))
    }

    /// A copy of `items`.
    pub fn from_slice(items: &[T]) -> Result<Self> {
        let buffer = Self::allocate(items.len(), |bytes| memory::malloc(bytes))?;
        // SAFETY: the block is new, and has room for these items.
        unsafe { buffer.block.as_ptr().copy_from_nonoverlapping(items.as_ptr(), items.len()) };
        Ok(buffer)
    }

    /// Keeps the first `len` items, if there are more, and gives back the memory of the rest.
    pub fn truncate(&mut self, len: usize) {
        if len < self.len {
            self.len = len;
            // SAFETY: the block came from `malloc`. If it cannot be shrunk it stays valid.
            let block = unsafe { libc::realloc(self.block.as_ptr().cast(), self.bytes()) };
            self.block = NonNull::new(block.cast()).unwrap_or(self.block);
        }
    }

    /// The caller initialises the items, if `allocator` does not.
    fn allocate(len: usize, allocator: impl FnOnce(usize) -> *mut c_void) -> Result<Self> {
        const { assert!(align_of::<T>() <= LEAST_BYTES, "malloc does not align this type") };
        let layout = std::alloc::Layout::array::<T>(len).map_err(|_| Error::OutOfMemory)?;
        let block = allocator(layout.size().max(LEAST_BYTES));
        let block = NonNull::new(block.cast()).ok_or(Error::OutOfMemory)?;
        Ok(Self { block, len })
    }

    /// The size to declare to GraphBLAS.
    pub(super) fn bytes(&self) -> usize {
        (self.len * size_of::<T>()).max(LEAST_BYTES)
    }
}

/// A block on its way into or out of GraphBLAS, which sets the pointer to null when it takes the
/// block. Whatever is still here at the end is freed.
pub(super) struct Transfer<T> {
    pub block: *mut T,
    pub bytes: usize,
}

impl<T: Zeroable + Copy> Transfer<T> {
    pub fn empty() -> Self {
        Self { block: std::ptr::null_mut(), bytes: 0 }
    }

    pub fn new(buffer: Buffer<T>) -> Self {
        let buffer = std::mem::ManuallyDrop::new(buffer);
        Self { block: buffer.block.as_ptr(), bytes: buffer.bytes() }
    }

    /// The place of the pointer, as GraphBLAS takes an array of values.
    pub fn untyped(&mut self) -> *mut *mut c_void {
        (&raw mut self.block).cast()
    }

    /// # Safety
    ///
    /// Unless `len` is zero, the block came from `malloc` and its first `len` items are initialised.
    pub unsafe fn into_buffer(mut self, len: usize) -> Result<Buffer<T>> {
        let Some(block) = NonNull::new(self.block).filter(|_| len > 0) else {
            return Buffer::zeroed(0);
        };
        if self.bytes < LEAST_BYTES {
            // SAFETY: the caller vouches for the items.
            return Buffer::from_slice(unsafe { slice::from_raw_parts(self.block, len) });
        }
        self.block = std::ptr::null_mut();
        Ok(Buffer { block, len })
    }
}

impl<T> Drop for Transfer<T> {
    fn drop(&mut self) {
        // SAFETY: the block is null or ours, and blocks change hands only with a GraphBLAS that uses
        // the C library's allocator.
        unsafe { libc::free(self.block.cast()) }
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        // SAFETY: the block came from `malloc`, and its items are `Copy`.
        unsafe { libc::free(self.block.as_ptr().cast()) }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` items are initialised.
        unsafe { slice::from_raw_parts(self.block.as_ptr(), self.len) }
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` items are initialised, and the buffer owns them.
        unsafe { slice::from_raw_parts_mut(self.block.as_ptr(), self.len) }
    }
}

impl<T: fmt::Debug> fmt::Debug for Buffer<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(out)
    }
}

impl<T: PartialEq> PartialEq for Buffer<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}
