//! The cells of an input that play no part in its arrangement.

use super::Arrangement;
use crate::{Backend, Complex};

impl<B: Backend> Arrangement<B> {
    /// For each dimension below d, how many cells of the only input were left out: facets of no
    /// extent, and lower cells that lie in no other.
    pub(crate) fn unused_counts(&self, input: &Complex<B>) -> Vec<usize> {
        let top = self.dimension() - 1;
        let count = |p: usize| {
            let mut used = vec![false; input.count(p)];
            if p < top {
                input.boundary(p + 1).iter().for_each(|(cell, _, _)| used[cell] = true);
            } else {
                let sources = (0..self.complex().count(p)).flat_map(|facet| self.sources(facet));
                sources.for_each(|source| used[source.cell] = true);
            }
            used.into_iter().filter(|&used| !used).count()
        };
        (0..=top).map(count).collect()
    }
}
