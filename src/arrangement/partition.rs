//! A partition of the plane or of space as the kernels leave it.

use super::terms::Signed;
use crate::Result;
use crate::backend::Csr;
use crate::primitives::FlatLists;

/// Stands for the unbounded cell.
pub(super) const EXTERIOR: u32 = u32::MAX;

/// The two top cells at each facet.
#[derive(Clone)]
pub(super) struct Sides {
    /// The number of bounded cells.
    pub cells: usize,
    /// The cell that has the facet with sign +1, then the one that has it with −1. They are the
    /// same if it bounds nothing.
    pub of: Vec<[u32; 2]>,
}

impl Sides {
    /// Each cell with each of its signed facets, the exterior too, in the order of the facets.
    pub fn incidences(&self) -> impl Iterator<Item = (u32, Signed)> + Clone {
        let bounding = (0..).zip(&self.of).filter(|(_, sides)| sides[0] != sides[1]);
        bounding.flat_map(|(facet, sides)| [(sides[0], (facet, 1)), (sides[1], (facet, -1))])
    }

    /// The signed facets of each bounded cell.
    pub fn boundaries(&self) -> Result<FlatLists<Signed>> {
        FlatLists::group(self.cells, self.incidences().filter(|incidence| incidence.0 != EXTERIOR))
    }
}

/// What is known of an arrangement beside its complex.
#[derive(Clone)]
pub(super) struct Details {
    pub sides: Sides,
    pub volumes: Vec<f64>,
    /// The input facets that each facet lies in, numbered through all inputs, with signs.
    pub sources: FlatLists<(u32, i32)>,
}

pub(super) struct Partition {
    /// The vertices, rounded, in the frame of the kernels.
    pub points: Vec<[f64; 3]>,
    /// δ0, δ1, …
    pub coboundaries: Vec<Csr<i8>>,
    pub details: Details,
}
