//! The surface of an operand: a cycle of its facets, and the rule that says what is inside it.

use rustc_hash::FxHashSet;

use super::exact::{Ball, dominant_axis, dot, normal, scale};
use super::formula::Formula;
use super::holes::loops;
use super::input::{Ambient, Input};
use super::options::ArrangeOptions;
use super::terms::{ascending, simplify};
use super::triangles::split_polygon;
use crate::backend::Fold;
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};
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

/// What was done to make a solid of a surface.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Repairs {
    /// How many holes were [filled](ArrangeOptions::fill_holes).
    pub holes: usize,
    /// How many triangles fill them.
    pub triangles: usize,
    /// The area of those triangles.
    pub area: f64,
    /// Whether every facet was listed for both of its sides, and is taken once.
    pub double_sided: bool,
}

pub(super) struct Enclosure {
    /// The coefficient of each facet.
    pub weights: Vec<i32>,
    pub rule: FillRule,
    pub repairs: Repairs,
}

/// An ascending edge in space, or a vertex twice in the plane, with its coefficient.
type Ridge = ([u32; 2], i32);

/// One way to take the facets of an operand, and the ridges that it leaves open.
struct Reading {
    enclosure: Enclosure,
    /// Those that do not cancel as cells.
    ridges: Vec<Ridge>,
    /// Those that do not even cancel as sets of points.
    openings: Vec<[u32; 2]>,
}

impl Enclosure {
    /// Errors call the operand by the letter of `number`. The lids of its holes are added to `input`.
    pub fn new<B: Backend>(
        input: &mut Input,
        operand: usize,
        number: usize,
        complex: &Complex<B>,
        options: &ArrangeOptions,
    ) -> Result<Self> {
        let d = input.ambient.dimension();
        let plain =
            |weights| Self { weights, rule: FillRule::NonZero, repairs: Repairs::default() };
        if complex.count(d) > 0 {
            // ∂d·s, where s turns each top cell the right way out.
            let measures = input.measures(operand, &input.operands[operand].cells(d)?, 0)?;
            let signs: Vec<i32> =
                measures.iter().map(|&m| if m < 0.0 { -1 } else { 1 }).try_vec()?;
            return Ok(plain(complex.boundary(d).fold(Fold::PlusTimes, &signs)?));
        }
        let weights = arrays::filled(1, complex.count(d - 1))?;
        if weights.is_empty() && complex.count(0) > 0 {
            let name = Formula::name(number);
            let facets = if d == 3 { "faces" } else { "edges" };
            return Err(Error::invalid(format!("solid {name} has no {facets}")));
        }
        // ∂(d−1)·1 = 0
        let rim = complex.boundary(d - 1).fold(Fold::PlusTimes, &weights)?;
        let is_cycle = rim.iter().all(|&coefficient| coefficient == 0);
        // Only through equal vertices can facets of one complex lie on each other.
        if is_cycle && !(input.has_equal_vertices(operand)? && cancel(&ridges(input, operand)?)?) {
            return Ok(plain(weights));
        }
        let reading = Reading::best(input, operand)?;
        if reading.openings.is_empty() {
            Ok(reading.enclosure)
        } else if options.fill_holes && d == 3 {
            reading.filled(input, operand)
        } else {
            Err(reading.error(input, number, options))
        }
    }
}

/// The ridges of each facet.
fn ridges(input: &Input, operand: usize) -> Result<FlatLists<Ridge>> {
    let mut facets = FlatLists::new();
    let mut arrows = Vec::new();
    let mut ridges = Vec::new();
    for facet in 0..input.facet_count(operand) {
        input.facet(operand, facet, &mut arrows);
        for &[tail, head] in arrows.iter().filter(|edge| edge[0] != edge[1]) {
            match input.ambient {
                Ambient::Space => ridges.push(ascending([tail, head])),
                Ambient::Plane { .. } => ridges.extend([([tail; 2], -1), ([head; 2], 1)]),
            }
        }
        simplify(&mut ridges);
        facets.push(ridges.drain(..))?;
    }
    Ok(facets)
}

/// Whether there are facets, and each is listed as often for one side as for the other.
fn cancel(facets: &FlatLists<Ridge>) -> Result<bool> {
    let mut sorted = facets.iter().filter(|facet| !facet.is_empty()).try_vec()?;
    let order = |a: &&[Ridge], b: &&[Ridge]| a.iter().map(|it| it.0).cmp(b.iter().map(|it| it.0));
    sorted.sort_unstable_by(order);
    let mut copies = sorted.chunk_by(|a, b| order(a, b).is_eq());
    Ok(!sorted.is_empty() && copies.all(|copies| copies.iter().map(|it| it[0].1).sum::<i32>() == 0))
}

