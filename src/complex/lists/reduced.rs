//! Reduced LAR: M(p−1) from Mp.

use super::super::Points;
use super::contained::{contained, overlaps};
use super::frame::flatten;
use super::hull::{Position, hull};
use super::sets::{Found, show};
use crate::backend::Rows;
use crate::progress::Progress;
use crate::{Backend, Error, Result, Sparse, parallel};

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
    let (progress, rows) = (Progress::current(), cells.rows()?);
    let (mut found, others, from_hulls) =
        own_facets(p, rows, points.filter(|_| trust != Trust::Nothing), trust);
    if from_hulls && p > 2 {
        // A facet of a hull that smaller neighbours divide among them gives way to their facets.
        let all = Sparse::<i8, B>::from_csr(found.distinct(rows.columns)?)?;
        let inside = contained(&all, &all, &progress)?;
        let (all, inside) = (all.rows()?, inside.rows()?);
        let divided = |facet| {
            inside
                .entries(facet)
                .any(|(other, shared)| other != facet && shared as usize == all.span(other).len())
        };
        found = Found::new();
        (0..all.len())
            .filter(|&facet| !divided(facet))
            .for_each(|facet| found.push(all.row(facet).iter().copied()));
    }
    if !others.is_empty() {
        // A = M·Mᵀ, where it is at least p.
        let adjacency = overlaps(cells, p, &progress)?;
        shared_facets(p, rows, adjacency.rows()?, &others, &mut found)?;
    }
    Sparse::from_csr(found.distinct(rows.columns)?)
}

/// The facets that cells have whatever their neighbours, the other cells, and whether hulls were used.
fn own_facets(
    p: usize,
    cells: Rows<'_, i8>,
    points: Option<&Points>,
    trust: Trust,
) -> (Found, Vec<usize>, bool) {
    let parts = parallel::map(parallel::ranges(cells.len(), 16 * cells.indices.len()), |range| {
        let (mut found, mut others, mut from_hulls) = (Found::new(), Vec::new(), false);
        for cell in range {
            let set = cells.row(cell);
            if set.len() == p + 1 {
                (0..=p).for_each(|i| found.push(set[..i].iter().chain(&set[i + 1..]).copied()));
                continue;
            }
            let flat = points.and_then(|points| flatten(set, p, points)).filter(|flat| flat.1);
            match flat
                .and_then(|flat| hull(&flat.0))
                .filter(|hull| hull.1 == Position::OnRidges || trust == Trust::Hulls)
            {
                Some((facets, _)) => {
                    facets.iter().for_each(|facet| found.push(facet.iter().map(|&i| set[i])));
                    from_hulls = true;
                }
                None => others.push(cell),
            }
        }
        (found, others, from_hulls)
    });
    parts.into_iter().fold((Found::new(), Vec::new(), false), |(mut all, mut others, any), part| {
        all.append(&part.0);
        others.extend(part.1);
        (all, others, any || part.2)
    })
}

/// Adds the maximal intersections between the cells in `others`, which is ascending.
fn shared_facets(
    p: usize,
    cells: Rows<'_, i8>,
    adjacency: Rows<'_, i32>,
    others: &[usize],
    found: &mut Found,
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
            let mut found = Found::new();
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
                        found.push(set.iter().copied());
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
                        .for_each(|&end| found.push([end.min(middle), end.max(middle)]));
                }
            }
            Ok(found)
        },
    );
    parts.into_iter().try_for_each(|part| part.map(|part| found.append(&part)))
}
