//! How the library holds an array. No result depends on it.

use std::ffi::c_int;

use super::handle::{BY_COLUMN, BY_ROW};
use super::{Array, Element, Matrix, Result};
use crate::sys;

/// A way to hold entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// Compressed rows, of which only those with an entry are listed. A vector is sparse instead.
    Hypersparse = 1,
    /// Compressed rows: a word for each row, and one for each entry.
    Sparse = 2,
    /// A flag and a value for each place.
    Bitmap = 4,
    /// A value for each place. An array that lacks an entry is a bitmap instead.
    Full = 8,
}

impl Storage {
    const ALL: [Self; 4] = [Self::Hypersparse, Self::Sparse, Self::Bitmap, Self::Full];
}

/// Whether a matrix is held row after row, or column after column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// The default.
    ByRow,
    /// It makes columns cheap to reach, and rows dear.
    ByColumn,
}

impl<T: Element, const RANK: usize> Array<T, RANK> {
    /// How the entries are held now.
    pub fn storage(&self) -> Result<Storage> {
        let status = self.handle.option(self.handle.library.options.sparsity_status)?;
        let storage = Storage::ALL.into_iter().find(|&storage| storage as c_int == status);
        Ok(storage.unwrap_or(Storage::Sparse))
    }

    /// Lets the library choose among these ways alone, now and after each write. An empty list, like
    /// the default, allows all. Linear in the entries, or in the rows or places for what is chosen.
    pub fn set_storage(&mut self, allowed: &[Storage]) -> Result<()> {
        let allowed = if allowed.is_empty() { &Storage::ALL } else { allowed };
        let control = allowed.iter().fold(0, |control, &storage| control | storage as c_int);
        self.convert(self.handle.library.options.sparsity, control)
    }

    /// With no places there is nothing to hold, and the library would allocate for the other side.
    fn convert(&mut self, option: c_int, value: c_int) -> Result<()> {
        if self.handle.places() == 0 { Ok(()) } else { self.handle.set_option(option, value) }
    }

    /// Whether one stored value stands for all entries, which GraphBLAS calls *iso*.
    pub fn is_uniform(&self) -> Result<bool> {
        self.handle.is_uniform()
    }

    /// The bytes that the library holds for it.
    pub fn memory_usage(&self) -> Result<usize> {
        let mut bytes = 0;
        // SAFETY: the matrix is live.
        self.handle.read(|raw| unsafe { sys::GxB_Matrix_memoryUsage(&mut bytes, raw) })?;
        Ok(bytes)
    }
}

impl<T: Element> Matrix<T> {
    /// Whether it is held by row or by column.
    pub fn orientation(&self) -> Result<Orientation> {
        Ok(if self.handle.is_by_row()? { Orientation::ByRow } else { Orientation::ByColumn })
    }

    /// Holds it by row or by column. A change costs a transpose. The library keeps a single row by
    /// row, and a single column by column.
    pub fn set_orientation(&mut self, orientation: Orientation) -> Result<()> {
        let format = if orientation == Orientation::ByRow { BY_ROW } else { BY_COLUMN };
        self.convert(self.handle.library.options.format, format)
    }
}
