//! Splits polygons into triangles, which are exactly planar whatever their corners.
//!
//! A polygon is taken as its cycle of edges, sorted by the coordinates of their ends. So its split
//! depends on neither its first vertex, nor its direction, nor the numbering of the input, and
//! two solids that share a bent face share its triangles.

use rayon::prelude::*;
use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use super::convex;
use crate::Result;
use crate::arrangement::exact::{
    Ball, Point, binary_exponent, dominant_axis, normal, scale, triangle_axis, turn,
};
use crate::arrangement::terms::{ascending, simplify};
use crate::primitives::{FlatLists, TryGrow, arrays};

/// Polygons that one thread splits at a time.
const BATCH: usize = 2048;

/// Above this, a convex polygon is split for speed. Delaunay triangles are better otherwise, since
/// they leave no sliver at a corner that is straight but for rounding.
const MANY_CORNERS: usize = 64;

/// A triangle whose area is not zero.
#[derive(Clone, Copy)]
pub(crate) struct Triangle {
    pub corners: [u32; 3],
    /// An axis that it is not parallel to.
    pub axis: u8,
    /// How it turns, seen along that axis.
    pub turn: i8,
    /// Whether a corner may differ from its nearest `f64` coordinates.
    pub rounded: bool,
}

impl Triangle {
    /// `None` if the corners are in line.
    #[inline]
    pub fn new(points: &[Point], corners: [u32; 3]) -> Option<Self> {
        let [a, b, c] = corners;
        let points = [&points[a as usize], &points[b as usize], &points[c as usize]];
        let (axis, turn) = triangle_axis(points)?;
        let rounded = !points.iter().all(|it| it.is_plain() || (0..3).all(|i| it.is_exact(i)));
        Some(Self { corners, axis: axis as u8, turn, rounded })
    }

    pub fn reversed(self) -> Self {
        let [a, b, c] = self.corners;
        Self { corners: [a, c, b], turn: -self.turn, ..self }
    }

    pub fn edges(&self) -> [[u32; 2]; 3] {
        let [a, b, c] = self.corners;
        [[a, b], [b, c], [c, a]]
    }
}

/// The polygons that cover each triangle, with signs.
type Sources = FlatLists<(u32, i32)>;

/// An ascending edge, and how often a polygon runs along it.
type Term = ([u32; 2], i32);

/// The distinct triangles of `polygons`, which are cycles of directed edges between sorted points,
/// and for each the polygons that cover it, with signs.
pub(crate) fn split(
    points: &[Point],
    polygons: &FlatLists<[u32; 2]>,
) -> Result<(Vec<Triangle>, Sources)> {
    let batch = |first: usize| {
        let mut pieces = arrays::with_capacity(BATCH)?;
        let mut own = Vec::new();
        for polygon in first as u32..polygons.len().min(first + BATCH) as u32 {
            split_polygon(points, &polygons[polygon], &mut own);
            pieces.try_extend(own.drain(..).map(|(it, weight)| (it, (polygon, weight))))?;
        }
        Ok(pieces)
    };
    let firsts = (0..polygons.len()).into_par_iter().step_by(BATCH);
    let mut pieces = arrays::concatenated(firsts.map(batch).collect::<Result<_>>()?)?;
    pieces.par_sort_unstable_by_key(|piece| {
        piece.0.corners.iter().fold(0, |key, &corner| key << 32 | u128::from(corner))
    });

    let mut triangles = Vec::new();
    let mut sources = FlatLists::new();
    let mut terms = Vec::new();
    for copies in pieces.chunk_by(|a, b| a.0.corners == b.0.corners) {
        terms.extend(copies.iter().map(|piece| piece.1));
        simplify(&mut terms);
        if !terms.is_empty() {
            triangles.try_push(copies[0].0)?;
            sources.push(terms.drain(..))?;
        }
    }
    Ok((triangles, sources))
}

/// Pushes triangles with ascending corners, and how often the cycle of `arrows` covers each.
pub(crate) fn split_polygon(
    points: &[Point],
    arrows: &[[u32; 2]],
    pieces: &mut Vec<(Triangle, i32)>,
) {
    let mut push = |[a, b, c]: [u32; 3], weight: i32| {
        let odd = (a > b) ^ (a > c) ^ (b > c);
        let [low, high] = [a.min(b).min(c), a.max(b).max(c)];
        if let Some(triangle) = Triangle::new(points, [low, a ^ b ^ c ^ low ^ high, high]) {
            pieces.push((triangle, if odd { -weight } else { weight }));
        }
    };
    if let [[a, b], [c, d], [e, f]] = *arrows
        && let Some(last) =
            ([c, e, f] == [b, d, a]).then_some(d).or(([e, c, d] == [b, f, a]).then_some(f))
    {
        return push([a, b, last], 1);
    }
    let mut cycle = Vec::from_iter(arrows.iter().filter(|e| e[0] != e[1]).map(|&e| ascending(e)));
    simplify(&mut cycle);
    let direction = cycle.first().map_or(1, |term| term.1.signum());
    cycle.iter_mut().for_each(|term| term.1 *= direction);
    split_cycle(points, &cycle, &mut |corners, weight| push(corners, direction * weight));
}

