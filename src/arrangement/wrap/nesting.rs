//! Which shell each component lies in, from the winding numbers of the shells round a point of it.

use rayon::prelude::*;

use super::Skeleton;
use super::shells::{Outside, ShellFinder, Shells};
use crate::Result;
use crate::arrangement::exact::Arithmetic;
use crate::arrangement::exact::{Dyadic, Number, Point, Vector, cross, dot, normal, side, turn};
use crate::arrangement::search::{Bounds, BoxTree};
use crate::arrangement::terms::simplify;
use crate::primitives::{TryCollect, arrays};

/// For each component, the innermost shell of another component that holds it.
pub(super) fn containers(finder: &ShellFinder, shells: &Shells) -> Result<Vec<Option<u32>>> {
    if shells.outsides.iter().flatten().count() < 2 {
        return arrays::filled(None, shells.outsides.len());
    }
    let skeleton = finder.skeleton;
    let faces: Vec<u32> = (0..).zip(&finder.kept).filter(|f| *f.1).map(|f| f.0).try_vec()?;
    let tree =
        BoxTree::new(faces.len(), |i| Bounds::of(skeleton.fan(faces[i as usize]).flatten()))?;
    let holders = |(component, outside): (usize, &Option<Outside>)| {
        let Some(outside) = outside else { return Vec::new() };
        let probe = Probe::new(skeleton, outside);
        let mut ray = Bounds::of([probe.start]);
        ray.high[0] = f64::INFINITY;
        let mut windings = Vec::new();
        tree.search(&ray, &mut |i| {
            let face = faces[i as usize];
            let [back, front] = [0, 1].map(|i| shells.of_side[2 * face as usize + i]);
            if shells.component[back as usize] as usize != component {
                let crossings: i32 = skeleton.fan(face).map(|t| probe.crossing(t)).sum();
                windings.extend([(back, crossings), (front, -crossings)]);
            }
        });
        // A shell winds once round the region that it bounds, and an outer shell −1 times.
        simplify(&mut windings);
        windings.iter().filter(|term| term.1 > 0).map(|term| term.0).collect()
    };
    let holders: Vec<Vec<u32>> =
        arrays::collect_parallel(shells.outsides.par_iter().enumerate().map(holders))?;
    let depth = |shell: &u32| holders[shells.component[*shell as usize] as usize].len();
    holders.iter().map(|shells| shells.iter().copied().max_by_key(depth)).try_vec()
}

/// The point `start + ε·steps[0] + ε²·steps[1] + …` for an infinitesimal ε. It moves along an edge
/// and then into a face, away from where other components may touch, and then off every plane.
struct Probe<'a> {
    start: &'a Point,
    steps: [Vector<Dyadic>; 5],
}

impl<'a> Probe<'a> {
    fn new(skeleton: &'a Skeleton, outside: &Outside) -> Self {
        let [tail, head] = skeleton.edges[outside.edge as usize];
        let other = if tail == outside.vertex { head } else { tail };
        let start = &skeleton.points[outside.vertex as usize];
        let along = Dyadic::offset(start, &skeleton.points[other as usize]);
        let inward = cross(&skeleton.normal(outside.face), &skeleton.direction(outside.edge));
        Self { start, steps: [along, inward, unit(0), unit(1), unit(2)] }
    }

    /// The sign at the probe of a linear function, from its sign at `start` and its gradient.
    fn sign(&self, at_start: i8, gradient: impl FnOnce() -> Vector<Dyadic>) -> i8 {
        if at_start != 0 {
            return at_start;
        }
        let gradient = gradient();
        let mut signs = self.steps.iter().map(|step| dot(&gradient, step).sign());
        signs.find(|&sign| sign != 0).unwrap_or(0)
    }

    /// 1 if the ray from the probe along x passes through a triangle from back to front, −1 if
    /// from front to back, and otherwise 0.
    fn crossing(&self, triangle: [&Point; 3]) -> i32 {
        let [a, b, c] = triangle;
        let facing = turn(a, b, c, 0);
        let within = |(p, q): (&Point, &Point)| {
            let gradient = || cross(&unit(0), &Dyadic::offset(p, q));
            self.sign(turn(p, q, self.start, 0), gradient) == facing
        };
        let hit = facing != 0
            && [(a, b), (b, c), (c, a)].into_iter().all(within)
            && self.sign(side(triangle, self.start), || normal([triangle])) == -facing;
        if hit { facing.into() } else { 0 }
    }
}

fn unit(axis: usize) -> Vector<Dyadic> {
    [0, 1, 2].map(|i| Dyadic::of(if i == axis { 1.0 } else { 0.0 }))
}
