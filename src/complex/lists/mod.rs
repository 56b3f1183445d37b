//! A complex from LAR lists: cells as unordered sets of vertices.
//!
//! Lists that are missing are derived from the one above (`reduced`). Products of the
//! characteristic matrices find the facets whose vertices lie in each cell (`contained`). Of those,
//! the cycle through all its vertices is its boundary (`boundary`). Lists of simplices alone need no
//! such search (`simplices`).

mod boundary;
mod contained;
mod frame;
mod hull;
mod listed;
mod radial;
mod reduced;
mod search;
mod sets;
mod simplices;

use reduced::Trust;

use super::{Cells, Complex, Guarantees, Shape, Vertices};
use crate::progress::Progress;
use crate::{Backend, Error, GraphBlas, Result, Sparse};

/// Lists of cells as sets of vertices: `EV`, `FV`, `CV` and so on in the papers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lists {
    /// The sets of each dimension. They are held as polygons, which may have any size.
    sets: Vec<Cells>,
}

impl Lists {
    /// No lists.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds one p-cell, by its vertices in any order.
    pub fn push(&mut self, p: usize, vertices: &[usize]) -> Result<()> {
        let list = self.list(p)?;
        if vertices.is_empty() {
            return Err(Error::cell(p, list.len(), "it has no vertices"));
        }
        list.push(Shape::Polygon, vertices)
    }

    /// The same lists with these p-cells added.
    pub fn with<S: AsRef<[usize]>>(
        mut self,
        p: usize,
        cells: impl IntoIterator<Item = S>,
    ) -> Result<Self> {
        cells.into_iter().try_for_each(|cell| self.push(p, cell.as_ref()))?;
        Ok(self)
    }

    /// Adds p-cells of `size` vertices each, from one flat slice.
    pub fn extend(&mut self, p: usize, size: usize, vertices: &[usize]) -> Result<()> {
        if size == 0 || !vertices.len().is_multiple_of(size) {
            return Err(Error::invalid(format!(
                "{} vertices do not make cells of {size} each",
                vertices.len()
            )));
        }
        vertices.chunks_exact(size).try_for_each(|cell| self.push(p, cell))
    }

    /// The highest dimension that has a cell.
    fn dimension(&self) -> usize {
        self.sets.iter().rposition(|list| !list.is_empty()).unwrap_or(0)
    }

    /// The sets of dimension p, to add to. Each is a `Polygon`.
    pub(crate) fn list(&mut self, p: usize) -> Result<&mut Cells> {
        if !(1..32).contains(&p) {
            return Err(Error::invalid(format!("lists hold cells of dimension 1 to 31, not {p}")));
        }
        self.sets.resize(self.sets.len().max(p + 1), Cells::new());
        Ok(&mut self.sets[p])
    }
}

impl Complex {
    /// The complex whose cells have these vertex sets, with signed boundaries.
    ///
    /// A list that is given must hold every facet of the cells above it. Its cells keep their
    /// order, and one listed twice is one cell. A cell's boundary is the cycle through all its
    /// vertices, so it may be non-convex or have holes; where several cycles fit, the points
    /// decide. Each cell is oriented as a sorted simplex is: its least facet has the sign (−1)ᵖ.
    /// A hole runs against the outer boundary, which only points can tell.
    ///
    /// A list that is missing is derived from the one above (reduced LAR). Simplices give their
    /// subsets. Convex cells with points give the facets of their hull, where vertices within
    /// 10⁻⁶ of the cell's diameter from a plane lie in it. Other cells get their facets from the
    /// maximal intersections in M·Mᵀ, so they need neighbours all round: add the exterior as a cell.
    ///
    /// Lists that do not determine a complex give an [`Error::Cell`]. The cost is about the sum,
    /// over the facets, of the number of cells at their vertex of least degree.
    ///
    /// ```
    /// use topoblas::{Complex, Lists};
    ///
    /// let lists = Lists::new().with(1, [[0, 1], [2, 3], [0, 2], [1, 3]])?.with(2, [[0, 1, 2, 3]])?;
    /// let square = Complex::from_lists(4, &lists)?;
    /// assert_eq!(square.coboundary(1).row(0)?.collect::<Vec<_>>(), [(0, 1), (1, -1), (2, -1), (3, 1)]);
    /// # Ok::<(), topoblas::Error>(())
    /// ```
    pub fn from_lists(vertices: impl Into<Vertices>, lists: &Lists) -> Result<Self> {
        Self::from_lists_in(vertices, lists, GraphBlas)
    }
}

