//! The directed flag complex, written one dimension after another in lexicographic order.
//!
//! A sequence is a *child* of its facet that lacks its last vertex. σx is a cell when x ends a child
//! of both the first and the last facet of σ. Its facets are σ, and the child that ends in x of each
//! facet of σ.

use std::ops::Range;

use super::lists::SortedLists;
use super::upper::shared;
use crate::backend::Csr;
use crate::complex::check_count;
use crate::primitives::{TryCollect, TryGrow, arrays, prefix_sums};
use crate::progress::Progress;
use crate::{Result, parallel};

/// The cells of one dimension p, in lexicographic order.
struct SequenceLevel {
    /// Where the children of each cell one dimension down start, and where the last end.
    first_child: Vec<usize>,
    /// The last vertex of each cell.
    last: Vec<u32>,
    /// Its p + 1 facets. Facet k lacks vertex k.
    facets: Vec<u32>,
}

/// δ1, δ2, … up to `dimension`, or until there are no more cells. The edges keep their numbers.
pub(super) fn coboundaries(
    vertices: usize,
    edges: &[[u32; 2]],
    dimension: usize,
) -> Result<Vec<Csr<i8>>> {
    let item =
        |(edge, &[tail, head]): (usize, &[u32; 2])| (tail, u64::from(head) << 32 | edge as u64);
    let sorted = SortedLists::new(vertices, edges.iter().enumerate().map(item))?;
    let numbers = sorted.items.iter().map(|&item| item as u32).try_vec()?;
    let ends = numbers.iter().map(|&edge| edges[edge as usize]);
    let mut level = SequenceLevel {
        first_child: sorted.offsets,
        last: ends.clone().map(|[_, head]| head).try_vec()?,
        facets: ends.flat_map(|[tail, head]| [head, tail]).try_vec()?,
    };
    let progress = Progress::current();
    let mut coboundaries = Vec::new();
    for p in 2..=dimension {
        progress.report("cliques", p - 1, dimension.min(2 * p))?;
        let below = level.last.len();
        level = level.children(p)?;
        if level.last.is_empty() {
            break;
        }
        let number = |facet: u32| if p == 2 { numbers[facet as usize] } else { facet };
        coboundaries.push(signed_rows(p, below, &level.facets, &number)?);
    }
    progress.report("cliques", 1, 1)?;
    Ok(coboundaries)
}

/// δ(p−1) on `columns` facets, from the p + 1 facets of each cell, where facet k lacks vertex k.
pub(crate) fn signed_rows(
    p: usize,
    columns: usize,
    facets: &[u32],
    number: &(dyn Fn(u32) -> u32 + Sync),
) -> Result<Csr<i8>> {
    let shape = (facets.len() / (p + 1), columns);
    Csr::counted(shape, 4 * facets.len(), &|cells| (p + 1) * cells.len(), &|cells, block| {
        (1..).zip(block.ends).for_each(|(k, end)| *end = block.start + (p + 1) * k);
        let rows = block.indices.chunks_mut(p + 1).zip(block.values.chunks_mut(p + 1));
        for ((indices, values), facets) in rows.zip(facets[(p + 1) * cells.start..].chunks(p + 1)) {
            // The sign rides in the lowest bit while the row is sorted.
            for (k, (index, &facet)) in indices.iter_mut().zip(facets).enumerate() {
                *index = 2 * number(facet) as usize + k % 2;
            }
            indices.sort_unstable();
            for (index, value) in indices.iter_mut().zip(values) {
                *value = 1 - 2 * (*index % 2) as i8;
                *index /= 2;
            }
        }
    })
}

impl SequenceLevel {
    #[inline]
    fn span(&self, parent: u32) -> Range<usize> {
        self.first_child[parent as usize]..self.first_child[parent as usize + 1]
    }

    /// The cells of the next dimension p.
    fn children(&self, p: usize) -> Result<Self> {
        let count = self.last.len();
        let parts = parallel::try_map(parallel::ranges(count, 16 * count), |range| {
            let mut counts = arrays::with_capacity(range.len())?;
            let mut last = Vec::new();
            let mut facets = Vec::new();
            for cell in range {
                let own = &self.facets[p * cell..][..p];
                let siblings = &self.last[self.span(own[p - 1])];
                let before = last.len();
                arrays::reserve(&mut last, siblings.len())?;
                shared(siblings, &self.last[self.span(own[0])], |k, _| last.push(siblings[k]));
                counts.push(last.len() - before);
                for &vertex in &last[before..] {
                    let child = |&facet: &u32| {
                        let span = self.span(facet);
                        (span.start + self.last[span].partition_point(|&end| end < vertex)) as u32
                    };
                    facets.try_extend(own.iter().map(child).chain([cell as u32]))?;
                }
            }
            Ok((counts, (last, facets)))
        })?;
        let (counts, (last, facets)): (Vec<_>, (Vec<_>, Vec<_>)) = parts.into_iter().unzip();
        let mut first_child = [0].into_iter().chain(counts.into_iter().flatten()).try_vec()?;
        check_count(p, prefix_sums::inclusive(&mut first_child))?;
        Ok(Self {
            first_child,
            last: arrays::concatenated(last)?,
            facets: arrays::concatenated(facets)?,
        })
    }
}
