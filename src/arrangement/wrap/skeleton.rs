//! Faces in space, with their normals and the volumes that they enclose.

use rayon::prelude::*;

use crate::Result;
use crate::arrangement::exact::{Number, Point, Vector, normal, volume};
use crate::arrangement::terms::Signed;
use crate::primitives::{FlatLists, arrays};

/// Faces in space that meet only along their edges.
pub(crate) struct Skeleton {
    /// Distinct and sorted.
    pub points: Vec<Point>,
    /// Tail and head.
    pub edges: Vec<[u32; 2]>,
    /// The edges of each face. One that has the face on both sides is listed with both signs.
    pub faces: FlatLists<Signed>,
    /// For each face, a triangle with the same plane and orientation. Without these, the plane of
    /// a face is that of its vector area, so it need only be nearly planar.
    pub planes: Option<Vec<[u32; 3]>>,
}

impl Skeleton {
    /// The faces at each edge, with their signs: ∂2 by rows.
    pub fn stars(&self) -> Result<FlatLists<Signed>> {
        let uses = self.faces.pairs().map(|(face, (edge, sign))| (edge, (face, sign)));
        FlatLists::group(self.edges.len(), uses)
    }

    /// The signed volume inside each cycle of faces, with coordinates times `2^exponent`.
    pub fn volumes(&self, cells: &FlatLists<Signed>, exponent: i32) -> Result<Vec<f64>> {
        let measure = |cell: u32| {
            let triangles = cells[cell].iter().flat_map(|&(face, sign)| {
                self.fan(face).map(move |[a, b, c]| if sign > 0 { [a, b, c] } else { [a, c, b] })
            });
            volume(triangles, exponent)
        };
        arrays::collect_parallel((0..cells.len() as u32).into_par_iter().map(measure))
    }

    /// Triangles from one vertex whose boundaries add up to that of a face.
    pub(super) fn fan(&self, face: u32) -> impl Iterator<Item = [&Point; 3]> + Clone {
        let edges = &self.faces[face];
        let apex = edges.first().map_or(0, |first| self.edges[first.0 as usize][0]);
        edges.iter().filter_map(move |&(edge, sign)| {
            let [a, b] = self.edges[edge as usize];
            let triangle = if sign > 0 { [apex, a, b] } else { [apex, b, a] };
            (a != apex && b != apex).then(|| triangle.map(|v| &self.points[v as usize]))
        })
    }

    pub(super) fn direction<N: Number>(&self, edge: u32) -> Vector<N> {
        let [tail, head] = self.edges[edge as usize].map(|v| &self.points[v as usize]);
        N::offset(tail, head)
    }

    /// A normal of a face, times a sign.
    pub(super) fn normal<N: Number>(&self, (face, sign): Signed) -> Vector<N> {
        let signed = |[a, b, c]: [_; 3]| if sign > 0 { [a, b, c] } else { [a, c, b] };
        match &self.planes {
            Some(planes) => {
                normal([signed(planes[face as usize].map(|v| &self.points[v as usize]))])
            }
            None => normal(self.fan(face).map(signed)),
        }
    }

    /// Whether two faces are known to be coplanar without any arithmetic.
    pub(super) fn share_plane(&self, f: u32, g: u32) -> bool {
        self.planes.as_ref().is_some_and(|planes| planes[f as usize] == planes[g as usize])
    }
}
