//! Removes the vertices that only splitting edges made.
//!
//! Once pieces are joined, such a kink has two edges and is no corner of the input. A run of kinks
//! becomes one edge, unless that edge would be a loop, would double another, or would pass to the
//! other side of a vertex of one of its faces. Those cases arise only between bent polygons.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::join::Joined;
use crate::Result;
use crate::arrangement::exact::{Ball, Number, Point, Vector, dominant_axis, minor, turn};
use crate::arrangement::terms::{Signed, ascending};
use crate::arrangement::wrap::Skeleton;
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};

const NONE: u32 = u32::MAX;

/// Edges in a row between two vertices that stay, with kinks between them.
struct KinkedRun {
    vertices: Vec<u32>,
    edges: Vec<u32>,
}

impl KinkedRun {
    fn ends(&self) -> [u32; 2] {
        [self.vertices[0], self.vertices[self.edges.len()]]
    }
}

/// The edges that remain, ascending and sorted, and the faces in terms of them.
pub(super) fn straighten(
    skeleton: &Skeleton,
    joined: &Joined,
    is_corner: &[bool],
) -> Result<(Vec<[u32; 2]>, FlatLists<Signed>)> {
    let kept = (0..).zip(&skeleton.edges).filter(|&(e, _)| joined.kept[e as usize]);
    let mut runs = runs(skeleton, kept.clone(), is_corner)?;
    if !runs.is_empty() {
        let mut parallel: FxHashMap<[u32; 2], u32> = FxHashMap::default();
        runs.iter().for_each(|run| *parallel.entry(ascending(run.ends()).0).or_default() += 1);
        for (_, &ends) in kept.clone() {
            parallel.entry(ascending(ends).0).and_modify(|count| *count += 1);
        }
        runs.retain(|run| {
            let ends = ascending(run.ends()).0;
            ends[0] != ends[1] && parallel[&ends] == 1
        });
        let mut blocked = blocked(skeleton, joined, &runs)?.into_iter();
        runs.retain(|_| blocked.next() == Some(false));
    }

    // The first edge of a run is stretched over all of it, and the others vanish.
    let mut stretched = arrays::filled(None, skeleton.edges.len())?;
    kept.for_each(|(edge, &ends)| stretched[edge as usize] = Some(ends));
    for run in &runs {
        run.edges.iter().for_each(|&edge| stretched[edge as usize] = None);
        let first = run.edges[0] as usize;
        let [start, end] = run.ends();
        let forward = skeleton.edges[first][0] == start;
        stretched[first] = Some(if forward { [start, end] } else { [end, start] });
    }
    let remaining = stretched.iter().zip(0_u32..);
    let mut order: Vec<_> =
        remaining.filter_map(|(e, old)| Some((ascending((*e)?), old))).try_vec()?;
    order.par_sort_unstable_by_key(|&((ends, _), old)| (ends, old));
    let mut renumbered = arrays::filled((NONE, 0), skeleton.edges.len())?;
    for (new, &((_, sign), old)) in (0..).zip(&order) {
        renumbered[old as usize] = (new, sign as i8);
    }
    let mut faces = FlatLists::new();
    for face in joined.faces.iter() {
        faces.push(face.iter().filter_map(|&(edge, sign)| {
            let (new, flip) = renumbered[edge as usize];
            (new != NONE).then_some((new, sign * flip))
        }))?;
    }
    Ok((order.into_iter().map(|edge| edge.0.0).try_vec()?, faces))
}

/// The runs among the `kept` edges. A ring of nothing but kinks is left alone.
fn runs<'a>(
    skeleton: &Skeleton,
    kept: impl Iterator<Item = (u32, &'a [u32; 2])> + Clone,
    is_corner: &[bool],
) -> Result<Vec<KinkedRun>> {
    let made = kept.clone().flat_map(|(edge, ends)| ends.map(|vertex| (vertex, edge)));
    let stars = FlatLists::group(is_corner.len(), made.filter(|end| !is_corner[end.0 as usize]))?;
    let is_kink = |vertex: u32| stars[vertex].len() == 2;
    let mut runs = Vec::new();
    for (first, &[a, b]) in kept.filter(|(_, ends)| is_kink(ends[0]) != is_kink(ends[1])) {
        let [start, mut vertex] = if is_kink(b) { [a, b] } else { [b, a] };
        let mut run = KinkedRun { vertices: vec![start, vertex], edges: vec![first] };
        let mut edge = first;
        while is_kink(vertex) {
            edge ^= stars[vertex][0] ^ stars[vertex][1];
            vertex ^= skeleton.edges[edge as usize][0] ^ skeleton.edges[edge as usize][1];
            run.edges.push(edge);
            run.vertices.push(vertex);
        }
        // Each run is found from both ends.
        if first < edge {
            runs.try_push(run)?;
        }
    }
    Ok(runs)
}

