//! The cells among which cycles are sought, and what is done to a cycle of any dimension.

use std::collections::VecDeque;

use super::boundaries::Boundaries;
use super::chains::{Column, LOOKUP, add, cancelling};
use crate::Result;
use crate::homology::Ring;
use crate::homology::implicit::{CellKey, Incidences, Term};
use crate::progress::Pacer;

/// The same p-cell among other cells, and its sign there.
pub(super) type Translation<'a, K> = &'a dyn Fn(usize, &K) -> Term<K>;

/// Pairs may have been found after a collapse. Cycles are given on all cells, where they are tighter.
pub(super) struct CycleFinder<'a, K> {
    /// These two are about all cells.
    pub incidences: Box<dyn Incidences<K> + 'a>,
    pub time: &'a dyn Fn(usize, &K) -> f64,
    /// These two are about the cells that were paired.
    pub boundaries: Boundaries<'a, K>,
    pub paired_time: &'a dyn Fn(usize, &K) -> f64,
    pub from_paired: Translation<'a, K>,
    /// A collapse keeps each edge that is in no apparent pair.
    pub to_paired: Translation<'a, K>,
    pub ring: Ring,
    pub pacer: Pacer,
}

/// A p-chain on other cells.
pub(super) fn translated<K: CellKey>(
    translation: Translation<'_, K>,
    p: usize,
    chain: &Column<K>,
) -> impl Iterator<Item = Term<K>> {
    chain.iter().map(move |(cell, value)| {
        let (cell, sign) = translation(p, cell);
        (cell, sign * value)
    })
}

impl<K: CellKey> CycleFinder<'_, K> {
    pub fn facets(&mut self, p: usize, cell: &K) -> Vec<Term<K>> {
        let mut facets = Vec::new();
        self.incidences.facets(p, cell, &mut facets);
        facets
    }

    /// Pushes a p-cycle across cells that are there at the time `born`, while that makes it smaller.
    pub fn shrink(&mut self, p: usize, cycle: &mut Column<K>, born: f64) -> Result<()> {
        let mut due = VecDeque::from_iter(cycle.keys().cloned());
        let mut cofacets = Vec::new();
        while let Some(cell) = due.pop_front() {
            let Some(&value) = cycle.get(&cell) else { continue };
            self.incidences.cofacets(p, &cell, &mut cofacets);
            self.pacer.advance(0, LOOKUP * (p + 2) * (1 + cofacets.len()))?;
            for (cofacet, incidence) in cofacets.drain(..) {
                if (self.time)(p + 1, &cofacet) > born {
                    continue;
                }
                let facets = self.facets(p + 1, &cofacet);
                let multiple = cancelling(self.ring, value, incidence);
                let growth = |(facet, own): &Term<K>| match cycle.get(facet) {
                    None => 1,
                    Some(&old) => {
                        -isize::from(self.ring.add_product(old, multiple, *own) == Some(0))
                    }
                };
                if facets.iter().map(growth).sum::<isize>() < 0 {
                    due.extend(facets.iter().map(|facet| facet.0.clone()));
                    add(self.ring, cycle, multiple, facets);
                    break;
                }
            }
        }
        Ok(())
    }
}
