//! Counting cliques by pivoting (Jain and Seshadhri, "The power of pivoting for exact clique counting").
//!
//! Each leaf of the search stands for all cliques that consist of its h held vertices and any of its
//! q pivots: C(q, k) cliques of h + k vertices. So a clique of any size is one leaf.

use super::{ConeCounter, Counts, NODE};
use crate::Result;
use crate::graph::bits::{self, BitMatrix};
use crate::primitives::TryGrow;
use crate::progress::Pacer;

pub(super) struct PivotCounter {
    /// The most vertices of a clique that counts.
    largest: usize,
    /// The number of leaves with h held vertices and q pivots, at `[h][q]`.
    leaves: Vec<Vec<u64>>,
    /// The candidates of each level of the search.
    sets: Vec<u64>,
    pacer: Pacer,
}

impl PivotCounter {
    pub fn new(largest: usize, pacer: Pacer) -> Self {
        Self { largest, leaves: Vec::new(), sets: Vec::new(), pacer }
    }

    #[inline]
    fn add_leaves(&mut self, held: usize, pivots: usize, count: usize) {
        if self.leaves.get(held).is_none_or(|row| row.len() <= pivots) {
            self.leaves.resize(self.leaves.len().max(held + 1), Vec::new());
            self.leaves[held].resize(pivots + 1, 0);
        }
        self.leaves[held][pivots] += count as u64;
    }

    /// `sets` starts with the candidates, which are neighbours of all held vertices and pivots.
    fn search(
        &mut self,
        graph: &BitMatrix,
        sets: &mut [u64],
        held: usize,
        mut pivots: usize,
    ) -> Result<()> {
        let (candidates, deeper) = sets.split_at_mut(graph.words);
        loop {
            let size = bits::count(candidates);
            self.pacer.advance(0, NODE + size * graph.words)?;
            let mut pivot = (0, 0);
            let mut ends = 0;
            for vertex in bits::members(candidates) {
                let degree = bits::count_shared(candidates, graph.row(vertex));
                ends += degree;
                pivot = pivot.max((degree, vertex));
            }
            if ends == size * size.saturating_sub(1) {
                self.add_leaves(held, pivots + size, 1);
                return Ok(());
            }
            if held + 2 >= self.largest || pivot.0 <= 1 {
                // Only the vertices and edges among the candidates are left to count.
                self.add_leaves(held, pivots, 1);
                self.add_leaves(held + 1, pivots, size);
                self.add_leaves(held + 2, pivots, ends / 2);
                return Ok(());
            }
            bits::remove(candidates, pivot.1);
            while let Some(vertex) = bits::first_outside(candidates, graph.row(pivot.1)) {
                bits::remove(candidates, vertex);
                if bits::intersect(deeper, candidates, graph.row(vertex)) {
                    self.search(graph, deeper, held + 1, pivots)?;
                } else {
                    self.add_leaves(held + 1, pivots, 1);
                }
            }
            pivots += 1;
        }
    }
}

impl ConeCounter for PivotCounter {
    fn add(&mut self, graph: &BitMatrix, size: usize) -> Result<()> {
        let mut sets = std::mem::take(&mut self.sets);
        sets.try_resize(sets.len().max(graph.words * (size.min(self.largest) + 2)), 0)?;
        bits::fill(&mut sets[..graph.words], size);
        self.search(graph, &mut sets, 1, 0)?;
        self.sets = sets;
        Ok(())
    }

    fn into_counts(self: Box<Self>) -> Counts {
        let mut counts = Counts::default();
        // Row q of Pascal's triangle.
        let mut binomials = vec![1_u128];
        for pivots in 0..self.leaves.iter().map(Vec::len).max().unwrap_or(0) {
            for (held, row) in self.leaves.iter().enumerate() {
                let Some(&leaves) = row.get(pivots).filter(|&&leaves| leaves > 0) else { continue };
                for (size, binomial) in (held..=self.largest).zip(&binomials) {
                    counts.add(size, binomial.saturating_mul(leaves.into()));
                }
            }
            binomials.extend((binomials.len() < self.largest).then_some(0));
            for k in (1..binomials.len()).rev() {
                binomials[k] = binomials[k].saturating_add(binomials[k - 1]);
            }
        }
        counts
    }
}