/// For each run, whether a vertex of one of its faces lies between it and its chord.
fn blocked(skeleton: &Skeleton, joined: &Joined, runs: &[KinkedRun]) -> Result<Vec<bool>> {
    let mut run_from = arrays::filled(NONE, skeleton.edges.len())?;
    (0..).zip(runs).for_each(|(i, run)| run_from[run.edges[0] as usize] = i);
    let at = |v: u32| &skeleton.points[v as usize];
    let in_face = |face: u32| {
        let edges = joined.faces[face].iter().map(|term| term.0 as usize);
        let mut found: Vec<u32> =
            edges.clone().map(|e| run_from[e]).filter(|&r| r != NONE).collect();
        let piece = joined.pieces[face as usize] as usize;
        let plane = skeleton.planes.as_ref().filter(|_| !found.is_empty()).map(|p| p[piece]);
        let Some((axis, _)) = plane.and_then(|plane| dominant_axis([plane.map(at)])) else {
            return found;
        };
        let key = |v: &u32| at(*v).near[(axis + 1) % 3];
        let mut vertices: Vec<u32> = edges.flat_map(|e| skeleton.edges[e]).collect();
        vertices.sort_unstable_by(|a, b| key(a).total_cmp(&key(b)).then(a.cmp(b)));
        vertices.dedup();
        found.retain(|&run| {
            let own = &runs[run as usize].vertices;
            let first = own.iter().map(key).fold(f64::INFINITY, f64::min);
            let last = own.iter().map(key).fold(f64::NEG_INFINITY, f64::max);
            let near = vertices[vertices.partition_point(|v| key(v) < first)..].iter();
            let band = Band::new(own.iter().map(|&v| at(v)), axis);
            let near = near.take_while(|v| key(v) <= last).filter(|&&v| band.may_hold(at(v)));
            near.filter(|v| !own.contains(v)).any(|&v| {
                let mut fan = own[1..].windows(2).map(|pair| [own[0], pair[0], pair[1]].map(at));
                fan.any(|triangle| holds(triangle, at(v), axis))
            })
        });
        found
    };
    let mut blocked = vec![false; runs.len()];
    let faces = (0..joined.faces.len() as u32).into_par_iter();
    for run in faces.flat_map_iter(in_face).collect::<Vec<_>>() {
        blocked[run as usize] = true;
    }
    Ok(blocked)
}

/// A strip along the chord of a run that surely holds all of it. It is as a rule so narrow that
/// no other vertex needs an exact test.
struct Band<'a> {
    start: &'a Point,
    chord: Vector<Ball>,
    axis: usize,
    /// At least the distance of any of the run's vertices from the chord, times its length.
    width: f64,
}

impl<'a> Band<'a> {
    fn new(mut run: impl DoubleEndedIterator<Item = &'a Point>, axis: usize) -> Self {
        let start = run.next().expect("a run has a start");
        let end = run.next_back().expect("a run has an end");
        let band = Self { start, chord: Ball::offset(start, end), axis, width: 0.0 };
        let reach = |height: Ball| height.value.abs() + 2.0 * height.error;
        // In the total order, the NaN of an overflow is the greatest.
        let width = run.map(|kink| reach(band.height(kink)).abs()).max_by(f64::total_cmp);
        Self { width: width.unwrap_or(0.0), ..band }
    }

    fn height(&self, point: &Point) -> Ball {
        minor(&self.chord, &Ball::offset(self.start, point), self.axis)
    }

    fn may_hold(&self, point: &Point) -> bool {
        let height = self.height(point);
        Ball { error: height.error + self.width, ..height }.sign().is_none()
    }
}

/// Whether a closed triangle with some area holds a point, seen along `axis`.
fn holds([a, b, c]: [&Point; 3], point: &Point, axis: usize) -> bool {
    // The triangle is usually a sliver, so its own turn is the costly one, and is not needed.
    let turns = [(a, b), (b, c), (c, a)].map(|(p, q)| turn(p, q, point, axis));
    turns.contains(&1) != turns.contains(&-1)
}
