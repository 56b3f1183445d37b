//! The errors of GraphBLAS calls.

use std::ffi::c_int;

/// The result of a GraphBLAS call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a GraphBLAS call failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An allocation failed. The output of the call is [`Unusable`](Self::Unusable) from then on.
    #[error("out of memory")]
    OutOfMemory,
    /// The matrix or vector was lost in an earlier call that ran out of memory.
    #[error("the matrix or vector was lost when an earlier call ran out of memory")]
    Unusable,
    /// An argument was refused before it reached the library.
    #[error("{0}")]
    Invalid(String),
    /// The library refused the call.
    #[error("{message}")]
    #[non_exhaustive]
    Library {
        /// The `GrB_Info` that it returned.
        status: i32,
        /// Its own message, or the name of the status if it gave none.
        message: String,
    },
}

pub(super) const SUCCESS: c_int = 0;
pub(super) const NO_VALUE: c_int = 1;
pub(super) const INVALID_VALUE: c_int = -3;
pub(super) const OUT_OF_MEMORY: c_int = -102;
const INVALID_OBJECT: c_int = -104;

/// Turns a status into a result. `message` is asked only after a failure, and may give none.
pub(super) fn check_with(status: c_int, message: impl FnOnce() -> String) -> Result<()> {
    match status {
        SUCCESS | NO_VALUE => Ok(()),
        OUT_OF_MEMORY => Err(Error::OutOfMemory),
        INVALID_OBJECT => Err(Error::Unusable),
        _ => {
            let mut message = message();
            if message.is_empty() {
                message = format!("GraphBLAS error: {} ({status})", name(status));
            }
            Err(Error::Library { status, message })
        }
    }
}

pub(super) fn check(status: c_int) -> Result<()> {
    check_with(status, String::new)
}

fn name(status: c_int) -> &'static str {
    match status {
        -1 => "GrB_UNINITIALIZED_OBJECT",
        -2 => "GrB_NULL_POINTER",
        INVALID_VALUE => "GrB_INVALID_VALUE",
        -4 => "GrB_INVALID_INDEX",
        -5 => "GrB_DOMAIN_MISMATCH",
        -6 => "GrB_DIMENSION_MISMATCH",
        -7 => "GrB_OUTPUT_NOT_EMPTY",
        -8 => "GrB_NOT_IMPLEMENTED",
        -101 => "GrB_PANIC",
        -103 => "GrB_INSUFFICIENT_SPACE",
        -105 => "GrB_INDEX_OUT_OF_BOUNDS",
        -106 => "GrB_EMPTY_OBJECT",
        _ => "unknown status",
    }
}
