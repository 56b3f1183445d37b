//! The vertices of a generator, in the order in which a loop visits them.

use super::Generator;
use crate::primitives::{TryCollect, TryGrow, arrays};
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
        let edges = complex.level(1).rows()?;
        // The neighbours of each vertex, with the one that the cycle goes on to first. Modulo 2 the
        // coefficients give no direction.
        let mut next = Vec::new();
        for (edge, coefficient) in cycle.iter() {
            if let [a, b] = *edges.row(edge) {
                let forward = (edges.value(edges.offsets[edge]) < 0) == (coefficient > 0);
                let (tail, head) = if forward { (a, b) } else { (b, a) };
                next.try_extend([(tail, !(edge as isize), head), (head, edge as isize, tail)])?;
            }
        }
        next.sort_unstable();
        let mut is_passed = arrays::filled(false, next.len() + 1)?;
        let start = ascending.first().copied();
        let mut previous = None;
        let mut walk = std::iter::successors(start, |&vertex| {
            let first = next.partition_point(|step| step.0 < vertex);
            if std::mem::replace(&mut is_passed[first], true) {
                return None;
            }
            let neighbours = next[first..].iter().take_while(|step| step.0 == vertex);
            let behind = previous.replace(vertex);
            neighbours.map(|step| step.2).find(|&other| Some(other) != behind).or(behind)
        })
        .try_vec()?;
        let closes = walk.pop() == start && walk.len() == ascending.len();
        Ok(if closes { walk } else { ascending })
    }
}
