//! Reduced LAR: M(p−1) from Mp.

use super::super::Points;
use super::contained::{contained, overlaps};
use super::frame::flatten;
use super::hull::{Position, hull};
use super::sets::{distinct, show};
use crate::backend::Rows;
use crate::primitives::{FlatLists, TryGrow};
use crate::progress::Progress;
use crate::{Backend, Error, Result, Sparse, parallel};

type VertexSets = FlatLists<usize>;

/// Which cells are taken to be the hull of their points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Trust {
    Nothing,
    /// Those whose vertices all lie on ridges of the hull.
    Convex,
    /// Those with no vertex inside the hull.
    Hulls,
}

/// The vertex sets of the facets of the p-cells, in lexicographic order.
pub(super) fn facets<B: Backend>(
    p: usize,
    cells: &Sparse<i8, B>,
    points: Option<&Points>,
    trust: Trust,
) -> Result<Sparse<i8, B>> {
    let progress = Progress::current();
    let rows = cells.rows()?;
    let (mut found, others, from_hulls) =
        own_facets(p, rows, points.filter(|_| trust != Trust::Nothing), trust)?;
    if from_hulls && p > 2 {
        // A facet of a hull that smaller neighbours divide among them gives way to their facets.
        let all = Sparse::<i8, B>::from_csr(distinct(&found, rows.columns)?)?;
        let inside = contained(&all, &all, &progress)?;
        let all = all.rows()?;
        let inside = inside.rows()?;
        let divided = |facet| {
            inside
                .entries(facet)
                .any(|(other, shared)| other != facet && shared as usize == all.span(other).len())
        };
        found = VertexSets::new();
        (0..all.len())
            .filter(|&facet| !divided(facet))
            .try_for_each(|facet| found.push(all.row(facet).iter().copied()))?;
    }
    if !others.is_empty() {
        // A = M·Mᵀ, where it is at least p.
        let adjacency = overlaps(cells, p, &progress)?;
        shared_facets(p, rows, adjacency.rows()?, &others, &mut found)?;
    }
    Sparse::from_csr(distinct(&found, rows.columns)?)
}

/// The facets that cells have whatever their neighbours, the other cells, and whether hulls were used.
fn own_facets(
    p: usize,
    cells: Rows<'_, i8>,
    points: Option<&Points>,
    trust: Trust,
) -> Result<(VertexSets, Vec<usize>, bool)> {
    let parts =
        parallel::try_map(parallel::ranges(cells.len(), 16 * cells.indices.len()), |range| {
            let mut found = VertexSets::new();
            let mut others = Vec::new();
            let mut from_hulls = false;
            for cell in range {
                let set = cells.row(cell);
                if set.len() == p + 1 {
                    (0..=p).try_for_each(|i| {
                        found.push(set[..i].iter().chain(&set[i + 1..]).copied())
                    })?;
                    continue;
                }
                let flat = points.and_then(|points| flatten(set, p, points)).filter(|flat| flat.1);
                match flat
                    .and_then(|flat| hull(&flat.0))
                    .filter(|hull| hull.1 == Position::OnRidges || trust == Trust::Hulls)
                {
                    Some((facets, _)) => {
                        facets
                            .iter()
                            .try_for_each(|facet| found.push(facet.iter().map(|&i| set[i])))?;
                        from_hulls = true;
                    }
                    None => others.try_push(cell)?,
                }
            }
            Ok((found, others, from_hulls))
        })?;
    let mut all = VertexSets::new();
    let mut all_others = Vec::new();
    let mut any_from_hulls = false;
    for (found, others, from_hulls) in parts {
        all.append(&found)?;
        all_others.try_extend(others)?;
        any_from_hulls |= from_hulls;
    }
    Ok((all, all_others, any_from_hulls))
}

/// Adds the maximal intersections between the cells in `others`, which is ascending.
fn shared_facets(
    p: usize,
    cells: Rows<'_, i8>,
    adjacency: Rows<'_, i32>,
    others: &[usize],
    found: &mut VertexSets,
) -> Result<()> {
    let common = |a: usize, b: usize| -> Vec<usize> {
        let (short, long) = if cells.span(a).len() < cells.span(b).len() { (a, b) } else { (b, a) };
        cells
            .row(short)
            .iter()
            .copied()
            .filter(|&vertex| cells.get(long, vertex).is_some())
            .collect()
    };
    let parts = parallel::map(
        parallel::ranges(others.len(), 16 * adjacency.indices.len()),
        |range| {
            let mut found = VertexSets::new();
            for &cell in &others[range] {
                // The smaller cell of a pair judges it: the exterior has too many neighbours to compare.
                let size = |cell| (cells.span(cell).len(), cell);
                let judged =
                    |other: usize| size(other) > size(cell) && others.binary_search(&other).is_ok();
                if !adjacency.row(cell).iter().any(|&other| judged(other)) {
                    continue;
                }
                let neighbours = adjacency.row(cell).iter().filter(|&&other| other != cell);
                let meetings: Vec<(usize, Vec<usize>)> =
                    neighbours.map(|&other| (other, common(cell, other))).collect();
                for (other, set) in meetings.iter().filter(|meeting| judged(meeting.0)) {
                    let within = |larger: &Vec<usize>| {
                        larger.len() > set.len()
                            && set.iter().all(|v| larger.binary_search(v).is_ok())
                    };
                    if meetings.iter().any(|meeting| within(&meeting.1)) {
                        continue;
                    }
                    if p > 2 || set.len() == 2 {
                        found.push(set.iter().copied())?;
                        continue;
                    }
                    // Two edges in a row: the vertex between them is the one that no other face has.
                    let mut free = set.iter().filter(|v| {
                        meetings.iter().all(|meeting| meeting.0 == *other || !meeting.1.contains(v))
                    });
                    let (Some(&middle), None, 3) = (free.next(), free.next(), set.len()) else {
                        let cause = format!(
                            "it meets face {other} in the vertices {}, and nothing says which edges join them; list the edges, or give points in which the faces are flat and convex",
                            show(set)
                        );
                        return Err(Error::cell(2, cell, cause));
                    };
                    set.iter()
                        .filter(|&&end| end != middle)
                        .try_for_each(|&end| found.push([end.min(middle), end.max(middle)]))?;
                }
            }
            Ok(found)
        },
    );
    parts.into_iter().try_for_each(|part| found.append(&part?))
}
