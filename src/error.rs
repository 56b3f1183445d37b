//! The one error type of the crate.

use std::collections::TryReserveError;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::grb;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. The message names the place and the cause, and is for a person.
/// A program decides by [`kind`](Self::kind).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// GraphBLAS refused a call or ran out of memory.
    #[error(transparent)]
    GraphBlas(#[from] grb::Error),
    /// The operating system could not read or write.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// Another error, which concerns a file.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file, as the caller named it.
        path: PathBuf,
        /// What went wrong there.
        cause: Box<Error>,
    },
    /// The input does not follow its format.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Parse {
        /// A line, a byte offset or a named part.
        place: String,
        /// What is wrong there.
        cause: String,
    },
    /// One cell makes the operation impossible.
    #[error("{} {cell}: {cause}", cell_name(*dimension))]
    #[non_exhaustive]
    Cell {
        /// The dimension of the cell.
        dimension: usize,
        /// Its number among the cells of that dimension.
        cell: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// An argument makes no sense, or does not fit another.
    #[error("{0}")]
    Invalid(String),
    /// The work would pass a documented limit.
    #[error("{0}")]
    Limit(String),
    /// The request is well formed, but this build or this format cannot meet it.
    #[error("{0}")]
    Unsupported(String),
    /// The progress callback asked to stop.
    #[error("cancelled")]
    Cancelled,
    /// An array could not be allocated, or a thread could not start.
    #[error("out of memory")]
    OutOfMemory,
    /// A fault of the program, such as a panic on another rank.
    #[error("{0}")]
    Internal(String),
}

/// What sort of failure an [`Error`] is. The list is closed, so a `match` needs no wildcard.
///
/// ```
/// use topoblas::{Cells, Complex, ErrorKind, Shape};
///
/// let error = Complex::from_cells(2, &Cells::uniform(Shape::Simplex(2), &[0, 1, 2])?).unwrap_err();
/// let whose = match error.in_file("mesh.obj").kind() {
///     ErrorKind::Parse | ErrorKind::Cell | ErrorKind::Invalid => "the input's",
///     ErrorKind::Limit | ErrorKind::Unsupported | ErrorKind::Internal => "the library's",
///     ErrorKind::Io | ErrorKind::OutOfMemory => "the machine's",
///     ErrorKind::Cancelled => "nobody's",
/// };
/// assert_eq!(whose, "the input's");
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ErrorKind {
    /// The operating system could not open, read or write a file. [`Error::without_path`] is
    /// an [`Error::Io`], which has its code.
    Io,
    /// The input does not follow its format.
    Parse,
    /// One cell makes the operation impossible.
    Cell,
    /// An argument makes no sense, or does not fit another.
    Invalid,
    /// The work would pass a documented limit.
    Limit,
    /// The request is well formed, but this build or this format cannot meet it.
    Unsupported,
    /// Memory ran out, whether in Rust, in GraphBLAS or in the operating system.
    OutOfMemory,
    /// The progress callback asked to stop.
    Cancelled,
    /// GraphBLAS refused a call that had passed the checks made here, or a rank panicked.
    Internal,
}

impl Error {
    /// The sort of failure, whichever file it concerns and whichever layer met it.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::GraphBlas(grb::Error::OutOfMemory | grb::Error::Unusable) => {
                ErrorKind::OutOfMemory
            }
            Self::GraphBlas(grb::Error::Invalid(_) | grb::Error::Panicked(_)) => ErrorKind::Invalid,
            Self::GraphBlas(_) => ErrorKind::Internal,
            Self::Io(error) => match error.kind() {
                std::io::ErrorKind::OutOfMemory => ErrorKind::OutOfMemory,
                // These come from a decoder, and not from the operating system.
                std::io::ErrorKind::InvalidData | std::io::ErrorKind::UnexpectedEof => {
                    ErrorKind::Parse
                }
                _ => ErrorKind::Io,
            },
            Self::File { cause, .. } => cause.kind(),
            Self::Parse { .. } => ErrorKind::Parse,
            Self::Cell { .. } => ErrorKind::Cell,
            Self::Invalid(_) => ErrorKind::Invalid,
            Self::Limit(_) => ErrorKind::Limit,
            Self::Unsupported(_) => ErrorKind::Unsupported,
            Self::Cancelled => ErrorKind::Cancelled,
            Self::OutOfMemory => ErrorKind::OutOfMemory,
            Self::Internal(_) => ErrorKind::Internal,
        }
    }

    /// The file that the error concerns, if it names one.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::File { path, .. } => Some(path),
            _ => None,
        }
    }

    /// The error without the name of its file.
    pub fn without_path(&self) -> &Self {
        match self {
            Self::File { cause, .. } => cause,
            _ => self,
        }
    }

    pub(crate) fn parse(place: impl Display, cause: impl Display) -> Self {
        Self::Parse { place: place.to_string(), cause: cause.to_string() }
    }

    pub(crate) fn cell(dimension: usize, cell: usize, cause: impl Display) -> Self {
        Self::Cell { dimension, cell, cause: cause.to_string() }
    }

    /// An [`Error::Invalid`] with this message.
    pub fn invalid(message: impl Display) -> Self {
        Self::Invalid(message.to_string())
    }

    pub(crate) fn limit(message: impl Display) -> Self {
        Self::Limit(message.to_string())
    }

    pub(crate) fn unsupported(message: impl Display) -> Self {
        Self::Unsupported(message.to_string())
    }

    /// The same error, said of a file. A cancellation, or an error that names a file, is unchanged.
    #[must_use]
    pub fn in_file(self, path: impl Into<PathBuf>) -> Self {
        match self {
            Self::File { .. } | Self::Cancelled => self,
            cause => Self::File { path: path.into(), cause: Box::new(cause) },
        }
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

/// What messages call one cell of this dimension.
pub(crate) fn cell_name(dimension: usize) -> String {
    match dimension {
        0 => "vertex".into(),
        1 => "edge".into(),
        2 => "face".into(),
        p => format!("{p}-cell"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_lack_of_memory_has_one_kind_and_says_so() {
        let errors: [Error; 5] = [
            Vec::<u8>::new().try_reserve(usize::MAX).unwrap_err().into(),
            grb::Error::OutOfMemory.into(),
            grb::Error::Unusable.into(),
            std::io::Error::from(std::io::ErrorKind::OutOfMemory).into(),
            std::io::Error::from_raw_os_error(libc::ENOMEM).into(),
        ];
        for error in errors.map(|error| error.in_file("a.obj")) {
            assert_eq!(error.kind(), ErrorKind::OutOfMemory);
            assert!(error.to_string().contains("memory"), "{error}");
        }
    }

    #[test]
    fn the_kind_does_not_depend_on_the_words() {
        assert_eq!(Error::invalid("cancelled").kind(), ErrorKind::Invalid);
        assert_eq!(Error::limit("out of memory").in_file("a").kind(), ErrorKind::Limit);
        let absent = Error::from(std::io::Error::from(std::io::ErrorKind::NotFound)).in_file("a");
        assert_eq!((absent.kind(), absent.path()), (ErrorKind::Io, Some(Path::new("a"))));
        assert!(matches!(absent.without_path(), Error::Io(_)));
    }
}
