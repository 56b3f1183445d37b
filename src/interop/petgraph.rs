//! Graphs of `petgraph`. A vertex has the number that `NodeIndexable` gives its node.

use petgraph::EdgeType;
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, NodeIndexable};

use super::entries::{collect, matrix_of};
use crate::grb::{self, BinaryOp, Matrix};
use crate::{Backend, Graph, Result};

impl<T: grb::Element> Matrix<T> {
    /// The adjacency matrix of any graph of `petgraph`, with `value` of each edge's weight.
    ///
    /// An undirected edge gives two entries, and a loop one. Parallel edges are combined by
    /// `repeats`. A node that was removed from a `StableGraph` leaves an empty row. Costs a sort.
    ///
    /// ```
    /// use petgraph::graph::{DiGraph, UnGraph};
    /// use topoblas::grb::{BinaryOp, Matrix};
    ///
    /// let roads = UnGraph::<(), f64>::from_edges([(0, 1, 2.5), (1, 2, 1.0)]);
    /// let a = Matrix::from_petgraph(&roads, |&length| length, BinaryOp::MIN)?;
    /// assert_eq!(a.get(2, 1)?, Some(1.0));
    /// let both_ways: DiGraph<(), f64> = a.to_petgraph()?;
    /// assert_eq!(both_ways.edge_count(), 4);
    /// # Ok::<(), topoblas::grb::Error>(())
    /// ```
    pub fn from_petgraph<G>(
        graph: G,
        mut value: impl FnMut(&G::EdgeWeight) -> T,
        repeats: BinaryOp<T>,
    ) -> grb::Result<Self>
    where
        G: IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        let entries = graph.edge_references().flat_map(|edge| {
            let [from, to] = ends(graph, edge);
            let value = value(edge.weight());
            let reverse = (!graph.is_directed() && from != to).then_some((to, from, value));
            std::iter::once((from, to, value)).chain(reverse)
        });
        matrix_of((graph.node_bound(), graph.node_bound()), entries, repeats)
    }

    /// The graph with an edge for each entry of this square matrix, whose weight is the value.
    ///
    /// An undirected graph takes one edge for each pair of entries, and needs a symmetric matrix.
    /// Linear in the rows and the entries.
    pub fn to_petgraph<Direction: EdgeType>(
        &self,
    ) -> grb::Result<petgraph::Graph<(), T, Direction>> {
        let (rows, columns) = self.shape();
        if rows != columns {
            return Err(grb::Error::Invalid(format!("a {rows} × {columns} matrix is no graph")));
        }
        if !Direction::is_directed() && !self.is_symmetric()? {
            let cause = "the matrix is not symmetric, so its graph must be directed";
            return Err(grb::Error::Invalid(cause.into()));
        }
        let edges = self.iter()?.filter(|&(i, j, _)| Direction::is_directed() || i <= j);
        assemble(rows, &collect(edges)?)
    }

    /// Whether Aᵀ = A, bit for bit or by value, so that NaN mirrors NaN.
    fn is_symmetric(&self) -> grb::Result<bool> {
        let same = |x: T, y: T| x == y || bytemuck::bytes_of(&x) == bytemuck::bytes_of(&y);
        let mut pairs = self.iter()?.zip(grb::transpose(self).evaluate()?.iter()?);
        Ok(pairs.all(|(a, b)| (a.0, a.1) == (b.0, b.1) && same(a.2, b.2)))
    }
}

impl Graph {
    /// The simple graph of any graph of `petgraph`, as [`Graph::from_edges`] makes it: loops are
    /// dropped, and edges between the same nodes are merged. Nearly linear in the edges.
    pub fn from_petgraph<G: IntoEdgeReferences + NodeIndexable>(graph: G) -> Result<Self> {
        let edges = collect(graph.edge_references().map(|edge| ends(graph, edge)))?;
        Self::from_edges(graph.node_bound(), &edges)
    }
}

impl<B: Backend> Graph<B> {
    /// The same vertices and edges, with the same numbers. Linear in both.
    pub fn to_petgraph(&self) -> Result<UnGraph<(), ()>> {
        let (vertices, count) = self.complex().boundary(1).shape();
        let mut edges = collect(std::iter::repeat_n((usize::MAX, usize::MAX, ()), count))?;
        for (vertex, edge, sign) in self.complex().boundary(1).iter() {
            if sign < 0 { edges[edge].0 = vertex } else { edges[edge].1 = vertex }
        }
        if let Some(edge) = edges.iter().position(|edge| edge.0.max(edge.1) == usize::MAX) {
            return Err(crate::Error::invalid(format!("edge {edge} does not have two ends")));
        }
        Ok(assemble(vertices, &edges)?)
    }
}

fn ends<G: IntoEdgeReferences + NodeIndexable>(graph: G, edge: G::EdgeRef) -> [usize; 2] {
    [graph.to_index(edge.source()), graph.to_index(edge.target())]
}

fn assemble<T: Copy, Direction: EdgeType>(
    nodes: usize,
    edges: &[(usize, usize, T)],
) -> grb::Result<petgraph::Graph<(), T, Direction>> {
    if nodes.max(edges.len()) >= u32::MAX as usize {
        return Err(grb::Error::Invalid(format!(
            "{nodes} nodes and {} edges are too many for the 32-bit indices of petgraph",
            edges.len()
        )));
    }
    let mut graph = petgraph::Graph::with_capacity(nodes, edges.len());
    for _ in 0..nodes {
        graph.add_node(());
    }
    for &(from, to, weight) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), weight);
    }
    Ok(graph)
}
