//! The library's errors and warnings, as Python's.

use std::sync::{Arc, Mutex, PoisonError};

use pyo3::exceptions::{PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use topoblas::{Error, ErrorKind};

/// The exception for the kind of an error, with its message.
pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match (error.kind(), error.without_path()) {
        (ErrorKind::Io, Error::Io(cause)) => match cause.raw_os_error() {
            // Python picks the subclass by the code.
            Some(code) => PyOSError::new_err((code, message)),
            None => std::io::Error::new(cause.kind(), message).into(),
        },
        (ErrorKind::Io, _) => PyOSError::new_err(message),
        (ErrorKind::OutOfMemory, _) => PyMemoryError::new_err(message),
        (ErrorKind::Cancelled | ErrorKind::Internal, _) => PyRuntimeError::new_err(message),
        (
            ErrorKind::Parse
            | ErrorKind::Cell
            | ErrorKind::Invalid
            | ErrorKind::Limit
            | ErrorKind::Unsupported,
            _,
        ) => PyValueError::new_err(message),
    }
}

/// The warnings of one call, kept until Python can be told.
#[derive(Clone, Default)]
pub struct Warnings(Arc<Mutex<Vec<String>>>);

impl Warnings {
    pub fn add(&self, text: impl ToString) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).push(text.to_string());
    }

    pub fn issue(&self, py: Python<'_>) -> PyResult<()> {
        let texts = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        for text in texts {
            py.import("topoblas._warnings")?.call_method1("warn", (text,))?;
        }
        Ok(())
    }
}

/// The value that has this name. The error lists the names.
pub fn named<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|choice| choice.0 == name);
    found.map(|choice| choice.1).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|choice| choice.0)).join(", ");
        PyValueError::new_err(format!("{what} is one of {names}, not {name:?}"))
    })
}
