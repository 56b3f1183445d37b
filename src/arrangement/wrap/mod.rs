//! Topological gift wrapping: the 3-cells of a 2-skeleton, from ∂2 and the order of the faces
//! round each edge.
//!
//! The sides of the faces fall into shells. Each component has one outer shell, and each of its
//! other shells is the outside of a cell. An outer shell is a cavity in the cell that it lies in.

mod nesting;
mod shells;

use rayon::prelude::*;

use super::exact::{Number, Point, Vector, normal, volume};
use super::lists::{Lists, Signed};
use super::partition::{EXTERIOR, Sides};
use crate::Result;
use shells::Wrapper;

/// Faces in space that meet only along their edges.
pub(super) struct Skeleton {
    /// Distinct and sorted.
    pub points: Vec<Point>,
    /// Tail and head.
    pub edges: Vec<[u32; 2]>,
    /// The edges of each face. One that has the face on both sides is listed with both signs.
    pub faces: Lists<Signed>,
    /// For each face, a triangle with the same plane and orientation. Without these, the plane of
    /// a face is that of its vector area, so it need only be nearly planar.
    pub planes: Option<Vec<[u32; 3]>>,
}

impl Skeleton {
    /// The faces at each edge, with their signs: ∂2 by rows.
    pub fn stars(&self) -> Lists<Signed> {
        let uses = self.faces.pairs().map(|(face, (edge, sign))| (edge, (face, sign)));
        Lists::group(self.edges.len(), uses)
    }

    /// The cells behind and in front of each face.
    pub fn wrap(&self, stars: &Lists<Signed>) -> Result<Sides> {
        let wrapper = Wrapper::new(self, stars);
        let shells = wrapper.shells()?;
        let outsides =
            shells.component.iter().map(|&component| shells.outsides[component as usize]);
        let (mut cell, mut cells) = (vec![EXTERIOR; shells.component.len()], 0);
        for (shell, outside) in outsides.enumerate() {
            if outside.is_some_and(|outside| outside.shell as usize != shell) {
                cell[shell] = cells as u32;
                cells += 1;
            }
        }
        for pair in shells.outsides.iter().zip(nesting::containers(&wrapper, &shells)) {
            if let (Some(outside), Some(container)) = pair {
                cell[outside.shell as usize] = cell[container as usize];
            }
        }
        let sides = shells.of_side.chunks(2).map(|pair| [0, 1].map(|i| cell[pair[i] as usize]));
        Ok(Sides { cells, of: sides.collect() })
    }

    /// The signed volume inside each cycle of faces, with coordinates times `2^exponent`.
    pub fn volumes(&self, cells: &Lists<Signed>, exponent: i32) -> Vec<f64> {
        let measure = |cell: u32| {
            let triangles = cells[cell].iter().flat_map(|&(face, sign)| {
                self.fan(face).map(move |[a, b, c]| if sign > 0 { [a, b, c] } else { [a, c, b] })
            });
            volume(triangles, exponent)
        };
        (0..cells.len() as u32).into_par_iter().map(measure).collect()
    }

    /// Triangles from one vertex whose boundaries add up to that of a face.
    fn fan(&self, face: u32) -> impl Iterator<Item = [&Point; 3]> + Clone {
        let edges = &self.faces[face];
        let apex = edges.first().map_or(0, |first| self.edges[first.0 as usize][0]);
        edges.iter().filter_map(move |&(edge, sign)| {
            let [a, b] = self.edges[edge as usize];
            let triangle = if sign > 0 { [apex, a, b] } else { [apex, b, a] };
            (a != apex && b != apex).then(|| triangle.map(|v| &self.points[v as usize]))
        })
    }

    fn direction<N: Number>(&self, edge: u32) -> Vector<N> {
        let [tail, head] = self.edges[edge as usize].map(|v| &self.points[v as usize]);
        N::offset(tail, head)
    }

    /// A normal of a face, times a sign.
    fn normal<N: Number>(&self, (face, sign): Signed) -> Vector<N> {
        let signed = |[a, b, c]: [_; 3]| if sign > 0 { [a, b, c] } else { [a, c, b] };
        match &self.planes {
            Some(planes) => {
                normal([signed(planes[face as usize].map(|v| &self.points[v as usize]))])
            }
            None => normal(self.fan(face).map(signed)),
        }
    }

    /// Whether two faces are known to be coplanar without any arithmetic.
    fn share_plane(&self, f: u32, g: u32) -> bool {
        self.planes.as_ref().is_some_and(|planes| planes[f as usize] == planes[g as usize])
    }
}
