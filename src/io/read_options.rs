//! How to read a file.

use super::{Format, TableOptions};
use crate::graph::DEFAULT_MAX_CELLS;

/// Compressed data may always unpack to this many bytes, and beyond that to [`UNPACKED_RATIO`] times its size.
const UNPACKED_FLOOR: usize = 64 << 20;
const UNPACKED_RATIO: usize = 250;

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    max_unpacked: Option<usize>,
    max_cells: Option<usize>,
    pub(crate) table: TableOptions,
    pub(crate) directed: bool,
    /// Set if a facet list need keep only its low homology.
    pub(crate) low_faces: Option<crate::graph::low_faces::LowFaces>,
    /// Whether the faces of a facet list are only counted, so that no limit on cells applies.
    pub(crate) counts_only: bool,
}

impl ReadOptions {
    /// Detects the format, and limits what compressed data may unpack to.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the file in this format, whatever its content and extension say.
    #[must_use]
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// The most bytes that compressed data may unpack to. The default is 64 MiB or 250 times the
    /// size of the file, whichever is more.
    #[must_use]
    pub fn max_unpacked(self, bytes: usize) -> Self {
        Self { max_unpacked: Some(bytes), ..self }
    }

    /// The most cells that a facet list may give, in place of [`DEFAULT_MAX_CELLS`].
    #[must_use]
    pub fn max_cells(self, limit: usize) -> Self {
        Self { max_cells: Some(limit), ..self }
    }

    /// How to read a table of edges, facets or points.
    #[must_use]
    pub fn table(self, table: TableOptions) -> Self {
        Self { table, ..self }
    }

    /// An edge runs from its first end to its second, so that opposite edges are two cells.
    /// A file that declares that its edges have no direction, as a symmetric matrix does, has each both ways.
    #[must_use]
    pub fn directed(self, directed: bool) -> Self {
        Self { directed, ..self }
    }

    pub(super) fn cell_limit(&self) -> usize {
        self.max_cells.unwrap_or(DEFAULT_MAX_CELLS)
    }

    pub(super) fn unpacked_limit(&self, stored: usize) -> usize {
        self.max_unpacked.unwrap_or(stored.saturating_mul(UNPACKED_RATIO).max(UNPACKED_FLOOR))
    }
}
