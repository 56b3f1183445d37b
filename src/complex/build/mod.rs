//! A complex from cells of known shape.
//!
//! From the top dimension down, the facets of the p-cells and the given (p−1)-cells are numbered
//! together by sorting, and each p-cell's signed facets are written straight into δ(p−1).

mod canonical;
mod clean;
mod counts;
mod facets;
mod numbering;
mod partitions;
mod rank;
mod subsets;
mod tetrahedra;

use std::borrow::Cow;

use super::{Cells, Complex, Guarantees, Vertices};
use crate::backend::Csr;
use crate::primitives::{TryCollect, arrays};
use crate::progress::Progress;
use crate::{Backend, GraphBlas, Result, Sparse};
use tetrahedra::Tetrahedra;

/// What became of each cell in a [`Cells`] list, so that data on the list can follow.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Placement {
    /// The dimension of each cell of the list and its position among those of that dimension.
    /// Empty when all have dimension `dimension` and none was dropped.
    origins: Vec<Option<(u8, u32)>>,
    dimension: usize,
    len: usize,
    /// For each dimension, the cell at each position. Empty when that is the position itself.
    cells: Vec<Vec<u32>>,
    repeated: usize,
}

impl Placement {
    /// That of a list of `len` distinct cells of one dimension.
    pub(crate) fn unchanged(dimension: usize, len: usize) -> Self {
        Self { dimension, len, cells: vec![Vec::new(); dimension + 1], ..Self::default() }
    }

    /// That of a list whose items became these vertices and edges.
    pub(crate) fn of_vertices_and_edges(origins: Vec<Option<(u8, u32)>>, repeated: usize) -> Self {
        Self { len: origins.len(), origins, dimension: 1, cells: vec![Vec::new(); 2], repeated }
    }

    /// The dimension and the number of the cell that item `i` of the list became, unless dropped.
    pub fn get(&self, i: usize) -> Option<(usize, usize)> {
        let (p, position) = match self.origins.get(i) {
            Some(origin) => origin.map(|(p, position)| (p.into(), position as usize))?,
            None => (i < self.len).then_some((self.dimension, i))?,
        };
        Some((p, self.cells[p].get(position).map_or(position, |&cell| cell as usize)))
    }

    /// How many distinct cells there are among the `given` ones of dimension p > 0.
    pub(super) fn distinct(&self, p: usize, given: usize) -> usize {
        self.cells[p].iter().max().map_or(given, |&last| last as usize + 1)
    }

    /// How many items were dropped because they had too few distinct vertices for their dimension.
    pub fn degenerate(&self) -> usize {
        self.origins.iter().filter(|origin| origin.is_none()).count()
    }

    /// How many items were a cell that the list had given before.
    pub fn repeated(&self) -> usize {
        self.repeated
    }
}

impl Complex {
    /// The closure of a list of cells: those cells, all their faces, and the signed boundaries.
    ///
    /// `vertices` is the [`Points`](super::Points), or just their number. The given cells keep
    /// their order and orientation, and derived cells follow them in lexicographic order. A cell
    /// listed twice is one cell. Consecutive repeats of a vertex are collapsed, and a p-cell left
    /// with fewer than p + 1 vertices is dropped; [`from_cells_placed`](Self::from_cells_placed)
    /// counts those. Nearly linear in the entries of the result, and parallel.
    pub fn from_cells(vertices: impl Into<Vertices>, cells: &Cells) -> Result<Self> {
        Self::from_cells_in(vertices, cells, GraphBlas)
    }

    /// [`from_cells`](Self::from_cells), with what became of each cell of the list.
    pub fn from_cells_placed(
        vertices: impl Into<Vertices>,
        cells: &Cells,
    ) -> Result<(Self, Placement)> {
        Self::from_cells_placed_in(vertices, cells, GraphBlas)
    }
}

impl<B: Backend> Complex<B> {
    /// [`Complex::from_cells`] on a chosen backend.
    pub fn from_cells_in(vertices: impl Into<Vertices>, cells: &Cells, backend: B) -> Result<Self> {
        Ok(Self::from_cells_placed_in(vertices, cells, backend)?.0)
    }

