//! Graphs as complexes of dimension 1, and the complexes of their cliques.
//!
//! ```
//! use topoblas::graph::{CliqueOptions, Graph};
//!
//! // A square with one diagonal, and a square without.
//! let edges = [[0, 1], [1, 2], [2, 3], [3, 0], [0, 2], [2, 4], [4, 5], [5, 3]];
//! let graph = Graph::from_edges(6, &edges)?;
//! assert_eq!(graph.degrees()?, [3, 2, 4, 3, 2, 2]);
//! assert_eq!(graph.triangle_count()?, 2);
//!
//! let filled = graph.cliques(2, &CliqueOptions::new())?;
//! assert_eq!(filled.homology()?.betti(), [1, 1, 0]);
//! # Ok::<(), topoblas::Error>(())
//! ```

mod bits;
mod census;
mod cliques;
pub(crate) mod collapse;
pub(crate) mod counts;
pub(crate) mod directed;
pub(crate) mod edges;
pub(crate) mod flag;
mod generators;
mod groups;
mod labels;
pub(crate) mod limit;
mod lists;
pub(crate) mod low_faces;
pub(crate) mod triangle_degrees;
mod triangles;
mod upper;

pub use cliques::CliqueOptions;
pub use labels::Labels;
pub use limit::DEFAULT_MAX_CELLS;

use crate::backend::Keep;
use crate::complex::{Components, Vertices};
use crate::primitives::TryCollect;
use crate::{Backend, Cells, Complex, GraphBlas, Result, Shape, Sparse};

/// A graph: a [`Complex`] of vertices and edges, whose incidence matrix is ∂1.
///
/// The directions of its edges count only in [directed](CliqueOptions::directed) cliques.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph<B: Backend = GraphBlas> {
    complex: Complex<B>,
}

impl Graph {
    /// The simple graph with these edges. `vertices` is the [`Points`](crate::Points), or their number.
    ///
    /// Loops are dropped and repeats are merged. The other edges keep their order and direction.
    /// Nearly linear in the edges.
    pub fn from_edges(vertices: impl Into<Vertices>, edges: &[[usize; 2]]) -> Result<Self> {
        Self::from_edges_in(vertices, edges, GraphBlas)
    }
}

impl<B: Backend> Graph<B> {
    /// [`Graph::from_edges`] on a chosen backend.
    pub fn from_edges_in(
        vertices: impl Into<Vertices>,
        edges: &[[usize; 2]],
        backend: B,
    ) -> Result<Self> {
        let cells = Cells::uniform(Shape::Simplex(1), edges.as_flattened())?;
        Ok(Self { complex: Complex::from_cells_in(vertices, &cells, backend)? })
    }

    /// The vertices and edges of a complex, with their numbers, at no cost.
    pub fn from_complex(complex: &Complex<B>) -> Result<Self> {
        let edges = vec![complex.coboundary(0)];
        Ok(Self { complex: Complex::assemble(complex.vertex_set(), edges, complex.guarantees())? })
    }

    /// The graph as a complex.
    pub fn complex(&self) -> &Complex<B> {
        &self.complex
    }

    /// A = |∂1|·|δ0| without its diagonal: a 1 for each pair of neighbours. Linear in the edges.
    pub fn adjacency(&self) -> Result<Sparse<i8, B>> {
        let edges = self.complex.coboundary(0);
        edges.t().product(&edges).any_pair()?.select(Keep::OffDiagonal)
    }

    /// |∂1|·1: the number of edges at each vertex. Linear in the edges.
    pub fn degrees(&self) -> Result<Vec<usize>> {
        self.complex.boundary(1).row_counts()?.into_iter().map(|degree| degree as usize).try_vec()
    }

    /// L = ∂1·δ0 = D − A, where D has the degrees on its diagonal. Linear in the edges.
    pub fn laplacian(&self) -> Result<Sparse<f64, B>> {
        let edges = self.complex.coboundary(0).cast()?;
        edges.t().mxm(&edges)
    }

    /// The connected components; see [`Complex::components`].
    pub fn components(&self) -> Result<Components> {
        self.complex.components()
    }

    /// The number of triangles: the sum of C⟨D⟩ = D·D, where D directs each edge to its end of
    /// higher degree. Costs O(k1^1.5) at worst. Fails unless the graph is simple.
    pub fn triangle_count(&self) -> Result<usize> {
        census::triangles::<B>(
            &upper::HigherNeighbours::new(self.complex.level(1).rows()?)?,
            usize::MAX,
        )
    }
}
