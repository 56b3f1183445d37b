//! What a part of a reader reports when only its caller knows the place in the file.

use crate::Error;

/// A fault of the input, or a failure that is none, such as a lack of memory.
#[derive(Debug)]
pub(crate) enum Cause {
    Fault(String),
    Other(Box<Error>),
}

impl Cause {
    /// The error, which `place` makes of a fault. Any other keeps its kind.
    #[cold]
    pub fn placed(self, place: impl FnOnce(String) -> Error) -> Error {
        match self {
            Self::Fault(fault) => place(fault),
            Self::Other(error) => *error,
        }
    }
}

impl From<String> for Cause {
    fn from(fault: String) -> Self {
        Self::Fault(fault)
    }
}

impl From<&str> for Cause {
    fn from(fault: &str) -> Self {
        Self::Fault(fault.into())
    }
}

impl From<Error> for Cause {
    fn from(error: Error) -> Self {
        match error {
            Error::Invalid(fault) => Self::Fault(fault),
            other => Self::Other(Box::new(other)),
        }
    }
}
