//! The library as a whole: starting it, its version, and its option numbers.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::{OnceLock, PoisonError, RwLock};

use super::error::{CALLED_BACK, INVALID_VALUE, SUCCESS, check};
use super::{Error, Result, Version, memory};
use crate::sys::{self, GrB_Info};

/// The option numbers that changed at version 8.0.
pub(super) struct Options {
    version: c_int,
    threads: c_int,
    pub format: c_int,
    openmp: c_int,
    pub sparsity: c_int,
    pub sparsity_status: c_int,
    pub sort: c_int,
    pub method: c_int,
    pub gustavson: c_int,
    pub dot: c_int,
    pub hash: c_int,
}

const BEFORE_8: Options = Options {
    version: 9,
    threads: 5,
    format: 1,
    openmp: 25,
    sparsity: 32,
    sparsity_status: 33,
    sort: 35,
    method: 1000,
    gustavson: 1001,
    dot: 1003,
    hash: 1004,
};
const SINCE_8: Options = Options {
    version: 7005,
    threads: 7086,
    format: 7002,
    openmp: 7018,
    sparsity: 7036,
    sparsity_status: 7034,
    sort: 7091,
    method: 7090,
    gustavson: 7081,
    dot: 7083,
    hash: 7084,
};
const NONBLOCKING: c_int = 0;
const FREE_FUNCTION: c_int = 7040;
const JIT_CONTROL: c_int = 7029;
/// Run the kernels that are built in, and neither compile nor load any.
const JIT_RUN: c_int = 2;

/// Proof that the library has been started.
pub(super) struct Library {
    pub version: Version,
    pub options: &'static Options,
    /// Whether it is known to free with the C library's `free`, so that arrays can change hands.
    pub shares_memory: bool,
}

/// Calls read the global options without synchronisation, so setting one waits for them.
static OPTIONS: RwLock<()> = RwLock::new(());

impl Library {
    pub fn get() -> Result<&'static Self> {
        static LIBRARY: OnceLock<Result<Library>> = OnceLock::new();
        LIBRARY.get_or_init(Self::start).as_ref().map_err(Error::clone)
    }

    fn start() -> Result<Self> {
        // SAFETY: the four functions are one allocator. A second start is refused, and does nothing.
        let status = unsafe {
            sys::GxB_init(
                NONBLOCKING,
                Some(memory::malloc),
                Some(memory::calloc),
                Some(memory::realloc),
                Some(libc::free),
            )
        };
        let hosted = status == INVALID_VALUE;
        if !hosted {
            check(status)?;
        }

        let mut numbers = [0; 3];
        // SAFETY: each side of 8.0 refuses the other's number, and writes three integers for its own.
        let known = |options: &&Options| unsafe {
            sys::GxB_Global_Option_get_INT32(options.version, numbers.as_mut_ptr()) == SUCCESS
        };
        let options = [&SINCE_8, &BEFORE_8].into_iter().find(known);
        let [major, minor, patch] = numbers.map(i32::unsigned_abs);
        let version = Version { major, minor, patch };
        if let Some(objection) = version.objection(std::env::consts::ARCH) {
            return Err(Error::Invalid(objection));
        }
        let options = options.unwrap_or(&SINCE_8);

        let mut free: *mut c_void = ptr::null_mut();
        if major >= 8 && hosted {
            // SAFETY: this option is one pointer.
            check(unsafe { sys::GxB_Global_Option_get_FUNCTION(FREE_FUNCTION, &mut free) })?;
        } else if major >= 8 {
            // SAFETY: this option is one integer, and no other call is running yet.
            check(unsafe { sys::GxB_Global_Option_set_INT32(JIT_CONTROL, JIT_RUN) })?;
        }
        let shares_memory = !hosted || free == libc::free as *mut c_void;
        Ok(Self { version, options, shares_memory })
    }

    /// Makes foreign calls. `call` must not come back here.
    pub fn call(&self, call: impl FnOnce() -> GrB_Info) -> GrB_Info {
        if IN_CALLBACK.get() {
            return CALLED_BACK;
        }
        let _options = OPTIONS.read().unwrap_or_else(PoisonError::into_inner);
        call()
    }

    /// A global option that is one integer.
    fn option(&self, option: c_int) -> Result<c_int> {
        let mut value = 0;
        // SAFETY: the library checks the number, and writes one integer.
        check(self.call(|| unsafe { sys::GxB_Global_Option_get_INT32(option, &mut value) }))?;
        Ok(value)
    }
}

thread_local! {
    /// Whether this thread is in a Rust function that the library has called.
    static IN_CALLBACK: Cell<bool> = const { Cell::new(false) };
}

/// Runs a Rust function for the library, and refuses the calls that it makes. It must not panic.
#[inline]
pub(super) fn called_back<R>(function: impl FnOnce() -> R) -> R {
    IN_CALLBACK.set(true);
    let result = function();
    IN_CALLBACK.set(false);
    result
}

/// The version of the library that is linked.
pub fn version() -> Result<Version> {
    Ok(Library::get()?.version)
}

/// Limits the threads that each later call may use. It waits for the calls that are running.
pub fn set_threads(threads: usize) -> Result<()> {
    let Ok(threads @ 1..) = c_int::try_from(threads) else {
        return Err(Error::Invalid(format!("GraphBLAS cannot use {threads} threads")));
    };
    let library = Library::get()?;
    // This fails inside an operator, which would wait for its own call.
    check(library.call(|| SUCCESS))?;
    let _options = OPTIONS.write().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: this option is one integer, and the lock keeps other calls out.
    check(unsafe { sys::GxB_Global_Option_set_INT32(library.options.threads, threads) })
}

/// The most threads that a call may use.
pub fn threads() -> Result<usize> {
    let library = Library::get()?;
    Ok(library.option(library.options.threads)?.max(1) as usize)
}

/// Whether the library was compiled with OpenMP. Without it, every call uses one thread.
pub fn uses_openmp() -> Result<bool> {
    let library = Library::get()?;
    Ok(library.option(library.options.openmp)? != 0)
}
