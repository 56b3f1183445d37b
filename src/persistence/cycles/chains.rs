//! Chains on the keys of cells, modulo a prime.

use std::collections::BTreeMap;

use crate::homology::Ring;
use crate::homology::implicit::{CellKey, Term};

/// A chain, whose last cell is its youngest.
pub(super) type Column<K> = BTreeMap<K, i64>;

/// About as many simple steps as it takes to look up a cell or to list one incidence.
pub(super) const LOOKUP: usize = 32;

/// Adds a multiple of some terms.
pub(super) fn add<K: CellKey>(
    ring: Ring,
    column: &mut Column<K>,
    multiple: i64,
    terms: impl IntoIterator<Item = Term<K>>,
) {
    for (cell, value) in terms {
        let own = column.get(&cell).copied().unwrap_or(0);
        match ring.add_product(own, multiple, value).unwrap_or(0) {
            0 => column.remove(&cell),
            sum => column.insert(cell, sum),
        };
    }
}

/// A multiple of some terms.
pub(super) fn scaled<K: CellKey>(
    ring: Ring,
    multiple: i64,
    terms: impl IntoIterator<Item = Term<K>>,
) -> Column<K> {
    let mut column = Column::new();
    add(ring, &mut column, multiple, terms);
    column
}

pub(super) fn terms<K: CellKey>(column: &Column<K>) -> impl Iterator<Item = Term<K>> {
    column.iter().map(|(cell, &value)| (cell.clone(), value))
}

/// The multiple of `other` that cancels `own`.
pub(super) fn cancelling(ring: Ring, own: i64, other: i64) -> i64 {
    ring.add_product(0, own, ring.negated_inverse(other)).unwrap_or(0)
}
