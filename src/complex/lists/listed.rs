//! The vertex sets of one dimension, whose boundaries are sought.

use crate::Points;
use crate::backend::Rows;

/// The p-cells and all that is known below them.
pub(super) struct ListedCells<'a> {
    pub p: usize,
    /// Mp and M(p−1).
    pub cells: Rows<'a, i8>,
    pub facets: Rows<'a, i8>,
    /// Item q has the signed facets of the q-cells, for q from 1 to p − 1.
    pub below: Vec<Rows<'a, i8>>,
    pub points: Option<&'a Points>,
    /// Whether the facets were derived, not listed.
    pub derived: bool,
}

impl ListedCells<'_> {
    /// Where the vertices of a facet stand in `set`, which holds them all.
    pub fn positions<'s>(
        &'s self,
        set: &'s [usize],
        facet: usize,
    ) -> impl Iterator<Item = usize> + 's {
        self.facets.row(facet).iter().map(|vertex| set.partition_point(|other| other < vertex))
    }
}
