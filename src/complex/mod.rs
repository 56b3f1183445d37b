//! Chain complexes: the ways in, and the questions and constructions on them.

mod build;
pub(crate) mod cells;
mod chain;
mod checks;
mod components;
mod corners;
mod cycle;
mod degrees;
mod embedding;
mod grid;
mod guarantees;
mod link_pieces;
mod links;
mod lists;
mod manifold;
mod map;
pub(crate) mod orient;
mod points;
mod product;
mod relations;
mod reversing_ring;
mod sets;
pub(crate) mod shapes;
mod sides;
mod simplices;
pub(crate) mod triangulate;
pub(crate) mod union;
mod volume;

pub use build::Placement;
pub use cells::{Cells, Shape};
pub use chain::{Chain, Cochain, Coefficient};
pub use checks::Facets;
#[cfg(feature = "mpi")]
pub(crate) use checks::not_a_cycle;
pub use components::Components;
pub(crate) use components::joined_columns;
pub(crate) use guarantees::Guarantees;
pub use lists::Lists;
#[cfg(feature = "mpi")]
pub(crate) use manifold::Defects;
pub use manifold::Manifoldness;
pub use map::CellMap;
pub use orient::{Boundary, Orientation};
pub use points::{Points, Vertices};
pub use product::Extrusion;
pub use relations::Relation;
pub use sets::CellSet;

use std::sync::{Arc, OnceLock};

use crate::backend::Rows;
use crate::{Backend, Error, GraphBlas, Result, Sparse};

/// The most cells that one dimension may have, so that kernels can number them in 32 bits.
pub(crate) const MOST_CELLS: usize = u32::MAX as usize - 1;

/// A chain complex: one signed boundary matrix for each dimension, and perhaps points.
///
/// It never changes, so cloning it costs nothing and threads may share it. Each dimension holds
/// fewer than 2³² cells.
///
/// ```
/// use topoblas::{Cells, Complex, Shape};
///
/// let cells = Cells::uniform(Shape::Simplex(3), &[0, 1, 2, 3, 1, 2, 3, 4])?;
/// let complex = Complex::from_cells(5, &cells)?;
/// assert_eq!(complex.counts(), [5, 9, 7, 2]);
/// assert_eq!(complex.boundary(2).mxm(&complex.boundary(3))?.nnz(), 0);
/// # Ok::<(), topoblas::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Complex<B: Backend = GraphBlas> {
    /// Item p is ∂pᵀ, held by rows: the signed facets of each p-cell. It runs from ∂0ᵀ to
    /// ∂(d+2)ᵀ, which is 0 × 0 and stands for all that follow.
    facets: Vec<Sparse<i8, B>>,
    points: Option<Points>,
    guarantees: Guarantees,
    findings: Arc<Findings>,
}

/// What earlier questions found out, for later ones. Clones share it.
#[derive(Debug, Default)]
struct Findings {
    /// Set once ∂∂ has been multiplied out, and was zero.
    valid: OnceLock<()>,
    degrees: OnceLock<degrees::FacetDegrees>,
    corners: corners::KeptCorners,
    /// It holds of the cells, whatever points they are given later.
    embedding: OnceLock<embedding::Embedding>,
}

impl Complex {
    /// The complex with coboundary matrices δ0, δ1, …, where δp has a row for each (p+1)-cell and
    /// a column for each p-cell.
    ///
    /// Only the shapes are checked; ask [`is_valid`](Self::is_valid) whether ∂∂ = 0.
    pub fn from_coboundaries(
        vertices: impl Into<Vertices>,
        coboundaries: Vec<Sparse<i8>>,
    ) -> Result<Self> {
        Self::from_coboundaries_in(vertices, coboundaries, GraphBlas)
    }
}

impl<B: Backend> Complex<B> {
    /// [`Complex::from_coboundaries`] on a chosen backend.
    pub fn from_coboundaries_in(
        vertices: impl Into<Vertices>,
        coboundaries: Vec<Sparse<i8, B>>,
        _backend: B,
    ) -> Result<Self> {
        Self::assemble(vertices.into(), coboundaries, Guarantees::NONE)
    }

