//! However memory runs out, the program ends with status 1, one message and no temporary file.
//!
//! | What fails | What notices |
//! | --- | --- |
//! | An allocation of GraphBLAS | The library, which returns an error as for any other fault |
//! | An allocation in Rust, on any thread | [`allocator`] |
//! | The start of a thread, by Rust, OpenMP or MPI | `threads` |
//! | The growth of a stack, or a small allocation of the runtime | [`crashes`] |
//!
//! This folder has all the `unsafe` code of the program.

#![allow(unsafe_code)]

mod allocator;
mod crashes;
mod exit;
#[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
mod threads;

/// Call this first.
pub fn watch() {
    crashes::install_handlers();
    #[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
    threads::limit_heaps();
}
