//! The exterior product of a vector with a (p−1)-vector, as a table.

use std::collections::HashMap;

use crate::{Error, Result};

/// A p-vector in n dimensions has n-choose-p components, and may have this many.
const MOST_COMPONENTS: usize = 1 << 16;

/// The table of the product of a vector with a (p−1)-vector.
pub(super) struct Wedge {
    /// The axes of each component of a p-vector, ascending.
    pub subsets: Vec<Vec<usize>>,
    pub lower_width: usize,
    pub terms: Vec<Term>,
}

/// e(axis) ∧ e(source) = sign·e(target).
pub(super) struct Term {
    pub target: usize,
    pub axis: usize,
    pub source: usize,
    pub sign: f64,
}

impl Wedge {
    pub fn of_scalars() -> Self {
        Self { subsets: vec![vec![]], lower_width: 0, terms: vec![] }
    }

    /// The table one dimension up, in a space of `n` axes.
    pub fn next(&self, n: usize) -> Result<Self> {
        let longer = self.subsets.iter().flat_map(|subset| {
            (subset.last().map_or(0, |last| last + 1)..n)
                .map(move |axis| [subset, &[axis][..]].concat())
        });
        let subsets = Vec::from_iter(longer.take(MOST_COMPONENTS + 1));
        if subsets.len() > MOST_COMPONENTS {
            let p = subsets[0].len();
            return Err(Error::limit(format!(
                "among points of dimension {n}, only simplices can be measured from dimension {p} on"
            )));
        }
        let places: HashMap<&[usize], usize> =
            self.subsets.iter().map(Vec::as_slice).zip(0..).collect();
        let mut terms = Vec::new();
        for (target, subset) in subsets.iter().enumerate() {
            for (k, &axis) in subset.iter().enumerate() {
                let source = places[[&subset[..k], &subset[k + 1..]].concat().as_slice()];
                terms.push(Term {
                    target,
                    axis,
                    source,
                    sign: if k % 2 == 0 { 1.0 } else { -1.0 },
                });
            }
        }
        Ok(Self { subsets, lower_width: self.subsets.len(), terms })
    }
}
