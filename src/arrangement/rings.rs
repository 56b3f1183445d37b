//! The triangles at each edge of a mesh. Half-edge `3t + k` leaves corner `k` of triangle `t`.

use crate::Result;
use crate::complex::check_incidences;
use crate::primitives::{FlatLists, arrays};

/// The tail and the head of a half-edge.
#[inline]
pub(super) fn ends(triangles: &[[u32; 3]], half: u32) -> [u32; 2] {
    let corners = &triangles[half as usize / 3];
    [corners[half as usize % 3], corners[(half as usize + 1) % 3]]
}

/// The corners of a triangle under new numbers.
#[inline]
pub(super) fn renumbered([a, b, c]: [u32; 3], places: &[u32]) -> [u32; 3] {
    [places[a as usize], places[b as usize], places[c as usize]]
}

/// The half-edges with the same two ends, as a ring in ascending order.
pub(super) struct EdgeRings {
    next: Vec<u32>,
}

impl EdgeRings {
    /// Nearly linear in the vertices and the triangles.
    pub fn new(vertices: usize, triangles: &[[u32; 3]]) -> Result<Self> {
        check_incidences(3 * triangles.len())?;
        let keys = triangles.iter().zip(0_u64..).flat_map(|(&[a, b, c], t)| {
            let key = |p: u32, q: u32, k| (p.min(q), u64::from(p.max(q)) << 32 | (3 * t + k));
            [key(a, b, 0), key(b, c, 1), key(c, a, 2)]
        });
        let mut stars = FlatLists::group(vertices, keys)?;
        let mut next = arrays::zeroed(3 * triangles.len())?;
        for vertex in 0..vertices {
            let star = stars.list_mut(vertex);
            star.sort_unstable();
            for ring in star.chunk_by(|a, b| a >> 32 == b >> 32) {
                let mut previous = ring[ring.len() - 1] as u32;
                for &key in ring {
                    next[previous as usize] = key as u32;
                    previous = key as u32;
                }
            }
        }
        Ok(Self { next })
    }

    /// The half-edges with the ends of `half`, starting with itself.
    #[inline]
    pub fn ring(&self, half: u32) -> impl Iterator<Item = u32> + Clone {
        let step = move |&at: &u32| Some(self.next[at as usize]).filter(|&next| next != half);
        std::iter::successors(Some(half), step)
    }

    /// One half-edge of each edge.
    pub fn edges(&self) -> impl Iterator<Item = u32> + Clone {
        (0..self.next.len() as u32).filter(|&half| self.next[half as usize] <= half)
    }

    /// The half-edge that runs the other way, if the edge has just those two.
    #[inline]
    pub fn twin(&self, triangles: &[[u32; 3]], half: u32) -> Option<u32> {
        let other = self.next[half as usize];
        let tails = triangles.as_flattened();
        let opposes = tails[other as usize] != tails[half as usize];
        (opposes && self.next[other as usize] == half).then_some(other)
    }

    /// Whether as many half-edges of an edge run one way as the other.
    pub fn is_balanced(&self, triangles: &[[u32; 3]], half: u32) -> bool {
        let tail = |half: u32| triangles.as_flattened()[half as usize];
        let signs = self.ring(half).map(|other| if tail(other) == tail(half) { 1 } else { -1 });
        signs.sum::<i32>() == 0
    }
}