    /// The complex of δ0, δ1, …, without the dimensions at the top that have no cell.
    pub(crate) fn assemble(
        vertices: Vertices,
        coboundaries: Vec<Sparse<i8, B>>,
        guarantees: Guarantees,
    ) -> Result<Self> {
        check_count(0, vertices.count)?;
        let mut facets = vec![Sparse::zero((vertices.count, 0))?];
        for (p, coboundary) in coboundaries.into_iter().enumerate() {
            let (rows, columns) = coboundary.shape();
            let below = facets[p].shape().0;
            if columns != below {
                let hint = match &vertices.points {
                    Some(points) if p == 0 => {
                        format!("the points are {below} × {}, one row for each", points.dimension())
                    }
                    _ => format!("there are {below} cells of dimension {p}"),
                };
                return Err(Error::invalid(format!(
                    "coboundary {p} is {rows} × {columns}, but {hint}"
                )));
            }
            check_count(p + 1, rows)?;
            coboundary.rows()?;
            facets.push(coboundary);
        }
        while facets.len() > 1 && facets[facets.len() - 1].shape().0 == 0 {
            facets.pop();
        }
        let top = facets[facets.len() - 1].shape().0;
        facets.extend([Sparse::zero((0, top))?, Sparse::zero((0, 0))?]);
        Ok(Self { facets, points: vertices.points, guarantees, findings: Arc::default() })
    }

    /// The highest dimension d that has a cell; 0 for the empty complex.
    pub fn dimension(&self) -> usize {
        self.facets.len() - 3
    }

    /// The number of p-cells, for any p.
    pub fn count(&self, p: usize) -> usize {
        self.level(p).shape().0
    }

    /// The numbers of cells of dimension 0 to d.
    pub fn counts(&self) -> Vec<usize> {
        (0..=self.dimension()).map(|p| self.count(p)).collect()
    }

    /// The Euler characteristic, k0 − k1 + k2 − ….
    pub fn euler(&self) -> i64 {
        self.counts().iter().rev().fold(0, |above, &count| count as i64 - above)
    }

    /// ∂p, with a row for each (p−1)-cell and a column for each p-cell, at no cost.
    /// ∂0 is 0 × k0, ∂(d+1) is kd × 0, and those above are 0 × 0.
    pub fn boundary(&self, p: usize) -> Sparse<i8, B> {
        self.level(p).t()
    }

    /// δp = ∂(p+1)ᵀ, at no cost.
    pub fn coboundary(&self, p: usize) -> Sparse<i8, B> {
        self.level(p.saturating_add(1)).clone()
    }

    /// ∂p without signs: a 1 for each facet of each p-cell. Linear in its entries.
    pub fn unsigned_boundary(&self, p: usize) -> Result<Sparse<i8, B>> {
        self.boundary(p).pattern()
    }

    /// δp without signs. Linear in its entries.
    pub fn unsigned_coboundary(&self, p: usize) -> Result<Sparse<i8, B>> {
        self.coboundary(p).pattern()
    }

    /// The position of each vertex, if the complex has positions.
    pub fn points(&self) -> Option<&Points> {
        self.points.as_ref()
    }

    /// The same cells with other points, one for each vertex.
    pub fn with_points(&self, points: Points) -> Result<Self> {
        let given = points.len();
        let n = points.dimension();
        let count = self.count(0);
        if given != count {
            return Err(Error::invalid(format!(
                "the points are {given} × {n}, but {count} vertices need {count} × n, one row for each"
            )));
        }
        Ok(Self { points: Some(points), ..self.clone() })
    }

    /// The same cells with each point x moved to A·x + b; see [`Points::affine`].
    pub fn affine(&self, matrix: &[f64], translation: &[f64]) -> Result<Self> {
        self.with_points(self.require_points("an affine map")?.affine(matrix, translation)?)
    }

