//! Drops, exactly, the vertices of a result that shape nothing, before it is cut again.
//!
//! What remains are the points where planes of the input meet. In lowest terms their size does not
//! depend on how many operations led to them, so a chain of any length costs the same at each step.

use rayon::prelude::*;

use super::boundary::{Boundary, History, Originals};
use crate::Result;
use crate::arrangement::creases::Creases;
use crate::arrangement::exact::{across, dominant_axis, side, turn};
use crate::arrangement::plane::Projection;
use crate::arrangement::rings::EdgeRings;
use crate::arrangement::triangles::Triangle;
use crate::primitives::{TryCollect, TryGrow, arrays};

/// The same surface, in which the pieces of each triangle of the input are triangulated anew.
pub(super) fn simplify(boundary: &Boundary, originals: &Originals) -> Result<Boundary> {
    let Boundary { points, triangles, histories, .. } = boundary;
    let at = |vertex: u32| &points[vertex as usize];
    let corners = boundary.corners()?;
    let rings = EdgeRings::new(points.len(), &corners)?;
    let region = |t: u32| (histories[t as usize].origin, triangles[t as usize].turn);
    let is_crease =
        |half| rings.twin(&corners, half).is_none_or(|it| region(it / 3) != region(half / 3));
    let creases = Creases::new(points.len(), &corners, &rings, is_crease)?;

    let plane = |t: u32| originals.plane(&triangles[t as usize], histories[t as usize].origin);
    let is_idle = |vertex: usize| {
        let junction = creases.junctions[vertex];
        // Two faces in different planes meet in a line, which spares the costly test.
        let is_bent = |twin: u32| {
            plane(twin / 3).iter().any(|point| side(plane(junction.half / 3), point) != 0)
        };
        let [a, b] = junction.far;
        junction.count == 0
            || junction.count == 2
                && (rings.twin(&corners, junction.half).is_some_and(is_bent)
                    || dominant_axis([[a, vertex as u32, b].map(at)]).is_none())
    };
    let dropped = arrays::tabulate(points.len(), is_idle)?;

    let (mut near, far): (Vec<u32>, Vec<u32>) =
        (0..triangles.len() as u32).partition(|&t| histories[t as usize].near);
    near.sort_unstable_by_key(|&t| (region(t), t));
    let regions = near.chunk_by(|&t, &u| region(t) == region(u)).try_vec()?;
    let fill = |members: &&[u32]| {
        let old = members.iter().map(|&t| triangles[t as usize]);
        if !old.clone().flat_map(|it| it.corners).any(|vertex| dropped[vertex as usize]) {
            return old.try_vec();
        }
        let first = triangles[members[0] as usize];
        let axis = usize::from(first.axis);
        let projection = Projection {
            turn: &|a, b, c| turn(at(a), at(b), at(c), axis),
            position: &|vertex| across(&at(vertex).near, axis),
        };
        let outline = creases.outline(members, &dropped)?;
        let filled = projection.fill(&outline.vertices, &outline.arrows)?;
        let oriented = |([a, b, c], winding): ([u32; 3], i32)| Triangle {
            corners: if winding > 0 { [a, b, c] } else { [a, c, b] },
            ..first
        };
        filled.expect("the creases of a solid do not cross").into_iter().map(oriented).try_vec()
    };
    let filled: Vec<Vec<Triangle>> =
        regions.par_iter().with_min_len(16).map(fill).collect::<Result<_>>()?;

    let mut simple = Boundary {
        points: arrays::copied(points)?,
        triangles: far.iter().map(|&t| triangles[t as usize]).try_vec()?,
        histories: far.iter().map(|&t| histories[t as usize]).try_vec()?,
        state: boundary.state,
        double_sided: boundary.double_sided.clone(),
    };
    for (members, filled) in regions.iter().zip(filled) {
        let history: History = histories[members[0] as usize];
        simple.triangles.try_extend(filled)?;
        simple.histories.try_resize(simple.triangles.len(), history)?;
    }
    simple.compact()?;
    simple.points.par_iter_mut().with_min_len(64).for_each(|point| point.reduce());
    Ok(simple)
}
