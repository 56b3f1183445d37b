//! The edges that shape a mesh of triangles, and the outlines of the flat regions between them.

use super::rings::{EdgeRings, ends};
use crate::Result;
use crate::primitives::{TryGrow, arrays};

/// The creases at one vertex.
#[derive(Clone, Copy, Default)]
pub(super) struct Junction {
    pub count: u32,
    /// The far ends of the first two.
    pub far: [u32; 2],
    /// A half-edge of one.
    pub half: u32,
}

impl Junction {
    /// Where a path of creases goes on, if there are two and it came from `previous`.
    pub fn onward(&self, previous: u32) -> u32 {
        self.far[0] ^ self.far[1] ^ previous
    }
}

pub(super) struct Creases<'a> {
    triangles: &'a [[u32; 3]],
    /// For each half-edge.
    is_crease: Vec<bool>,
    /// For each vertex.
    pub junctions: Vec<Junction>,
}

/// What must stay of a region when it is triangulated anew.
#[derive(Default)]
pub(super) struct Outline {
    /// Distinct and ascending.
    pub vertices: Vec<u32>,
    pub arrows: Vec<[u32; 2]>,
}

impl<'a> Creases<'a> {
    /// `is_crease` is asked of one half-edge of each edge.
    pub fn new(
        vertices: usize,
        triangles: &'a [[u32; 3]],
        rings: &EdgeRings,
        is_crease: impl Fn(u32) -> bool,
    ) -> Result<Self> {
        let mut creases = Self {
            triangles,
            is_crease: arrays::filled(false, 3 * triangles.len())?,
            junctions: arrays::filled(Junction::default(), vertices)?,
        };
        for half in rings.edges().filter(|&half| is_crease(half)) {
            rings.ring(half).for_each(|half| creases.is_crease[half as usize] = true);
            let [a, b] = ends(triangles, half);
            for [near, far] in [[a, b], [b, a]] {
                let junction = &mut creases.junctions[near as usize];
                junction.far[junction.count as usize % 2] = far;
                junction.count += 1;
                junction.half = half;
            }
        }
        Ok(creases)
    }

    /// The outline of some triangles, without the `dropped` vertices. Each of those has no crease,
    /// or has two, which become one.
    pub fn outline(&self, region: &[u32], dropped: &[bool]) -> Result<Outline> {
        let mut outline = Outline::default();
        for half in region.iter().flat_map(|&triangle| 3 * triangle..3 * triangle + 3) {
            let [tail, mut head] = ends(self.triangles, half);
            if dropped[tail as usize] {
                continue;
            }
            outline.vertices.try_push(tail)?;
            if self.is_crease[half as usize] {
                let mut previous = tail;
                while dropped[head as usize] {
                    let onward = self.junctions[head as usize].onward(previous);
                    previous = std::mem::replace(&mut head, onward);
                }
                outline.vertices.try_push(head)?;
                outline.arrows.try_push([tail, head])?;
            }
        }
        outline.vertices.sort_unstable();
        outline.vertices.dedup();
        Ok(outline)
    }
}
