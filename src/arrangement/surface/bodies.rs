//! The separate bodies of a surface.

use super::rounding::RoundedMesh;
use crate::Result;
use crate::arrangement::exact::Point;
use crate::arrangement::rings::{EdgeRings, ends};
use crate::arrangement::terms::ascending;
use crate::arrangement::wrap::Skeleton;
use crate::primitives::{DisjointSets, FlatLists, TryCollect, TryGrow, arrays};

impl RoundedMesh {
    /// A number for each face, which is the same for those of one body. A body is a cell that a
    /// closed surface encloses, with its cavities, or a set of faces of an open one that share edges.
    pub fn body_numbers(&self, is_closed: bool) -> Result<Vec<u32>> {
        let corners = self.faces.iter().map(|face| face.corners).try_vec()?;
        let rings = EdgeRings::new(self.points.len(), &corners)?;
        if !is_closed {
            let mut sets = DisjointSets::new(corners.len())?;
            for half in rings.edges() {
                for other in rings.ring(half) {
                    sets.join_mut(half as usize / 3, other as usize / 3);
                }
            }
            return Ok(sets.into_labels()?.1);
        }
        let mut edges = Vec::new();
        let mut sides = arrays::filled((0, 0), 3 * corners.len())?;
        for half in rings.edges() {
            for other in rings.ring(half) {
                sides[other as usize] =
                    (edges.len() as u32, ascending(ends(&corners, other)).1 as i8);
            }
            edges.try_push(ascending(ends(&corners, half)).0)?;
        }
        let mut faces = FlatLists::new();
        sides.chunks(3).try_for_each(|sides| faces.push(sides.iter().copied()))?;
        let points = self.points.iter().map(|&point| Point::new(point)).try_vec()?;
        let skeleton = Skeleton { points, edges, faces, planes: Some(corners) };
        skeleton.wrap(&skeleton.stars()?)?.of.iter().map(|[behind, _]| *behind).try_vec()
    }
}