    /// The same cells with each point moved by a function, so that a grid becomes any curved shape.
    ///
    /// ```
    /// // A biquadratic Bézier patch over the unit square, lifted by its middle control point.
    /// let heights = [[0.0, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, 0.0]];
    /// let bernstein = |t: f64| [(1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t];
    /// let patch = topoblas::Complex::cuboidal_grid(&[8, 8])?.map_points(|point| {
    ///     let [u, v] = [point[0] / 8.0, point[1] / 8.0];
    ///     let term = |k: usize| bernstein(u)[k / 3] * bernstein(v)[k % 3] * heights[k / 3][k % 3];
    ///     [u, v, (0..9).map(term).sum()]
    /// })?;
    /// assert_eq!(patch.points().unwrap()[40], [0.5, 0.5, 1.0]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn map_points<P: AsRef<[f64]>>(&self, map: impl FnMut(&[f64]) -> P) -> Result<Self> {
        self.with_points(self.require_points("a map of points")?.map(map)?)
    }

    /// A copy on another backend. Linear in the entries.
    pub fn to_backend<C: Backend>(&self, backend: C) -> Result<Complex<C>> {
        let facets =
            self.facets.iter().map(|level| level.to_backend(backend)).collect::<Result<_>>()?;
        Ok(Complex {
            facets,
            points: self.points.clone(),
            guarantees: self.guarantees(),
            findings: Arc::default(),
        })
    }

    /// ∂pᵀ: a row for each p-cell, with its signed facets.
    pub(crate) fn level(&self, p: usize) -> &Sparse<i8, B> {
        &self.facets[p.min(self.facets.len() - 1)]
    }

    /// The signed facets of each p-cell, borrowed, for p from 0 to d.
    pub(crate) fn facet_rows(&self) -> Result<Vec<Rows<'_, i8>>> {
        self.facets[..=self.dimension()].iter().map(Sparse::rows).collect()
    }

    /// Whether every cell is known to be a ball. If not, some may have holes.
    pub(crate) fn cells_are_balls(&self) -> bool {
        self.guarantees.balls
    }

    /// All that is known to hold. It holds for every subcomplex too.
    pub(crate) fn guarantees(&self) -> Guarantees {
        Guarantees { valid: self.is_known_valid(), ..self.guarantees }
    }

    /// The vertices, for building another complex on them.
    pub(crate) fn vertex_set(&self) -> Vertices {
        Vertices { count: self.count(0), points: self.points.clone() }
    }

    /// The points, or an error that says what needs them.
    pub(crate) fn require_points(&self, purpose: &str) -> Result<&Points> {
        self.points().ok_or_else(|| {
            Error::invalid(format!("{purpose} needs points, and this complex has none"))
        })
    }

    /// Fails unless all of these are p-cells.
    pub(crate) fn check_cells(&self, p: usize, cells: &[usize]) -> Result<()> {
        let count = self.count(p);
        cells
            .iter()
            .find(|&&cell| cell >= count)
            .map_or(Ok(()), |&cell| Err(no_such_cell(p, cell, count)))
    }
}

/// Complexes are equal when their cells have the same numbers, signs and points.
impl<B: Backend, C: Backend> PartialEq<Complex<C>> for Complex<B> {
    fn eq(&self, other: &Complex<C>) -> bool {
        self.points == other.points && self.facets == other.facets
    }
}

fn no_such_cell(p: usize, cell: usize, count: usize) -> Error {
    Error::cell(p, cell, format!("there are only {count} cells of dimension {p}, numbered from 0"))
}

pub(crate) fn check_count(p: usize, count: usize) -> Result<()> {
    if count > MOST_CELLS {
        return Err(Error::limit(format!(
            "{count} cells of dimension {p} pass the limit of 2^32 - 2"
        )));
    }
    Ok(())
}

/// Fails unless kernels can number so many entries of one boundary matrix in 32 bits.
pub(crate) fn check_incidences(count: usize) -> Result<()> {
    if count > MOST_CELLS {
        return Err(Error::limit(format!(
            "{count} incidences between two dimensions pass the limit of 2^32 - 2"
        )));
    }
    Ok(())
}
