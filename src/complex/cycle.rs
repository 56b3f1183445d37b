//! Signs that make the facets of one cell a cycle.
//!
//! Facets meet in ridges, which are cells two dimensions down. Where a ridge lies in exactly two
//! facets, their signs must cancel on it, and that ties the facets into shells.

use crate::primitives::DisjointSets;

/// Ridge `ridge` lies in facet `facet`, counted within the cell, with this sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Incidence {
    pub ridge: u64,
    pub facet: u32,
    pub sign: i8,
}

/// The shells of one cell. It is reused from cell to cell, so that none allocates.
#[derive(Default)]
pub(super) struct Shells {
    /// The least facet in the shell of each facet.
    pub root: Vec<u32>,
    /// The sign of each facet, when that least one is positive.
    pub sign: Vec<i8>,
    /// Facet f as it stands is side 2f, and reversed it is side 2f + 1.
    sides: DisjointSets,
}

impl Shells {
    /// Ties `facets` facets together, and sorts `incidences` by ridge. False if a shell is one-sided.
    pub fn tie(&mut self, incidences: &mut [Incidence], facets: usize) -> bool {
        incidences.sort_unstable();
        self.sides.reset(2 * facets);
        for ridge in by_ridge(incidences) {
            let [a, b] = ridge else { continue };
            let positive = 2 * a.facet as usize + usize::from(a.sign < 0);
            let negative = 2 * b.facet as usize + usize::from(b.sign > 0);
            if self.sides.join_mut(positive, negative) {
                self.sides.join_mut(positive ^ 1, negative ^ 1);
            }
        }
        self.root.clear();
        self.sign.clear();
        let mut two_sided = true;
        for facet in 0..facets {
            let side = self.sides.root(2 * facet);
            two_sided &= side != 2 * facet || self.sides.is_root(side + 1);
            self.root.push(side as u32 / 2);
            self.sign.push(if side.is_multiple_of(2) { 1 } else { -1 });
        }
        two_sided
    }
}

/// The incidences of each ridge, from a sorted list.
pub(super) fn by_ridge(incidences: &[Incidence]) -> impl Iterator<Item = &[Incidence]> {
    incidences.chunk_by(|a, b| a.ridge == b.ridge)
}

/// Whether the facets, with these signs, cancel on every ridge of a sorted list.
pub(super) fn closes(incidences: &[Incidence], sign: impl Fn(usize) -> i8) -> bool {
    by_ridge(incidences).all(|ridge| {
        ridge.iter().map(|at| i64::from(at.sign * sign(at.facet as usize))).sum::<i64>() == 0
    })
}
