//! One Boolean operation on two boundaries.
//!
//! The triangles are cut by each other. Pieces that hang together across edges where nothing else
//! meets form a patch, and one ray from each patch tells what lies on its two sides. So no cell of
//! the arrangement is ever built.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;
use smallvec::SmallVec;

use super::boundary::{Boundary, DoubleSided, History, Originals, State};
use super::ray::{Hit, cast};
use super::subdivide::{Cutter, Subdivision};
use crate::arrangement::enclosure::FillRule;
use crate::arrangement::exact::{Point, cross, difference, dot, merged};
use crate::arrangement::rings::{EdgeRings, renumbered};
use crate::arrangement::search::{Bounds, ShapeIndex};
use crate::arrangement::triangles::{Mesh, Triangle};
use crate::complex::check_count;
use crate::primitives::{DisjointSets, TryCollect, arrays};
use crate::progress::Progress;
use crate::{Error, Result};

/// Solids count as near each other within this share of the largest coordinate, which is more
/// than rounding a surface moves anything.
const NEAR: f64 = 32.0 * f64::EPSILON;

/// Two boundaries, and what is to be made of them.
pub(super) struct Operation<'a> {
    pub operands: [&'a Boundary; 2],
    /// Whether the bounded result holds a point, from whether each boundary encloses it.
    pub holds: &'a (dyn Fn([bool; 2]) -> bool + Sync),
    /// Where faces coincide, those of an operand with `true` here give way.
    pub yields: [bool; 2],
    pub originals: &'a Originals,
    pub progress: &'a Progress,
}

/// What becomes of a patch.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Kept,
    Reversed,
    Dropped,
    /// It is dropped, and has the outside of its own solid on both sides.
    DoubleSided,
}

/// The triangles of both operands, on one list of points.
struct Overlay<'a> {
    mesh: Mesh<'a>,
    index: ShapeIndex,
    bounds: Bounds,
}

