//! Connected components, by hooking trees together and contracting the graph.

use super::Complex;
use crate::backend::Fold;
use crate::{Backend, Result, Sparse};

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
    /// The connected components.
    ///
    /// Each round takes the least and the greatest label at each edge, by a `min.second` and a
    /// `max.second` product, and hooks whole trees to lesser ones. So there are O(log k0) rounds,
    /// each linear in the edges that still join two trees, however long the paths.
    pub fn components(&self) -> Result<Components> {
        components(self.level(1))
    }
}

/// The components of the columns of E, of which each row joins those that it has.
fn components<B: Backend>(edges: &Sparse<i8, B>) -> Result<Components> {
    let (rows, columns) = edges.shape();
    let mut roots: Vec<i64> = (0..columns as i64).collect();
    // Every vertex is a root at first, so the first round needs no product.
    let ends = edges.rows()?;
    let first =
        (0..rows).filter_map(|edge| Some((ends.row(edge).first()?, ends.row(edge).last()?)));
    hook(&mut roots, first.map(|(&low, &high)| (low as i64, high as i64)));
    loop {
        let low = edges.fold(Fold::MinSecond, &roots)?;
        let high = edges.fold(Fold::MaxSecond, &roots)?;
        let crossing = || (0..rows).filter(|&edge| low[edge] < high[edge]);
        let left = crossing().count();
        if left == 0 {
            return Ok(number(&roots));
        }
        hook(&mut roots, crossing().map(|edge| (low[edge], high[edge])));
        if left <= rows / 2 {
            let trees = number(&roots);
            let crossing = Vec::from_iter(crossing());
            drop((low, high, roots));
            // E′ = E(crossing, :) any.pair Q, where Q takes each vertex to its tree.
            let q = Sparse::one_per_row((columns, trees.count), |v| (trees.labels[v], 1))?;
            let joined = components(&edges.extract_rows(&crossing)?.product(&q).any_pair()?)?;
            let labels = trees.labels.into_iter().map(|tree| joined.labels[tree]).collect();
            return Ok(Components { count: joined.count, labels });
        }
    }
}

/// Hangs the second root of each pair under the least first one, and points each vertex at its root.
fn hook(parents: &mut [i64], pairs: impl Iterator<Item = (i64, i64)>) {
    pairs.for_each(|(low, high)| parents[high as usize] = parents[high as usize].min(low));
    // A parent comes before its child, so one pass flattens every tree.
    (0..parents.len()).for_each(|v| parents[v] = parents[parents[v] as usize]);
}

/// Numbers the trees in the order of their roots, which are their least vertices.
fn number(roots: &[i64]) -> Components {
    let mut labels = vec![0; roots.len()];
    let mut count = 0;
    for (v, &root) in roots.iter().enumerate() {
        labels[v] = if root as usize == v { count } else { labels[root as usize] };
        count += usize::from(root as usize == v);
    }
    Components { count, labels }
}
