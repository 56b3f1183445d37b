//! One spelling for each cell, whichever way round it was given, and the facets of each shape.

use super::super::Shape;
use super::super::cells::{polyhedron_faces, vertex_set};

/// Sorts a few items, and gives the sign of the permutation that did it.
#[inline(always)]
pub(super) fn sort_with_sign<T: Ord + Copy>(items: &mut [T]) -> i8 {
    let mut odd = false;
    for end in (1..items.len()).rev() {
        for i in 0..end {
            let a = items[i];
            let b = items[i + 1];
            odd ^= a > b;
            items[i] = a.min(b);
            items[i + 1] = a.max(b);
        }
    }
    1 - 2 * i8::from(odd)
}

/// Sets `out` to the canonical corners of a cell, and gives the sign of the cell relative to them.
///
/// A simplex is sorted. A polygon starts at its least corner and goes to the lesser neighbour. A
/// cuboid has its least corner as origin, and its axes in the order of the corners next to it.
/// The other solids are never derived, so their vertex set serves.
pub(super) fn canonical(shape: Shape, corners: &[u32], out: &mut Vec<u32>) -> i8 {
    out.clear();
    let least = corners.iter().copied().min().unwrap_or(0);
    let origin = corners.iter().position(|&v| v == least).unwrap_or(0);
    match shape {
        Shape::Simplex(_) => {
            out.extend(corners);
            sort_with_sign(out)
        }
        Shape::Polygon => {
            let n = corners.len();
            let wrap = |k: usize| if k < n { k } else { k - n };
            let forward = |k: usize| corners[wrap(k)];
            let backward = |k: usize| corners[n - 1 - wrap(k)];
            // A polygon may pass through its least corner more than once.
            let (f, b) = if corners[origin + 1..].contains(&least) {
                (least_rotation(n, forward), least_rotation(n, backward))
            } else {
                (origin, n - 1 - origin)
            };
            let ahead = (f..f + n).map(forward);
            let back = (b..b + n).map(backward);
            if ahead.clone().le(back.clone()) {
                out.extend(ahead);
                1
            } else {
                out.extend(back);
                -1
            }
        }
        Shape::Cuboid(p) => {
            let mut axes: Vec<(u32, usize)> =
                (0..p).map(|axis| (corners[origin ^ (1 << axis)], axis)).collect();
            let turned = sort_with_sign(&mut axes);
            let source =
                |corner: usize| (0..p).fold(origin, |at, k| at ^ ((corner >> k & 1) << axes[k].1));
            out.extend((0..corners.len()).map(|corner| corners[source(corner)]));
            if origin.count_ones() % 2 == 0 { turned } else { -turned }
        }
        _ => {
            vertex_set(shape, corners, out);
            1
        }
    }
}

/// Where the least rotation of a cycle of `n` items starts, in linear time. `at` takes up to 2n.
fn least_rotation(n: usize, at: impl Fn(usize) -> u32) -> usize {
    let mut starts = [0, 1];
    let mut matched = 0;
    while starts[0].max(starts[1]).max(matched) < n {
        let [a, b] = starts.map(|start| at(start + matched));
        matched += 1;
        if a != b {
            // Every start within the loser's match loses to its twin in the other.
            let loser = usize::from(a < b);
            starts[loser] += std::mem::take(&mut matched);
            starts[loser] += usize::from(starts[0] == starts[1]);
        }
    }
    starts[0].min(starts[1])
}

/// Visits the shape, the corners and the sign of each facet of a cell of dimension 3 or more.
pub(super) fn for_each_facet(
    shape: Shape,
    words: &[u32],
    scratch: &mut Vec<u32>,
    mut visit: impl FnMut(Shape, &[u32], i8),
) {
    let face =
        |corners: &[u32]| if corners.len() == 3 { Shape::Simplex(2) } else { Shape::Polygon };
    let alternating = |i: usize| if i.is_multiple_of(2) { 1 } else { -1 };
    match shape {
        // ∂[v0 … vp] = Σ (−1)ⁱ [v0 … without vi … vp]
        Shape::Simplex(p) => {
            for i in 0..=p {
                scratch.clear();
                scratch.extend(words[..i].iter().chain(&words[i + 1..]));
                visit(Shape::Simplex(p - 1), scratch, alternating(i));
            }
        }
        // ∂ = Σ (−1)ⁱ (far side − near side) along axis i
        Shape::Cuboid(p) if p > 3 => {
            for (axis, side) in (0..p).flat_map(|axis| [(axis, 0), (axis, 1)]) {
                scratch.clear();
                scratch.extend(
                    (0..words.len())
                        .filter(|corner| corner >> axis & 1 == side)
                        .map(|corner| words[corner]),
                );
                visit(Shape::Cuboid(p - 1), scratch, alternating(axis + side + 1));
            }
        }
        Shape::Polyhedron => {
            polyhedron_faces(words).for_each(|corners| visit(face(corners), corners, 1))
        }
        _ => {
            for positions in shape.faces() {
                scratch.clear();
                scratch.extend(positions.iter().map(|&i| words[i]));
                visit(face(scratch), scratch, 1);
            }
        }
    }
}
