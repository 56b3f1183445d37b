//! The options and the warnings of a written file.

use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use topoblas::io::{Encoding, WriteOptions, Written};

use crate::errors::Warnings;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Output {
    pub path: PathBuf,
    format: Option<String>,
    binary: Option<bool>,
    triangulate: Option<bool>,
}

impl Output {
    /// Lets `write` write the file, and passes on how that differs from what it was given.
    pub fn write(
        &self,
        warnings: &Warnings,
        write: impl FnOnce(&Path, &WriteOptions) -> topoblas::Result<Written>,
    ) -> topoblas::Result<()> {
        let mut options = WriteOptions::new();
        if let Some(format) = &self.format {
            options = options.format(format.parse()?);
        }
        if let Some(binary) = self.binary {
            options = options.encoding(if binary { Encoding::Binary } else { Encoding::Text });
        }
        if let Some(triangulate) = self.triangulate {
            options = options.triangulate(triangulate);
        }
        for warning in write(&self.path, &options)?.warnings {
            warnings.add(format_args!("{}: {warning}", self.path.display()));
        }
        Ok(())
    }
}
