//! The triangles that a ray along an axis passes through.

use crate::arrangement::exact::{Number, Point, decide, side, turn};
use crate::arrangement::search::{Bounds, ShapeIndex};
use crate::arrangement::triangles::Mesh;

pub(super) struct Hit {
    pub triangle: u32,
    /// 1 if the ray passes from its back to its front, and −1 if the other way.
    pub facing: i8,
    /// Whether the ray starts in it.
    pub at_start: bool,
}

/// Visits the hits of the ray from `start`, in the triangle `own`, along `axis` to the coordinate
/// `end`. The ray is moved aside by (ε, ε²), so that it meets no edge.
pub(super) fn cast(
    mesh: Mesh,
    index: &ShapeIndex,
    start: &Point,
    own: u32,
    axis: usize,
    end: f64,
    mut visit: impl FnMut(Hit),
) {
    let passes = |p: &Point, q: &Point| match turn(p, q, start, axis) {
        0 => match decide!(N => N::offset(p, q)[(axis + 2) % 3]) {
            0 => decide!(N => N::offset(p, q)[(axis + 1) % 3]),
            rise => -rise,
        },
        side => side,
    };
    let mut ray = Bounds::of([start]);
    ray.high[axis] = end;
    index.search(&ray, |triangle| {
        let [a, b, c] = mesh.corners(triangle);
        let facing = passes(a, b);
        if facing == 0 || passes(b, c) != facing || passes(c, a) != facing {
            return;
        }
        let height = if triangle == own { 0 } else { side(mesh.plane(triangle), start) };
        if height != facing {
            visit(Hit { triangle, facing, at_start: height == 0 });
        }
    });
}
