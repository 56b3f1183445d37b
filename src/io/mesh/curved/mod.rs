//! Elements of the second order.
//!
//! Each extra node of such an element lies on one edge, on one face or inside it. So the nodes are
//! kept as fields on those cells, and cross every operation as any field does. A writer asks which
//! cells of an element have nodes, and finds its type from that.

mod extra_nodes;
mod read;
pub(crate) mod types;
mod write;

pub(crate) use extra_nodes::ExtraNodes;
pub(crate) use write::CurvedElements;

use crate::backend::Rows;

/// The cell of dimension `q` that has all these `vertices`, among a p-cell and its faces.
fn face_with(
    facets: &[Rows<i8>],
    (p, cell): (usize, usize),
    q: usize,
    vertices: &[u32],
) -> Option<usize> {
    fn has(facets: &[Rows<i8>], p: usize, cell: usize, vertex: usize) -> bool {
        let below = facets[p].row(cell);
        if p == 1 {
            return below.contains(&vertex);
        }
        below.iter().any(|&facet| has(facets, p - 1, facet, vertex))
    }
    if p > q {
        let mut below = facets[p].row(cell).iter();
        return below.find_map(|&facet| face_with(facets, (p - 1, facet), q, vertices));
    }
    let is_it = p == q && vertices.iter().all(|&vertex| has(facets, p, cell, vertex as usize));
    is_it.then_some(cell)
}