impl<B: Backend> Complex<B> {
    /// [`Complex::from_lists`] on a chosen backend.
    pub fn from_lists_in(
        vertices: impl Into<Vertices>,
        lists: &Lists,
        _backend: B,
    ) -> Result<Self> {
        let vertices = vertices.into();
        super::check_count(0, vertices.count)?;
        let listed = lists.sets.get(..=lists.dimension()).unwrap_or_default();
        if let Some(closure) = simplices::closure(vertices.count, listed)? {
            let guarantees = Guarantees { valid: false, ..Guarantees::ALL };
            return Ok(Self::of_closure(vertices, closure, guarantees)?.0);
        }
        Self::from_lists_by_products(vertices, lists)
    }

    /// [`Complex::from_lists`] by the backend's products, even if all cells are simplices.
    pub(crate) fn from_lists_by_products(vertices: Vertices, lists: &Lists) -> Result<Self> {
        let mut given: Vec<Option<Sparse<i8, B>>> = vec![None];
        for p in 1..=lists.dimension() {
            let list = Some(&lists.sets[p]).filter(|list| !list.is_empty());
            given.push(
                list.map(|list| Sparse::from_csr(sets::characteristic(p, list, &vertices)?))
                    .transpose()?,
            );
        }
        let mut outcome = Self::from_characteristic(&vertices, &given, Trust::Convex);
        if vertices.points.is_some() && given[1..].iter().any(Option::is_none) {
            // The cells are not all that their hulls suggested. The first error is the one to tell.
            for trust in [Trust::Nothing, Trust::Hulls] {
                if matches!(outcome, Err(Error::Cell { .. })) {
                    outcome = Self::from_characteristic(&vertices, &given, trust).or(outcome);
                }
            }
        }
        outcome
    }

    fn from_characteristic(
        vertices: &Vertices,
        given: &[Option<Sparse<i8, B>>],
        trust: Trust,
    ) -> Result<Self> {
        let progress = Progress::current();
        let dimension = given.len() - 1;
        let points = vertices.points.as_ref();
        // Md, M(d−1), …, M1.
        let mut sets: Vec<Sparse<i8, B>> = Vec::new();
        for p in (1..=dimension).rev() {
            let derive = || {
                reduced::facets(p + 1, &sets[sets.len() - 1], points, trust)
                    .map_err(|error| blame_given_cell(error, given, &sets))
            };
            sets.push(given[p].clone().map_or_else(derive, Ok)?);
        }
        let of = |p: usize| &sets[dimension - p];

        let mut coboundaries = Vec::<Sparse<i8, B>>::new();
        let mut balls = true;
        for p in 1..=dimension {
            progress.report("boundaries", p - 1, dimension)?;
            let cells = of(p).rows()?;
            let coboundary = if p == 1 {
                boundary::of_edges(cells)?
            } else {
                let inside = contained::contained(of(p), of(p - 1), &progress)?;
                let below = coboundaries.iter().map(Sparse::rows).collect::<Result<Vec<_>>>()?;
                let derived = given[p - 1].is_none();
                let listed = listed::ListedCells {
                    p,
                    cells,
                    facets: of(p - 1).rows()?,
                    below: [&[cells][..], &below].concat(),
                    points,
                    derived,
                };
                listed
                    .boundaries(inside.rows()?)
                    .map_err(|error| blame_given_cell(error, given, &sets))?
            };
            balls &= cells.longest() == p + 1;
            coboundaries.push(Sparse::from_csr(coboundary)?);
        }
        progress.report("boundaries", dimension, dimension)?;
        Self::assemble(vertices.clone(), coboundaries, Guarantees { balls, ..Guarantees::NONE })
    }
}

/// The caller has never seen a derived cell, so its error is said of a listed cell that holds it.
/// `sets` runs from Md down.
fn blame_given_cell<B: Backend>(
    error: Error,
    given: &[Option<Sparse<i8, B>>],
    sets: &[Sparse<i8, B>],
) -> Error {
    let Error::Cell { dimension: p, cell, cause } = &error else { return error };
    let blame = || {
        let q = (*p..given.len()).find(|&q| given[q].is_some()).filter(|q| q > p)?;
        let face = sets[given.len() - 1 - p].rows().ok()?.row(*cell);
        let holders = given[q].as_ref()?.rows().ok()?;
        let holder = (0..holders.len())
            .find(|&holder| face.iter().all(|&v| holders.get(holder, v).is_some()))?;
        Some(Error::cell(
            q,
            holder,
            format!("at its face on the vertices {}, {cause}", sets::show(face)),
        ))
    };
    blame().unwrap_or(error)
}
