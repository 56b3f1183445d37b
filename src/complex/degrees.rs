//! How many top cells lie at each facet, and whether two of them cancel there: one byte a facet.

use std::fmt;
use std::ops::Range;

use crate::backend::Rows;
use crate::primitives::{TryGrow, arrays};
use crate::{Result, parallel};

/// One cell at a facet. Sums saturate, so the two high bits count up to "three or more".
const ONE: u8 = 1 << 6;
/// Two cells with opposite signs.
const CANCELLED: u8 = 2 * ONE + 1;
/// Each thread counts in an array of its own, and this many fill the memory's bandwidth.
const MOST_THREADS: usize = 8;

/// For each facet, [`ONE`] for each time that a top cell covers it, plus 1 for each positive sign.
pub(super) struct FacetDegrees(Vec<u8>);

impl FacetDegrees {
    /// One parallel pass over the signed facets of the top cells.
    pub fn new(top: Rows<'_, i8>) -> Result<Self> {
        let steps: [u8; 256] = std::array::from_fn(|bits| {
            let value = bits as i8;
            value.unsigned_abs().min(3) * ONE + u8::from(value == 1)
        });
        Self::count(top, top.indices.len(), |span, sums| {
            for (position, &facet) in span.clone().zip(&top.indices[span]) {
                sums[facet] = sums[facet].saturating_add(steps[top.value(position) as u8 as usize]);
            }
        })
    }

    /// Those of tetrahedra, of which some are `reversed`.
    pub fn of_tetrahedra(top: Rows<'_, i8>, reversed: &[bool]) -> Result<Self> {
        let cells = top.indices.as_chunks::<4>().0;
        Self::count(top, cells.len(), |range, sums| {
            for cell in range {
                for (position, &facet) in (4 * cell..).zip(&cells[cell]) {
                    let is_positive = (top.value(position) > 0) != reversed[cell];
                    sums[facet] = sums[facet].saturating_add(ONE + u8::from(is_positive));
                }
            }
        })
    }

    /// The sum of what `add` counts for each part of `0..len`.
    fn count(
        top: Rows<'_, i8>,
        len: usize,
        add: impl Fn(Range<usize>, &mut [u8]) + Sync,
    ) -> Result<Self> {
        let ranges = parallel::thread_ranges(len, top.indices.len(), MOST_THREADS);
        let mut parts = parallel::try_map(ranges, |range| {
            // A fresh page that is read before it is written faults twice.
            let mut sums = arrays::filled(0_u8, top.columns)?;
            add(range, &mut sums);
            Ok(sums)
        })?;
        let mut sums = parts.swap_remove(0);
        for part in parts {
            sums.iter_mut().zip(part).for_each(|(sum, more)| *sum = sum.saturating_add(more));
        }
        Ok(Self(sums))
    }

    /// 0, 1, 2, or 3 for any more.
    #[inline]
    pub fn of(&self, facet: usize) -> u8 {
        self.0[facet] / ONE
    }

    /// The facets of this degree, ascending.
    pub fn facets_with(&self, degree: u8) -> Result<Vec<usize>> {
        self.facets_where(|sum| sum / ONE == degree)
    }

    /// The facets that do not lie in two top cells that cancel there, ascending.
    pub fn facets_left_over(&self) -> Result<Vec<usize>> {
        self.facets_where(|sum| sum != CANCELLED)
    }

    fn facets_where(&self, test: impl Fn(u8) -> bool) -> Result<Vec<usize>> {
        const BLOCK: usize = 32;
        let mut facets = Vec::new();
        let mut found = [0; BLOCK];
        for (start, block) in (0..).step_by(BLOCK).zip(self.0.chunks(BLOCK)) {
            if any(block, &test) {
                let mut count = 0;
                // Without a branch, which would be unpredictable.
                for (facet, &sum) in (start..).zip(block) {
                    found[count % BLOCK] = facet;
                    count += usize::from(test(sum));
                }
                facets.try_extend_from_slice(&found[..count])?;
            }
        }
        Ok(facets)
    }

    /// Whether some facet has this degree.
    pub fn has(&self, degree: u8) -> bool {
        any(&self.0, |sum| sum / ONE == degree)
    }

    /// Whether the top cells cancel on every facet that lies in two.
    pub fn are_coherent(&self) -> bool {
        !any(&self.0, |sum| (sum / ONE == 2) & (sum != CANCELLED))
    }
}

/// With no early exit, the loop is vectorised.
#[inline]
fn any(sums: &[u8], test: impl Fn(u8) -> bool) -> bool {
    sums.iter().fold(false, |found, &sum| found | test(sum))
}

impl fmt::Debug for FacetDegrees {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the degrees of {} facets", self.0.len())
    }
}
