//! The edges of a graph as pairs of vertices, and graphs whose opposite edges are two.

use super::lists::SortedLists;
use super::upper::not_simple;
use super::{Graph, directed};
use crate::backend::Rows;
use crate::complex::{Guarantees, Vertices, check_count};
use crate::primitives::{TryCollect, arrays};
use crate::{Backend, Complex, Error, GraphBlas, Result, Sparse};

/// A graph with no loop and no repeated edge, and with no matrix.
pub(crate) struct EdgeList {
    pub vertices: usize,
    pub edges: Vec<[u32; 2]>,
    /// Whether each edge runs from its first end to its second.
    pub directed: bool,
}

impl EdgeList {
    /// The edges of a list that are their own [`first_listings`].
    pub fn of_firsts(
        vertices: usize,
        listed: &[[u32; 2]],
        firsts: &[u32],
        directed: bool,
    ) -> Result<Self> {
        let mut edges = arrays::with_capacity(listed.len())?;
        let kept = (0..).zip(firsts).zip(listed).filter(|((edge, first), _)| edge == *first);
        edges.extend(kept.map(|(_, &ends)| ends));
        Ok(Self { vertices, edges, directed })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { edges: arrays::copied(&self.edges)?, ..*self })
    }

    pub fn graph<B: Backend>(&self) -> Result<Graph<B>> {
        self.graph_on(self.vertices.into())
    }

    /// The graph on these points, which are as many as its vertices.
    pub fn graph_on<B: Backend>(&self, vertices: Vertices) -> Result<Graph<B>> {
        let facets = self.edges.iter().flat_map(|&[tail, head]| [head, tail]).try_vec()?;
        let rows = directed::signed_rows(1, self.vertices, &facets, &|vertex| vertex)?;
        let guarantees = Guarantees { simplicial: !self.directed, ..Guarantees::ALL };
        Ok(Graph {
            complex: Complex::assemble(vertices, vec![Sparse::from_csr(rows)?], guarantees)?,
        })
    }
}

impl Graph {
    /// The graph with these edges, each from its first vertex to its second.
    ///
    /// Opposite edges are two. Loops are dropped, repeats are merged, and the other edges keep their
    /// order. Nearly linear in the edges.
    ///
    /// ```
    /// use topoblas::graph::{CliqueOptions, Graph};
    ///
    /// // Two triangles on the opposite edges between 1 and 2.
    /// let graph = Graph::from_directed_edges(3, &[[0, 1], [0, 2], [1, 2], [2, 1]])?;
    /// let flag = graph.cliques(2, &CliqueOptions::new().directed(true))?;
    /// assert_eq!(flag.counts(), [3, 4, 2]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn from_directed_edges(
        vertices: impl Into<Vertices>,
        edges: &[[usize; 2]],
    ) -> Result<Self> {
        Self::from_directed_edges_in(vertices, edges, GraphBlas)
    }
}

impl<B: Backend> Graph<B> {
    /// [`Graph::from_directed_edges`] on a chosen backend.
    pub fn from_directed_edges_in(
        vertices: impl Into<Vertices>,
        edges: &[[usize; 2]],
        _backend: B,
    ) -> Result<Self> {
        let vertices = vertices.into();
        let listed = narrowed(&vertices, edges)?;
        let firsts = first_listings(vertices.count, &listed, true)?;
        EdgeList::of_firsts(vertices.count, &listed, &firsts, true)?.graph_on(vertices)
    }

    /// The tail and the head of each edge. Fails on one that has not both.
    pub(crate) fn tails_and_heads(&self) -> Result<Vec<[u32; 2]>> {
        tails_and_heads(self.complex.level(1).rows()?)
    }

    /// The tail and the head of each edge. Fails on a loop or a repeat; opposite edges are repeats
    /// unless `directed`.
    pub(crate) fn edge_list(&self, directed: bool) -> Result<EdgeList> {
        let edges = self.tails_and_heads()?;
        if !self.complex.guarantees().simplicial {
            let firsts = first_listings(self.complex.count(0), &edges, directed)?;
            if let Some((edge, first)) = (0..).zip(firsts).find(|(edge, first)| edge != first) {
                return Err(not_simple(edge as usize, &format!("it has the ends of edge {first}")));
            }
        }
        Ok(EdgeList { vertices: self.complex.count(0), edges, directed })
    }
}

fn tails_and_heads(rows: Rows<'_, i8>) -> Result<Vec<[u32; 2]>> {
    let edges = arrays::tabulate(rows.len(), |edge| {
        let first = rows.offsets[edge];
        let &[low, high] = rows.row(edge) else { return [0; 2] };
        match (rows.value(first), rows.value(first + 1)) {
            (-1, 1) => [low as u32, high as u32],
            (1, -1) => [high as u32, low as u32],
            _ => [0; 2],
        }
    })?;
    match edges.iter().position(|ends| ends[0] == ends[1]) {
        Some(edge) => Err(not_simple(edge, "it does not run from one vertex to another")),
        None => Ok(edges),
    }
}

/// The edges in 32 bits, if their ends exist.
pub(crate) fn narrowed(vertices: &Vertices, edges: &[[usize; 2]]) -> Result<Vec<[u32; 2]>> {
    check_count(0, vertices.count)?;
    if let Some(k) = edges.as_flattened().iter().position(|&end| end >= vertices.count) {
        let needed = edges.as_flattened().iter().max().map_or(0, |end| end.saturating_add(1));
        return Err(Error::cell(1, k / 2, vertices.missing(edges[k / 2][k % 2], needed)));
    }
    edges.iter().map(|ends| ends.map(|end| end as u32)).try_vec()
}

/// What [`first_listings`] gives for a loop.
pub(crate) const LOOP: u32 = u32::MAX;

/// For each edge of a list, the position of the first with the same ends.
pub(crate) fn first_listings(
    vertices: usize,
    listed: &[[u32; 2]],
    directed: bool,
) -> Result<Vec<u32>> {
    check_count(1, listed.len())?;
    let item = |(edge, &[tail, head]): (usize, &[u32; 2])| {
        let (from, to) = if directed || tail < head { (tail, head) } else { (head, tail) };
        (from, u64::from(to) << 32 | edge as u64)
    };
    let lists = SortedLists::new(vertices, listed.iter().enumerate().map(item))?;
    let mut firsts = arrays::tabulate(listed.len(), |edge| edge as u32)?;
    for from in 0..vertices {
        for run in lists.list(from).chunk_by(|a, b| a >> 32 == b >> 32) {
            if (run[0] >> 32) as usize == from {
                run.iter().for_each(|&item| firsts[item as u32 as usize] = LOOP);
            } else {
                run[1..].iter().for_each(|&item| firsts[item as u32 as usize] = run[0] as u32);
            }
        }
    }
    Ok(firsts)
}
