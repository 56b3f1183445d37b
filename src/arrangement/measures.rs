//! The areas of cells in the plane. Those in space get their volumes from their `Skeleton`.

use rayon::prelude::*;

use super::exact::{Point, area};
use super::terms::Signed;
use crate::Result;
use crate::primitives::{FlatLists, arrays};

/// The signed area inside each cycle of edges, with coordinates times `2^exponent`.
pub(super) fn areas(
    points: &[Point],
    edges: &[[u32; 2]],
    cells: &FlatLists<Signed>,
    axis: usize,
    exponent: i32,
) -> Result<Vec<f64>> {
    let directed = |&(edge, sign): &Signed| {
        let [a, b] = edges[edge as usize].map(|vertex| &points[vertex as usize]);
        if sign > 0 { [a, b] } else { [b, a] }
    };
    let measure = |cell: u32| area(cells[cell].iter().map(directed), axis, exponent);
    arrays::collect_parallel((0..cells.len() as u32).into_par_iter().map(measure))
}
