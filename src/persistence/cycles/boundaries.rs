//! Reduced boundaries (Čufar and Virk, "Fast computation of persistent homology representatives with
//! involuted persistent homology").
//!
//! The pairs are known, so only the boundaries of the cells that end classes are reduced, and only
//! as they are needed.

use rustc_hash::FxHashMap;

use super::chains::{Column, LOOKUP, add, cancelling, scaled, terms};
use crate::homology::Ring;
use crate::homology::implicit::{CellKey, Incidences};
use crate::persistence::paired::Pairs;
use crate::primitives::TryGrow;
use crate::progress::Pacer;
use crate::{Error, Result};

/// A boundary, and the chain that it bounds if that is followed.
struct Bounded<K> {
    boundary: Column<K>,
    chain: Column<K>,
}

pub(super) struct Boundaries<'a, K> {
    incidences: Box<dyn Incidences<K> + 'a>,
    pairs: &'a Pairs<K>,
    ring: Ring,
    pacer: Pacer,
    /// For each dimension that was needed, the cells that create classes, and those that end them.
    deaths: FxHashMap<usize, FxHashMap<&'a K, Option<&'a K>>>,
    /// The reduced boundaries of the latter, by dimension, cell, and whether the chain was followed.
    reduced: FxHashMap<(usize, &'a K, bool), Bounded<K>>,
}

impl<'a, K: CellKey> Boundaries<'a, K> {
    pub fn new(
        incidences: Box<dyn Incidences<K> + 'a>,
        pairs: &'a Pairs<K>,
        ring: Ring,
        pacer: Pacer,
    ) -> Self {
        let deaths = FxHashMap::default();
        Self { incidences, pairs, ring, pacer, deaths, reduced: FxHashMap::default() }
    }

    /// If a p-cell creates a class and is in no apparent pair: the cell that ends it, if any does.
    pub fn death(&mut self, p: usize, cell: &K) -> Result<Option<Option<&'a K>>> {
        let pairs = &self.pairs.of_dimension[p];
        let deaths = self.deaths.entry(p).or_default();
        if deaths.is_empty() {
            deaths.try_reserve(pairs.len())?;
            deaths.extend(pairs.iter().map(|(birth, death)| (birth, death.as_ref())));
        }
        Ok(deaths.get(cell).copied())
    }

    /// The p-cycle that `death` fills, reduced until its youngest cell is `birth`.
    pub fn of_pair(&mut self, p: usize, birth: &K, death: &'a K) -> Result<&Column<K>> {
        let key = (p + 1, death, false);
        if !self.reduced.contains_key(&key) {
            let reduced = self.reduce(p + 1, death, &|youngest| youngest == Some(birth), false)?;
            self.reduced.insert(key, reduced);
        }
        Ok(&self.reduced[&key].boundary)
    }

    /// The same, reduced only until its youngest cell passes a test. It sweeps outward from `death`,
    /// so it stops at the rim of what that fills.
    pub fn rim(&mut self, p: usize, death: &K, is_old: &dyn Fn(&K) -> bool) -> Result<Column<K>> {
        Ok(self.reduce(p + 1, death, &|youngest| youngest.is_some_and(is_old), false)?.boundary)
    }

    /// A p-cycle whose youngest cell is `birth`.
    pub fn closed_by(&mut self, p: usize, birth: &K) -> Result<Column<K>> {
        Ok(self.reduce(p, birth, &|youngest| youngest.is_none(), true)?.chain)
    }

    fn start(&mut self, p: usize, cell: &K, follow: bool) -> Bounded<K> {
        let mut facets = Vec::new();
        self.incidences.facets(p, cell, &mut facets);
        let chain = Column::from_iter(follow.then(|| (cell.clone(), 1)));
        Bounded { boundary: scaled(self.ring, 1, facets), chain }
    }

    /// The boundary of a p-cell, plus those of earlier ones until its youngest cell passes a test.
    fn reduce(
        &mut self,
        p: usize,
        cell: &K,
        is_done: &dyn Fn(Option<&K>) -> bool,
        follow: bool,
    ) -> Result<Bounded<K>> {
        let mut column = self.start(p, cell, follow);
        // The columns that wait for the one at hand, each with the cell of the one that it waits for.
        let mut waiting: Vec<(Bounded<K>, &'a K)> = Vec::new();
        loop {
            let youngest = column.boundary.keys().next_back();
            let (is_reduced, own) = match waiting.last() {
                Some((outer, own)) => (youngest == outer.boundary.keys().next_back(), *own),
                None => (is_done(youngest), cell),
            };
            if is_reduced {
                let Some((outer, own)) = waiting.pop() else { return Ok(column) };
                self.reduced.insert((p, own, follow), std::mem::replace(&mut column, outer));
            } else if let Some(needed) = self.cancel_youngest(p, &mut column, own, follow)? {
                let inner = self.start(p, needed, follow);
                waiting.try_push((std::mem::replace(&mut column, inner), needed))?;
            }
        }
    }

    /// One step on the boundary of the p-cell `own`. Gives a cell if that must be reduced first.
    fn cancel_youngest(
        &mut self,
        p: usize,
        column: &mut Bounded<K>,
        own: &K,
        follow: bool,
    ) -> Result<Option<&'a K>> {
        let invalid = || Error::invalid("the complex is not valid: ∂∂ is not zero");
        let (youngest, &value) = column.boundary.last_key_value().ok_or_else(invalid)?;
        let apparent;
        let other = if let Some(cell) = self.incidences.apparent_cofacet(p - 1, youngest) {
            apparent = self.start(p, &cell, follow);
            &apparent
        } else {
            let cell = self.death(p - 1, youngest)?.flatten();
            let cell = cell.filter(|&cell| cell < own).ok_or_else(invalid)?;
            let Some(known) = self.reduced.get(&(p, cell, follow)) else { return Ok(Some(cell)) };
            known
        };
        let multiple = cancelling(self.ring, value, other.boundary[youngest]);
        add(self.ring, &mut column.boundary, multiple, terms(&other.boundary));
        add(self.ring, &mut column.chain, multiple, terms(&other.chain));
        self.pacer.advance(0, 2 * LOOKUP * (other.boundary.len() + other.chain.len()))?;
        Ok(None)
    }
}
