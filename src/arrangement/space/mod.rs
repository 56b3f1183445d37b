//! Arrangements of polygons in space: split, cut, merge, wrap, and join again.

mod contact;
mod convex;
mod cut;
mod join;
mod merge;
mod split;
mod straighten;

use super::input::Input;
use super::lists::Lists;
use super::partition::{Details, Partition, Sides, cell_matrix, drop_unused, edge_matrix};
use super::wrap::Skeleton;
use crate::complex::check_count;
use crate::progress::Progress;
use crate::{Backend, Result};
use contact::Mesh;
use merge::Local;

/// The partition by `polygons`, which are cycles of directed edges between the input's points.
pub(super) fn arrange<B: Backend>(
    input: &Input,
    polygons: Lists<[u32; 2]>,
    keep_splits: bool,
) -> Result<Partition> {
    let (triangles, sources) = split::split(&input.points, &polygons);
    drop(polygons);
    check_count(2, triangles.len())?;
    let mesh = Mesh { points: &input.points, triangles: &triangles };
    let fragments = cut::cut(mesh, &Progress::current())?;
    let local = Local { corners: input.points.len(), triangles, sources, fragments };
    local.merge::<B>()?.finish(input.exponent, keep_splits)
}

/// The pieces of all triangles, as one skeleton whose faces are exactly planar.
struct Pieces {
    skeleton: Skeleton,
    sources: Lists<(u32, i32)>,
    /// Which vertices are points of the input.
    is_corner: Vec<bool>,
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
        Ok(Partition { points, coboundaries, details: Details { sides, volumes, sources } })
    }
}
