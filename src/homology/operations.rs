//! A change of basis, kept as the elementary operations that make it up.

use std::collections::BinaryHeap;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::ring::{Ring, Terms};
use crate::Result;
use crate::primitives::TryGrow;

/// x[target] += factor·x[source], on the coordinates x of a chain.
pub(super) struct Operation {
    pub target: usize,
    pub source: usize,
    pub factor: IBig,
}

/// Operations in the order in which they take old coordinates to new ones.
#[derive(Default)]
pub(super) struct Operations {
    pub list: Vec<Operation>,
    /// Where in the list each coordinate is the source, so that a chain meets only what changes it.
    by_source: FxHashMap<usize, Vec<usize>>,
}

impl Operations {
    pub fn push(&mut self, operation: Operation) -> Result<()> {
        self.by_source.entry(operation.source).or_default().try_push(self.list.len())?;
        self.list.try_push(operation)
    }

    /// The new coordinates of a chain.
    pub fn forward(&self, chain: Terms, ring: Ring) -> Terms {
        self.apply(chain, ring, true)
    }

    /// The old coordinates of a chain.
    pub fn backward(&self, chain: Terms, ring: Ring) -> Terms {
        self.apply(chain, ring, false)
    }

    fn apply(&self, chain: Terms, ring: Ring, forward: bool) -> Terms {
        // The heap gives its greatest key, which must be the next operation.
        let key = |position: usize| if forward { !position } else { position };
        let next = |source: usize, now: Option<usize>| {
            let positions = self.by_source.get(&source)?;
            let found = if forward {
                positions.get(positions.partition_point(|&position| Some(position) <= now))
            } else {
                positions
                    [..positions.partition_point(|&position| now.is_none_or(|now| position < now))]
                    .last()
            };
            found.map(|&position| key(position))
        };
        let mut due: BinaryHeap<usize> =
            chain.iter().filter_map(|term| next(term.0, None)).collect();
        let mut x: FxHashMap<usize, IBig> = chain.into_iter().collect();
        while let Some(now) = due.pop().map(key) {
            let Operation { target, source, factor } = &self.list[now];
            let change = factor * &x[source];
            due.extend(next(*source, Some(now)));
            if !change.is_zero() {
                let value = x.entry(*target).or_insert_with(|| {
                    due.extend(next(*target, Some(now)));
                    IBig::ZERO
                });
                *value = ring.reduce(if forward { &*value + change } else { &*value - change });
            }
        }
        ring.sum(x.into_iter().collect())
    }
}
