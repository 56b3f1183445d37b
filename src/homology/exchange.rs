//! Putting better cycles in the place of free generators, so that the set stays a basis.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::fingerprint::{Fingerprint, Fingerprints};
use super::reduction::Reduction;
use super::ring::Terms;
use crate::Result;
use crate::primitives::TryCollect;
use crate::progress::Progress;

/// A cycle that stands in for a generator.
struct Substitute {
    cycle: Terms,
    /// Its class, less multiples of earlier substitutes. The last coordinate is that generator's,
    /// and is a unit, so the change of basis is triangular with units on its diagonal.
    class: Terms,
    /// −1 over that unit.
    factor: i64,
}

/// The exchanges made so far among the free generators of one dimension.
pub(super) struct Exchange<'a> {
    reduction: &'a Reduction<'a>,
    p: usize,
    substitutes: BTreeMap<usize, Substitute>,
    /// The steps left for finding classes. Generators not replaced when they run out stay as they are.
    allowance: usize,
}

/// A class that may enter the basis, until the next exchange.
pub(super) struct EnteringClass(Terms, i64);

impl<'a> Exchange<'a> {
    pub fn new(reduction: &'a Reduction<'a>, p: usize) -> Self {
        let allowance = (1 << 23) + 16 * reduction.views()[p].len();
        Self { reduction, p, substitutes: BTreeMap::new(), allowance }
    }

    /// Whether no further cycle can be taken.
    pub fn is_over(&self) -> bool {
        self.allowance == 0 || self.substitutes.len() == self.reduction.rank(self.p)
    }

    /// The place for a cycle, if it can join the substitutes in a basis.
    pub fn vacancy(&mut self, cycle: &Terms) -> Option<EnteringClass> {
        let ring = self.reduction.ring;
        let mut class = self.reduction.class(self.p, cycle.clone(), &mut self.allowance)?.free;
        while let Some(earlier) = self.substitutes.get(&class.last()?.0) {
            let multiple = &class.last()?.1 * earlier.factor;
            class = ring.combine((&IBig::ONE, &class), (&multiple, &earlier.class)).collect();
            self.allowance = self.allowance.saturating_sub(1 + class.len() / 8);
            if self.allowance == 0 {
                return None;
            }
        }
        let unit = i64::try_from(&class.last()?.1).ok().filter(|&last| ring.is_unit(last))?;
        Some(EnteringClass(class, ring.negated_inverse(unit)))
    }

    pub fn fill(&mut self, EnteringClass(class, factor): EnteringClass, cycle: Terms) {
        self.substitutes.insert(class[class.len() - 1].0, Substitute { cycle, class, factor });
    }

    /// A cocycle that vanishes on the substitutes, and is scattered on the classes outside their span.
    pub fn cocycle(&self, prints: Fingerprints) -> Result<Vec<Fingerprint>> {
        let mut values: Vec<_> =
            (0..self.reduction.rank(self.p)).map(|k| prints.scattered(k)).try_vec()?;
        for (&k, Substitute { class, factor, .. }) in &self.substitutes {
            let others = class[..class.len() - 1].iter();
            let sum = others
                .fold(0, |sum, (j, value)| prints.add(sum, prints.times_big(values[*j], value)));
            values[k] = prints.times(sum, *factor);
        }
        self.reduction.cocycle(self.p, &values, prints)
    }

    /// A cycle for each free generator.
    pub fn into_cycles(mut self) -> Result<Vec<Terms>> {
        let rank = self.reduction.rank(self.p);
        let progress = Progress::current();
        let mut cycles = crate::primitives::arrays::with_capacity(rank)?;
        for k in 0..rank {
            progress.report("generators", k, rank)?;
            cycles.push(match self.substitutes.remove(&k) {
                Some(substitute) => substitute.cycle,
                None => self.reduction.free_cycle(self.p, k)?,
            });
        }
        Ok(cycles)
    }
}