    /// [`Complex::from_cells_placed`] on a chosen backend.
    pub fn from_cells_placed_in(
        vertices: impl Into<Vertices>,
        cells: &Cells,
        _backend: B,
    ) -> Result<(Self, Placement)> {
        let vertices = vertices.into();
        let (closure, guarantees) = clean_closure(&vertices, cells)?;
        Self::of_closure(vertices, closure, guarantees)
    }

    /// Hands the matrices to the backend.
    pub(super) fn of_closure(
        vertices: Vertices,
        closure: Closure,
        guarantees: Guarantees,
    ) -> Result<(Self, Placement)> {
        let complex =
            Self::assemble(vertices, Sparse::from_csrs(closure.coboundaries)?, guarantees)?;
        complex.findings.corners.set(closure.corners);
        Ok((complex, closure.placement))
    }
}

/// Some cells and all their faces.
pub(super) struct Closure {
    /// δ0, δ1, ….
    pub coboundaries: Vec<Csr<i8>>,
    /// The numbers of the given cells.
    pub placement: Placement,
    /// The oriented corners of the top cells, if they are triangles or tetrahedra.
    corners: Option<Vec<u32>>,
}

/// The closure of a list as the caller gave it, and what the shapes of its cells prove.
fn clean_closure(vertices: &Vertices, cells: &Cells) -> Result<(Closure, Guarantees)> {
    super::check_count(0, vertices.count)?;
    super::check_count(0, cells.len())?;
    let clean::Cleaned { given, origins, guarantees } = clean::clean(vertices, cells)?;
    let mut closure = closure(vertices.count, given)?;
    closure.placement.origins = origins;
    closure.placement.len = cells.len();
    Ok((closure, guarantees))
}

/// The closure of the clean cells of each dimension.
pub(super) fn closure(vertices: usize, mut given: Vec<Cow<'_, Cells>>) -> Result<Closure> {
    let progress = Progress::current();
    let dimension = given.len() - 1;
    let mut placement =
        Placement { dimension, cells: vec![Vec::new(); given.len()], ..Placement::default() };
    placement.cells[0] = (0..given[0].len()).map(|i| given[0].get(i).1[0]).try_vec()?;

    progress.report("cells", 0, dimension)?;
    if dimension == 3
        && given[1].is_empty()
        && given[2].is_empty()
        && let Some(cells) = numbering::simplices(&given[3])
        && let Some(Tetrahedra { coboundaries, corners }) = tetrahedra::build(vertices, cells)?
    {
        progress.report("cells", dimension, dimension)?;
        return Ok(Closure { coboundaries, placement, corners: Some(corners.into_flattened()) });
    }
    let mut coboundaries = Vec::new();
    let mut corners = None;
    let mut above = Cow::Owned(Cells::new());
    for p in (1..=dimension).rev() {
        progress.report("cells", dimension - p, dimension)?;
        let numbered = numbering::number(vertices, p, &above, std::mem::take(&mut given[p]))?;
        if p < dimension {
            coboundaries.push(numbered.coboundary);
        }
        above = numbered.cells;
        if p == dimension {
            corners = simplex_corners(p, &above).map(arrays::copied).transpose()?;
        }
        placement.cells[p] = numbered.given;
        placement.repeated += numbered.repeated;
    }
    if dimension > 0 {
        coboundaries
            .push(numbering::edges(vertices, numbering::simplices(&above).unwrap_or_default())?);
    }
    progress.report("cells", dimension, dimension)?;
    coboundaries.reverse();
    Ok(Closure { coboundaries, placement, corners })
}

/// The corners of p-cells, if they are all triangles or all tetrahedra.
fn simplex_corners(p: usize, cells: &Cells) -> Option<&[u32]> {
    match p {
        2 => numbering::simplices::<3>(cells).map(<[_]>::as_flattened),
        3 => numbering::simplices::<4>(cells).map(<[_]>::as_flattened),
        _ => None,
    }
}
