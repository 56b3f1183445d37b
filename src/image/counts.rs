//! The cells of a chain of voxels, counted by bit operations.
//!
//! A cell is in the closure if any voxel around it is solid, and a square is on the boundary if
//! exactly one is. Each cell is counted at its lowest corner.

use super::mask::{Mask, VertexStars, for_each_stars};

/// What some planes of vertices own.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub vertices: u64,
    pub edges: u64,
    pub voxels: u64,
    /// The boundary squares across x, y and z.
    pub squares: [u64; 3],
    /// Zero exactly when the solid is a manifold.
    pub pinches: u64,
}

impl Counts {
    /// Counts the plane between two slices.
    pub fn between(below: &Mask, above: &Mask) -> Self {
        let mut counts = Self::default();
        let count = |word: u64| u64::from(word.count_ones());
        for_each_stars(below, above, |_, stars| {
            let any = stars.any();
            if any == 0 {
                return;
            }
            counts.vertices += count(any);
            counts.voxels += count(stars.0[7]);
            for (axis, squares) in stars.boundary().into_iter().enumerate() {
                let [a, b, c, d] = AROUND_EDGE[axis].map(|n| stars.0[n]);
                counts.edges += count(a | b | c | d);
                counts.squares[axis] += count(squares);
                // Two voxels that meet in this edge alone.
                counts.pinches |= (a ^ b) & (a ^ c) & !(a ^ d);
            }
            counts.pinches |= pinched_vertices(stars);
        });
        counts
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            vertices: self.vertices + other.vertices,
            edges: self.edges + other.edges,
            voxels: self.voxels + other.voxels,
            squares: std::array::from_fn(|axis| self.squares[axis] + other.squares[axis]),
            pinches: self.pinches | other.pinches,
        }
    }
}

/// The voxels around a vertex's edge along x, y and z; the first and the last are opposite.
const AROUND_EDGE: [[usize; 4]; 3] = [[1, 3, 5, 7], [2, 3, 6, 7], [4, 5, 6, 7]];

/// The vertices where two opposite voxels differ from the other six. With the pinched edges, these
/// are all the ways for a link to be neither a sphere nor a disc (Latecki, 3D well-composed pictures).
#[inline]
fn pinched_vertices(VertexStars(v): VertexStars) -> u64 {
    let solid: [u64; 4] = std::array::from_fn(|n| v[n] & v[7 - n]);
    let void: [u64; 4] = std::array::from_fn(|n| !(v[n] | v[7 - n]));
    let others = |pairs: [u64; 4], n: usize| pairs[n ^ 1] & pairs[n ^ 2] & pairs[n ^ 3];
    (0..4).fold(0, |all, n| all | solid[n] & others(void, n) | void[n] & others(solid, n))
}
