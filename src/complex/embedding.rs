//! What their points prove of tetrahedra in space, in one pass over them in any order.
//!
//! Let each tetrahedron be turned to a positive volume. If those at a vertex then cancel on all their
//! faces there, its link covers the sphere of directions a whole number of times, and each piece of
//! the link does so at least once. So if only one of them contains some direction, the link is a
//! sphere. That holds at every inner vertex of a sound mesh, and few links are left to examine.
//!
//! Signs that rounding could have changed prove nothing, so the points never change an answer.

use std::fmt;

use super::degrees::FacetDegrees;
use crate::backend::Rows;
use crate::primitives::{TryCollect, arrays};
use crate::{Result, parallel};

/// The direction is (x, y, 1) with these, which no face of a regular grid contains.
const SLOPES: [f64; 2] = [0.618_033_988_749_894_9, 0.414_213_562_373_095_1];
/// The relative error of the determinants is below 10⁻¹³.
const ROUNDING: f64 = 1e-12;
/// Products below this may have underflowed.
const TINY: f64 = 1e-280;
/// The cells whose points are fetched together.
const BATCH: usize = 128;
/// Each thread counts in an array of its own, and this many fill the memory's bandwidth.
const MOST_THREADS: usize = 8;

pub(super) struct Embedding {
    /// Whether the tetrahedra cancel on every inner face once each has a positive volume.
    pub is_coherent: bool,
    /// For each vertex, whether its link is proved to be a sphere.
    pub spheres: Vec<bool>,
}

impl Embedding {
    /// `rows` has the facets of the cells of each dimension, and `cells` the oriented corners of the
    /// tetrahedra. No face lies in more than two.
    pub fn new(rows: &[Rows<'_, i8>], cells: &[[u32; 4]], points: &[[f64; 3]]) -> Result<Self> {
        let mut inverted = arrays::zeroed(cells.len())?;
        let ranges = parallel::thread_ranges(cells.len(), 8 * cells.len(), MOST_THREADS);
        let pieces = parallel::split(&mut inverted, ranges.iter().map(|range| range.len()));
        let mut parts =
            parallel::try_map(ranges.into_iter().zip(pieces).collect(), |(range, inverted)| {
                crossings(&cells[range], points, inverted)
            })?;
        let mut sums = parts.swap_remove(0);
        for part in parts {
            sums.iter_mut().zip(part).for_each(|(sum, more)| *sum = sum.saturating_add(more));
        }
        let mut spheres = sums.into_iter().map(|sum| sum == 2).try_vec()?;
        let degrees = FacetDegrees::of_tetrahedra(rows[3], &inverted)?;
        let edges = rows[2].columns_in(&degrees.facets_left_over()?)?;
        rows[1].columns_in(&edges)?.into_iter().for_each(|vertex| spheres[vertex] = false);
        Ok(Self { is_coherent: degrees.are_coherent(), spheres })
    }
}

/// For each vertex, how many of the cells there contain the direction or its opposite; more than two
/// if one is in doubt. It also tells which cells have a negative volume.
#[inline(never)]
fn crossings(cells: &[[u32; 4]], points: &[[f64; 3]], inverted: &mut [bool]) -> Result<Vec<u8>> {
    // For each set of negative weights: the corner that has a sign to itself, and 1 if there is one.
    let lone: [(u8, u8); 16] = std::array::from_fn(|signs| match signs.count_ones() {
        1 => (signs.trailing_zeros() as u8, 1),
        3 => (signs.trailing_ones() as u8, 1),
        _ => (0, 0),
    });
    let mut sums = arrays::filled(0_u8, points.len())?;
    let mut positions = [[[0.0; 3]; 4]; BATCH];
    let mut signs = [None; BATCH];
    // Each step is a short loop over a whole batch, so that its cache misses overlap.
    for (cells, inverted) in cells.chunks(BATCH).zip(inverted.chunks_mut(BATCH)) {
        let positions = &mut positions[..cells.len()];
        for (position, &vertex) in positions.as_flattened_mut().iter_mut().zip(cells.as_flattened())
        {
            *position = points[vertex as usize];
        }
        for ((corners, inverted), signs) in positions.iter().zip(inverted).zip(&mut signs) {
            (*inverted, *signs) = signs_of(corners);
        }
        for (corners, signs) in cells.iter().zip(signs) {
            if let Some(signs) = signs {
                let (corner, count) = lone[usize::from(signs) % 16];
                let sum = &mut sums[corners[usize::from(corner) % 4] as usize];
                *sum = sum.saturating_add(count);
            } else {
                corners.iter().for_each(|&vertex| sums[vertex as usize] = u8::MAX);
            }
        }
    }
    Ok(sums)
}

/// The direction is a combination of the corners whose weights add up to zero. This says whether the
/// volume is negative, and has a bit for each negative weight unless one of the five is in doubt.
#[inline(always)]
fn signs_of([origin, ends @ ..]: &[[f64; 3]; 4]) -> (bool, Option<u8>) {
    let mut size = 0.0;
    // A side of the cell, sheared so that the direction is the third axis.
    let mut side = |end: [f64; 3]| {
        let [x, y, z] = [end[0] - origin[0], end[1] - origin[1], end[2] - origin[2]];
        size += x.abs() + y.abs() + z.abs();
        [x - SLOPES[0] * z, y - SLOPES[1] * z, z]
    };
    let [u, v, w] = [side(ends[0]), side(ends[1]), side(ends[2])];
    let minor = |a: [f64; 3], b: [f64; 3]| a[0] * b[1] - a[1] * b[0];
    let [a, b, c] = [minor(v, w), minor(w, u), minor(u, v)];
    let volume = a * u[2] + b * v[2] + c * w[2];

    let least_weight = size * size * ROUNDING + TINY;
    let mut is_certain = volume.abs() > size * size * size * ROUNDING + TINY;
    let mut signs = 0;
    for (k, weight) in [-(a + b + c), a, b, c].into_iter().enumerate() {
        is_certain &= weight.abs() > least_weight;
        signs |= u8::from(weight.is_sign_negative()) << k;
    }
    (volume < 0.0, is_certain.then_some(signs))
}

impl fmt::Debug for Embedding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "what the points prove of {} vertices", self.spheres.len())
    }
}
