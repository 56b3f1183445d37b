//! The vertices of a generator, in the order in which a loop visits them.

use std::collections::BTreeMap;

use super::Generator;
use crate::{Backend, CellSet, Complex, Result};

impl<B: Backend> Generator<B> {
    /// The vertices of the cycle in `complex`. Those of a simple loop come in its order, from the
    /// least; any others are ascending. Costs O(n log n) for n cells in its closure.
    pub fn vertices(&self, complex: &Complex<B>) -> Result<Vec<usize>> {
        let cycle = &self.cycle;
        let closure = complex.closure(&CellSet::new(cycle.dimension(), cycle.cells()))?;
        let ascending = closure.cells(0);
        if cycle.dimension() != 1 || ascending.len() != cycle.len() {
            return Ok(ascending.to_vec());
        }
        let edges = complex.coboundary(0);
        let mut next = BTreeMap::new();
        for (edge, coefficient) in cycle.iter() {
            if let [(a, sign), (b, _)] = Vec::from_iter(edges.row(edge)?)[..] {
                let forward = (sign < 0) == (coefficient > 0);
                next.extend([if forward { (a, b) } else { (b, a) }]);
            }
        }
        let start = ascending.first().copied();
        let mut walk = Vec::from_iter(std::iter::successors(start, |vertex| next.remove(vertex)));
        let closes = walk.pop() == start && walk.len() == ascending.len();
        Ok(if closes { walk } else { ascending.to_vec() })
    }
}
