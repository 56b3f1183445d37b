//! One limit on the threads of both Rust and GraphBLAS.

use std::error::Error as _;

use crate::{Error, Result, grb};

/// Lets the whole process use at most `threads` threads, in Rust and in GraphBLAS alike.
///
/// The default is all cores. Call this before any other work: it sizes rayon's global pool, which
/// cannot be resized once it runs. No result depends on the number of threads.
pub fn set_threads(threads: usize) -> Result<()> {
    if threads == 0 {
        return Err(Error::invalid("the number of threads must be at least 1"));
    }
    let started = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    match started {
        // Only a refusal by the operating system has a source. There is then no pool to ask.
        Err(cause) if cause.source().is_some() => return Err(Error::OutOfMemory),
        Err(cause) if rayon::current_num_threads() != threads => {
            return Err(Error::invalid(format!("cannot use {threads} threads: {cause}")));
        }
        _ => {}
    }
    Ok(grb::set_threads(threads)?)
}
