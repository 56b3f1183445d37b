//! The numbers of cells of meshes and facet lists that are not built.

use std::path::Path;

use super::load::build;
use super::outcome::Remarks;
use super::request::Files;
use crate::io::Dropped;
use crate::{Backend, Error, Result, Stage};

impl<B: Backend> Files<B> {
    /// Whether the complex is just the closure of what each file lists.
    pub(crate) fn is_plain_closure(&self) -> bool {
        self.weld.is_none()
            && self.models.is_empty()
            && self.regions.is_empty()
            && self.cliques.is_none()
            && !self.is_directed()
            && !self.paths.iter().any(|path| self.is_image(path))
    }

    /// The numbers of cells of a [plain closure](Self::is_plain_closure).
    pub(crate) fn closure_counts(&self, remarks: &mut Remarks) -> Result<Vec<usize>> {
        self.check_image_options(|_| false)?;
        let mut files = self.clone();
        files.read.counts_only = true;
        let mut totals = vec![0_usize];
        for path in &self.paths {
            let counts = files.counts_of_file(path, remarks)?;
            totals.resize(totals.len().max(counts.len()), 0);
            for (total, count) in totals.iter_mut().zip(counts) {
                let sum = total.checked_add(count);
                *total =
                    sum.ok_or_else(|| Error::limit("the cells are too many to count in 64 bits"))?;
            }
        }
        Ok(totals)
    }

    fn counts_of_file(&self, path: &Path, remarks: &mut Remarks) -> Result<Vec<usize>> {
        let contents = self.contents(path)?;
        Stage::Build.enter();
        let counts = contents.cells().map(|cells| cells.closure_counts(&contents.vertices));
        let counts =
            counts.transpose().map_err(|error| error.in_file(crate::io::input::shown(path)))?;
        let Some(counts) = counts.flatten() else {
            return Ok(build::<B>(path, contents, remarks)?.complex().counts());
        };
        let dropped = Dropped { degenerate: counts.degenerate, repeated: counts.repeated };
        remarks.warn_of_losses(path, dropped, &contents.warnings);
        Ok(counts.cells)
    }
}
