//! The facets of a convex cell of any dimension, with all the vertices that lie in each.
//!
//! Gift wrapping: a facet's ridges are the facets of its own hull, and turning its plane round a
//! ridge until it meets a point gives the facet beyond. A polygon is simply sorted by angle.

use rustc_hash::FxHashSet;

use super::super::volume::{Vector, dot, minus};
use super::frame::{TOLERANCE, axes, longest, reject};

/// An outward normal, and the positions of the points that lie in its supporting plane.
type Facet = (Vector, Vec<usize>);

/// How a cell's vertices lie on its hull.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Position {
    /// Every vertex is on a ridge: the cell is its hull.
    OnRidges,
    /// Some are within a facet: hanging vertices of a convex cell, or the notch of another.
    OnFacets,
}

/// The facets of the hull of points that span their space, unless some point is inside it.
pub(super) fn hull(points: &[Vector]) -> Option<(Vec<Vec<usize>>, Position)> {
    if points[0].len() == 2 {
        return polygon(points).map(|edges| (edges, Position::OnRidges));
    }
    let (facets, ridges) = wrap(points)?;
    let covers = |sets: &mut dyn Iterator<Item = &Vec<usize>>| {
        let mut covered = vec![false; points.len()];
        sets.flatten().for_each(|&i| covered[i] = true);
        !covered.contains(&false)
    };
    let facets: Vec<_> = facets.into_iter().map(|facet| facet.1).collect();
    let position = if covers(&mut ridges.iter()) { Position::OnRidges } else { Position::OnFacets };
    covers(&mut facets.iter()).then_some((facets, position))
}

fn polygon(points: &[Vector]) -> Option<Vec<Vec<usize>>> {
    let n = points.len();
    let centre = [0, 1].map(|axis| points.iter().map(|x| x[axis]).sum::<f64>() / n as f64);
    let mut ring: Vec<(f64, usize)> =
        points.iter().map(|x| (x[1] - centre[1]).atan2(x[0] - centre[0])).zip(0..).collect();
    ring.sort_by(|a, b| a.0.total_cmp(&b.0));
    let at = |k: usize| ring[k % n].1;
    let convex = (0..n).all(|k| {
        let corner = minus(&points[at(k + 1)], &points[at(k)]);
        let chord = minus(&points[at(k + 2)], &points[at(k)]);
        corner[0] * chord[1] - corner[1] * chord[0] >= -TOLERANCE * dot(&chord, &chord).sqrt()
    });
    convex.then(|| (0..n).map(|k| vec![at(k).min(at(k + 1)), at(k).max(at(k + 1))]).collect())
}

/// The facets and the ridges. `None` if the tolerance makes them inconsistent.
fn wrap(points: &[Vector]) -> Option<(Vec<Facet>, FxHashSet<Vec<usize>>)> {
    let k = points[0].len();
    let unit = |axis: usize, way: f64| {
        (0..k).map(|i| if i == axis { way } else { 0.0 }).collect::<Vector>()
    };
    if k == 1 {
        return Some((
            vec![support(points, unit(0, -1.0)), support(points, unit(0, 1.0))],
            FxHashSet::default(),
        ));
    }
    let spread = |facet: &Facet| axes(facet.1.iter().map(|&i| &points[i][..]), k - 1, TOLERANCE);
    let mut first = support(points, unit(0, 1.0));
    for _ in 1..k {
        let mut known = spread(&first);
        if known.len() < k - 1 {
            known.push(first.0.clone());
            let free = (0..k).map(|axis| unit(axis, 1.0)).map(|mut way| {
                reject(&mut way, &known);
                way
            });
            first = turn(points, first.1[0], &first.0, &longest(free).0)?;
        }
    }

    let mut seen = FxHashSet::from_iter([first.1.clone()]);
    let mut ridges = FxHashSet::default();
    let mut facets = vec![first];
    let mut done = 0;
    while let Some(facet) = facets.get(done).cloned() {
        done += 1;
        let within = Some(spread(&facet)).filter(|axes| axes.len() == k - 1)?;
        let flat: Vec<Vector> = facet
            .1
            .iter()
            .map(|&i| within.iter().map(|axis| dot(&points[i], axis)).collect())
            .collect();
        for (way, ridge) in wrap(&flat)?.0 {
            let ridge: Vec<usize> = ridge.into_iter().map(|i| facet.1[i]).collect();
            let pivot = ridge[0];
            if ridges.insert(ridge) {
                let outward: Vector = (0..k)
                    .map(|i| way.iter().zip(&within).map(|(w, axis)| w * axis[i]).sum())
                    .collect();
                let beyond = turn(points, pivot, &facet.0, &outward)?;
                if seen.insert(beyond.1.clone()) {
                    facets.push(beyond);
                }
            }
        }
    }
    Some((facets, ridges))
}

/// The points that reach furthest in a direction.
fn support(points: &[Vector], normal: Vector) -> Facet {
    let furthest = points.iter().map(|x| dot(x, &normal)).fold(f64::MIN, f64::max);
    let touching =
        (0..points.len()).filter(|&i| dot(&points[i], &normal) >= furthest - TOLERANCE).collect();
    (normal, touching)
}

/// Turns a supporting plane through point `pivot` until it meets another point. Its normal moves
/// toward `way`.
fn turn(points: &[Vector], pivot: usize, normal: &[f64], way: &[f64]) -> Option<Facet> {
    let offsets = points.iter().map(|x| minus(x, &points[pivot]));
    let below =
        offsets.map(|x| (dot(&x, way), -dot(&x, normal))).filter(|&(_, depth)| depth > TOLERANCE);
    let (along, depth) = below.max_by(|a, b| (a.0 * b.1).total_cmp(&(b.0 * a.1)))?;
    let length = along.hypot(depth);
    Some(support(
        points,
        normal.iter().zip(way).map(|(n, w)| (along * n + depth * w) / length).collect(),
    ))
}
