//! A partition of the plane or of space as the kernels leave it, and its matrices.

use super::terms::Signed;
use crate::backend::Csr;
use crate::primitives::{FlatLists, TryCollect, arrays};
use crate::{Result, parallel};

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

/// δ0 of edges that are given as tail and head.
pub(super) fn edge_matrix(vertices: usize, edges: &[[u32; 2]]) -> Result<Csr<i8>> {
    let mut csr = Csr::zeroed(edges.len(), vertices, 2 * edges.len())?;
    let rows = csr.indices.chunks_mut(2).zip(csr.values.chunks_mut(2));
    for ((indices, values), &[tail, head]) in rows.zip(edges) {
        indices.copy_from_slice(&[tail.min(head) as usize, tail.max(head) as usize]);
        values.copy_from_slice(if tail < head { &[-1, 1] } else { &[1, -1] });
    }
    csr.offsets.iter_mut().enumerate().for_each(|(edge, offset)| *offset = 2 * edge);
    Ok(csr)
}

/// The coboundary matrix of cells with these signed facets, which are distinct but in any order.
pub(super) fn cell_matrix(facets: usize, cells: &FlatLists<Signed>) -> Result<Csr<i8>> {
    let ranges = parallel::ranges(cells.len(), cells.items().len());
    let mut csr = Csr::zeroed(cells.len(), facets, cells.items().len())?;
    let entries = |cell: usize| cells[cell as u32].len();
    let blocks = csr.split(ranges.iter().map(|r| (r.len(), r.clone().map(entries).sum())));
    parallel::map(ranges.into_iter().zip(blocks).collect(), |(range, block)| {
        let mut row = Vec::new();
        let mut next = 0;
        for (cell, end) in range.zip(block.ends) {
            row.extend_from_slice(&cells[cell as u32]);
            row.sort_unstable_by_key(|term| term.0);
            for (facet, sign) in row.drain(..) {
                (block.indices[next], block.values[next]) = (facet as usize, sign);
                next += 1;
            }
            *end = block.start + next;
        }
    });
    Ok(csr)
}

/// The members of `0..count` that `edges` use, with the edges renumbered in terms of them.
pub(super) fn drop_unused(count: usize, edges: &mut [[u32; 2]]) -> Result<Vec<usize>> {
    let mut places = arrays::filled(u32::MAX, count)?;
    edges.as_flattened().iter().for_each(|&vertex| places[vertex as usize] = 0);
    let used: Vec<usize> = (0..count).filter(|&vertex| places[vertex] == 0).try_vec()?;
    (0..).zip(&used).for_each(|(place, &vertex)| places[vertex] = place);
    edges.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = places[*vertex as usize]);
    Ok(used)
}
