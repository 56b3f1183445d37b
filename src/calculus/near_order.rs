//! An order of cells in which neighbours lie close together, so that a sweep stays in the cache.

use crate::Result;
use crate::backend::Rows;
use crate::primitives::{FlatLists, TryCollect, arrays, counting_sort};

const UNSEEN: u32 = u32::MAX;

/// The place of each p-cell when they are sorted by the first of their vertices that a breadth-first
/// search meets. `facets` has the rows of each dimension. Linear in the entries.
pub(super) fn near_order(facets: &[Rows<'_, i8>], p: usize) -> Result<Vec<u32>> {
    let vertices = facets[0].len();
    let mut firsts = match facets.get(1) {
        Some(&edges) => breadth_first_places(edges)?,
        None => (0..vertices as u32).try_vec()?,
    };
    for rows in &facets[1..=p] {
        let first = |cell| rows.row(cell).iter().map(|&facet| firsts[facet]).min().unwrap_or(0);
        firsts = arrays::tabulate(rows.len(), first)?;
    }
    let mut ends: Vec<usize> = arrays::zeroed(vertices + 1)?;
    let mut places = counting_sort(&mut ends, firsts.iter().map(|&first| first as usize));
    firsts.iter().map(|&first| places.take(first as usize) as u32).try_vec()
}

fn breadth_first_places(edges: Rows<'_, i8>) -> Result<Vec<u32>> {
    let count = edges.columns;
    let ends = (0..edges.len()).filter_map(|edge| edges.row(edge).first_chunk());
    let arrows = ends.flat_map(|&[u, v]| [(u as u32, v as u32), (v as u32, u as u32)]);
    let neighbours = FlatLists::group(count, arrows)?;
    let mut places = arrays::filled(UNSEEN, count)?;
    let mut queue: Vec<u32> = arrays::with_capacity(count)?;
    let mut next = 0;
    for root in 0..count as u32 {
        let mut met = std::slice::from_ref(&root);
        loop {
            for &vertex in met {
                if places[vertex as usize] == UNSEEN {
                    places[vertex as usize] = queue.len() as u32;
                    queue.push(vertex);
                }
            }
            let Some(&vertex) = queue.get(next) else { break };
            met = &neighbours[vertex];
            next += 1;
        }
    }
    Ok(places)
}
