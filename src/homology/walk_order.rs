//! The vertices of a generator, in the order in which a loop visits them.

use std::collections::{BTreeMap, VecDeque};

use super::Generator;
use crate::primitives::TryCollect;
use crate::{Backend, Complex, Result};

impl<B: Backend> Generator<B> {
    /// The vertices of the cycle in `complex`. Those of a simple loop come in its order, from the
    /// least; any others are ascending. Costs O(n log n) for n cells in its closure.
    pub fn vertices(&self, complex: &Complex<B>) -> Result<Vec<usize>> {
        let cycle = &self.cycle;
        cycle.check_space(cycle.dimension(), complex.count(cycle.dimension()))?;
        // A product for each of many short cycles would cost far more than these few rows.
        let mut ascending = cycle.iter().map(|term| term.0).try_vec()?;
        for p in (1..=cycle.dimension()).rev() {
            let rows = complex.level(p).rows()?;
            ascending = ascending.iter().flat_map(|&cell| rows.row(cell)).copied().try_vec()?;
            ascending.sort_unstable();
            ascending.dedup();
        }
        if cycle.dimension() != 1 || ascending.len() != cycle.len() {
            return Ok(ascending);
        }
        let edges = complex.coboundary(0);
        // The neighbours of each vertex, with the one that the cycle goes on to first. Modulo 2 the
        // coefficients give no direction.
        let mut next = BTreeMap::<usize, VecDeque<usize>>::new();
        for (edge, coefficient) in cycle.iter() {
            if let [(a, sign), (b, _)] = Vec::from_iter(edges.row(edge)?)[..] {
                let forward = (sign < 0) == (coefficient > 0);
                let (tail, head) = if forward { (a, b) } else { (b, a) };
                next.entry(tail).or_default().push_front(head);
                next.entry(head).or_default().push_back(tail);
            }
        }
        let start = ascending.first().copied();
        let mut previous = None;
        let mut walk = std::iter::successors(start, |&vertex| {
            let neighbours = next.remove(&vertex)?;
            let behind = previous.replace(vertex);
            neighbours.iter().copied().find(|&other| Some(other) != behind).or(behind)
        })
        .try_vec()?;
        let closes = walk.pop() == start && walk.len() == ascending.len();
        Ok(if closes { walk } else { ascending })
    }
}
