//! Which loops may stand for a pair of dimension 1.
//!
//! Two may take each other's place if they differ by what bounds before the death or, if there is
//! none, by what bounds at all or is older than the birth. A random cocycle that vanishes on just
//! those differences tells loops apart at a glance, and is evaluated only where it is asked.

use rustc_hash::FxHashMap;

use super::chains::{Column, LOOKUP, add, cancelling, terms};
use super::finder::{CycleFinder, translated};
use crate::Result;
use crate::homology::fingerprint::{Fingerprint, Fingerprints};
use crate::homology::implicit::{CellKey, Term};
use crate::primitives::TryGrow;

pub(super) struct LoopClass<'f, 'a, K> {
    pub finder: &'f mut CycleFinder<'a, K>,
    /// The edge among all cells, and the face among those that were paired.
    pub birth: K,
    death: Option<&'a K>,
    pub prints: Fingerprints,
    cocycle: FxHashMap<K, Fingerprint>,
    /// How many more edges the search for a shorter loop may look at.
    pub allowance: usize,
}

/// What has become of an edge just before the death.
enum Fate<K> {
    /// It joined two pieces.
    Joins,
    /// It is the youngest of this cycle, which bounds.
    Bounds(Vec<Term<K>>),
    Lives,
}

impl<'f, 'a, K: CellKey> LoopClass<'f, 'a, K> {
    pub fn new(finder: &'f mut CycleFinder<'a, K>, birth: K, death: Option<&'a K>) -> Self {
        let prints = Fingerprints::new(finder.ring);
        Self { finder, birth, death, prints, cocycle: FxHashMap::default(), allowance: 0 }
    }

    /// With `at_death`, the pair's own class has died too.
    fn fate(&mut self, edge: &K, at_death: bool) -> Result<Fate<K>> {
        let finder = &mut *self.finder;
        finder.pacer.advance(0, 8 * LOOKUP)?;
        if let Some(face) = finder.incidences.apparent_cofacet(1, edge) {
            return Ok(Fate::Bounds(finder.facets(2, &face)));
        }
        let edge = (finder.to_paired)(1, edge).0;
        let is_in_time =
            |face: &K| self.death.is_none_or(|own| face < own || at_death && face == own);
        Ok(match finder.boundaries.death(1, &edge)? {
            None => Fate::Joins,
            Some(Some(face)) if is_in_time(face) => {
                let cycle = finder.boundaries.of_pair(1, &edge, face)?;
                finder.pacer.advance(0, LOOKUP * cycle.len())?;
                Fate::Bounds(translated(finder.from_paired, 1, cycle).collect())
            }
            Some(_) => Fate::Lives,
        })
    }

    /// Whether a cycle may stand for the pair. This is exact.
    pub fn holds(&mut self, cycle: &Column<K>) -> Result<bool> {
        let ring = self.finder.ring;
        let mut rest = cycle.clone();
        let mut is_born = false;
        while let Some((youngest, &value)) = rest.last_key_value() {
            is_born |= *youngest == self.birth;
            if self.death.is_none() && *youngest <= self.birth {
                break;
            }
            let Fate::Bounds(other) = self.fate(youngest, true)? else { return Ok(false) };
            let own = other.iter().find(|term| term.0 == *youngest).map_or(1, |term| term.1);
            add(ring, &mut rest, cancelling(ring, value, own), other);
        }
        Ok(is_born)
    }

    /// The cocycle on a chain, unless the allowance runs out.
    pub fn print(&mut self, chain: &Column<K>) -> Result<Option<Fingerprint>> {
        let mut sum = 0;
        for (edge, coefficient) in terms(chain) {
            let Some(value) = self.print_of_edge(&edge)? else { return Ok(None) };
            sum = self.prints.add(sum, self.prints.times(value, coefficient));
        }
        Ok(Some(sum))
    }

    /// The cocycle on an edge, unless the allowance runs out.
    pub fn print_of_edge(&mut self, edge: &K) -> Result<Option<Fingerprint>> {
        let Self { prints, .. } = *self;
        // The edges whose values are due. One that comes with its cycle has all the others of that.
        let mut due: Vec<(K, Option<Vec<Term<K>>>)> = vec![(edge.clone(), None)];
        while let Some((own, cycle)) = due.pop() {
            let value = if let Some(cycle) = cycle {
                let pivot = cycle.iter().find(|term| term.0 == own).map_or(1, |term| term.1);
                let others = cycle.iter().filter(|term| term.0 != own);
                let values = others.map(|(other, x)| prints.times(self.cocycle[other], *x));
                let sum = values.fold(0, |sum, value| prints.add(sum, value));
                prints.times(sum, self.finder.ring.negated_inverse(pivot))
            } else if self.cocycle.contains_key(&own) {
                continue;
            } else if self.death.is_none() && own < self.birth {
                0
            } else {
                match self.fate(&own, false)? {
                    Fate::Joins => 0,
                    Fate::Lives => prints.scattered(self.cocycle.len()),
                    Fate::Bounds(cycle) => {
                        let Some(left) = self.allowance.checked_sub(cycle.len()) else {
                            return Ok(None);
                        };
                        self.allowance = left;
                        let others = cycle.iter().filter(|term| term.0 != own);
                        let others = Vec::from_iter(others.map(|term| (term.0.clone(), None)));
                        due.try_push((own, Some(cycle)))?;
                        due.try_extend(others)?;
                        continue;
                    }
                }
            };
            self.cocycle.try_reserve(1)?;
            self.cocycle.insert(own, value);
        }
        Ok(self.cocycle.get(edge).copied())
    }
}
