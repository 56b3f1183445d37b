//! Huge pages under large blocks. A fresh page costs far more than writing it, and a huge one
//! replaces 512 faults.

#![allow(unsafe_code)]

use std::ffi::c_void;

/// Asks for huge pages under a block that is sure to contain an aligned one, and returns the block.
#[cfg(target_os = "linux")]
#[inline]
pub(crate) fn advise(block: *mut c_void, bytes: usize) -> *mut c_void {
    const HUGE_PAGE: usize = 2 << 20;
    if bytes >= 2 * HUGE_PAGE && !block.is_null() {
        // Whole pages around the block: a mapping that is advised in part is split, and `realloc`
        // then has to copy it.
        // SAFETY: `sysconf` only reads a constant. The advice changes neither the contents nor the
        // protection of any page. A refusal is harmless.
        unsafe {
            let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
            libc::madvise(block.wrapping_byte_sub(before), before + bytes, libc::MADV_HUGEPAGE);
        }
    }
    block
}

/// Returns the block: only Linux takes advice.
#[cfg(not(target_os = "linux"))]
pub(crate) fn advise(block: *mut c_void, _bytes: usize) -> *mut c_void {
    block
}
