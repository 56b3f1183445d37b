//! Binary STL in shares: an equal run of triangles for each rank.

use super::ranged_file::RangedFile;
use crate::distributed::build::Share;
use crate::distributed::messages::Ranks;
use crate::io::mesh::stl::{HEADER, RECORD, corners};
use crate::{Cells, Points, Result, Shape};

fn offset(triangle: u64) -> u64 {
    HEADER as u64 + RECORD as u64 * triangle
}

pub(crate) fn read(ranks: &Ranks, file: &RangedFile) -> Result<Share> {
    let run = ranks.even_blocks((file.len - offset(0)) / RECORD as u64).of(ranks.rank());
    let bytes = file.read(offset(run.start)..offset(run.end))?;
    let points = Points::new(3, corners(&bytes, run.start as usize)?)?;
    crate::complex::check_count(0, points.len())?;
    let cells = Cells::from_words(Shape::Simplex(2), 3, (0..points.len() as u32).collect());
    Share::in_order(ranks, cells, (3 * run.start..3 * run.end).collect(), Some(points))
}
