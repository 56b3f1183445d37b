//! The groups, from what the reduction of each coboundary left.
//!
//! The columns with a unit pivot are triangular, and split off. The others, with those pivots
//! cancelled, have the same invariant factors above 1 as δp, which are those of Hₚ.

use super::{CellKey, Pairing};
use crate::Result;
use crate::homology::reduction::Reduction;
use crate::homology::{Homology, IntegerRows, Ring};
use crate::primitives::TryCollect;
use crate::progress::Progress;

/// What one dimension gives to the groups.
#[derive(Default)]
pub(crate) struct Leftover {
    /// The number of columns that became zero.
    pub zero: usize,
    /// The columns without a unit pivot, on `cofacets` cells.
    columns: IntegerRows,
    cofacets: usize,
}

impl Leftover {
    pub fn of_zero_columns(zero: usize) -> Self {
        Self { zero, ..Self::default() }
    }
}

impl<K: CellKey> Pairing<K> {
    pub fn leftover(&self) -> Result<Leftover> {
        let mut cofacets = self.remainder.iter().flatten().map(|term| &term.0).try_vec()?;
        cofacets.sort_unstable();
        cofacets.dedup();
        let mut columns = IntegerRows::default();
        for terms in &self.remainder {
            let number = |cell: &K| cofacets.partition_point(|&other| other < cell);
            columns.push(terms.iter().map(|(cell, value)| (number(cell), *value)))?;
        }
        Ok(Leftover { zero: self.essential.len(), columns, cofacets: cofacets.len() })
    }
}

/// H₀, H₁, … from the leftovers of δ0, δ1, ….
pub(crate) fn groups_of_leftovers(leftovers: Vec<Leftover>, ring: Ring) -> Result<Homology> {
    let mut homology = Homology { ring, betti: Vec::new(), torsion: Vec::new() };
    // So many columns were not cleared, since their pivots one dimension down were no units.
    let mut uncleared = 0;
    for Leftover { zero, columns, cofacets } in leftovers {
        let count = columns.view().len();
        let mut rows = IntegerRows::default();
        (0..cofacets).try_for_each(|_| rows.push([]))?;
        let mut rest = Reduction::groups(vec![rows, columns], &Progress::current())?;
        homology.betti.push(zero + rest.betti[1] - uncleared);
        homology.torsion.push(rest.torsion.swap_remove(0));
        uncleared = count - rest.betti[1];
    }
    Ok(homology)
}
