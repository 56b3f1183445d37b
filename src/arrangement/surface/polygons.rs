//! Joins the triangles of a surface into polygons.

use super::flats::flats;
use super::rounding::RoundedMesh;
use super::workpiece::normal;
use crate::Result;
use crate::arrangement::exact::{dot, scale};
use crate::arrangement::matrices::{cell_matrix, edge_matrix};
use crate::arrangement::rings::{EdgeRings, ends};
use crate::arrangement::solid::Originals;
use crate::arrangement::terms::{Signed, ascending};
use crate::backend::Csr;
use crate::primitives::{DisjointSets, FlatLists, TryCollect, TryGrow, arrays};

#[derive(Clone)]
pub(super) struct Polygons {
    /// Ascending and sorted.
    edges: Vec<[u32; 2]>,
    outlines: FlatLists<Signed>,
    /// The first triangle of each.
    pub triangles: Vec<u32>,
    /// The polygon of each triangle.
    pub of_triangle: Vec<u32>,
}

impl Polygons {
    /// Triangles are joined where they are of one kind in one flat, and where they come from one
    /// face of the input, however bent. Every vertex stays on some outline.
    pub fn new(mesh: &RoundedMesh, originals: &Originals, tolerance: f64) -> Result<Self> {
        let corners = mesh.faces.iter().map(|face| face.corners).try_vec()?;
        let rings = EdgeRings::new(mesh.points.len(), &corners)?;
        let exponent = mesh.exponent();
        let points = mesh.scaled_points(exponent)?;
        let flats = flats(&points, &corners, &rings, &[], tolerance)?;
        let source = |triangle: usize| {
            let origin = mesh.faces[triangle].origin;
            let original = originals.get(origin.serial);
            let (face, _) = original.faces[origin.triangle as usize]?;
            // Snapping may have turned a sliver of one face into a part of another.
            let given =
                original.corners(origin.triangle).map(|it| it.near.map(|x| scale(x, -exponent)));
            let [u, v] = [normal(&given, [0, 1, 2]), normal(&points, corners[triangle])];
            let is_parallel = dot(&u, &v).powi(2) > 0.999_999 * dot(&u, &u) * dot(&v, &v);
            is_parallel.then_some((origin.serial, face))
        };
        let continues = |&[t, u]: &[usize; 2]| {
            flats[t] == flats[u] && mesh.faces[t].kind == mesh.faces[u].kind
                || source(t).is_some() && source(t) == source(u)
        };
        let pair = |half: u32| Some([half, rings.twin(&corners, half)?].map(|it| it as usize / 3));
        let seams = rings.edges().filter_map(pair).filter(continues).try_vec()?;

        let mut apart = arrays::filled(false, corners.len())?;
        loop {
            let mut sets = DisjointSets::new(corners.len())?;
            for &[t, u] in seams.iter().filter(|seam| !apart[seam[0]]) {
                sets.join_mut(t, u);
            }
            let (count, polygon) = sets.into_labels()?;
            let polygons = Self::of_groups(&corners, &rings, count, &polygon)?;
            let faulty = polygons.faulty(mesh.points.len(), &corners, &polygon)?;
            let mut is_settled = true;
            for (apart, &polygon) in apart.iter_mut().zip(&polygon) {
                is_settled &= *apart || !faulty[polygon as usize];
                *apart |= faulty[polygon as usize];
            }
            if is_settled {
                return Ok(polygons);
            }
        }
    }

    fn of_groups(
        corners: &[[u32; 3]],
        rings: &EdgeRings,
        count: usize,
        polygon: &[u32],
    ) -> Result<Self> {
        let of = |half: u32| polygon[half as usize / 3];
        let is_kept = |&half: &u32| rings.twin(corners, half).is_none_or(|it| of(it) != of(half));
        let edge = |half| (ascending(ends(corners, half)).0, half);
        let mut kept = rings.edges().filter(is_kept).map(edge).try_vec()?;
        kept.sort_unstable();
        let uses = kept.iter().zip(0..).flat_map(|(&(_, half), edge)| {
            let sign = move |half| ascending(ends(corners, half)).1 as i8;
            rings.ring(half).map(move |half| (of(half), (edge, sign(half))))
        });
        let outlines = FlatLists::group(count, uses)?;
        let mut triangles = Vec::new();
        for (triangle, &polygon) in (0..).zip(polygon) {
            triangles.try_extend((polygon as usize == triangles.len()).then_some(triangle))?;
        }
        Ok(Self {
            edges: kept.iter().map(|it| it.0).try_vec()?,
            outlines,
            triangles,
            of_triangle: arrays::copied(polygon)?,
        })
    }

    /// The polygons that their outlines do not describe: those with a slit, with a vertex inside,
    /// or with the outline of another.
    fn faulty(&self, vertices: usize, corners: &[[u32; 3]], polygon: &[u32]) -> Result<Vec<bool>> {
        let has_slit = |outline: &[Signed]| outline.windows(2).any(|pair| pair[0].0 == pair[1].0);
        let mut faulty = self.outlines.iter().map(has_slit).try_vec()?;
        let mut is_used = arrays::filled(false, vertices)?;
        self.edges.as_flattened().iter().for_each(|&vertex| is_used[vertex as usize] = true);
        for (corners, &polygon) in corners.iter().zip(polygon) {
            faulty[polygon as usize] |= corners.iter().any(|&vertex| !is_used[vertex as usize]);
        }
        let edges = |polygon: u32| self.outlines[polygon].iter().map(|term| term.0);
        let mut order = (0..self.outlines.len() as u32).try_vec()?;
        order.sort_unstable_by(|&a, &b| edges(a).cmp(edges(b)));
        for pair in order.windows(2).filter(|pair| edges(pair[0]).eq(edges(pair[1]))) {
            pair.iter().for_each(|&polygon| faulty[polygon as usize] = true);
        }
        Ok(faulty)
    }

    pub fn count_above_triangles(&self) -> usize {
        self.outlines.iter().filter(|outline| outline.len() > 3).count()
    }

    /// δ0 and δ1.
    pub fn coboundaries(&self, vertices: usize) -> Result<[Csr<i8>; 2]> {
        Ok([edge_matrix(vertices, &self.edges)?, cell_matrix(self.edges.len(), &self.outlines)?])
    }
}