impl Reading {
    /// Facets that do not close up as cells may as sets of points: through equal vertices,
    /// T-junctions, repeats, or some being turned over. If not, this leaves the fewest openings.
    fn best(input: &Input, operand: usize) -> Result<Self> {
        let facets = ridges(input, operand)?;
        // A repeat is a slip, the other side of a face, or a wall between two bodies that touch.
        let mut seen = FxHashSet::default();
        seen.try_reserve(facets.len()).map_err(|_| arrays::out_of_memory())?;
        let key = |facet: &[Ridge]| facet.iter().map(|ridge| ridge.0).collect::<Vec<_>>();
        let once: Vec<i32> = facets.iter().map(|facet| seen.insert(key(facet)).into()).try_vec()?;
        let double_sided = once.contains(&0) && cancel(&facets)?;
        let all = (once.contains(&0) && !double_sided).then(|| vec![1; once.len()]);

        let mut best: Option<Self> = None;
        for rule in [FillRule::NonZero, FillRule::EvenOdd] {
            for weights in std::iter::once(&once).chain(&all) {
                let taken = facets.pairs().filter(|&(facet, _)| weights[facet as usize] != 0);
                let mut ridges = taken.map(|(_, ridge)| ridge).try_vec()?;
                simplify(&mut ridges);
                ridges.retain(|ridge| rule.reduce(ridge.1) != 0);
                let openings = openings(input, &ridges, rule)?;
                let repairs = Repairs { double_sided, ..Repairs::default() };
                let enclosure = Enclosure { weights: arrays::copied(weights)?, rule, repairs };
                let reading = Self { enclosure, ridges, openings };
                if reading.openings.is_empty() {
                    return Ok(reading);
                }
                if best.as_ref().is_none_or(|best| reading.openings.len() < best.openings.len()) {
                    best = Some(reading);
                }
            }
        }
        Ok(best.expect("there is a reading for each rule"))
    }

    /// Each loop of open edges becomes one more facet.
    fn filled(self, input: &mut Input, operand: usize) -> Result<Enclosure> {
        let Self { mut enclosure, ridges, .. } = self;
        let mut edges = Vec::new();
        for ([low, high], weight) in ridges {
            let edge = if weight > 0 { [high, low] } else { [low, high] };
            let times = enclosure.rule.reduce(weight).unsigned_abs() as usize;
            edges.try_extend(std::iter::repeat_n(edge, times))?;
        }
        let lids = loops(input.points.len(), &edges, enclosure.rule == FillRule::NonZero)?;
        let repairs = &mut enclosure.repairs;
        let mut pieces = Vec::new();
        for lid in lids.iter() {
            split_polygon(&input.points, lid, &mut pieces);
            repairs.holes += usize::from(!pieces.is_empty());
            repairs.triangles += pieces.len();
            for (triangle, _) in pieces.drain(..) {
                let corners = triangle.corners.map(|vertex| &input.points[vertex as usize]);
                let normal = normal::<Ball>([corners]).map(|component| component.value);
                repairs.area += scale(dot(&normal, &normal).sqrt() / 2.0, 2 * input.exponent);
            }
        }
        enclosure.weights.try_resize(enclosure.weights.len() + lids.len(), 1)?;
        input.lids[operand] = lids;
        Ok(enclosure)
    }

    fn error(&self, input: &Input, number: usize, options: &ArrangeOptions) -> Error {
        let [a, b] = self.openings[0].map(|vertex| input.locate(vertex));
        let count = self.openings.len();
        let place = match input.ambient {
            Ambient::Space => format!("{count} edges border an opening, one from {a} to {b}"),
            Ambient::Plane { .. } => format!("it has {count} loose ends, one at {a}"),
        };
        let sides = if self.enclosure.repairs.double_sided { "double-sided and " } else { "" };
        Error::invalid(format!(
            "solid {} is {sides}not closed: {place}; {}",
            Formula::name(number),
            options.advice.as_deref().unwrap_or("if the gap is narrow, close it with --weld")
        ))
    }
}

/// The ridges that do not cancel, in any way that they overlap.
fn openings(input: &Input, ridges: &[Ridge], rule: FillRule) -> Result<Vec<[u32; 2]>> {
    if input.ambient != Ambient::Space {
        return ridges.iter().map(|ridge| ridge.0).try_vec();
    }
    // Edges cancel as sets of points if, at each vertex and along each line through it, as many
    // arrive as leave.
    let ends = (0..).zip(ridges).flat_map(|(i, ridge)| ridge.0.map(|vertex| (vertex, i)));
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
        open.try_extend(unbalanced.map(|(far, _)| ascending([vertex, far]).0))?;
    }
    open.sort_unstable();
    open.dedup();
    Ok(open)
}
