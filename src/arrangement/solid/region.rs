//! Regions of space, and the order in which a formula on them is worked out.

use std::sync::Arc;

use super::boundary::{Boundary, Originals, State};
use super::combine::Operation;
use super::simplify::simplify;
use crate::Result;
use crate::arrangement::formula::Step;
use crate::arrangement::search::Bounds;
use crate::progress::Progress;

/// What a boundary encloses, or all the rest.
#[derive(Clone, Default)]
pub(super) struct Region {
    pub boundary: Arc<Boundary>,
    pub is_outside: bool,
}

impl Region {
    pub fn complement(self) -> Self {
        Self { is_outside: !self.is_outside, ..self }
    }
}

/// An operation that is associative and commutative.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operator {
    Union,
    Intersection,
    SymmetricDifference,
}

impl Operator {
    fn apply(self, [a, b]: [bool; 2]) -> bool {
        match self {
            Self::Union => a | b,
            Self::Intersection => a & b,
            Self::SymmetricDifference => a ^ b,
        }
    }
}

/// One operator between some regions, not yet worked out.
struct Pending {
    operator: Operator,
    regions: Vec<Region>,
}

/// Works out operations on regions that were made from `originals`.
pub(super) struct Evaluator<'a> {
    pub originals: &'a Originals,
    pub progress: Progress,
}

impl Evaluator<'_> {
    pub fn combine(&self, operator: Operator, regions: [&Region; 2]) -> Result<Region> {
        let simple = |region: &Region| match region.boundary.state {
            State::Given(_) => Ok(Arc::clone(&region.boundary)),
            State::Resolved => simplify(&region.boundary, self.originals).map(Arc::new),
        };
        let is_result = |region: &&Region| region.boundary.state == State::Resolved;
        let (left, right) = if regions.iter().all(is_result) {
            rayon::join(|| simple(regions[0]), || simple(regions[1]))
        } else {
            (simple(regions[0]), simple(regions[1]))
        };
        let [left, right] = [left?, right?];
        let outside = regions.map(|region| region.is_outside);
        let is_outside = operator.apply(outside);
        let holds =
            |[a, b]: [bool; 2]| operator.apply([a ^ outside[0], b ^ outside[1]]) ^ is_outside;
        let operation = Operation {
            operands: [&left, &right],
            holds: &holds,
            yields: outside.map(|own| own != is_outside),
            originals: self.originals,
            progress: &self.progress,
        };
        Ok(Region { boundary: Arc::new(operation.run()?), is_outside })
    }

    /// The same region, with a boundary that does not cross itself.
    pub fn resolve(&self, region: Region) -> Result<Region> {
        match region.boundary.state {
            State::Given(_) => self.combine(Operator::Union, [&region, &Region::default()]),
            State::Resolved => Ok(region),
        }
    }

    /// A formula in postfix order. Each run of one operator is reduced as a balanced tree.
    pub fn evaluate(&self, steps: &[Step], solids: &[&Region]) -> Result<Region> {
        const PARSED: &str = "a parsed formula has an operand for each operator";
        let single = |region| Pending { operator: Operator::Union, regions: vec![region] };
        let mut stack: Vec<Pending> = Vec::new();
        for &step in steps {
            if matches!(step, Step::Complement | Step::Difference) {
                let region = self.reduce(stack.pop().expect(PARSED))?;
                stack.push(single(region.complement()));
            }
            let operator = match step {
                Step::Solid(solid) => {
                    stack.push(single(solids[solid].clone()));
                    continue;
                }
                Step::Complement => continue,
                Step::Union => Operator::Union,
                Step::Intersection | Step::Difference => Operator::Intersection,
                Step::SymmetricDifference => Operator::SymmetricDifference,
            };
            let mut operands = || match stack.pop().expect(PARSED) {
                pending if pending.operator == operator => Ok(pending.regions),
                pending => self.reduce(pending).map(|region| vec![region]),
            };
            let right = operands()?;
            let mut regions = operands()?;
            regions.extend(right);
            stack.push(Pending { operator, regions });
        }
        self.resolve(self.reduce(stack.pop().expect(PARSED))?)
    }

    /// The unbounded regions are joined apart from the others, so that in `a - b - c - …` the first
    /// solid is cut only once.
    fn reduce(&self, Pending { operator, regions }: Pending) -> Result<Region> {
        let placed = regions.into_iter().map(|region| (region.boundary.bounds(), region));
        let (mut outer, mut inner): (Vec<_>, Vec<_>) = placed.partition(|it| it.1.is_outside);
        if inner.is_empty() {
            return self.tree(operator, &mut outer);
        }
        let inner = self.tree(operator, &mut inner)?;
        if operator == Operator::Intersection && outer.len() > 1 {
            let bounds = inner.boundary.bounds();
            outer.retain(|tool| tool.0.overlaps(&bounds));
        }
        if outer.is_empty() {
            return Ok(inner);
        }
        self.combine(operator, [&inner, &self.tree(operator, &mut outer)?])
    }

    /// Neighbours are joined first, since they hide the most of each other.
    fn tree(&self, operator: Operator, regions: &mut [(Bounds, Region)]) -> Result<Region> {
        if let [(_, only)] = regions {
            return Ok(only.clone());
        }
        let middle = |bounds: &Bounds| [0, 1, 2].map(|axis| bounds.middle(axis));
        let axis = Bounds::round(regions.iter().map(|it| middle(&it.0))).longest_axis();
        regions.sort_by(|a, b| a.0.middle(axis).total_cmp(&b.0.middle(axis)));
        let (left, right) = regions.split_at_mut(regions.len() / 2);
        if left.len() + right.len() == 2 {
            return self.combine(operator, [&left[0].1, &right[0].1]);
        }
        let (left, right) =
            rayon::join(|| self.tree(operator, left), || self.tree(operator, right));
        self.combine(operator, [&left?, &right?])
    }
}
