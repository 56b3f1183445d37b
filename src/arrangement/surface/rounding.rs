//! Makes a surface with rounded vertices a solid again, and verifies that it is one.

use rayon::prelude::*;

use super::snap::Touched;
use super::workpiece::{Face, Freedom, Workpiece, from_least, normal};
use crate::Result;
use crate::arrangement::exact::{Vector, binary_exponent, cross, difference, dot, scale};
use crate::arrangement::rings::{EdgeRings, ends, renumbered};
use crate::arrangement::search::Bounds;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;

/// The most rounds of snapping. Nearly all surfaces need fewer than four.
const ROUNDS: usize = 16;

/// The last place of the largest coordinate in each precision, once that is scaled to below 1.
pub(super) const DOUBLE_UNIT: f64 = f64::EPSILON / 2.0;
pub(super) const SINGLE_UNIT: f64 = f32::EPSILON as f64 / 2.0;

/// Triangles on points in floating point.
#[derive(Clone, Default)]
pub(super) struct RoundedMesh {
    pub points: Vec<Vector<f64>>,
    pub faces: Vec<Face>,
}

/// What verifying a surface found.
#[derive(Clone, Copy, Default)]
pub(super) struct Findings {
    /// How many edges are open, and how many vertices lie on another or inside an edge.
    pub flaws: usize,
    pub first_flaw: Vector<f64>,
    /// How many edges have more than two faces.
    pub touching: usize,
    pub first_touching: [Vector<f64>; 2],
}

impl Findings {
    /// Counts the edges that do not have just two faces, among those that `is_whole` accepts.
    fn of_edges(
        points: &[Vector<f64>],
        corners: &[[u32; 3]],
        is_closed: bool,
        is_whole: impl Fn([u32; 2]) -> bool,
    ) -> Result<Self> {
        let mut findings = Self::default();
        let rings = EdgeRings::new(points.len(), corners)?;
        let unusual = rings.edges().filter(|&half| rings.twin(corners, half).is_none());
        for half in unusual.filter(|&half| is_whole(ends(corners, half))) {
            let edge = ends(corners, half).map(|vertex| points[vertex as usize]);
            if rings.is_balanced(corners, half) {
                if findings.touching == 0 {
                    findings.first_touching = edge;
                }
                findings.touching += 1;
            } else if is_closed {
                findings.flaw(edge[0]);
            }
        }
        Ok(findings)
    }

    fn flaw(&mut self, place: Vector<f64>) {
        if self.flaws == 0 {
            self.first_flaw = place;
        }
        self.flaws += 1;
    }
}

/// How one attempt treats the coordinates.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    /// As a share of the power of two above the largest coordinate.
    pub tolerance: f64,
    /// Whether the tolerance may shrink where snapping goes round in circles.
    pub may_shrink: bool,
    /// Whether they are rounded to single precision first.
    pub to_single: bool,
    /// Whether an open edge is a flaw.
    pub is_closed: bool,
}

impl RoundedMesh {
    /// An `e` such that all coordinates are below `2^e`.
    pub fn exponent(&self) -> i32 {
        binary_exponent(Bounds::round(self.points.iter().copied()).size())
    }

    /// The points times `2^−exponent`.
    pub fn scaled_points(&self, exponent: i32) -> Result<Vec<Vector<f64>>> {
        self.points.iter().map(|point| point.map(|x| scale(x, -exponent))).try_vec()
    }

    /// The mesh after snapping and flattening round the vertices that are not fixed.
    pub fn mended(&self, mut freedom: Vec<Freedom>, attempt: Attempt) -> Result<(Self, Findings)> {
        let exponent = self.exponent();
        let round: fn(f64) -> f64 =
            if attempt.to_single { |x| f64::from(x as f32) + 0.0 } else { |x| x + 0.0 };
        let scaled = |point: &Vector<f64>| point.map(|x| scale(round(x), -exponent));
        let points = self.points.iter().map(scaled).try_vec()?;
        for face in self.faces.iter().filter(|face| is_thin(&points, face, attempt.tolerance)) {
            for vertex in face.corners {
                freedom[vertex as usize] = freedom[vertex as usize].max(Freedom::Snapped);
            }
        }
        let is_open =
            |face: &Face| face.corners.iter().any(|&it| freedom[it as usize] != Freedom::Fixed);
        let mut rest = arrays::with_capacity(self.faces.len())?;
        let mut faces = Vec::new();
        for &face in &self.faces {
            if is_open(&face) { &mut faces } else { &mut rest }.try_push(face)?;
        }
        let mut work = Workpiece { points, freedom, faces, tolerance: attempt.tolerance, round };
        let mut findings = work.mend(attempt)?;

        rest.try_extend(work.faces)?;
        work.points.as_flattened_mut().iter_mut().for_each(|x| *x = scale(*x, exponent));
        findings.first_flaw = findings.first_flaw.map(|x| scale(x, exponent));
        findings.first_touching = findings.first_touching.map(|it| it.map(|x| scale(x, exponent)));
        let mut mesh = Self::sorted(&work.points, rest)?;
        mesh.verify(&mut findings, attempt.is_closed)?;
        Ok((mesh, findings))
    }

