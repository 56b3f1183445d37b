//! The sides of the top cells, tied together across their facets.
//!
//! Each top cell has two sides. A facet in exactly two cells ties a side of one to the side of the
//! other that cancels it there. A piece can be oriented unless some cell's two sides are tied.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::backend::Rows;
use crate::primitives::{DisjointSets, arrays};
use crate::{Error, Result, parallel};

/// The classes of sides. Cell c as it stands is side 2c, and reversed it is side 2c + 1.
pub(crate) struct Sides {
    pub classes: DisjointSets,
    pub(super) cells: usize,
}

impl Sides {
    /// Ties the sides at the facets of degree 2.
    pub fn tie(top: Rows<'_, i8>, degrees: &[i64]) -> Result<Self> {
        Self::tie_at(top, |facet| degrees[facet] == 2)
    }

    /// Ties the sides at the facets that are `inner`, each of which lies in two cells.
    pub(crate) fn tie_at(top: Rows<'_, i8>, inner: impl Fn(usize) -> bool + Sync) -> Result<Self> {
        const BATCH: usize = 256;
        // A facet that no cell has come to yet, and one that does not lie in exactly two.
        const VACANT: u32 = u32::MAX;
        const UNTIED: u32 = u32::MAX - 1;
        if top.len() >= 1 << 31 {
            return Err(Error::limit("orientation is limited to 2^31 - 1 top cells"));
        }
        let classes = DisjointSets::new(2 * top.len())?;
        // The side that is positive on each facet, left there by the first of its two cells.
        let waiting = arrays::tabulate(top.columns, |facet| {
            AtomicU32::new(if inner(facet) { VACANT } else { UNTIED })
        })?;
        parallel::try_map(parallel::ranges(top.len(), top.indices.len()), |cells| {
            let mut ties = Vec::new();
            // Each step is a short loop over a whole batch, so that its cache misses overlap.
            for first in cells.clone().step_by(BATCH) {
                let batch = first..cells.end.min(first + BATCH);
                let facets = &top.indices[top.offsets[batch.start]..top.offsets[batch.end]];
                std::hint::black_box(
                    facets.iter().fold(0, |all, &facet| all ^ waiting[facet].load(Relaxed)),
                );
                arrays::reserve(&mut ties, facets.len())?;
                for cell in batch {
                    for (facet, sign) in top.entries(cell) {
                        let side = 2 * cell as u32 + u32::from(sign < 0);
                        let other = match waiting[facet].load(Relaxed) {
                            UNTIED => VACANT,
                            _ if sign.abs() == 2 => side,
                            VACANT => waiting[facet].swap(side, Relaxed),
                            other => other,
                        };
                        ties.extend((other != VACANT).then_some((side as usize, other as usize)));
                    }
                }
                classes.preload(ties.iter().map(|tie| tie.1));
                for (side, other) in ties.drain(..) {
                    // Whoever tied these two sides has tied their opposites, or is about to.
                    if classes.join(side, other ^ 1) {
                        classes.join(side ^ 1, other);
                    }
                }
            }
            Ok(())
        })?;
        Ok(Self { classes, cells: top.len() })
    }

    /// The least cell of a piece that cannot be oriented.
    pub(super) fn one_sided(&self) -> Option<usize> {
        (0..self.cells)
            .find(|&cell| self.classes.is_root(2 * cell) && !self.classes.is_root(2 * cell + 1))
    }
}
