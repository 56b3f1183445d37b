//! Binary STL in shares: an equal run of triangles for each rank.

use super::ranged_file::{RangedFile, at_byte};
use crate::distributed::build::Share;
use crate::distributed::messages::Ranks;
use crate::io::mesh::stl::{HEADER, RECORD, corners, promised};
use crate::{Cells, Error, Points, Result, Shape};

fn offset(triangle: u64) -> u64 {
    HEADER as u64 + RECORD as u64 * triangle
}

/// Whether the file is as long as its header promises. If not, the ordinary reader says why.
pub(crate) fn is_binary(head: &[u8], length: u64) -> bool {
    promised(head).is_some_and(|count| offset(count as u64) == length)
}

pub(crate) fn read(ranks: &Ranks, file: &RangedFile) -> Result<Share> {
    let run = ranks.even_blocks((file.len - offset(0)) / RECORD as u64).of(ranks.rank());
    let bytes = file.read(offset(run.start)..offset(run.end))?;
    let coordinates = corners(&bytes, 0).map_err(|error| match error {
        // The decoder counts triangles from the start of this share.
        Error::Parse { .. } => {
            let bad = run.start
                + bytes.chunks(RECORD).take_while(|record| corners(record, 0).is_ok()).count()
                    as u64;
            at_byte(offset(bad), format!("a coordinate of triangle {bad} is not a finite number"))
        }
        error => error,
    })?;
    let points = Points::new(3, coordinates)?;
    crate::complex::check_count(0, points.len())?;
    let cells = Cells::from_words(Shape::Simplex(2), 3, (0..points.len() as u32).collect());
    Share::in_order(ranks, cells, (3 * run.start..3 * run.end).collect(), Some(points))
}
