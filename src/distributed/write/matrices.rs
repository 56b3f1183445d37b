//! Boundary matrices, of which each rank writes the entries of its own columns.

use std::path::{Path, PathBuf};

use super::shared_draft::SharedDraft;
use crate::distributed::complex::DistributedComplex;
use crate::io::matrix::{market_entry, market_heading};
use crate::{Backend, Result};

impl<B: Backend> DistributedComplex<B> {
    /// Writes ∂1, …, ∂d as the Matrix Market files `boundary_1.mtx`, … in a folder, which is made if need
    /// be, and returns their paths. No file appears until all are whole.
    ///
    /// Rows and columns have their [serial numbers](Self::serial_numbers), so the matrices are the same
    /// for any number of ranks. Each rank writes the entries of its own columns.
    pub fn write_boundaries(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let ranks = &self.ranks;
        let counts = self.sizes();
        let paths = self.boundary_paths(folder.as_ref());
        ranks.together(|| {
            let mut drafts = Vec::new();
            let mut rows = self.serial_numbers(0)?;
            for (p, path) in (1..).zip(&paths) {
                let columns = self.serial_numbers(p)?;
                let facets = self.local.level(p).rows()?;
                let owned = Vec::from_iter(self.owned(p));
                let entries = self.entry_count(p)? as usize;
                drafts.push(SharedDraft::write(ranks, path, |out| {
                    market_heading::<i8>(out, (counts[p - 1], counts[p]), entries);
                    out.each(owned.len(), |out, k| {
                        let column = columns[owned[k]] as usize;
                        for (facet, sign) in facets.entries(owned[k]) {
                            market_entry(out, rows[facet] as usize, column, sign);
                        }
                    })
                })?);
                rows = columns;
            }
            SharedDraft::publish(ranks, drafts)
        })?;
        Ok(paths)
    }

    pub(crate) fn boundary_paths(&self, folder: &Path) -> Vec<PathBuf> {
        (1..=self.dimension()).map(|p| folder.join(format!("boundary_{p}.mtx"))).collect()
    }

    /// The number of entries of the global ∂p.
    pub(crate) fn entry_count(&self, p: usize) -> Result<u64> {
        let facets = self.local.level(p).rows()?;
        self.ranks.sum(self.owned(p).map(|cell| facets.span(cell).len() as u64).sum())
    }
}
