//! Validity, components and facets.

use crate::primitives::{TryCollect, arrays};
use std::ops::RangeInclusive;

use crate::complex::{Facets, not_a_cycle};
use crate::distributed::complex::DistributedComplex;
use crate::distributed::numbering::ComponentRoots;
use crate::{Backend, CellSet, Error, Result};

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
        self.ranks.together(|| self.components_with(&[]))
    }

    /// The number of components, if each rank adds these edges between its vertices.
    pub(crate) fn components_with(&self, added: &[[usize; 2]]) -> Result<u64> {
        let local = self.local.components()?;
        let blocks = self.ranks.blocks(local.count)?;
        let first = blocks.of(self.ranks.rank()).start;
        let node = |vertex: usize| first + local.labels[vertex] as u64;
        let owners = self.numberings[0].links.values_of_owners(&self.ranks, node)?;
        let seams = owners.into_iter().map(|(vertex, theirs)| [node(vertex), theirs]);
        let edges = seams.chain(added.iter().map(|ends| ends.map(node))).try_vec()?;
        Ok(blocks.total() - ComponentRoots::new(&self.ranks, edges)?.joins()?)
    }

    /// The numbers of boundary and non-manifold facets, from the row sums of |∂d|.
    pub fn facets(&self) -> Result<FacetCounts> {
        self.ranks.together(|| {
            let facets = self.owned_facets(&self.facet_degrees()?)?;
            Ok(FacetCounts {
                boundary: self.ranks.sum(facets.boundary.len() as u64)?,
                nonmanifold: self.ranks.sum(facets.nonmanifold.len() as u64)?,
            })
        })
    }

    /// The serial numbers of all ranks' invalid cells, on every rank, from the `own` of each.
    pub(crate) fn invalid_cells(&self, own: &CellSet) -> Result<CellSet> {
        let mut all = CellSet::default();
        for p in 2..=self.dimension() {
            if self.ranks.any(!own.cells(p).is_empty())? {
                let numbers = self.serial_numbers(p)?;
                let own = Vec::from_iter(own.cells(p).iter().map(|&cell| numbers[cell] as usize));
                all = all.with(p, self.ranks.concat(&own)?);
            }
        }
        Ok(all)
    }

    /// The error that [`Complex::validate`](crate::Complex::validate) would give for the whole.
    pub(crate) fn first_invalid_cell(&self) -> Result<Option<Error>> {
        let own = self.own_invalid_cells(false)?;
        Ok(self.invalid_cells(&own)?.iter().next().map(|(p, cell)| not_a_cycle(p, cell)))
    }

    /// The local numbers of the invalid cells that this rank owns. Unless `verify`, no product is
    /// formed for a complex that is known to be valid.
    pub(crate) fn own_invalid_cells(&self, verify: bool) -> Result<CellSet> {
        if self.local.is_known_valid() && !verify {
            return Ok(CellSet::default());
        }
        let invalid = self.local.invalid_cells()?;
        Ok(invalid.iter().filter(|&(p, cell)| !self.numberings[p].copies.contains(cell)).collect())
    }

    /// |∂d|·1 of the whole complex as far as 255, on the local facets.
    pub(crate) fn facet_degrees(&self) -> Result<Vec<u8>> {
        let Some(below) = self.dimension().checked_sub(1) else { return Ok(Vec::new()) };
        let mut degrees = self.own_facet_degrees()?;
        let links = &self.numberings[below].links;
        for (facet, more) in links.values_of_copies(&self.ranks, |facet| degrees[facet])? {
            degrees[facet] = degrees[facet].saturating_add(more);
        }
        links.update_copies(&self.ranks, &mut degrees)?;
        Ok(degrees)
    }

    /// The same, counting only the top cells that this rank owns. The dimension is at least 1.
    pub(crate) fn own_facet_degrees(&self) -> Result<Vec<u8>> {
        let d = self.dimension();
        let rows = self.local.level(d).rows()?;
        let mut degrees = arrays::filled(0_u8, self.local.count(d - 1))?;
        for cell in self.owned(d) {
            for (facet, value) in rows.entries(cell) {
                degrees[facet] = degrees[facet].saturating_add(value.unsigned_abs());
            }
        }
        Ok(degrees)
    }

    /// The boundary and non-manifold facets that this rank owns.
    pub(crate) fn owned_facets(&self, degrees: &[u8]) -> Result<Facets> {
        let copies = &self.numberings[self.dimension().saturating_sub(1)].copies;
        let with = |wanted: RangeInclusive<u8>| {
            let facets = (0..degrees.len()).filter(|&facet| wanted.contains(&degrees[facet]));
            facets.filter(|&facet| !copies.contains(facet)).try_vec()
        };
        Ok(Facets { boundary: with(1..=1)?, nonmanifold: with(3..=u8::MAX)? })
    }

    /// |∂p|·1 of the whole complex, on the local (p−1)-cells. p is from 1 to d.
    pub(crate) fn coface_counts(&self, p: usize) -> Result<Vec<i64>> {
        let mut degrees = self.local.coface_counts(p)?;
        let rows = self.local.level(p).rows()?;
        for (facet, value) in self.numberings[p].copies.iter().flat_map(|cell| rows.entries(cell)) {
            degrees[facet] -= i64::from(value).abs();
        }
        self.numberings[p - 1].links.sum_over_copies(&self.ranks, &mut degrees)?;
        Ok(degrees)
    }
}
