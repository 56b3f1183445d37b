//! Arrangements of polygons in space: split, cut, merge, wrap, and join again.

mod contact;
mod cut;
mod join;
mod split;
mod straighten;

use super::exact::{Point, distinct};
use super::input::{Input, ends};
use super::lists::{Lists, simplify};
use super::partition::{Atoms, Partition, Sides, cell_matrix, drop_unused, edge_matrix};
use super::wrap::Skeleton;
use crate::backend::Rows;
use crate::complex::check_count;
use crate::congruence::Weld;
use crate::congruence::quotient::quotient;
use crate::progress::Progress;
use crate::{Backend, CellMap, Complex, Result, Sparse};
use contact::Mesh;
use cut::Fragments;
use split::Triangle;

/// The partition by `polygons`, which are cycles of directed edges between the input's points.
pub(super) fn arrange<B: Backend>(
    input: &Input,
    polygons: &Lists<[u32; 2]>,
    keep_splits: bool,
) -> Result<Partition> {
    let local = Local::new(input, polygons)?;
    let Fragments { points, edges, faces, .. } = &local.fragments;
    check_count(0, points.len())?;
    check_count(1, 2 * edges.len())?;
    let coboundaries = [edge_matrix(points.len(), edges)?, cell_matrix(edges.len(), faces)?];
    let coboundaries = coboundaries.into_iter().map(Sparse::from_csr).collect::<Result<_>>()?;
    let apart = Complex::<B>::assemble(points.len().into(), coboundaries, false)?;

    // Vertices are congruent when they are exactly equal.
    let (points, classes) = distinct(points);
    let Weld { complex: merged, map, .. } = quotient(&apart, classes.clone(), points.len().into())?;
    drop(apart);
    let rows = [merged.level(1).rows()?, merged.level(2).rows()?];
    let pieces = local.merge(points, &classes, rows, &map);
    pieces.finish(input.exponent, keep_splits)
}

/// The local complexes of the triangles, before they are merged.
struct Local {
    /// The number of points of the input, which come first among those of the fragments.
    corners: usize,
    triangles: Vec<Triangle>,
    /// The polygons that cover each triangle, with signs.
    sources: Lists<(u32, i32)>,
    fragments: Fragments,
}

/// The pieces of all triangles, as one skeleton whose faces are exactly planar.
struct Pieces {
    skeleton: Skeleton,
    sources: Lists<(u32, i32)>,
    /// Which vertices are points of the input.
    is_corner: Vec<bool>,
}

impl Local {
    fn new(input: &Input, polygons: &Lists<[u32; 2]>) -> Result<Self> {
        let (triangles, sources) = split::split(&input.points, polygons);
        check_count(2, triangles.len())?;
        let mesh = Mesh { points: &input.points, triangles: &triangles };
        let fragments = cut::cut(mesh, &Progress::current())?;
        Ok(Self { corners: input.points.len(), triangles, sources, fragments })
    }

    /// Carries what the matrices do not hold over to the quotient, whose δ0 and δ1 are `rows`.
    fn merge(
        self,
        points: Vec<Point>,
        classes: &[u32],
        rows: [Rows<i8>; 2],
        map: &CellMap,
    ) -> Pieces {
        let edges = (0..rows[0].len()).filter_map(|edge| ends(&rows[0], edge)).collect();

        let image = |p: usize, cell: u32| {
            let (new, sign) = map.get(p, cell as usize).expect("no fragment is degenerate");
            (new as u32, sign)
        };
        let copies = (0..).zip(&self.fragments.triangles).map(|(face, &triangle)| {
            let (new, sign) = image(2, face);
            (new, (triangle, sign))
        });
        let copies = Lists::group(rows[1].len(), copies);
        let slits = self.fragments.slits.iter().map(|&[f, e]| (image(2, f).0, image(1, e).0));
        let mut slits: Vec<(u32, u32)> = slits.collect();
        slits.sort_unstable();
        slits.dedup();
        let slits = Lists::group(rows[1].len(), slits.into_iter());

        let (mut faces, mut sources, mut terms) = (Lists::new(), Lists::new(), Vec::new());
        let mut planes = Vec::with_capacity(copies.len());
        for (face, copies) in (0..).zip(copies.iter()) {
            for &(triangle, sign) in copies {
                let covering = self.sources[triangle].iter();
                terms.extend(covering.map(|&(polygon, times)| (polygon, times * i32::from(sign))));
            }
            simplify(&mut terms);
            // A piece whose sources cancel lies outside its polygon, and is left without edges.
            let boundary = rows[1].entries(face as usize).map(|(edge, sign)| (edge as u32, sign));
            let slits = slits[face].iter().flat_map(|&edge| [(edge, 1), (edge, -1)]);
            faces.push(boundary.chain(slits).filter(|_| !terms.is_empty()));
            sources.push(terms.drain(..));
            let (triangle, sign) = copies[0];
            let [a, b, c] = self.triangles[triangle as usize].corners;
            let plane = if sign > 0 { [a, b, c] } else { [a, c, b] };
            planes.push(plane.map(|corner| classes[corner as usize]));
        }
        let mut is_corner = vec![false; points.len()];
        classes[..self.corners].iter().for_each(|&vertex| is_corner[vertex as usize] = true);
        let skeleton = Skeleton { points, edges, faces, planes: Some(planes) };
        Pieces { skeleton, sources, is_corner }
    }
}

impl Pieces {
    /// Finds and measures the cells while the faces are still exact, and then joins the faces.
    fn finish(self, exponent: i32, keep_splits: bool) -> Result<Partition> {
        let Self { skeleton, sources: piece_sources, is_corner } = self;
        let progress = Progress::current();
        progress.report("wrapping cells", 0, 1)?;
        let stars = skeleton.stars();
        let cells = || {
            let sides = skeleton.wrap(&stars)?;
            let volumes = skeleton.volumes(&sides.boundaries(), exponent);
            Result::<_>::Ok((sides, volumes))
        };
        let faces = || {
            let joined = join::join(&skeleton.faces, &stars, &piece_sources, keep_splits);
            let (edges, faces) = straighten::straighten(&skeleton, &joined, &is_corner);
            let mut sources = Lists::new();
            joined.pieces.iter().for_each(|&p| sources.push(piece_sources[p].iter().copied()));
            (joined.pieces, edges, faces, sources)
        };
        let (cells, (pieces, mut edges, faces, sources)) = rayon::join(cells, faces);
        let (sides, volumes) = cells?;
        progress.report("wrapping cells", 1, 1)?;

        let of = pieces.iter().map(|&piece| sides.of[piece as usize]).collect();
        let sides = Sides { of, ..sides };
        let used = drop_unused(skeleton.points.len(), &mut edges);
        let coboundaries = vec![
            edge_matrix(used.len(), &edges)?,
            cell_matrix(edges.len(), &faces)?,
            cell_matrix(faces.len(), &sides.boundaries())?,
        ];
        let points = used.iter().map(|&vertex| skeleton.points[vertex].near).collect();
        Ok(Partition { points, coboundaries, atoms: Atoms { sides, volumes, sources } })
    }
}