/// Emits weighted triangles whose boundaries add up to `cycle`.
fn split_cycle(points: &[Point], cycle: &[Term], emit: &mut dyn FnMut([u32; 3], i32)) {
    let Some(&([apex, _], weight)) = cycle.first() else { return };
    let at = |v: u32| &points[v as usize];
    let rim = cycle.iter().filter(|term| term.0[0] != apex);
    let fan = rim.clone().flat_map(|&([a, b], weight)| {
        let triangle = if weight > 0 { [apex, a, b] } else { [apex, b, a] };
        std::iter::repeat_n(triangle.map(at), weight.unsigned_abs() as usize)
    });
    if cycle.len() > 3
        && let Some((axis, direction)) = dominant_axis(fan)
    {
        if let [([a, b], _), ([_, d], _), (third, _), _] = *cycle {
            let c = if third[0] == b || third[0] == d { third[1] } else { third[0] };
            let upright = |t: &[u32; 3]| turn(at(t[0]), at(t[1]), at(t[2]), axis) == direction;
            let mut splits = [[[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]];
            // A sliver at a corner that is straight but for rounding could cut the next faces.
            let area = |t: [u32; 3]| normal::<Ball>([t.map(at)])[axis].value.abs();
            let [usual, other] = splits.map(|[t, u]| area(t).min(area(u)));
            if 2.0 * usual < other {
                splits.reverse();
            }
            if let Some(halves) = splits.into_iter().find(|halves| halves.iter().all(upright)) {
                return halves.into_iter().for_each(|half| emit(half, weight));
            }
        } else if cycle.len() > MANY_CORNERS
            && let Some(outline) = convex::outline(points, cycle, axis, direction)
        {
            return convex::halve(&outline, emit);
        } else if delaunay(points, cycle, axis, emit).is_some() {
            return;
        }
    }
    // A triangle, or a polygon that crosses itself. Where a fan reaches outside a planar polygon,
    // its triangles cancel, and the arrangement drops those pieces.
    rim.for_each(|&([a, b], weight)| emit([apex, a, b], weight));
}

/// Emits the constrained Delaunay triangles of a polygon seen along `axis`, each weighted by the
/// winding number there. Emits nothing and fails if the outline appears to cross or touch itself.
fn delaunay(
    points: &[Point],
    cycle: &[Term],
    axis: usize,
    emit: &mut dyn FnMut([u32; 3], i32),
) -> Option<()> {
    let mut corners: Vec<u32> = cycle.iter().flat_map(|term| term.0).collect();
    corners.sort_unstable();
    corners.dedup();
    let flat = corners.iter().map(|&v| [1, 2].map(|i| points[v as usize].near[(axis + i) % 3]));
    let size = flat.clone().flatten().map(binary_exponent).max()?;
    let fit = |[x, y]: [f64; 2]| Point2::new(scale(x, -size), scale(y, -size));
    let vertices = flat.map(fit).map(spade::mitigate_underflow).collect();
    let local = |edge: [u32; 2]| edge.map(|v| corners.partition_point(|&corner| corner < v));
    let edges = cycle.iter().map(|term| local(term.0)).collect();
    let mesh: ConstrainedDelaunayTriangulation<Point2<f64>> =
        ConstrainedDelaunayTriangulation::try_bulk_load_cdt(vertices, edges, |_| ()).ok()?;
    if mesh.num_vertices() != corners.len() {
        return None;
    }

    // The winding number grows by an edge's weight from its right to its left.
    let mut steps = vec![0; mesh.num_directed_edges()];
    for &(edge, weight) in cycle {
        let [tail, head] = local(edge).map(FixedVertexHandle::from_index);
        let edge = mesh.get_edge_from_neighbors(tail, head)?;
        steps[edge.index()] = weight;
        steps[edge.rev().index()] = -weight;
    }
    let mut seen = vec![false; mesh.num_all_faces()];
    let mut pending: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), 0)).collect();
    while let Some((edge, outside)) = pending.pop() {
        if edge.is_outer_edge() || std::mem::replace(&mut seen[edge.face().index()], true) {
            continue;
        }
        let winding = outside + steps[edge.index()];
        let sides = [edge, edge.next(), edge.prev()];
        if winding != 0 {
            emit(sides.map(|side| corners[side.from().index()]), winding);
        }
        pending.extend(sides[1..].iter().map(|side| (side.rev(), winding)));
    }
    Some(())
}
