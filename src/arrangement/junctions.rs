//! T-junctions that are exact only up to a tolerance.

use std::ops::Range;

use super::exact::{Point, along_segment, difference, dot};
use super::search::{Bounds, ShapeIndex};
use crate::Result;
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays, parallel};

/// For each edge, the ends of other edges that lie within `tolerance` of its inside, from its tail
/// to its head. An end that is as near to one of its own ends is left alone. O(n log n).
pub(super) fn stops_on(
    points: &[Point],
    edges: &[[u32; 2]],
    tolerance: f64,
) -> Result<FlatLists<u32>> {
    let at = |vertex: u32| points[vertex as usize].near;
    let corners = |edge: u32| [0, 1, 1].map(|k| edges[edge as usize][k]).map(|it| (it, at(it)));
    let index = ShapeIndex::new(edges.len(), &corners, 0.0)?;
    let mut vertices = edges.as_flattened().iter().copied().try_vec()?;
    vertices.sort_unstable();
    vertices.dedup();
    let limit = tolerance * tolerance;
    let search = |range: Range<usize>| {
        let mut all = Vec::new();
        let mut own = Vec::new();
        for &vertex in &vertices[range] {
            index.search(&Bounds::round([at(vertex)]).widened(tolerance), |edge| {
                let ends = edges[edge as usize].map(at);
                let (share, square) = along_segment(ends, at(vertex));
                let offsets = ends.map(|end| difference(&end, &at(vertex)));
                let is_clear = offsets.iter().all(|offset| dot(offset, offset) > limit);
                if square <= limit && 0.0 < share && share < 1.0 && is_clear {
                    own.push((edge, share.to_bits(), vertex));
                }
            });
            all.try_extend(own.drain(..))?;
        }
        Ok(all)
    };
    let ranges = parallel::ranges(vertices.len(), 256 * vertices.len());
    let mut found = arrays::concatenated(parallel::try_map(ranges, search)?)?;
    found.sort_unstable();
    FlatLists::group(edges.len(), found.iter().map(|&(edge, _, vertex)| (edge, vertex)))
}
