//! Cuts segments in one plane wherever they cross, touch or overlap.

use crate::Result;
use crate::arrangement::exact::{Point, distinct, turn};
use crate::arrangement::search::ShapeIndex;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// Up to this many segments, trying all pairs is quicker than building an index.
const FEW: usize = 16;

/// Edges that meet only at their ends.
pub(crate) struct PlaneGraph {
    /// Distinct, and in lexicographic order.
    pub points: Vec<Point>,
    /// Distinct and sorted, each from its lower vertex to its higher one.
    pub edges: Vec<[u32; 2]>,
    /// Pairs of an edge and a segment that covers it, sorted.
    pub covers: Vec<[u32; 2]>,
}

enum Meeting {
    /// An end of one segment lies inside another.
    Touch {
        segment: u32,
        vertex: u32,
    },
    Cross {
        segments: [u32; 2],
        point: Point,
    },
}

/// The graph of `segments` between `points`, which lie in a plane that is not parallel to `axis`.
///
/// The points are distinct and sorted, so their numbers give their order along any line. Each
/// segment runs from its lower end to its higher one. One with equal ends only cuts others.
pub(crate) fn cross(
    mut points: Vec<Point>,
    segments: &[[u32; 2]],
    axis: usize,
    progress: Option<&Progress>,
) -> Result<PlaneGraph> {
    let count = segments.len() as u32;
    let visit = |i, j, found: &mut Vec<_>| meet(&points, segments, [i, j], axis, found);
    let meetings = if segments.len() <= FEW {
        let mut found = Vec::new();
        (0..count).for_each(|j| (0..j).for_each(|i| visit(i, j, &mut found)));
        found
    } else {
        let corner = |vertex: u32| (vertex, points[vertex as usize].near);
        let corners = |i: u32| [0, 1, 1].map(|end| corner(segments[i as usize][end]));
        ShapeIndex::new(segments.len(), &corners, 0.0)?.pairs(progress, visit)?
    };

    let given = points.len();
    let ends = segments.iter().zip(0..).flat_map(|(ends, i)| ends.map(|v| [i, v]));
    let mut stops: Vec<[u32; 2]> = ends.try_vec()?;
    for meeting in meetings {
        match meeting {
            Meeting::Touch { segment, vertex } => stops.try_push([segment, vertex])?,
            Meeting::Cross { segments, point } => {
                stops.try_extend(segments.map(|i| [i, points.len() as u32]))?;
                points.try_push(point)?;
            }
        }
    }
    if points.len() > given {
        let (sorted, places) = distinct(&points)?;
        points = sorted;
        stops.iter_mut().for_each(|[_, vertex]| *vertex = places[*vertex as usize]);
    }
    stops.sort_unstable();
    stops.dedup();

    let steps = stops.windows(2).filter(|pair| pair[0][0] == pair[1][0]);
    let mut pieces: Vec<_> = steps.map(|pair| ([pair[0][1], pair[1][1]], pair[0][0])).try_vec()?;
    pieces.sort_unstable();
    let mut edges = Vec::new();
    let mut covers = arrays::with_capacity(pieces.len())?;
    for (edge, segment) in pieces {
        if edges.last() != Some(&edge) {
            edges.try_push(edge)?;
        }
        covers.push([edges.len() as u32 - 1, segment]);
    }
    Ok(PlaneGraph { points, edges, covers })
}

fn meet(
    points: &[Point],
    segments: &[[u32; 2]],
    pair: [u32; 2],
    axis: usize,
    found: &mut Vec<Meeting>,
) {
    let ends = pair.map(|i| segments[i as usize]);
    if ends[0][1] <= ends[1][0] || ends[1][1] <= ends[0][0] {
        return;
    }
    let at = |v: u32| &points[v as usize];
    let mut straddles = 0;
    for (segment, [low, high], other) in [(pair[0], ends[0], ends[1]), (pair[1], ends[1], ends[0])]
    {
        if low == high {
            continue;
        }
        let sides = other.map(|vertex| {
            if vertex == low || vertex == high {
                return 0;
            }
            let side = turn(at(low), at(high), at(vertex), axis);
            if side == 0 && low < vertex && vertex < high {
                found.push(Meeting::Touch { segment, vertex });
            }
            side
        });
        match sides[0] * sides[1] {
            1 => return,
            -1 => straddles += 1,
            _ => {}
        }
    }
    if straddles == 2 {
        let point = Point::crossing(ends[0].map(at), ends[1].map(at), axis);
        found.push(Meeting::Cross { segments: pair, point });
    }
}
