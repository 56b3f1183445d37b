//! Coboundary matrices from lists of edges and of signed facets.

use super::terms::Signed;
use crate::backend::Csr;
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};
use crate::{Result, parallel};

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
    parallel::try_map(ranges.into_iter().zip(blocks).collect(), |(range, block)| {
        let mut row = Vec::new();
        let mut next = 0;
        for (cell, end) in range.zip(block.ends) {
            row.try_extend_from_slice(&cells[cell as u32])?;
            row.sort_unstable_by_key(|term| term.0);
            for (facet, sign) in row.drain(..) {
                block.indices[next] = facet as usize;
                block.values[next] = sign;
                next += 1;
            }
            *end = block.start + next;
        }
        Ok(())
    })?;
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
