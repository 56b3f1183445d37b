//! One limit on the threads of both Rust and GraphBLAS.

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
    if let Err(cause) = started
        && rayon::current_num_threads() != threads
    {
        return Err(Error::invalid(format!("cannot use {threads} threads: {cause}")));
    }
    Ok(grb::set_threads(threads)?)
}
