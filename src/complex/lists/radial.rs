//! The region that a flat face or a solid fills, among those that its candidate facets enclose.
//!
//! Round each ridge, two facets that follow each other bound one region. That ties the sides of the
//! facets into shells: a positive one round each region, and a negative one round the outside of
//! each connected group of facets. The cell is the region that touches all of its vertices.

use super::super::cycle::{Incidence, by_ridge};
use super::super::volume::{Vector, dot, minus};
use super::frame::CellFrame;
use crate::primitives::DisjointSets;

/// The signed facets of the one region that touches every vertex, if there is just one.
pub(super) fn region(
    cell: &CellFrame<'_>,
    facets: &[(usize, i8)],
    incidences: &[Incidence],
) -> Option<Vec<(usize, i8)>> {
    // Facet f as it stands is side 2f, and reversed it is side 2f + 1.
    let shells = DisjointSets::small(2 * facets.len());
    let groups = DisjointSets::small(facets.len());
    let normals: Vec<Vector> =
        facets.iter().filter(|_| cell.listed.p == 3).map(|entry| normal(cell, entry.0)).collect();
    for ridge in by_ridge(incidences) {
        let mut fan = ridge
            .iter()
            .map(|at| Some((angle(cell, facets, &normals, at)?, at)))
            .collect::<Option<Vec<_>>>()?;
        fan.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (&(_, a), &(_, b)) in fan.iter().zip(fan.iter().cycle().skip(1)) {
            shells.join(
                2 * a.facet as usize + usize::from(a.sign > 0),
                2 * b.facet as usize + usize::from(b.sign < 0),
            );
            groups.join(a.facet as usize, b.facet as usize);
        }
    }

    // The facets of each shell. One that has the shell on both sides bounds nothing.
    let mut members: Vec<Vec<(usize, i8)>> = vec![Vec::new(); 2 * facets.len()];
    let mut volumes = vec![0.0; 2 * facets.len()];
    for (i, &(facet, _)) in
        facets.iter().enumerate().filter(|(i, _)| shells.root(2 * i) != shells.root(2 * i + 1))
    {
        let volume = cell.volume(facet);
        for (shell, sign) in [(shells.root(2 * i), 1), (shells.root(2 * i + 1), -1)] {
            members[shell].push((facet, sign));
            volumes[shell] += f64::from(sign) * volume;
        }
    }
    let outside = (0..volumes.len()).min_by(|&a, &b| volumes[a].total_cmp(&volumes[b]))?;
    let is_outermost = |shell: usize| groups.root(shell / 2) == groups.root(outside / 2);
    let holes = (0..volumes.len()).filter(|&shell| volumes[shell] < 0.0 && !is_outermost(shell));
    let holes: Vec<(usize, i8)> = holes.flat_map(|shell| members[shell].iter().copied()).collect();

    let mut on_hole = vec![false; cell.set.len()];
    holes
        .iter()
        .flat_map(|entry| cell.listed.positions(cell.set, entry.0))
        .for_each(|at| on_hole[at] = true);
    let elsewhere = on_hole.iter().filter(|on_hole| !**on_hole).count();
    let touches_all = |&shell: &usize| {
        let corners =
            members[shell].iter().flat_map(|entry| cell.listed.positions(cell.set, entry.0));
        let mut corners: Vec<usize> = corners.filter(|&at| !on_hole[at]).collect();
        corners.sort_unstable();
        corners.dedup();
        corners.len() == elsewhere
    };
    let mut regions = (0..volumes.len())
        .filter(|&shell| volumes[shell] > 0.0 && is_outermost(shell))
        .filter(touches_all);
    let (Some(shell), None) = (regions.next(), regions.next()) else { return None };
    let mut boundary = [&members[shell][..], &holes].concat();
    boundary.sort_unstable();
    Some(boundary)
}

fn cross(a: &[f64], b: &[f64]) -> Vector {
    (0..3).map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]).collect()
}

/// The tail and the head of an edge. Those of lists run upward.
fn ends<'a>(cell: &'a CellFrame<'_>, edge: usize) -> (&'a Vector, &'a Vector) {
    let ends = cell.listed.below[1].row(edge);
    (cell.position(ends[0]), cell.position(ends[1]))
}

/// Twice the area vector of a face in space.
fn normal(cell: &CellFrame<'_>, face: usize) -> Vector {
    cell.listed.below[2].entries(face).fold(Vector::from_elem(0.0, 3), |sum, (edge, sign)| {
        let (tail, head) = ends(cell, edge);
        sum.iter().zip(cross(tail, head)).map(|(sum, x)| sum + f64::from(sign) * x).collect()
    })
}

/// The direction in which a facet leaves a ridge, counter-clockwise round it.
fn angle(
    cell: &CellFrame<'_>,
    facets: &[(usize, i8)],
    normals: &[Vector],
    at: &Incidence,
) -> Option<f64> {
    let sign = f64::from(at.sign);
    match cell.listed.p {
        2 => {
            let (tail, head) = ends(cell, facets[at.facet as usize].0);
            Some((sign * (tail[1] - head[1])).atan2(sign * (tail[0] - head[0])))
        }
        3 => {
            let (tail, head) = ends(cell, at.ridge as usize);
            let along = minus(head, tail);
            let inward = cross(&normals[at.facet as usize], &along);
            let least = (0..3).min_by(|&a, &b| along[a].abs().total_cmp(&along[b].abs()))?;
            let u = cross(&along, &[0, 1, 2].map(|axis| f64::from(axis == least)));
            Some((sign * dot(&inward, &cross(&along, &u))).atan2(sign * dot(&inward, &u)))
        }
        _ => None,
    }
}
