//! Arrangements of segments in a plane, for their own sake and within each triangle in space.

mod crossings;
mod faces;
mod sweep;
mod triangulation;

use rayon::prelude::*;

use crate::primitives::{FlatLists, TryCollect, arrays};

use super::input::Input;
use super::matrices::{cell_matrix, drop_unused, edge_matrix};
use super::measures::areas;
use super::partition::{Details, Partition, Sides};
use super::terms::ascending;
use crate::complex::check_count;
use crate::progress::Progress;
use crate::{Error, Result};
pub(super) use crossings::{PlaneGraph, cross};
pub(super) use faces::faces;
pub(super) use triangulation::Projection;

/// The partition by `segments`, each of which is a path of directed edges.
pub(super) fn arrange(
    input: &Input,
    segments: &FlatLists<[u32; 2]>,
    axis: usize,
) -> Result<Partition> {
    let proper = segments.pairs().filter(|(_, ends)| ends[0] != ends[1]);
    let mut given: Vec<_> = proper.map(|(segment, ends)| (ascending(ends), segment)).try_vec()?;
    given.par_sort_unstable();
    let copies: Vec<_> = given.chunk_by(|a, b| a.0.0 == b.0.0).try_vec()?;
    let distinct: Vec<[u32; 2]> = copies.iter().map(|copies| copies[0].0.0).try_vec()?;

    let progress = Progress::current();
    let PlaneGraph { points, mut edges, covers } =
        cross(arrays::copied(&input.points)?, &distinct, axis, Some(&progress))?;
    check_count(1, 2 * edges.len())?;
    progress.report("wrapping cells", 0, 1)?;
    let sides = faces(&points, &edges, axis)?;
    let cells = sides.boundaries()?;
    let volumes = areas(&points, &edges, &cells, axis, input.exponent)?;
    progress.report("wrapping cells", 1, 1)?;

    let origins = covers.iter().flat_map(|&[edge, segment]| {
        copies[segment as usize].iter().map(move |&((_, sign), source)| (edge, (source, sign)))
    });
    let mut sources = FlatLists::group(edges.len(), origins)?;
    (0..edges.len()).for_each(|edge| sources.list_mut(edge).sort_unstable());
    let used = drop_unused(points.len(), &mut edges)?;
    Ok(Partition {
        points: used.iter().map(|&vertex| points[vertex].near).try_vec()?,
        coboundaries: vec![edge_matrix(used.len(), &edges)?, cell_matrix(edges.len(), &cells)?],
        details: Details { sides, volumes, sources },
    })
}

/// The faces of a graph that is already intersected, whose edges have any direction.
pub(super) fn wrap(input: &Input, edges: &[[u32; 2]], axis: usize) -> Result<Sides> {
    let segments: Vec<[u32; 2]> = edges.iter().map(|&edge| ascending(edge).0).try_vec()?;
    let graph = cross(arrays::copied(&input.points)?, &segments, axis, Some(&Progress::current()))?;
    // Each edge must come through as one piece, which it has to itself.
    let mut pieces = arrays::zeroed::<usize>(edges.len())?;
    for covers in graph.covers.chunk_by(|a, b| a[0] == b[0]) {
        covers.iter().for_each(|cover| pieces[cover[1] as usize] += covers.len());
    }
    if let Some(edge) = pieces.iter().position(|&count| count != 1) {
        let cause = "it has no length, or meets another edge away from its ends; \
                     wrapping needs edges that are already intersected";
        return Err(Error::cell(1, edge, cause));
    }
    let mut sides = faces(&input.points, &segments, axis)?;
    let descending = sides.of.iter_mut().zip(edges).filter(|(_, edge)| edge[0] > edge[1]);
    descending.for_each(|(sides, _)| sides.reverse());
    Ok(sides)
}
