//! Where the faces and the vertices of a surface lie on the inputs.

use super::Surface;
use super::workpiece::{Face, normal};
use crate::Result;
use crate::arrangement::Source;
use crate::arrangement::exact::{cross, difference, dot};
use crate::primitives::arrays;

/// A corner of a face of the complex, as a weighted mean of three vertices of a face of an input.
#[derive(Clone, Copy)]
pub(crate) struct CornerSource {
    /// The face and the vertex.
    pub corner: [usize; 2],
    pub input: usize,
    pub face: usize,
    pub vertices: [u32; 3],
    pub weights: [f64; 3],
}

impl Surface {
    /// The triangle that stands for each face of the complex.
    fn leading_triangles(&self) -> impl Iterator<Item = &Face> {
        let count = self.polygons.as_ref().map_or(self.mesh.faces.len(), |it| it.triangles.len());
        (0..count).map(|face| match &self.polygons {
            Some(polygons) => &self.mesh.faces[polygons.triangles[face] as usize],
            None => &self.mesh.faces[face],
        })
    }

    /// The input that each face of the [`complex`](Self::complex) comes from. They are numbered as
    /// they first appear from left to right in the operations, or in the list for a formula.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        self.leading_triangles().map(|face| self.originals.place(face.origin.serial))
    }

    /// For each face of the [`complex`](Self::complex), a face of the [`inputs`](Self::inputs) that
    /// it was made from. There is none if it fills a hole or lies in a cutting plane.
    pub fn sources(&self) -> impl Iterator<Item = Option<Source>> {
        self.leading_triangles().map(|face| {
            let input = self.originals.place(face.origin.serial);
            let original = &self.originals.list[input];
            let (cell, sign) = original.faces[face.origin.triangle as usize]?;
            let corners = original.corners(face.origin.triangle).map(|point| point.near);
            let along = dot(&normal(&corners, [0, 1, 2]), &normal(&self.mesh.points, face.corners));
            let sign = i32::from(if along < 0.0 { -sign } else { sign });
            Some(Source { input, cell: cell as usize, sign })
        })
    }

    /// The sources of all corners that have one, in order. The weights mean nothing where faces were
    /// merged across triangles of the input.
    pub(crate) fn corner_sources(&self) -> Result<Vec<CornerSource>> {
        let mut sources = arrays::with_capacity(3 * self.mesh.faces.len())?;
        for (triangle, face) in self.mesh.faces.iter().enumerate() {
            let cell =
                self.polygons.as_ref().map_or(triangle, |it| it.of_triangle[triangle] as usize);
            let corners = face.corners.into_iter().map(|vertex| vertex as usize);
            sources.extend(corners.filter_map(|it| self.corner_source(face, [cell, it])));
        }
        arrays::sort_by_key(&mut sources, |source| source.corner)?;
        sources.dedup_by_key(|source| source.corner);
        Ok(sources)
    }

    fn corner_source(&self, face: &Face, corner @ [_, vertex]: [usize; 2]) -> Option<CornerSource> {
        let input = self.originals.place(face.origin.serial);
        let original = &self.originals.list[input];
        let (source, _) = original.faces[face.origin.triangle as usize]?;
        let triangle = &original.boundary.triangles[face.origin.triangle as usize];
        let corners = original.corners(face.origin.triangle);
        let offsets = corners.map(|corner| difference(&corner.near, &self.mesh.points[vertex]));
        let area = |k: usize| {
            cross(&offsets[(k + 1) % 3], &offsets[(k + 2) % 3])[usize::from(triangle.axis)]
        };
        let areas = [0, 1, 2].map(|k| (area(k) * f64::from(triangle.turn)).max(0.0));
        let whole: f64 = areas.iter().sum();
        let weights = if whole.is_normal() { areas.map(|it| it / whole) } else { [1.0, 0.0, 0.0] };
        let vertices = triangle.corners.map(|corner| original.vertices[corner as usize]);
        Some(CornerSource { corner, input, face: source as usize, vertices, weights })
    }
}
