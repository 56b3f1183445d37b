//! Generators of a clique complex that is too large to build: found after the collapse, and given
//! on the cells of the whole.

use super::lists::SortedLists;
use super::{CliqueOptions, Graph};
use crate::homology::Generator;
use crate::primitives::TryCollect;
use crate::{Backend, Complex, Homology, HomologyOptions, Result};

/// Up to so many cells the loops are sought among all edges, where they come out a little shorter.
const MOST_CELLS: u128 = 1 << 21;

impl<B: Backend> Graph<B> {
    /// The generators of these ascending dimensions of the cliques up to `dimension`, whose groups are
    /// `homology`, and a skeleton of that complex which holds them.
    pub(crate) fn clique_generators(
        &self,
        dimension: usize,
        cliques: &CliqueOptions,
        homology: &Homology,
        wanted: &[usize],
    ) -> Result<(Complex<B>, Vec<Generator<B>>)> {
        let is_trivial = |p: usize| homology.betti()[p] == 0 && homology.torsion(p).is_empty();
        let wanted = Vec::from_iter(wanted.iter().copied().filter(|&p| !is_trivial(p)));
        let top = wanted.last().copied().unwrap_or(0);
        let options =
            homology.modulus().into_iter().fold(HomologyOptions::new(), HomologyOptions::modulo);
        let options = options.max_dimension(top);
        let generators = |complex: &Complex<B>, wanted: &[usize]| -> Result<Vec<_>> {
            let basis = complex.homology_basis(&options)?;
            let each = wanted.iter().map(|&p| basis.generators(p));
            Ok(each.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
        };
        let can_collapse = cliques.collapse && !cliques.directed && (1..dimension).contains(&top);
        if !can_collapse || self.cells_up_to(top + 1)? <= MOST_CELLS.min(cliques.max_cells as u128)
        {
            let complex = self.cliques(dimension.min(top + 1), cliques)?;
            let found = generators(&complex, &wanted)?;
            return Ok((complex, found));
        }

        let whole = self.cliques(top, cliques)?;
        let left = self.edge_list(false)?.collapsed()?;
        let small = left.graph_on::<B>(self.complex.vertex_set())?.cliques(top + 1, cliques)?;
        let (pieces, higher) = wanted.split_at(usize::from(wanted[0] == 0));
        let mut found = generators(&self.complex, pieces)?;
        let numbers = EdgeNumbers::new(self.complex.count(0), &self.edge_list(false)?.edges)?;
        for Generator { cycle, order } in generators(&small, higher)? {
            let p = cycle.dimension();
            let terms = if p == 1 {
                let term = |(edge, x): (usize, i64)| (left.edges[edge].map(|end| end as usize), x);
                numbers.without_corners(cycle.iter().map(term).try_vec()?)
            } else {
                let term = |(cell, x)| Ok((position(&whole, p, &small.vertices(p, cell)?)?, x));
                cycle.iter().map(term).collect::<Result<_>>()?
            };
            found.push(Generator { cycle: whole.chain(p, terms)?, order });
        }
        let is_free = |generator: &Generator<B>| generator.order.is_none();
        found
            .sort_by_key(|g| (g.cycle.dimension(), !is_free(g), is_free(g).then(|| g.cycle.len())));
        Ok((whole, found))
    }

    fn cells_up_to(&self, dimension: usize) -> Result<u128> {
        let counts = self.edge_list(false)?.counts(dimension)?;
        Ok(counts.0.iter().fold(0, |sum, &count| count.saturating_add(sum)))
    }
}

/// The p-cell with these ascending vertices, among cells in lexicographic order.
fn position<B: Backend>(complex: &Complex<B>, p: usize, vertices: &[usize]) -> Result<usize> {
    let mut range = 0..complex.count(p);
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        if complex.vertices(p, middle)?[..] < *vertices {
            range.start = middle + 1;
        } else {
            range.end = middle;
        }
    }
    Ok(range.start)
}

/// The higher end of each edge at its lower end, then twice its number, plus one if it runs down.
struct EdgeNumbers(SortedLists<u64>);

impl EdgeNumbers {
    fn new(vertices: usize, edges: &[[u32; 2]]) -> Result<Self> {
        let item = |(edge, &[tail, head]): (usize, &[u32; 2])| {
            let number = (edge as u64) << 1 | u64::from(tail > head);
            (tail.min(head), u64::from(tail.max(head)) << 32 | number)
        };
        SortedLists::new(vertices, edges.iter().enumerate().map(item)).map(Self)
    }

    /// The edge between two vertices, and its sign on the way from the first to the second.
    fn step(&self, from: usize, to: usize) -> Option<(usize, i64)> {
        let list = self.0.list(from.min(to));
        let item =
            list[list.binary_search_by_key(&from.max(to), |item| (item >> 32) as usize).ok()?];
        Some((item as u32 as usize / 2, if (item & 1 == 1) == (from > to) { 1 } else { -1 }))
    }

    /// The terms of a cycle that is given on pairs of vertices. A simple loop first loses each
    /// corner that an edge cuts off, since that triangle is filled.
    fn without_corners(&self, terms: Vec<([usize; 2], i64)>) -> Vec<(usize, i64)> {
        let Some(mut walk) = simple_loop(&terms) else {
            let term = |&([from, to], x): &([usize; 2], i64)| {
                self.step(from, to).map(|(edge, sign)| (edge, sign * x))
            };
            return terms.iter().filter_map(term).collect();
        };
        let mut unchanged = 0;
        while unchanged < walk.len() {
            if walk.len() > 3 && self.step(walk[walk.len() - 1], walk[1]).is_some() {
                walk.pop_front();
                walk.rotate_right(1);
                unchanged = 0;
            } else {
                walk.rotate_left(1);
                unchanged += 1;
            }
        }
        (0..walk.len()).filter_map(|k| self.step(walk[k], walk[(k + 1) % walk.len()])).collect()
    }
}

/// The vertices of a cycle in their order, if it passes each once.
fn simple_loop(terms: &[([usize; 2], i64)]) -> Option<std::collections::VecDeque<usize>> {
    let mut next = rustc_hash::FxHashMap::default();
    for &([a, b], x) in terms {
        let (from, to) = if x > 0 { (a, b) } else { (b, a) };
        if x.abs() != 1 || next.insert(from, to).is_some() {
            return None;
        }
    }
    let steps = std::iter::successors(Some(terms.first()?.0[0]), |vertex| next.remove(vertex));
    let mut walk: std::collections::VecDeque<usize> = steps.collect();
    (walk.pop_back() == walk.front().copied() && walk.len() == terms.len()).then_some(walk)
}
