//! How many cliques of one size lie in no larger one, in one, and in two.
//!
//! The cofacets of a clique are its common neighbours. The search turns back where three of those
//! are sure to be left, as they are inside any large clique.

use super::NODE;
use crate::graph::bits;
use crate::graph::edges::EdgeList;
use crate::graph::lists::{Positions, SortedLists, renumber_by_degree};
use crate::primitives::TryGrow;
use crate::progress::Pacer;
use crate::{Result, parallel};

impl EdgeList {
    /// Item k is the number of p-simplices with exactly k cofacets, for p of 1 or more. Directions
    /// are not regarded.
    pub fn few_cofacets(mut self, p: usize) -> Result<[usize; 3]> {
        renumber_by_degree(self.vertices, &mut self.edges)?;
        let lists = SortedLists::new(
            self.vertices,
            self.edges.iter().flat_map(|&[a, b]| [(a, b), (b, a)]),
        )?;
        let pacer = Pacer::new("counting", self.vertices);
        let parts = parallel::try_map(lists.tasks(64), |range| {
            let pacer = pacer.clone();
            let mut search = CofacetSearch { rows: Vec::new(), words: 0, counts: [0; 3], pacer };
            let mut positions = Positions::new(self.vertices)?;
            let mut sets = Vec::new();
            for vertex in range {
                let own = lists.list(vertex);
                search.pacer.advance(1, NODE * own.len())?;
                let lower = own.partition_point(|&other| (other as usize) < vertex);
                if lower < p {
                    continue;
                }
                search.write_rows(&lists, own, lower, &mut positions)?;
                sets.try_resize(sets.len().max(2 * search.words * (p + 2)), 0)?;
                bits::fill(&mut sets[..search.words], own.len());
                bits::fill(&mut sets[search.words..2 * search.words], lower);
                search.run(&mut sets, p)?;
            }
            search.pacer.report().map(|()| search.counts)
        })?;
        Ok(std::array::from_fn(|k| parts.iter().map(|counts| counts[k]).sum()))
    }
}

struct CofacetSearch {
    /// For each lower neighbour of a vertex, itself and its neighbours among all those of that vertex.
    rows: Vec<u64>,
    words: usize,
    counts: [usize; 3],
    pacer: Pacer,
}

impl CofacetSearch {
    fn write_rows(
        &mut self,
        lists: &SortedLists<u32>,
        own: &[u32],
        lower: usize,
        positions: &mut Positions,
    ) -> Result<()> {
        self.words = own.len().div_ceil(64);
        self.rows.clear();
        self.rows.try_resize(lower * self.words, 0)?;
        positions.mark(own.iter().copied());
        // Each edge is met at its higher end, whose lower neighbours are few.
        for (high, &vertex) in own.iter().enumerate() {
            let theirs = lists.list(vertex as usize);
            let theirs = &theirs[..theirs.partition_point(|&other| other < vertex)];
            for low in positions.among(theirs).iter().map(|&low| low as usize).chain([high]) {
                for (from, to) in [(low, high), (high, low)].into_iter().filter(|e| e.0 < lower) {
                    bits::insert(&mut self.rows[from * self.words..], to);
                }
            }
        }
        positions.unmark(own.iter().copied());
        Ok(())
    }

    /// `sets` starts with the common neighbours of a clique, and those that may still join it. So
    /// many `more` must.
    fn run(&mut self, sets: &mut [u64], more: usize) -> Result<()> {
        self.pacer.advance(0, NODE)?;
        let words = self.words;
        let (own, deeper) = sets.split_at_mut(2 * words);
        let (common, candidates) = own.split_at_mut(words);
        if more == 1 {
            for vertex in bits::members(candidates) {
                let cofacets = bits::count_shared(common, &self.rows[vertex * words..]) - 1;
                self.counts.iter_mut().skip(cofacets).take(1).for_each(|count| *count += 1);
            }
            return Ok(());
        }
        let sure = &mut deeper[..words];
        sure.copy_from_slice(common);
        for vertex in bits::members(candidates) {
            sure.iter_mut().zip(&self.rows[vertex * words..]).for_each(|(sure, row)| *sure &= row);
        }
        if bits::count(sure) - bits::count_shared(sure, candidates).min(more) >= 3 {
            return Ok(());
        }
        for _ in more..=bits::count(candidates) {
            let Some(vertex) = bits::last(candidates) else { break };
            bits::remove(candidates, vertex);
            let row = &self.rows[vertex * words..][..words];
            bits::intersect(deeper, common, row);
            bits::remove(deeper, vertex);
            if bits::intersect(&mut deeper[words..], candidates, row) {
                self.run(deeper, more - 1)?;
            }
        }
        Ok(())
    }
}
