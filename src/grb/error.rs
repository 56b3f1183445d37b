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
    /// The matrix or vector was lost in an earlier call that failed halfway.
    #[error(
        "the matrix or vector was lost when an earlier call ran out of memory or failed halfway"
    )]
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
    /// A Rust function that served as an operator panicked, with this message. The output of the
    /// call is [`Unusable`](Self::Unusable) from then on.
    #[error("an operator panicked: {0}")]
    Panicked(String),
}

pub(super) const SUCCESS: c_int = 0;
pub(super) const NO_VALUE: c_int = 1;
pub(super) const INVALID_VALUE: c_int = -3;
const NOT_IMPLEMENTED: c_int = -8;
const OUT_OF_MEMORY: c_int = -102;
const INVALID_OBJECT: c_int = -104;
/// The JIT could not compile or load a kernel: the number in 9.4, and in 10.
const JIT_ERRORS: [c_int; 2] = [-1001, -7001];
/// Not the library's: a call from inside an operator, which was not made.
pub(super) const CALLED_BACK: c_int = c_int::MIN;

/// Whether a call that ends like this may have stopped halfway through writing.
pub(super) fn spoils_output(status: c_int) -> bool {
    status == OUT_OF_MEMORY || JIT_ERRORS.contains(&status)
}

/// Turns a status into a result. `message` is asked only after a failure, and may give none.
pub(super) fn check_with(status: c_int, message: impl FnOnce() -> String) -> Result<()> {
    match status {
        SUCCESS | NO_VALUE => Ok(()),
        OUT_OF_MEMORY => Err(Error::OutOfMemory),
        INVALID_OBJECT => Err(Error::Unusable),
        CALLED_BACK => Err(Error::Invalid("an operator cannot call GraphBLAS".into())),
        NOT_IMPLEMENTED => {
            let message = format!("the linked GraphBLAS lacks this operation. {}", message());
            Err(Error::Library { status, message: message.trim_end().into() })
        }
        _ if JIT_ERRORS.contains(&status) => {
            let message = "the JIT of GraphBLAS, which the host program turned on, could not compile \
                           or load a kernel. Give it a C compiler, or set GxB_JIT_C_CONTROL to \
                           GxB_JIT_RUN";
            Err(Error::Library { status, message: message.into() })
        }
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
        -9 => "GrB_ALREADY_SET",
        -101 => "GrB_PANIC",
        -103 => "GrB_INSUFFICIENT_SPACE",
        -105 => "GrB_INDEX_OUT_OF_BOUNDS",
        -106 => "GrB_EMPTY_OBJECT",
        -7002 => "GxB_GPU_ERROR",
        -7003 => "GxB_OUTPUT_IS_READONLY",
        _ => "unknown status",
    }
}