    /// Some faces and the points that they use, both in lexicographic order.
    pub fn sorted(points: &[Vector<f64>], mut faces: Vec<Face>) -> Result<Self> {
        let mut places = arrays::filled(u32::MAX, points.len())?;
        faces.iter().flat_map(|face| face.corners).for_each(|it| places[it as usize] = 0);
        let mut used = (0..points.len()).filter(|&vertex| places[vertex] == 0).try_vec()?;
        // They are nearly sorted, which the stable sort makes use of.
        used.sort_by(|&a, &b| {
            let along = |i: usize| points[a][i].total_cmp(&points[b][i]);
            along(0).then_with(|| along(1)).then_with(|| along(2))
        });
        (0..).zip(&used).for_each(|(place, &vertex)| places[vertex] = place);
        for face in &mut faces {
            face.corners = from_least(renumbered(face.corners, &places));
        }
        faces.par_sort_unstable_by_key(|face| {
            face.corners.iter().fold(0, |key, &corner| key << 32 | u128::from(corner))
        });
        Ok(Self { points: used.iter().map(|&vertex| points[vertex]).try_vec()?, faces })
    }

    /// Some of the faces, given in order, with what their edges show. O(k log k) for k faces.
    pub fn part(&self, faces: &[usize], is_closed: bool) -> Result<(Self, Findings)> {
        let mut faces = faces.iter().map(|&face| self.faces[face]).try_vec()?;
        let mut used = faces.iter().flat_map(|face| face.corners).try_vec()?;
        used.sort_unstable();
        used.dedup();
        for face in &mut faces {
            face.corners =
                face.corners.map(|vertex| used.partition_point(|&it| it < vertex) as u32);
        }
        let points = used.iter().map(|&vertex| self.points[vertex as usize]).try_vec()?;
        let corners = faces.iter().map(|face| face.corners).try_vec()?;
        let findings = Findings::of_edges(&points, &corners, is_closed, |_| true)?;
        Ok((Self { points, faces }, findings))
    }

    /// The checks on the whole mesh: no equal vertices or faces, and a positive volume.
    fn verify(&mut self, findings: &mut Findings, is_closed: bool) -> Result<()> {
        let equal = self.points.windows(2).filter(|pair| pair[0] == pair[1]);
        equal.for_each(|pair| findings.flaw(pair[0]));
        self.faces.dedup_by(|later, first| {
            if later.corners == first.corners {
                findings.flaw(self.points[first.corners[0] as usize]);
            }
            later.corners == first.corners
        });
        if is_closed && self.volume_times(&self.scaled_points(self.exponent())?) < 0.0 {
            findings.flaw(self.points[0]);
        }
        Ok(())
    }

    /// Six times the volume that the faces enclose on these points.
    pub fn volume_times(&self, points: &[Vector<f64>]) -> f64 {
        let cone = |face: &Face| {
            let offset = difference(&points[face.corners[0] as usize], &points[0]);
            dot(&normal(points, face.corners), &offset)
        };
        self.faces.iter().map(cone).sum()
    }
}

/// Whether a corner may lie within the tolerance of the opposite edge.
#[inline]
fn is_thin(points: &[Vector<f64>], face: &Face, tolerance: f64) -> bool {
    let at = |k: usize| &points[face.corners[k] as usize];
    let (u, v) = (difference(at(1), at(0)), difference(at(2), at(0)));
    let normal = cross(&u, &v);
    dot(&normal, &normal) <= 2.0 * tolerance * tolerance * (dot(&u, &u) + dot(&v, &v))
}

impl Workpiece {
    /// Flattens and snaps until neither finds anything to do. The last search is the verification.
    fn mend(&mut self, Attempt { may_shrink, is_closed, .. }: Attempt) -> Result<Findings> {
        let progress = Progress::current();
        let mut contacts = Vec::new();
        let mut has_seen_contacts = false;
        let may_drop = self.freedom.iter().any(|&freedom| freedom >= Freedom::Dropped);
        self.collapse_short_edges()?;
        for round in 0..=ROUNDS {
            progress.report("rounding", round, ROUNDS + 1)?;
            // Flattening and snapping can undo each other, so snapping has the last word.
            let flattens = (round > 0 || may_drop) && round < ROUNDS / 2;
            let has_unfolded = flattens && self.flatten(&contacts)?;
            // Both triangulations of a needle with a doubled tip have a corner on an edge, so that
            // splitting only turns one into the other. A smaller tolerance leaves the better one.
            if may_shrink && round > ROUNDS / 2 + 1 {
                self.tolerance /= 4.0;
            }
            contacts = self.contacts()?;
            if round < ROUNDS && self.snap(&contacts)? {
                contacts.clear();
                has_seen_contacts = false;
            } else if !has_unfolded && (contacts.is_empty() || has_seen_contacts) {
                break;
            } else {
                has_seen_contacts = true;
            }
        }
        progress.report("rounding", ROUNDS + 1, ROUNDS + 1)?;

        let mut findings =
            Findings::of_edges(&self.points, &self.corners()?, is_closed, |it| self.owns(it))?;
        let unsnapped = contacts.iter().filter(|it| !matches!(it.0, Touched::Face(_)));
        unsnapped.for_each(|contact| findings.flaw(self.at(contact.1)));
        Ok(findings)
    }
}
