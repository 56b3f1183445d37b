//! Connected components, by joining the ends of each edge.

use super::Complex;
use crate::backend::Rows;
use crate::primitives::{DisjointSets, TryCollect};
use crate::{Backend, Result, parallel};

/// The connected components of a complex.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Components {
    /// How many there are. An isolated vertex is one.
    pub count: usize,
    /// The component of each vertex. They are numbered in the order of their least vertices.
    pub labels: Vec<usize>,
}

impl<B: Backend> Complex<B> {
    /// The connected components. One parallel pass over the edges, however long the paths.
    pub fn components(&self) -> Result<Components> {
        let (count, labels) = joined_columns(self.level(1).rows()?)?.into_labels()?;
        Ok(Components { count, labels: labels.into_iter().map(|label| label as usize).try_vec()? })
    }
}

/// The sets of the columns, of which each row joins those that it has.
pub(crate) fn joined_columns(edges: Rows<'_, i8>) -> Result<DisjointSets> {
    const BATCH: usize = 256;
    let sets = DisjointSets::new(edges.columns)?;
    parallel::map(parallel::ranges(edges.len(), edges.indices.len()), |range| {
        for first in range.clone().step_by(BATCH) {
            let batch = first..range.end.min(first + BATCH);
            sets.preload(
                edges.indices[edges.offsets[batch.start]..edges.offsets[batch.end]].iter().copied(),
            );
            for edge in batch {
                match *edges.row(edge) {
                    [a, b] => _ = sets.join(a, b),
                    ref ends => ends.windows(2).for_each(|pair| _ = sets.join(pair[0], pair[1])),
                }
            }
        }
    });
    Ok(sets)
}
