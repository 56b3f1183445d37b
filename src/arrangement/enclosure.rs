//! The surface of an operand: a cycle of its facets, and the rule that says what is inside it.

use rustc_hash::FxHashSet;

use super::exact::dominant_axis;
use super::formula::Formula;
use super::input::{Ambient, Input};
use super::terms::{ascending, simplify};
use crate::backend::Fold;
use crate::primitives::{FlatLists, TryCollect, arrays};
use crate::{Backend, Complex, Error, Result};

/// Which winding numbers of a solid's surface count as inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FillRule {
    /// Any but zero. This is the rule whenever the facets are oriented coherently.
    NonZero,
    /// The odd ones. This is the rule for a closed surface whose facets disagree in orientation.
    EvenOdd,
}

impl FillRule {
    /// A winding number, reduced so that it is zero just if it is outside.
    pub(super) fn reduce(self, winding: i32) -> i32 {
        if self == Self::EvenOdd { winding & 1 } else { winding }
    }
}

pub(super) struct Enclosure {
    /// The coefficient of each facet.
    pub weights: Vec<i32>,
    pub rule: FillRule,
}

/// An ascending edge in space, or a vertex twice in the plane, with its coefficient.
type Ridge = ([u32; 2], i32);

impl Enclosure {
    pub fn new<B: Backend>(input: &Input, operand: usize, complex: &Complex<B>) -> Result<Self> {
        let d = input.ambient.dimension();
        let rule = FillRule::NonZero;
        if complex.count(d) > 0 {
            // ∂d·s, where s turns each top cell the right way out.
            let measures = input.measures(operand, &input.operands[operand].cells(d)?, 0)?;
            let signs: Vec<i32> =
                measures.iter().map(|&m| if m < 0.0 { -1 } else { 1 }).try_vec()?;
            return Ok(Self { weights: complex.boundary(d).fold(Fold::PlusTimes, &signs)?, rule });
        }
        let weights = arrays::filled(1, complex.count(d - 1))?;
        if weights.is_empty() && complex.count(0) > 0 {
            let name = Formula::name(operand);
            let facets = if d == 3 { "faces" } else { "edges" };
            return Err(Error::invalid(format!("solid {name} has no {facets}")));
        }
        // ∂(d−1)·1 = 0
        let rim = complex.boundary(d - 1).fold(Fold::PlusTimes, &weights)?;
        if rim.iter().all(|&coefficient| coefficient == 0) {
            return Ok(Self { weights, rule });
        }
        Self::from_loose_facets(input, operand)
    }

    /// The solid of facets that do not close up as cells, but may as sets of points: through equal
    /// vertices, T-junctions, repeats, or some being turned over.
    fn from_loose_facets(input: &Input, operand: usize) -> Result<Self> {
        let mut facets = FlatLists::new();
        let mut ridges = Vec::new();
        for facet in 0..input.facet_count(operand) {
            for [tail, head] in input.facet(operand, facet).filter(|edge| edge[0] != edge[1]) {
                match input.ambient {
                    Ambient::Space => ridges.push(ascending([tail, head])),
                    Ambient::Plane { .. } => ridges.extend([([tail; 2], -1), ([head; 2], 1)]),
                }
            }
            simplify(&mut ridges);
            facets.push(ridges.drain(..))?;
        }
        // A repeat is either a slip, or a wall between two bodies that touch.
        let mut seen = FxHashSet::default();
        seen.try_reserve(facets.len()).map_err(|_| arrays::out_of_memory())?;
        let key = |facet: &[Ridge]| facet.iter().map(|ridge| ridge.0).collect::<Vec<_>>();
        let once: Vec<i32> = facets.iter().map(|facet| seen.insert(key(facet)).into()).try_vec()?;
        let all = once.contains(&0).then(|| vec![1; once.len()]);

        let mut openings = Vec::new();
        for rule in [FillRule::NonZero, FillRule::EvenOdd] {
            for weights in std::iter::once(&once).chain(&all) {
                let taken = facets.pairs().filter(|&(facet, _)| weights[facet as usize] != 0);
                let rim = rim(input, taken.map(|(_, ridge)| ridge).try_vec()?, rule)?;
                if rim.is_empty() {
                    return Ok(Self { weights: weights.clone(), rule });
                }
                if openings.is_empty() || rim.len() < openings.len() {
                    openings = rim;
                }
            }
        }
        let [a, b] = openings[0].map(|vertex| input.locate(vertex));
        let count = openings.len();
        let place = match input.ambient {
            Ambient::Space => format!("{count} edges border an opening, one from {a} to {b}"),
            Ambient::Plane { .. } => format!("it has {count} loose ends, one at {a}"),
        };
        Err(Error::invalid(format!(
            "solid {} is not closed: {place}; if the gap is narrow, close it with --weld",
            Formula::name(operand)
        )))
    }
}

/// The ridges that do not cancel, in any way that they overlap.
fn rim(input: &Input, mut ridges: Vec<Ridge>, rule: FillRule) -> Result<Vec<[u32; 2]>> {
    simplify(&mut ridges);
    ridges.retain(|ridge| rule.reduce(ridge.1) != 0);
    if input.ambient != Ambient::Space {
        return ridges.into_iter().map(|ridge| ridge.0).try_vec();
    }
    // Edges cancel as sets of points if, at each vertex and along each line through it, as many
    // arrive as leave.
    let ends = (0..).zip(&ridges).flat_map(|(i, ridge)| ridge.0.map(|vertex| (vertex, i)));
    let stars = FlatLists::<u32>::group(input.points.len(), ends)?;
    let at = |vertex: u32| &input.points[vertex as usize];
    let mut open = Vec::new();
    let mut lines: Vec<(u32, i32)> = Vec::new();
    for (vertex, star) in (0..).zip(stars.iter()) {
        for &i in star {
            let ([low, high], weight) = ridges[i as usize];
            let (far, flow) = if low == vertex { (high, weight) } else { (low, -weight) };
            let in_line = |other: u32| dominant_axis([[vertex, far, other].map(at)]).is_none();
            match lines.iter_mut().find(|line| in_line(line.0)) {
                Some(line) => line.1 += flow,
                None => lines.push((far, flow)),
            }
        }
        let unbalanced = lines.drain(..).filter(|line| rule.reduce(line.1) != 0);
        open.extend(unbalanced.map(|(far, _)| ascending([vertex, far]).0));
    }
    open.sort_unstable();
    open.dedup();
    Ok(open)
}
