//! Shells: the closed surfaces that sides of faces form, when each is joined to the next side
//! round each of its edges.
//!
//! Side `2f` is the back of face `f`, and side `2f + 1` is its front, where its normal points.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::Skeleton;
use crate::arrangement::exact::{Number, Vector, cross, decide, determinant, dot, turn};
use crate::arrangement::terms::Signed;
use crate::primitives::{DisjointSets, FlatLists, TryCollect, TryGrow, arrays};
use crate::{Error, Result};

pub(super) struct Shells {
    /// The shell of each side.
    pub of_side: Vec<u32>,
    /// The component of each shell: faces that share an edge are in one component.
    pub component: Vec<u32>,
    /// For each component, unless it is a face that bounds nothing, where it faces outward.
    pub outsides: Vec<Option<Outside>>,
}

/// A place on a component where its unbounded side is known.
#[derive(Clone, Copy)]
pub(super) struct Outside {
    pub shell: u32,
    /// The component's least vertex.
    pub vertex: u32,
    /// An edge at that vertex, and a face at that edge with its sign there.
    pub edge: u32,
    pub face: Signed,
}

/// A half-plane at an edge, given by a normal that points counter-clockwise round the edge.
#[derive(Clone, Copy)]
enum HalfPlane {
    Face(Signed),
    /// The one whose normal is nearest to `(0, 0, z)`.
    Upright {
        z: f64,
    },
}

/// The side of a face that looks counter-clockwise round an edge where it has this sign.
fn ahead((face, sign): Signed) -> usize {
    2 * face as usize + usize::from(sign > 0)
}

/// Drops the faces with a free edge, until none is left: they bound nothing.
/// Returns which faces remain.
fn prune(skeleton: &Skeleton, stars: &FlatLists<Signed>) -> Result<Vec<bool>> {
    let mut kept: Vec<bool> = skeleton.faces.iter().map(|face| !face.is_empty()).try_vec()?;
    let mut degrees: Vec<u32> = stars.iter().map(|star| star.len() as u32).try_vec()?;
    let mut free: Vec<u32> =
        (0..stars.len() as u32).filter(|&e| degrees[e as usize] == 1).try_vec()?;
    while let Some(edge) = free.pop() {
        for &(face, _) in &stars[edge] {
            if std::mem::take(&mut kept[face as usize]) {
                for &(edge, _) in &skeleton.faces[face] {
                    degrees[edge as usize] -= 1;
                    if degrees[edge as usize] == 1 {
                        free.try_push(edge)?;
                    }
                }
            }
        }
    }
    Ok(kept)
}

pub(super) struct ShellFinder<'a> {
    pub skeleton: &'a Skeleton,
    stars: &'a FlatLists<Signed>,
    /// The faces that may bound something.
    pub kept: Vec<bool>,
}

impl<'a> ShellFinder<'a> {
    pub fn new(skeleton: &'a Skeleton, stars: &'a FlatLists<Signed>) -> Result<Self> {
        Ok(Self { skeleton, stars, kept: prune(skeleton, stars)? })
    }

    pub fn shells(&self) -> Result<Shells> {
        let mut sets = DisjointSets::new(2 * self.kept.len())?;
        let mut close = |ring: &[Signed]| {
            for (i, &face) in ring.iter().enumerate() {
                sets.join_mut(ahead(face), ahead(ring[(i + 1) % ring.len()]) ^ 1);
            }
        };
        // Two faces have only one cyclic order, so most edges need no geometry.
        let mut crowded = Vec::new();
        for edge in 0..self.stars.len() as u32 {
            match self.stars[edge] {
                [f, g] if self.kept[f.0 as usize] => close(&[f, g]),
                [] | [_] | [_, _] => {}
                _ => crowded.try_push(edge)?,
            }
        }
        let rings = arrays::collect_parallel(crowded.par_iter().map(|&edge| self.ring(edge)))?;
        for ring in rings {
            close(&ring?);
        }
        let (count, of_side) = sets.into_labels()?;

        let mut sets = DisjointSets::new(count)?;
        for pair in of_side.chunks(2) {
            sets.join_mut(pair[0] as usize, pair[1] as usize);
        }
        let (count, component) = sets.into_labels()?;
        let of_face = |face: u32| component[of_side[2 * face as usize] as usize];
        let outsides = self.hull_edges(count, of_face)?.into_iter().map(|hull| {
            let (vertex, edge) = hull?;
            // The component lies to one side of the upright plane through the edge.
            let z = if self.skeleton.edges[edge as usize][0] == vertex { -1.0 } else { 1.0 };
            let face = self.sorted(edge, HalfPlane::Upright { z }, &self.star(edge))[0].1;
            let shell = of_side[ahead(face) ^ 1];
            Some(Outside { shell, vertex, edge, face })
        });
        let outsides = outsides.try_vec()?;
        Ok(Shells { of_side, component, outsides })
    }

