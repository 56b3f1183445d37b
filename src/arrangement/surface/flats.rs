//! Flats: the sets of faces that hang together and lie in one plane, up to a tolerance.

use super::snap::{Contact, Touched};
use super::workpiece::normal;
use crate::Result;
use crate::arrangement::exact::{Vector, difference, dot};
use crate::arrangement::rings::EdgeRings;
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};

const NONE: u32 = u32::MAX;

/// For each triangle, the largest one of its flat. All corners of a flat lie within `tolerance` of
/// the plane of that one. A triangle hangs together with those at its edges, and with those at a
/// vertex that touches it.
pub(super) fn flats(
    points: &[Vector<f64>],
    triangles: &[[u32; 3]],
    rings: &EdgeRings,
    contacts: &[Contact],
    tolerance: f64,
) -> Result<Vec<u32>> {
    let touching = touching(points.len(), triangles, contacts)?;
    let size = |triangle: &[u32; 3]| {
        let normal = normal(points, *triangle);
        // The bits of a number that is not negative sort as it does.
        !dot(&normal, &normal).to_bits()
    };
    let mut seeds: Vec<(u64, u32)> = triangles.iter().map(size).zip(0..).try_vec()?;
    seeds.sort_unstable();

    let mut flats = arrays::filled(NONE, triangles.len())?;
    let mut pending = Vec::new();
    for (_, seed) in seeds {
        if flats[seed as usize] != NONE {
            continue;
        }
        flats[seed as usize] = seed;
        let normal = normal(points, triangles[seed as usize]);
        let limit = tolerance * dot(&normal, &normal).sqrt();
        let base = &points[triangles[seed as usize][0] as usize];
        let is_level =
            |&vertex: &u32| dot(&normal, &difference(&points[vertex as usize], base)).abs() < limit;
        pending.push(seed);
        while let Some(triangle) = pending.pop() {
            let beside = (3 * triangle..3 * triangle + 3).flat_map(|half| rings.ring(half).skip(1));
            let touched = touching.as_ref().map_or(&[][..], |lists| &lists[triangle]);
            for other in beside.map(|half| half / 3).chain(touched.iter().copied()) {
                if flats[other as usize] == NONE && triangles[other as usize].iter().all(is_level) {
                    flats[other as usize] = seed;
                    pending.try_push(other)?;
                }
            }
        }
    }
    Ok(flats)
}

/// For each triangle, those that touch it with a corner or whose inside it touches so.
fn touching(
    vertices: usize,
    triangles: &[[u32; 3]],
    contacts: &[Contact],
) -> Result<Option<FlatLists<u32>>> {
    if contacts.is_empty() {
        return Ok(None);
    }
    let uses = triangles.iter().zip(0..).flat_map(|(corners, t)| corners.map(|vertex| (vertex, t)));
    let stars = FlatLists::<u32>::group(vertices, uses)?;
    let mut pairs = Vec::new();
    for &(touched, vertex) in contacts {
        if let Touched::Face(face) = touched {
            pairs.try_extend(stars[vertex].iter().flat_map(|&t| [(face, t), (t, face)]))?;
        }
    }
    FlatLists::group(triangles.len(), pairs.iter().copied()).map(Some)
}
