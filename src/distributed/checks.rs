//! Validity, components and facets: the local answers, corrected on the seams.

use super::DistributedComplex;
use super::roots::Roots;
use crate::{Backend, Result};

/// How many (d−1)-cells of a distributed d-complex do not lie between two d-cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FacetCounts {
    /// Those in exactly one d-cell.
    pub boundary: u64,
    /// Those in more than two d-cells.
    pub nonmanifold: u64,
}

impl<B: Backend> DistributedComplex<B> {
    /// Whether every product ∂p·∂(p+1) is zero. Each local complex is closed, so those products suffice.
    pub fn is_valid(&self) -> Result<bool> {
        self.ranks.together(|| Ok(!self.ranks.any(!self.local.is_valid()?)?))
    }

    /// The number of connected components. The local ones are joined through the shared vertices, in
    /// O(log n) rounds of messages.
    pub fn components(&self) -> Result<u64> {
        self.ranks.together(|| {
            let local = self.local.components()?;
            let blocks = self.ranks.blocks(local.count)?;
            let node =
                |vertex: usize| blocks.of(self.ranks.rank()).start + local.labels[vertex] as u64;
            let owners = self.levels[0].plan.pull(&self.ranks, node)?;
            let edges = owners.into_iter().map(|(vertex, theirs)| [node(vertex), theirs]).collect();
            Ok(blocks.total() - Roots::new(&self.ranks, edges)?.joins()?)
        })
    }

    /// The numbers of boundary and non-manifold facets, from the row sums of |∂d|.
    pub fn facets(&self) -> Result<FacetCounts> {
        self.ranks.together(|| {
            let Some(below) = self.dimension().checked_sub(1) else {
                return Ok(FacetCounts::default());
            };
            let degrees = self.coface_counts(below + 1)?;
            let count = |test: fn(i64) -> bool| {
                self.ranks
                    .sum(self.levels[below].owned().filter(|&facet| test(degrees[facet])).count()
                        as u64)
            };
            Ok(FacetCounts {
                boundary: count(|degree| degree == 1)?,
                nonmanifold: count(|degree| degree > 2)?,
            })
        })
    }

    /// How often each local (p−1)-cell lies in a p-cell that this rank owns.
    pub(super) fn owned_coface_counts(&self, p: usize) -> Result<Vec<i64>> {
        let (mut degrees, rows) = (self.local.coface_counts(p)?, self.local.level(p).rows()?);
        for (facet, value) in self.levels[p].copies.iter().flat_map(|cell| rows.entries(cell)) {
            degrees[facet] -= i64::from(value).abs();
        }
        Ok(degrees)
    }

    /// |∂p|·1 of the whole complex, on the local (p−1)-cells. p is from 1 to d.
    pub(super) fn coface_counts(&self, p: usize) -> Result<Vec<i64>> {
        let mut degrees = self.owned_coface_counts(p)?;
        self.levels[p - 1].plan.total(&self.ranks, &mut degrees)?;
        Ok(degrees)
    }
}
