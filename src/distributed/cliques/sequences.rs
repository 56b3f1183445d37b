//! A complex of sequences of vertices, in which two orders of the same vertices are two cells.

use crate::complex::{Guarantees, Vertices, check_count};
use crate::graph::directed::signed_rows;
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Backend, Complex, Result, Sparse};

/// Some sequences with all their faces.
pub(super) struct Sequences {
    /// Item p has those of p + 1 vertices, one after another, distinct and in lexicographic order.
    lists: Vec<Vec<u32>>,
}

impl Sequences {
    /// Item p of `lists` has sequences of p + 1 different vertices, one after another, in any order.
    /// Costs a sort of their faces.
    pub fn closure(mut lists: Vec<Vec<u32>>) -> Result<Self> {
        for p in (0..lists.len()).rev() {
            let mut cells = lists[p].chunks(p + 1).try_vec()?;
            cells.sort_unstable();
            cells.dedup();
            check_count(p, cells.len())?;
            lists[p] = cells.into_iter().flatten().copied().try_vec()?;
            if let [.., below, own] = &mut lists[..=p] {
                for cell in own.chunks(p + 1) {
                    (0..=p).try_for_each(|k| below.try_extend(without(cell, k)))?;
                }
            }
        }
        Ok(Self { lists })
    }

    /// The p-cells, one after another.
    pub fn list(&self, p: usize) -> &[u32] {
        self.lists.get(p).map_or(&[], Vec::as_slice)
    }

    /// The number of a sequence that is there.
    pub fn position(&self, cell: &[u32]) -> usize {
        let list = self.list(cell.len() - 1);
        let mut range = 0..list.len() / cell.len();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            if &list[middle * cell.len()..][..cell.len()] < cell {
                range.start = middle + 1;
            } else {
                range.end = middle;
            }
        }
        range.start
    }

    /// The complex, with each cell oriented by its order. Vertex k of it is `list(0)[k]`.
    pub fn complex<B: Backend>(&self, vertices: Vertices) -> Result<Complex<B>> {
        let mut coboundaries = Vec::new();
        for p in 1..self.lists.len() {
            let mut facets = arrays::with_capacity(self.lists[p].len())?;
            let mut facet = Vec::new();
            for cell in self.lists[p].chunks(p + 1) {
                for k in 0..=p {
                    facet.clear();
                    facet.extend(without(cell, k));
                    facets.push(self.position(&facet) as u32);
                }
            }
            let rows = signed_rows(p, self.lists[p - 1].len() / p, &facets, &|facet| facet)?;
            coboundaries.push(Sparse::from_csr(rows)?);
        }
        Complex::assemble(
            vertices,
            coboundaries,
            Guarantees { simplicial: false, ..Guarantees::ALL },
        )
    }
}

fn without(cell: &[u32], k: usize) -> impl Iterator<Item = u32> {
    cell[..k].iter().chain(&cell[k + 1..]).copied()
}
