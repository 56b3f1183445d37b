//! The one error type of the crate.

use std::fmt::Display;
use std::path::PathBuf;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operation failed. The message names the place and the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// GraphBLAS refused a call or ran out of memory.
    #[error(transparent)]
    GraphBlas(#[from] crate::grb::Error),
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
}

impl Error {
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

/// What messages call one cell of this dimension.
pub(crate) fn cell_name(dimension: usize) -> String {
    match dimension {
        0 => "vertex".into(),
        1 => "edge".into(),
        2 => "face".into(),
        p => format!("{p}-cell"),
    }
}
