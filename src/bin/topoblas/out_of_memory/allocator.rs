//! The system's allocator, which ends the program where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};

use super::exit::{OUT_OF_MEMORY, exit_with};

#[global_allocator]
static ALLOCATOR: ExitingAllocator = ExitingAllocator;

struct ExitingAllocator;

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() { exit_with(OUT_OF_MEMORY) } else { block }
}

// SAFETY: every block is `System`'s, with the caller's layout. `exit_with` does not unwind.
unsafe impl GlobalAlloc for ExitingAllocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(block, layout) }
    }
}
