//! The allocator of GraphBLAS and of [`Buffer`](super::Buffer): the C library's, with huge pages for
//! large blocks. A fresh page costs far more than writing it, and a huge one replaces 512 faults.

use std::ffi::c_void;

use crate::primitives::huge_pages::advise;

pub(super) extern "C" fn malloc(bytes: usize) -> *mut c_void {
    // SAFETY: any size may be asked for.
    advise(unsafe { libc::malloc(bytes) }, bytes)
}

pub(super) extern "C" fn calloc(count: usize, size: usize) -> *mut c_void {
    // SAFETY: any size may be asked for, and a product that overflows gives null.
    advise(unsafe { libc::calloc(count, size) }, count.wrapping_mul(size))
}

/// # Safety
///
/// `block` is null, or a live block of the C library's allocator.
pub(super) unsafe extern "C" fn realloc(block: *mut c_void, bytes: usize) -> *mut c_void {
    // SAFETY: the caller vouches for the block.
    advise(unsafe { libc::realloc(block, bytes) }, bytes)
}
