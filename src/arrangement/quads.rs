//! The only polygons that every loader takes rightly.
//!
//! Most split a face into a fan from its first corner, and some cannot read faces of different sizes.

use super::exact::{cross, difference, dot};
use crate::{Backend, Complex, Result};

/// The sine of an angle that counts as none: between the halves of a face, or at one of its corners.
const STRAIGHT: f64 = 1e-9;

/// Whether every face is a flat and strictly convex quadrilateral. Linear.
pub(crate) fn has_only_plain_quads<B: Backend>(complex: &Complex<B>) -> Result<bool> {
    let Some(points) = complex.points() else { return Ok(false) };
    let shapes = complex.shapes()?;
    let unit = |from: usize, to: usize| {
        let offset @ [x, y, z] = difference(&points.xyz(to), &points.xyz(from));
        offset.map(|it| it / x.hypot(y).hypot(z))
    };
    for face in 0..complex.count(2) {
        let loops = shapes.face(face)?;
        let mut loops = loops.iter();
        let (Some(&[a, b, c, d]), None) = (loops.next(), loops.next()) else { return Ok(false) };
        let edges = [unit(a, b), unit(b, c), unit(c, d), unit(d, a)];
        let turns = [0, 1, 2, 3].map(|k| cross(&edges[k], &edges[(k + 1) % 4]));
        let sine = dot(&turns[0], &turns[0]).sqrt();
        let is_convex = turns.iter().all(|turn| dot(turn, &turns[0]) > STRAIGHT * sine);
        if !(is_convex && dot(&turns[0], &edges[2]).abs() <= STRAIGHT * sine) {
            return Ok(false);
        }
    }
    Ok(true)
}
