//! Triangles that cover a face, which may be non-convex, have holes, or be degenerate.
//!
//! The triangles use only the face's vertices, and their boundaries always sum to the face's
//! boundary, so a closed and coherent surface stays so. Geometry decides only which triangles:
//! those of the constrained Delaunay triangulation, in the coordinate plane where the face is
//! widest, round which the loops wind. Where rounding has made edges cross or vertices coincide,
//! a small cycle is left over, and a fan closes it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use spade::handles::{FixedDirectedEdgeHandle, FixedVertexHandle};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use super::Points;
use super::shapes::loops::{Loops, View, arrows_of, cancel};

/// Appends triangles with the orientation and the boundary of `loops`.
///
/// A face with n vertices and h holes gives n + 2h − 2 of them, at cost O(n log n).
pub(crate) fn triangulate(loops: &Loops, points: Option<&Points>, triangles: &mut Vec<[usize; 3]>) {
    let Some(points) =
        points.filter(|points| points.dimension() >= 2 && loops.vertices().len() > 3)
    else {
        return loops.iter().for_each(|ring| fan(ring, triangles));
    };
    if let Some(&[a, b, c, d]) = loops.single() {
        return triangles.extend(split_quadrilateral([a, b, c, d], points));
    }
    let view = View::of(loops.iter(), points);
    if let Some(ring) = loops.single()
        && is_strictly_convex(ring, &view)
    {
        return fan(ring, triangles);
    }
    let first = triangles.len();
    cover(loops, &view, triangles);
    let covered =
        triangles[first..].iter().flat_map(|triangle| arrows_of(triangle)).map(|[a, b]| [b, a]);
    let mut rest = cancel(loops.arrows().chain(covered).collect());
    let rest = Loops::chain(&mut rest).expect("a difference of cycles is a cycle");
    rest.iter().for_each(|ring| fan(ring, triangles));
}

/// The two triangles on the diagonal that lies inside.
pub(crate) fn split_quadrilateral(
    ring @ [a, b, c, d]: [usize; 4],
    points: &Points,
) -> [[usize; 3]; 2] {
    let (usual, other) = ([[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]);
    if points.dimension() < 2 {
        return usual;
    }
    let view = View::of(std::iter::once(&ring[..]), points);
    let turns_left = |triangle: &[usize; 3]| view.turns_left(*triangle);
    if !usual.iter().all(turns_left) && other.iter().all(turns_left) { other } else { usual }
}

fn fan(ring: &[usize], triangles: &mut Vec<[usize; 3]>) {
    triangles.extend(ring.windows(2).skip(1).map(|pair| [ring[0], pair[0], pair[1]]));
}

/// Whether `ring` turns left at every vertex and goes round once.
fn is_strictly_convex(ring: &[usize], view: &View) -> bool {
    let mut turns = (0..ring.len()).map(|i| [0, 1, 2].map(|step| ring[(i + step) % ring.len()]));
    let positions = turns.clone().map(|turn| turn.map(|vertex| view.position(vertex)));
    turns.all(|turn| view.turns_left(turn))
        && positions.filter(|[a, b, c]| b < a && b < c).count() == 1
}

struct Corner {
    position: Point2<f64>,
    vertex: usize,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

type Mesh = ConstrainedDelaunayTriangulation<Corner>;

/// Appends the triangles of the constrained Delaunay triangulation that have a positive winding number.
fn cover(loops: &Loops, view: &View, triangles: &mut Vec<[usize; 3]>) {
    let flat = |vertex: usize| spade::mitigate_underflow(view.position(vertex).into());
    // Adding 0 turns −0 into 0.
    let key = |position: Point2<f64>| [position.x, position.y].map(|value| (value + 0.0).to_bits());
    let mut corners: Vec<_> =
        loops.vertices().iter().map(|&vertex| Corner { position: flat(vertex), vertex }).collect();
    corners.sort_unstable_by_key(|corner| (key(corner.position), corner.vertex));
    corners.dedup_by_key(|corner| key(corner.position));
    // It fails only on coordinates that are not finite, and then the fans do all the work.
    let Ok(mut mesh) = Mesh::bulk_load(corners) else { return };
    if mesh.num_inner_faces() == 0 {
        return;
    }
    let handles: FxHashMap<_, _> =
        mesh.vertices().map(|vertex| (key(vertex.position()), vertex.fix())).collect();
    let arrows = loops.arrows().map(|arrow| arrow.map(|vertex| handles[&key(flat(vertex))]));
    let arrows: Vec<_> = arrows.filter(|[from, to]| from != to).collect();
    for &[from, to] in &arrows {
        mesh.try_add_constraint(from, to);
    }

    // The loops as a flow along the mesh. An edge that could not be inserted takes a detour.
    let mut flow = vec![0i32; mesh.num_directed_edges()];
    for &[from, to] in &arrows {
        match mesh.get_edge_from_neighbors(from, to) {
            Some(edge) => flow[edge.index()] += 1,
            None => detour(&mesh, from, to).into_iter().for_each(|edge| flow[edge.index()] += 1),
        }
    }

    // Crossing an edge from its right to its left adds its flow to the winding number.
    let mut seen = vec![false; mesh.num_all_faces()];
    let mut crossings: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), 0)).collect();
    while let Some((edge, outside)) = crossings.pop() {
        let Some(face) = edge.face().as_inner() else { continue };
        if std::mem::replace(&mut seen[face.index()], true) {
            continue;
        }
        let winding = outside + flow[edge.index()] - flow[edge.rev().index()];
        if winding > 0 {
            triangles.push(face.vertices().map(|corner| corner.data().vertex));
        }
        crossings.extend([edge.next(), edge.prev()].map(|side| (side.rev(), winding)));
    }
}

/// The edges of a shortest path in `mesh`, by A*.
fn detour(
    mesh: &Mesh,
    from: FixedVertexHandle,
    to: FixedVertexHandle,
) -> Vec<FixedDirectedEdgeHandle> {
    let goal = mesh.vertex(to).position();
    let mut reached_by = FxHashMap::default();
    // The bits of lengths, which are never negative, sort as the lengths do.
    let mut queue = BinaryHeap::from([Reverse((0u64, 0u64, from, None))]);
    while let Some(Reverse((_, length, here, by))) = queue.pop() {
        if reached_by.contains_key(&here) {
            continue;
        }
        reached_by.insert(here, by);
        if here == to {
            break;
        }
        for edge in mesh.vertex(here).out_edges() {
            let length = f64::from_bits(length) + edge.length_2().sqrt();
            let estimate = length + edge.to().position().distance_2(goal).sqrt();
            queue.push(Reverse((
                estimate.to_bits(),
                length.to_bits(),
                edge.to().fix(),
                Some(edge.fix()),
            )));
        }
    }
    std::iter::successors(reached_by[&to], |&edge| {
        reached_by[&mesh.directed_edge(edge).from().fix()]
    })
    .collect()
}
