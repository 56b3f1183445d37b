//! A cell in coordinates of its own affine hull.

use super::super::Points;
use super::super::volume::{Vector, cone, dot, minus};
use super::listed::ListedCells;

/// A point this near to a plane, relative to the diameter of its cell, lies in it.
pub(super) const TOLERANCE: f64 = 1e-6;

/// Takes from `x` its parts along orthonormal axes.
pub(super) fn reject(x: &mut [f64], axes: &[Vector]) {
    for axis in axes {
        let along = dot(x, axis);
        x.iter_mut().zip(axis).for_each(|(x, a)| *x -= along * a);
    }
}

/// The longest of some vectors, scaled to length 1, and its length.
pub(super) fn longest(vectors: impl Iterator<Item = Vector>) -> (Vector, f64) {
    let best = vectors.max_by(|a, b| dot(a, a).total_cmp(&dot(b, b))).unwrap_or_default();
    let length = dot(&best, &best).sqrt();
    (best.iter().map(|x| x / length).collect(), length)
}

/// Up to `most` orthonormal axes along which the points spread by more than `tolerance`.
pub(super) fn axes<'a>(
    points: impl Iterator<Item = &'a [f64]> + Clone,
    most: usize,
    tolerance: f64,
) -> Vec<Vector> {
    let mut axes = Vec::new();
    let origin = points.clone().next().unwrap_or_default();
    while axes.len() < most {
        let (axis, length) = longest(points.clone().map(|x| {
            let mut offset = minus(x, origin);
            reject(&mut offset, &axes);
            offset
        }));
        if length.is_nan() || length <= tolerance {
            break;
        }
        axes.push(axis);
    }
    axes
}

/// The vertices of a p-cell in p coordinates, in units of about its diameter, and whether they lie
/// in a p-plane. `None` if they lie in fewer dimensions.
pub(super) fn flatten(set: &[usize], p: usize, points: &Points) -> Option<(Vec<Vector>, bool)> {
    let corners = set.iter().map(|&vertex| &points[vertex]);
    let origin = &points[set[0]];
    let size = longest(corners.clone().map(|x| minus(x, origin))).1;
    let axes = axes(corners.clone(), p + 1, TOLERANCE * size);
    let local = |x: &[f64]| {
        let offset = minus(x, origin);
        axes[..p].iter().map(|axis| dot(&offset, axis) / size).collect()
    };
    (axes.len() >= p).then(|| (corners.map(local).collect(), axes.len() == p))
}

/// One cell of a [`ListedCells`], with its vertices in its own coordinates.
pub(super) struct CellFrame<'a> {
    pub listed: &'a ListedCells<'a>,
    pub set: &'a [usize],
    local: Vec<Vector>,
}

impl<'a> CellFrame<'a> {
    /// `None` unless the cell is flat.
    pub fn new(listed: &'a ListedCells<'a>, set: &'a [usize], points: &Points) -> Option<Self> {
        flatten(set, listed.p, points).filter(|flat| flat.1).map(|(local, _)| Self {
            listed,
            set,
            local,
        })
    }

    /// The cell projected on the plane that it spreads in most.
    pub fn nearly(listed: &'a ListedCells<'a>, set: &'a [usize], points: &Points) -> Option<Self> {
        flatten(set, listed.p, points).map(|(local, _)| Self { listed, set, local })
    }

    pub fn position(&self, vertex: usize) -> &Vector {
        &self.local[self.set.partition_point(|&other| other < vertex)]
    }

    /// What a facet adds to the volume that a shell encloses, up to a constant factor.
    pub fn volume(&self, facet: usize) -> f64 {
        cone(&self.listed.below, self.listed.p - 1, facet, &|vertex| self.position(vertex).clone())
    }

    /// Turns the shells, whose facets have the same `root`, so that all run against the largest.
    pub fn nest(&self, facets: &mut [(usize, i8)], root: &[u32]) -> Result<(), String> {
        let mut volumes = vec![0.0; facets.len()];
        facets.iter().zip(root).for_each(|(&(facet, sign), &root)| {
            volumes[root as usize] += f64::from(sign) * self.volume(facet)
        });
        let outer = (0..facets.len())
            .max_by(|&a, &b| volumes[a].abs().total_cmp(&volumes[b].abs()))
            .unwrap_or(0);
        let reach = |axis: usize, way: f64, whole: bool| {
            let shell =
                facets.iter().zip(root).filter(|(_, root)| whole || **root as usize == outer);
            let corners = shell.flat_map(|(entry, _)| self.listed.facets.row(entry.0));
            corners.map(|&vertex| way * self.position(vertex)[axis]).fold(f64::MIN, f64::max)
        };
        if (0..self.listed.p).any(|axis| {
            [1.0, -1.0]
                .iter()
                .any(|&way| reach(axis, way, true) > reach(axis, way, false) + TOLERANCE)
        }) {
            return Err(
                "its boundary is in several pieces, and one does not enclose the others".into()
            );
        }
        for (entry, &root) in facets.iter_mut().zip(root) {
            if (volumes[root as usize] > 0.0) != (root as usize == outer) {
                entry.1 = -entry.1;
            }
        }
        Ok(())
    }
}