impl Operation<'_> {
    pub fn run(&self) -> Result<Boundary> {
        let [left, right] = self.operands;
        check_count(2, left.triangles.len() + right.triangles.len())?;
        let (points, places) = merged([&left.points, &right.points])?;
        let mut triangles = arrays::with_capacity(left.triangles.len() + right.triangles.len())?;
        for (operand, places) in self.operands.into_iter().zip(places) {
            let moved = |triangle: &Triangle| Triangle {
                corners: renumbered(triangle.corners, &places),
                ..*triangle
            };
            triangles.extend(operand.triangles.iter().map(moved));
        }
        let plane = |(t, triangle)| self.originals.plane(triangle, self.history(t).origin);
        let has_pieces = |operand: &&Boundary| operand.state == State::Resolved;
        let planes = self.operands.iter().filter(|it| !it.triangles.is_empty()).any(has_pieces);
        let planes = planes.then(|| (0..).zip(&triangles).map(plane).try_vec()).transpose()?;
        let mesh = Mesh { points: &points, triangles: &triangles, planes: planes.as_deref() };
        let bounds = Bounds::of(&points);
        let overlay = Overlay { mesh, index: mesh.index(NEAR * bounds.size())?, bounds };

        let near = arrays::tabulate(triangles.len(), |_| AtomicBool::new(false))?;
        let may_cross_itself = self.operands.map(|operand| operand.state != State::Resolved);
        let meets_itself = AtomicBool::new(false);
        let marks = overlay.index.pairs(Some(self.progress), |t, u, marks| {
            let is_own = self.operand(t) == self.operand(u);
            if is_own && !may_cross_itself[self.operand(t)] {
                return;
            }
            let before = marks.len();
            mesh.mark(t, u, marks);
            if !is_own {
                near[t as usize].store(true, Relaxed);
                near[u as usize].store(true, Relaxed);
            } else if marks.len() > before {
                meets_itself.store(true, Relaxed);
            }
        })?;
        let cutter = Cutter {
            mesh,
            origin: &|triangle| self.history(triangle).origin,
            marks_may_cross: meets_itself.into_inner(),
        };
        let mut cut = cutter.subdivide(marks, self.progress)?;
        cut.is_cut.iter_mut().zip(near).for_each(|(cut, near)| *cut |= near.into_inner());
        self.select(&overlay, cut)
    }

    #[inline]
    fn operand(&self, triangle: u32) -> usize {
        usize::from(triangle as usize >= self.operands[0].triangles.len())
    }

    #[inline]
    fn history(&self, triangle: u32) -> History {
        let [left, right] = self.operands.map(|operand| &operand.histories);
        *left.get(triangle as usize).unwrap_or_else(|| &right[triangle as usize - left.len()])
    }

    /// The pieces that bound the result.
    fn select(&self, overlay: &Overlay, cut: Subdivision) -> Result<Boundary> {
        let Subdivision { points, pieces, parents, is_cut: mut near } = cut;
        let rings = EdgeRings::new(points.len(), &pieces)?;
        let mut patches = DisjointSets::new(pieces.len())?;
        for half in rings.edges() {
            if let Some(twin) = rings.twin(&pieces, half) {
                patches.join_mut(half as usize / 3, twin as usize / 3);
            } else {
                rings.ring(half).for_each(|it| near[parents[it as usize / 3] as usize] = true);
            }
        }
        drop(rings);
        let (count, patch) = patches.into_labels()?;

        // The larger a piece, the less exact arithmetic its ray needs. A whole triangle will do.
        let corners = |piece: usize| pieces[piece].map(|vertex| &points[vertex as usize]);
        let mut largest = arrays::filled((-1.0, 0), count)?;
        for (piece, &patch) in patch.iter().enumerate() {
            let best = &mut largest[patch as usize];
            if best.0 < 0.0 || near[parents[piece] as usize] {
                let [a, b, c] = corners(piece).map(|point| point.near);
                let normal = cross(&difference(&b, &a), &difference(&c, &a));
                let size = dot(&normal, &normal).max(0.0);
                if size > best.0 {
                    *best = (size, piece);
                }
            }
        }
        let judge = |&(_, piece): &(f64, usize)| {
            self.fate(overlay, parents[piece], &Point::amid(corners(piece)))
        };
        let fates = arrays::collect_parallel(largest.par_iter().with_min_len(8).map(judge))?;

        let samples = largest.iter().map(|&(_, piece)| (parents[piece], corners(piece)[0]));
        let double_sided = self.double_sided(samples.zip(&fates))?;
        let mut triangles = arrays::with_capacity(pieces.len())?;
        let mut histories = arrays::with_capacity(pieces.len())?;
        for ((&corners, &parent), &patch) in pieces.iter().zip(&parents).zip(&patch) {
            let triangle = Triangle { corners, ..overlay.mesh.triangles[parent as usize] };
            match fates[patch as usize] {
                Fate::Kept => triangles.push(triangle),
                Fate::Reversed => triangles.push(triangle.reversed()),
                Fate::Dropped | Fate::DoubleSided => continue,
            }
            let history = self.history(parent);
            histories.push(History { near: history.near || near[parent as usize], ..history });
        }
        let mut result =
            Boundary { points, triangles, histories, state: State::Resolved, double_sided };
        result.compact()?;
        Ok(result)
    }

    /// The fate of the piece of `parent` that has `point` inside it.
    fn fate(&self, overlay: &Overlay, parent: u32, point: &Point) -> Fate {
        let triangle = &overlay.mesh.triangles[parent as usize];
        let axis = usize::from(triangle.axis);
        let mut ahead = [0; 2];
        let mut behind = [0; 2];
        let mut coincident = SmallVec::<[u32; 4]>::new();
        let end = overlay.bounds.high[axis];
        cast(overlay.mesh, &overlay.index, point, parent, axis, end, |hit: Hit| {
            let operand = self.operand(hit.triangle);
            behind[operand] += i32::from(hit.facing);
            if hit.at_start {
                coincident.push(hit.triangle);
            } else {
                ahead[operand] += i32::from(hit.facing);
            }
        });
        let rules = self.operands.map(|operand| match operand.state {
            State::Given(rule) => rule,
            State::Resolved => FillRule::NonZero,
        });
        let inside = |windings: [i32; 2]| [0, 1].map(|i| rules[i].reduce(windings[i]) != 0);
        let ahead = inside(ahead);
        let behind = inside(behind);
        let own = self.operand(parent);
        if !ahead[own] && !behind[own] {
            return Fate::DoubleSided;
        }
        let rank = |&triangle: &u32| {
            let operand = self.operand(triangle);
            let is_idle = ahead[operand] == behind[operand];
            (is_idle, self.yields[operand], self.history(triangle).origin.serial, triangle)
        };
        let holds_behind = (self.holds)(behind);
        if (self.holds)(ahead) == holds_behind
            || coincident.into_iter().min_by_key(rank) != Some(parent)
        {
            return Fate::Dropped;
        }
        if holds_behind == (triangle.turn > 0) { Fate::Kept } else { Fate::Reversed }
    }

    /// Notes the inputs that have double-sided patches, and fails if one has no other. Each patch
    /// is given as a triangle and a point of it.
    fn double_sided<'a>(
        &self,
        patches: impl Iterator<Item = ((u32, &'a Point), &'a Fate)>,
    ) -> Result<Vec<DoubleSided>> {
        let mut found = [None; 2];
        let mut encloses = [false; 2];
        for ((triangle, point), &fate) in patches {
            let serial = self.history(triangle).origin.serial;
            let operand = self.operand(triangle);
            if fate == Fate::DoubleSided {
                found[operand].get_or_insert(DoubleSided { serial, place: point.near });
            } else {
                encloses[operand] = true;
            }
        }
        let mut all: Vec<_> =
            self.operands.iter().flat_map(|it| &it.double_sided).copied().collect();
        for (found, encloses) in found.into_iter().zip(encloses) {
            let Some(found) = found else { continue };
            let original = self.originals.get(found.serial);
            if !encloses {
                let name = &original.name;
                let error = Error::invalid(format!(
                    "{name} is flat or double-sided: each face lies on another that faces the \
                     other way, so they enclose nothing"
                ));
                return Err(original.file.iter().fold(error, Error::in_file));
            }
            // The lids of an outline and of a hole in it are meant to cancel.
            all.extend((original.repairs.holes == 0).then_some(found));
        }
        all.sort_by_key(|found| found.serial);
        all.dedup_by_key(|found| found.serial);
        Ok(all)
    }
}
