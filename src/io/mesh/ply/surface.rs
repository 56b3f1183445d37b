//! Writes the surface of an image as binary PLY, each plane formatted while earlier ones go to the file.

use rayon::prelude::*;

use crate::Result;
use crate::image::Surface;
use crate::io::text::Output;

pub(crate) fn write_surface(out: &mut Output, surface: &Surface) -> Result<()> {
    let is_single = (0..surface.planes()).into_par_iter().all(|plane| {
        let mut exact = true;
        surface.place_points(plane, std::iter::repeat(()), |point, ()| {
            exact = point.iter().fold(exact, |exact, &x| exact & (f64::from(x as f32) == x));
        });
        exact
    });
    let real = if is_single { "float" } else { "double" };
    let index = if surface.points() <= i32::MAX as usize { "int" } else { "uint" };
    out.text("ply\nformat binary_little_endian 1.0\ncomment Written by topoblas\n");
    out.text(&format!("element vertex {}\n", surface.points()));
    for axis in ["x", "y", "z"] {
        out.text(&format!("property {real} {axis}\n"));
    }
    out.text(&format!("element face {}\n", surface.squares()));
    out.text(&format!("property list uchar {index} vertex_indices\nend_header\n"));

    if is_single {
        write_points(out, surface, |x| (x as f32).to_le_bytes())?;
    } else {
        write_points(out, surface, f64::to_le_bytes)?;
    }
    out.pieces(surface.planes(), |out, plane| {
        const RECORD: usize = 1 + 4 * 4;
        let records = out.space(RECORD * surface.squares_in(plane)).as_chunks_mut::<RECORD>().0;
        surface.place_squares(plane, records, |corners, record| {
            record[0] = 4;
            record[1..].copy_from_slice(corners.map(u32::to_le_bytes).as_flattened());
        });
    })
}

fn write_points<const N: usize>(
    out: &mut Output,
    surface: &Surface,
    encode: impl Fn(f64) -> [u8; N] + Sync,
) -> Result<()> {
    out.pieces(surface.planes(), |out, plane| {
        let numbers = out.space(3 * N * surface.points_in(plane)).as_chunks_mut::<N>().0;
        let records = numbers.as_chunks_mut::<3>().0;
        surface.place_points(plane, records, |point, record| *record = point.map(&encode));
    })
}
