//! A header of lines with a key and a value each, as MetaImage and NRRD have.

use std::fmt::Display;

use crate::Error;
use crate::io::text::quoted;

/// The most that is read of a header.
pub(super) const HEADER_BYTES: usize = 4 << 20;

pub(super) struct Field {
    /// In lower case.
    pub key: String,
    pub value: String,
    pub line: usize,
}

impl Field {
    pub fn error(&self, cause: impl Display) -> Error {
        Error::parse(format!("line {}", self.line), cause)
    }

    /// The error for a value, or a word of it, that is not `what` it should be.
    pub fn expected(&self, what: &str, found: &str) -> Error {
        self.error(format!("expected {what}, found {}", quoted(found.as_bytes())))
    }

    /// The error for a number of data files that cannot hold an array of these `sizes`.
    pub fn wrong_file_count(&self, count: usize, sizes: &[usize]) -> Error {
        self.error(format!(
            "{count} data files do not fit the sizes {sizes:?}; some may be missing"
        ))
    }
}

#[derive(Default)]
pub(super) struct Header {
    pub fields: Vec<Field>,
    /// The names of data files, if a field says that a `LIST` of them follows.
    pub list: Vec<String>,
    /// Where attached voxels start.
    pub end: u64,
}

impl Header {
    /// The field with this name, in any letter case. Of repeated ones, the last counts.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().rfind(|field| field.key.eq_ignore_ascii_case(name))
    }
}
