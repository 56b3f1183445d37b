//! Triangles that cover a face, which may be non-convex, have holes, or be degenerate.
//!
//! The triangles use only the face's vertices, and their boundaries always sum to the face's
//! boundary, so a closed and coherent surface stays so. Geometry decides only which triangles:
//! those of the constrained Delaunay triangulation, in the coordinate plane where the face is
//! widest, round which the loops wind. Where rounding has made edges cross or vertices coincide,
//! a small cycle is left over, and the smallest triangles on it close it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use spade::handles::FixedVertexHandle;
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
    rest.iter().for_each(|ring| clip_ears(ring, &view, triangles));
}

/// The two triangles on the diagonal that lies inside.
pub(crate) fn split_quadrilateral(
    ring @ [a, b, c, d]: [usize; 4],
    points: &Points,
) -> [[usize; 3]; 2] {
    let usual = [[a, b, c], [a, c, d]];
    let other = [[a, b, d], [b, c, d]];
    if points.dimension() < 2 {
        return usual;
    }
    let view = View::of(std::iter::once(&ring[..]), points);
    let turns_left = |triangle: &[usize; 3]| view.turns_left(*triangle);
    let extent = |halves: &[[usize; 3]; 2]| view.extent(halves[0]) + view.extent(halves[1]);
    if !usual.iter().all(turns_left)
        && (other.iter().all(turns_left) || extent(&other) < extent(&usual))
    {
        other
    } else {
        usual
    }
}

fn fan(ring: &[usize], triangles: &mut Vec<[usize; 3]>) {
    triangles.extend(ring.windows(2).skip(1).map(|pair| [ring[0], pair[0], pair[1]]));
}

/// Closes a loop by cutting off, again and again, the corner with the least area.
fn clip_ears(ring: &[usize], view: &View, triangles: &mut Vec<[usize; 3]>) {
    let n = ring.len();
    let mut beside: Vec<_> = (0..n).map(|i| Some([(i + n - 1) % n, (i + 1) % n])).collect();
    // The bits of areas, which are never negative, sort as the areas do.
    let ear = |i: usize, [before, after]: [usize; 2]| {
        Reverse((view.extent([before, i, after].map(|k| ring[k])).to_bits(), i, [before, after]))
    };
    let mut ears: BinaryHeap<_> = (0..n).filter_map(|i| Some(ear(i, beside[i]?))).collect();
    while let Some(Reverse((_, i, [before, after]))) = ears.pop() {
        if before == after || beside[i] != Some([before, after]) {
            continue;
        }
        triangles.push([before, i, after].map(|k| ring[k]));
        beside[i] = None;
        for (k, side, new) in [(before, 1, after), (after, 0, before)] {
            if let Some(pair) = &mut beside[k] {
                pair[side] = new;
                ears.push(ear(k, *pair));
            }
        }
    }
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
    // It fails only on coordinates that are not finite, and then clipping ears does all the work.
    let Ok(mut mesh) = Mesh::bulk_load(corners) else { return };
    if mesh.num_inner_faces() == 0 {
        return;
    }
    let handles: FxHashMap<_, _> =
        mesh.vertices().map(|vertex| (key(vertex.position()), vertex.fix())).collect();
    let arrows = loops.arrows().map(|arrow| arrow.map(|vertex| handles[&key(flat(vertex))]));
    let flows = constrain(&mut mesh, arrows.collect());
    let flow = |from, to| flows.get(&[from, to]).copied().unwrap_or(0);

    // Crossing an edge from its right to its left adds its flow to the winding number.
    let mut seen = vec![false; mesh.num_all_faces()];
    let mut crossings: Vec<_> = mesh.convex_hull().map(|edge| (edge.rev(), 0)).collect();
    while let Some((edge, outside)) = crossings.pop() {
        let Some(face) = edge.face().as_inner() else { continue };
        if std::mem::replace(&mut seen[face.index()], true) {
            continue;
        }
        let [from, to] = edge.vertices().map(|vertex| vertex.fix());
        let winding = outside + flow(from, to) - flow(to, from);
        if winding > 0 {
            triangles.push(face.vertices().map(|corner| corner.data().vertex));
        }
        crossings.extend([edge.next(), edge.prev()].map(|side| (side.rev(), winding)));
    }
}

/// Makes edges of `arrows`, and tells how often they run along each directed edge of the mesh.
///
/// Where two cross, the one that passes nearest to an end of the other is bent through that end.
fn constrain(
    mesh: &mut Mesh,
    mut arrows: Vec<[FixedVertexHandle; 2]>,
) -> FxHashMap<[FixedVertexHandle; 2], i32> {
    let mut flows = FxHashMap::default();
    // A bend can cause another crossing, so on a tangled face they must stop somewhere.
    let mut bends = 64 + arrows.len() / 8;
    while let Some([a, b]) = arrows.pop() {
        let inserted = if a == b { continue } else { mesh.try_add_constraint(a, b) };
        for &edge in &inserted {
            *flows
                .entry(mesh.directed_edge(edge).vertices().map(|vertex| vertex.fix()))
                .or_insert(0) += 1;
        }
        if !inserted.is_empty() || bends == 0 {
            continue;
        }
        bends -= 1;
        let Some(other) = mesh.get_conflicting_edges_between_vertices(a, b).next() else {
            continue;
        };
        let [c, d] = other.vertices().map(|vertex| vertex.fix());
        let other = other.fix().as_undirected();
        let gap = |bend: &[FixedVertexHandle; 3]| {
            let [from, via, to] = bend.map(|vertex| mesh.vertex(vertex).position());
            let x = to.x - from.x;
            let y = to.y - from.y;
            let u = via.x - from.x;
            let v = via.y - from.y;
            let along = ((u * x + v * y) / (x * x + y * y)).clamp(0.0, 1.0);
            (u - along * x).hypot(v - along * y).to_bits()
        };
        let [from, via, to] = [[a, c, b], [a, d, b], [c, a, d], [c, b, d]]
            .into_iter()
            .min_by_key(gap)
            .unwrap_or([a, c, b]);
        if from == a {
            arrows.extend([[a, via], [via, b]]);
            continue;
        }
        mesh.remove_constraint_edge(other);
        arrows.push([a, b]);
        for [from, to] in [[from, to], [to, from]] {
            (0..flows.remove(&[from, to]).unwrap_or(0))
                .for_each(|_| arrows.extend([[from, via], [via, to]]));
        }
    }
    flows
}
