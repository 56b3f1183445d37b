//! The gradient flow of a matching, one chain at a time and with integers of any size.

use std::collections::BTreeMap;

use dashu_int::IBig;

use super::boundary::BoundaryView;
use super::matching::{Pivot, Role};
use super::ring::{Ring, Terms};
use crate::Result;
use crate::primitives::{TryCollect, TryGrow, arrays};

/// The matching between the cells of one dimension and their facets.
#[derive(Clone, Copy)]
pub(super) struct Gradient<'a> {
    pub view: BoundaryView<'a>,
    pub pivots: &'a [Pivot],
    /// The roles of the facets.
    pub facets: &'a [Role],
    pub ring: Ring,
}

impl Gradient<'_> {
    /// The facets whose sum, with these coefficients, is the pivot's facet up to a boundary.
    /// The coefficients are given as the entries and a factor for them all.
    #[inline]
    pub fn substitute(&self, pivot: Pivot) -> (impl Iterator<Item = (usize, i64)>, i64) {
        let cell = pivot.cell as usize;
        let facet = pivot.facet as usize;
        let factor = self.ring.negated_inverse(self.view.coefficient(cell, facet));
        (self.view.entries(cell).filter(move |entry| entry.0 != facet), factor)
    }
}

/// What following a [`Gradient`] needs to know of each facet.
pub(super) struct Flow {
    /// One more than its position among the pivots, or zero.
    time: Vec<u32>,
    /// Whether a path leads from it to a critical facet.
    arrives: Vec<bool>,
}

impl Flow {
    pub fn new(gradient: Gradient<'_>) -> Result<Self> {
        let mut time = arrays::zeroed(gradient.facets.len())?;
        let mut arrives: Vec<bool> =
            gradient.facets.iter().map(|role| role.is_critical()).try_vec()?;
        for (k, pivot) in (1..).zip(gradient.pivots) {
            time[pivot.facet as usize] = k;
            arrives[pivot.facet as usize] =
                gradient.view.facets(pivot.cell as usize).iter().any(|&facet| arrives[facet]);
        }
        Ok(Self { time, arrives })
    }

    /// The chain of critical facets that `chain` flows to. Each step costs one of `allowance`, and
    /// there is no result if that runs out.
    pub fn project(
        &self,
        gradient: Gradient<'_>,
        chain: Terms,
        allowance: &mut usize,
    ) -> Option<Terms> {
        self.follow(gradient, chain, &|facet| self.arrives[facet], &mut |_, _| {
            *allowance = allowance.checked_sub(1)?;
            Some(())
        })
    }

    /// A chain of critical cells, plus the matched cells that clear its boundary of matched facets.
    pub fn lift(&self, gradient: Gradient<'_>, mut chain: Terms) -> Result<Terms> {
        let mut boundary = Vec::new();
        for (cell, x) in &chain {
            boundary.try_extend(gradient.view.entries(*cell).map(|(facet, a)| (facet, x * a)))?;
        }
        let mut grow = |cell, x: &IBig| chain.try_push((cell, x.clone())).ok();
        self.follow(gradient, boundary, &|facet| self.time[facet] > 0, &mut grow)
            .ok_or_else(arrays::out_of_memory)?;
        Ok(gradient.ring.sum(chain))
    }

    /// Adds multiples of boundaries to `chain` until it holds no matched facet, and tells `step` of
    /// each. The latest facet goes first, so none is met twice. Facets not `wanted` are dropped.
    fn follow(
        &self,
        gradient: Gradient<'_>,
        chain: Terms,
        wanted: &dyn Fn(usize) -> bool,
        step: &mut dyn FnMut(usize, &IBig) -> Option<()>,
    ) -> Option<Terms> {
        let mut pending = BTreeMap::<u32, IBig>::new();
        let mut arrived = Vec::new();
        let mut add =
            |pending: &mut BTreeMap<u32, IBig>, facet: usize, value: IBig| match self.time[facet] {
                0 => arrived.push((facet, value)),
                time => *pending.entry(time).or_default() += value,
            };
        chain
            .into_iter()
            .filter(|term| wanted(term.0))
            .for_each(|(facet, value)| add(&mut pending, facet, value));
        while let Some((time, value)) = pending.pop_last() {
            let pivot = gradient.pivots[time as usize - 1];
            let (others, factor) = gradient.substitute(pivot);
            let multiple = gradient.ring.reduce(value * factor);
            if !multiple.is_zero() {
                step(pivot.cell as usize, &multiple)?;
                others
                    .filter(|entry| wanted(entry.0))
                    .for_each(|(facet, a)| add(&mut pending, facet, &multiple * a));
            }
        }
        Some(gradient.ring.sum(arrived))
    }
}
