//! The limit on the simplices that a small input may ask for.

use crate::{Error, Result};

/// The most cells that a clique complex or a facet list may have, unless an option raises it.
/// Their boundaries may have four times as many entries. At the limit that takes about 10 GB.
pub const DEFAULT_MAX_CELLS: usize = 250_000_000;

/// The entries of the boundaries that are allowed for each cell of the limit.
const ENTRIES_PER_CELL: u128 = 4;

/// A column of a reduction takes about as much memory as this many cells of a stored complex.
pub(crate) const CELLS_PER_COLUMN: usize = 4;

/// A number of simplices, and of the entries of their boundaries.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    cells: u128,
    entries: u128,
}

impl Size {
    /// That of `counts[p]` simplices of each dimension p.
    pub fn of_counts(counts: &[usize]) -> Self {
        let mut size = Self::default();
        counts.iter().enumerate().for_each(|(p, &count)| size.add(p, count));
        size
    }

    /// Counts in `count` simplices of dimension `p`.
    pub fn add(&mut self, p: usize, count: usize) {
        self.cells += count as u128;
        self.entries += if p == 0 { 0 } else { count as u128 * (p as u128 + 1) };
    }

    /// Counts in the faces of a simplex on `size` vertices, but for those on `known` of them.
    pub fn add_faces(&mut self, size: usize, known: usize) {
        // k vertices have 2^k − 1 faces, with k·2^(k−1) − k entries. Past 2^100 any bound will do.
        let known = known.saturating_sub(size.saturating_sub(100));
        let size = size.min(100);
        let entries = |k: usize| ((k as u128) << k) / 2 - k as u128;
        self.cells += (1 << size) - (1 << known);
        self.entries += entries(size) - entries(known);
    }

    pub fn exceeds(self, limit: usize) -> bool {
        self.cells > limit as u128 || self.entries > ENTRIES_PER_CELL * limit as u128
    }

    /// Fails if this passes the limit. `subject` starts the message, and `exact` says that this is
    /// the whole size and not a lower bound.
    pub fn check(self, limit: usize, subject: &str, exact: bool) -> Result<()> {
        if !self.exceeds(limit) {
            return Ok(());
        }
        let Self { cells, entries } = self;
        let bound = if exact { "" } else { "at least " };
        let excess = if cells > limit as u128 {
            format!("{bound}{cells} cells")
        } else {
            format!(
                "{bound}{cells} cells, whose {entries} incidences count as {} cells",
                entries.div_ceil(ENTRIES_PER_CELL)
            )
        };
        Err(Error::limit(format!(
            "{subject} would have {excess}, past the limit of {limit}; --max-cells raises it, and `homology` with a low --max-dimension needs fewer"
        )))
    }
}
