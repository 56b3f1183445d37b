//! Splits a convex polygon with many corners by halving it again and again.
//!
//! The Delaunay triangles of a circle's points may all be long, so that their boxes overlap in
//! quadratically many pairs. Halving gives O(n log n) pairs, and any line crosses O(log n) triangles.

use crate::arrangement::exact::{Point, turn};

/// The corners of a cycle in order from its least, if it is one strictly convex loop that turns
/// in `direction` seen along `axis`. Its edges are ascending and sorted, with their weights.
pub(super) fn outline(
    points: &[Point],
    cycle: &[([u32; 2], i32)],
    axis: usize,
    direction: i8,
) -> Option<Vec<u32>> {
    let arrow = |&([a, b], weight): &([u32; 2], i32)| match weight {
        1 => Some([a, b]),
        -1 => Some([b, a]),
        _ => None,
    };
    let mut arrows: Vec<[u32; 2]> = cycle.iter().map(arrow).collect::<Option<_>>()?;
    arrows.sort_unstable();
    let next = |&vertex: &u32| Some(arrows[arrows.partition_point(|a| a[0] < vertex)][1]);
    let first = arrows[0][0];
    let n = arrows.len();
    let ring: Vec<u32> = std::iter::successors(Some(first), next).take(n + 1).collect();
    if ring[1..].iter().position(|&vertex| vertex == first) != Some(n - 1) {
        return None;
    }
    // A loop that always turns one way is convex if it goes round only once.
    let mut rounds = 0;
    for i in 0..n {
        let corners = [0, 1, 2].map(|step| &points[ring[(i + step) % n] as usize]);
        if turn(corners[0], corners[1], corners[2], axis) != direction {
            return None;
        }
        let [a, b, c] = corners.map(|p| (p.near[(axis + 1) % 3], p.near[(axis + 2) % 3]));
        rounds += usize::from(b < a && b < c);
    }
    (rounds == 1).then(|| ring[..n].to_vec())
}

/// Emits the triangles of a convex outline.
pub(super) fn halve(outline: &[u32], emit: &mut dyn FnMut([u32; 3], i32)) {
    if let [first, _, .., last] = *outline {
        let middle = outline.len() / 2;
        emit([first, outline[middle], last], 1);
        halve(&outline[..=middle], emit);
        halve(&outline[middle..], emit);
    }
}
