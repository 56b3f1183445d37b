//! Arrangements of polygons in space: split, cut, merge, wrap, and join again.

mod cut;
mod join;
mod merge;
mod pieces;
mod straighten;

use super::input::Input;
use super::partition::Partition;
use super::triangles::{Mesh, split};
use crate::complex::check_count;
use crate::primitives::FlatLists;
use crate::progress::Progress;
use crate::{Backend, Result};
use merge::CutTriangles;

/// The partition by `polygons`, which are cycles of directed edges between the input's points.
pub(super) fn arrange<B: Backend>(
    input: &Input,
    polygons: FlatLists<[u32; 2]>,
    keep_splits: bool,
) -> Result<Partition> {
    let (triangles, sources) = split(&input.points, &polygons)?;
    drop(polygons);
    check_count(2, triangles.len())?;
    let mesh = Mesh { points: &input.points, triangles: &triangles, planes: None };
    let fragments = cut::cut(mesh, &Progress::current())?;
    let local = CutTriangles { corners: input.points.len(), triangles, sources, fragments };
    local.merge::<B>()?.finish(input.exponent, keep_splits)
}
