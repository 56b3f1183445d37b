//! From the merged pieces of all triangles to the cells and the faces of the result.

use super::{join, straighten};
use crate::Result;
use crate::arrangement::matrices::{cell_matrix, drop_unused, edge_matrix};
use crate::arrangement::partition::{Details, Partition, Sides};
use crate::arrangement::wrap::Skeleton;
use crate::primitives::{FlatLists, TryCollect};
use crate::progress::Progress;

/// The pieces of all triangles, as one skeleton whose faces are exactly planar.
pub(super) struct Pieces {
    pub skeleton: Skeleton,
    pub sources: FlatLists<(u32, i32)>,
    /// Which vertices are points of the input.
    pub is_corner: Vec<bool>,
}

impl Pieces {
    /// Finds and measures the cells while the faces are still exact, and then joins the faces.
    pub fn finish(self, exponent: i32, keep_splits: bool) -> Result<Partition> {
        let Self { skeleton, sources: piece_sources, is_corner } = self;
        let progress = Progress::current();
        progress.report("wrapping cells", 0, 1)?;
        let stars = skeleton.stars()?;
        let cells = || {
            let sides = skeleton.wrap(&stars)?;
            let volumes = skeleton.volumes(&sides.boundaries()?, exponent)?;
            Result::<_>::Ok((sides, volumes))
        };
        let faces = || {
            let joined = join::join(&skeleton.faces, &stars, &piece_sources, keep_splits)?;
            let (edges, faces) = straighten::straighten(&skeleton, &joined, &is_corner)?;
            let mut sources = FlatLists::new();
            for &piece in &joined.pieces {
                sources.push(piece_sources[piece].iter().copied())?;
            }
            Result::<_>::Ok((joined.pieces, edges, faces, sources))
        };
        let (cells, faces) = rayon::join(cells, faces);
        let (sides, volumes) = cells?;
        let (pieces, mut edges, faces, sources) = faces?;
        progress.report("wrapping cells", 1, 1)?;

        let of = pieces.iter().map(|&piece| sides.of[piece as usize]).try_vec()?;
        let sides = Sides { of, ..sides };
        let used = drop_unused(skeleton.points.len(), &mut edges)?;
        let coboundaries = vec![
            edge_matrix(used.len(), &edges)?,
            cell_matrix(edges.len(), &faces)?,
            cell_matrix(faces.len(), &sides.boundaries()?)?,
        ];
        let points = used.iter().map(|&vertex| skeleton.points[vertex].near).try_vec()?;
        Ok(Partition { points, coboundaries, details: Details { sides, volumes, sources } })
    }
}