    fn star(&self, edge: u32) -> SmallVec<[Signed; 4]> {
        self.stars[edge].iter().copied().filter(|face| self.kept[face.0 as usize]).collect()
    }

    /// For each component, its least vertex, and the edge there that is furthest clockwise seen
    /// from above. Upright edges are passed over: some other edge leaves the same place.
    fn hull_edges(
        &self,
        count: usize,
        component: impl Fn(u32) -> u32,
    ) -> Result<Vec<Option<(u32, u32)>>> {
        let at = |v: u32| &self.skeleton.points[v as usize];
        let mut best: Vec<Option<([u32; 2], u32)>> = arrays::filled(None, count)?;
        for (edge, &[a, b]) in (0..).zip(&self.skeleton.edges) {
            let Some(face) = self.stars[edge].iter().find(|face| self.kept[face.0 as usize]) else {
                continue;
            };
            let low = a.min(b);
            let high = a.max(b);
            let best = &mut best[component(face.0) as usize];
            let better = best.is_none_or(|([least, other], _)| {
                low < least || low == least && turn(at(low), at(other), at(high), 2) < 0
            });
            let slopes = |i: usize| decide!(N => N::offset(at(low), at(high))[i]) != 0;
            if better && (slopes(0) || slopes(1)) {
                *best = Some(([low, high], edge));
            }
        }
        best.into_iter().map(|best| best.map(|([low, _], edge)| (low, edge))).try_vec()
    }

    /// The faces at an edge, counter-clockwise round it.
    fn ring(&self, edge: u32) -> Result<SmallVec<[Signed; 4]>> {
        let star = self.star(edge);
        if star.len() <= 2 {
            return Ok(star);
        }
        let others = self.sorted(edge, HalfPlane::Face(star[0]), &star[1..]);
        let mut ring = SmallVec::from_slice(&star[..1]);
        let mut last = (0, star[0]);
        for next in others {
            let level = || self.twist(edge, HalfPlane::Face(last.1), HalfPlane::Face(next.1)) == 0;
            if next.0 == last.0 && (next.0 % 2 == 0 || level()) {
                let cause = format!(
                    "faces {} and {} leave it in one direction, so they overlap or have no area; \
                     wrapping needs faces that are already intersected",
                    last.1.0, next.1.0
                );
                return Err(Error::cell(1, edge as usize, cause));
            }
            ring.push(next.1);
            last = next;
        }
        Ok(ring)
    }

    /// Faces counter-clockwise from `start`, each with its sector: 0 at an angle of zero, 1 below
    /// half a turn, 2 at half a turn, and 3 above.
    fn sorted(&self, edge: u32, start: HalfPlane, faces: &[Signed]) -> SmallVec<[(u8, Signed); 4]> {
        let sector = |half_plane: HalfPlane| match self.twist(edge, start, half_plane) {
            1 => 1,
            -1 => 3,
            _ => {
                let agree = decide!(N => {
                    let along = self.skeleton.direction::<N>(edge);
                    dot(&cross(&along, &self.normal(start)), &cross(&along, &self.normal(half_plane)))
                });
                if agree < 0 { 2 } else { 0 }
            }
        };
        let mut sorted: SmallVec<_> =
            faces.iter().map(|&f| (sector(HalfPlane::Face(f)), f)).collect();
        sorted.sort_by(|a: &(u8, Signed), b| {
            let within = || 0.cmp(&self.twist(edge, HalfPlane::Face(a.1), HalfPlane::Face(b.1)));
            a.0.cmp(&b.0).then_with(within)
        });
        sorted
    }

    /// 1 if `to` is less than half a turn counter-clockwise from `from`, −1 if clockwise.
    fn twist(&self, edge: u32, from: HalfPlane, to: HalfPlane) -> i8 {
        if let (HalfPlane::Face(f), HalfPlane::Face(g)) = (from, to)
            && self.skeleton.share_plane(f.0, g.0)
        {
            return 0;
        }
        decide!(N => {
            determinant::<N>(&self.skeleton.direction(edge), &self.normal(from), &self.normal(to))
        })
    }

    fn normal<N: Number>(&self, half_plane: HalfPlane) -> Vector<N> {
        match half_plane {
            HalfPlane::Face(face) => self.skeleton.normal(face),
            HalfPlane::Upright { z } => [0.0, 0.0, z].map(N::of),
        }
    }
}
