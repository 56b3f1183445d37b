//! Sets of cells: closure, star, link and neighbourhood, and the complexes that they span.

use super::{CellMap, Complex, Vertices};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Backend, Result, Sparse};

/// A set of cells of any dimensions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CellSet {
    /// The cells of each dimension, ascending. The last list is not empty.
    cells: Vec<Vec<usize>>,
}

impl CellSet {
    /// The set of these p-cells.
    pub fn new(p: usize, cells: impl IntoIterator<Item = usize>) -> Self {
        Self::default().with(p, cells)
    }

    /// The same set, and these p-cells too.
    #[must_use]
    pub fn with(mut self, p: usize, cells: impl IntoIterator<Item = usize>) -> Self {
        let mut cells = cells.into_iter().peekable();
        if cells.peek().is_some() {
            self.cells.resize(self.cells.len().max(p + 1), Vec::new());
            self.cells[p].extend(cells);
            self.cells[p].sort_unstable();
            self.cells[p].dedup();
        }
        self
    }

    /// [`with`](Self::with), with an error if memory runs out.
    pub(crate) fn try_with(
        mut self,
        p: usize,
        cells: impl IntoIterator<Item = usize>,
    ) -> Result<Self> {
        let cells = cells.into_iter().try_vec()?;
        if !cells.is_empty() {
            self.cells.resize(self.cells.len().max(p + 1), Vec::new());
            let known = std::mem::replace(&mut self.cells[p], cells);
            self.cells[p].try_extend(known)?;
            self.cells[p].sort_unstable();
            self.cells[p].dedup();
        }
        Ok(self)
    }

    /// [`new`](Self::new), with an error if memory runs out.
    pub(crate) fn try_new(p: usize, cells: impl IntoIterator<Item = usize>) -> Result<Self> {
        Self::default().try_with(p, cells)
    }

    fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            cells: self.cells.iter().map(|cells| arrays::copied(cells)).collect::<Result<_>>()?,
        })
    }

    /// Keeps the cells that pass a test of their dimension and number.
    pub(super) fn retain(&mut self, mut keep: impl FnMut(usize, usize) -> bool) {
        for (p, cells) in self.cells.iter_mut().enumerate() {
            cells.retain(|&cell| keep(p, cell));
        }
        while self.cells.pop_if(|cells| cells.is_empty()).is_some() {}
    }

    /// Its p-cells, ascending.
    pub fn cells(&self, p: usize) -> &[usize] {
        self.cells.get(p).map_or(&[], Vec::as_slice)
    }

    /// The number of its cells of each dimension, up to the highest that has one.
    pub fn counts(&self) -> Vec<usize> {
        self.cells.iter().map(Vec::len).collect()
    }

    /// Whether it has no cell.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Whether it has this p-cell.
    pub fn contains(&self, p: usize, cell: usize) -> bool {
        self.cells(p).binary_search(&cell).is_ok()
    }

    /// The `(dimension, cell)` of each member, ascending.
    pub fn iter(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.cells
            .iter()
            .enumerate()
            .flat_map(|(p, cells)| cells.iter().map(move |&cell| (p, cell)))
    }
}

impl FromIterator<(usize, usize)> for CellSet {
    fn from_iter<I: IntoIterator<Item = (usize, usize)>>(members: I) -> Self {
        let mut members: Vec<_> = members.into_iter().collect();
        members.sort_unstable();
        let dimensions = members.chunk_by(|a, b| a.0 == b.0);
        dimensions
            .fold(Self::default(), |set, run| set.with(run[0].0, run.iter().map(|member| member.1)))
    }
}

impl<B: Backend> Complex<B> {
    /// The cells of a set and all their faces: c·|δ| from each dimension to the one below.
    /// Linear in the answer.
    pub fn closure(&self, set: &CellSet) -> Result<CellSet> {
        self.check_set(set)?;
        (1..set.cells.len()).rev().try_fold(set.try_clone()?, |set, p| self.spread(set, p, p - 1))
    }

    /// The cells that contain a cell of the set: c·|∂| from each dimension to the one above.
    ///
    /// Linear in the answer, but for the first call: that transposes the boundaries, which are kept.
    pub fn star(&self, set: &CellSet) -> Result<CellSet> {
        self.check_set(set)?;
        (0..self.dimension()).try_fold(set.try_clone()?, |set, p| self.spread(set, p, p + 1))
    }

    /// The cells that share a vertex with a cell of the set. The LAR paper calls this the star.
    pub fn neighbourhood(&self, set: &CellSet) -> Result<CellSet> {
        self.star(&CellSet::try_new(0, self.closure(set)?.cells(0).iter().copied())?)
    }

    /// The faces of the star that do not touch the set: closure(star) − star(closure).
    pub fn link(&self, set: &CellSet) -> Result<CellSet> {
        let touching = self.neighbourhood(set)?;
        let mut link = self.closure(&self.star(set)?)?;
        link.retain(|p, cell| !touching.contains(p, cell));
        Ok(link)
    }

    /// The closure of a set as a complex, and the map into it. Cells keep their order and signs.
    pub fn subcomplex(&self, set: &CellSet) -> Result<(Self, CellMap)> {
        let kept = self.closure(set)?;
        let mut map = CellMap::default();
        (0..=self.dimension()).try_for_each(|p| map.push_kept(kept.cells(p), self.count(p)))?;
        // δ'p = δp(kept, :)·Pᵀ, where P maps old p-cells to new.
        let restrict =
            |p| self.coboundary(p).extract_rows(kept.cells(p + 1))?.mxm(&map.matrix(p)?.t());
        let coboundaries =
            (0..kept.cells.len().saturating_sub(1)).map(restrict).collect::<Result<_>>()?;
        let points = self.points().map(|points| points.pick(kept.cells(0))).transpose()?;
        let vertices = Vertices { count: kept.cells(0).len(), points };
        Ok((Self::assemble(vertices, coboundaries, self.guarantees())?, map))
    }

    /// The cells of dimension up to p, with the same numbers, and the map into them. The matrices
    /// are shared.
    pub fn skeleton(&self, p: usize) -> Result<(Self, CellMap)> {
        let mut map = CellMap::default();
        for q in 0..=self.dimension() {
            if q <= p {
                map.push_shifted(0, self.count(q), self.count(q))?;
            } else {
                map.push_kept(&[], self.count(q))?;
            }
        }
        let coboundaries = (0..p.min(self.dimension())).map(|q| self.coboundary(q)).collect();
        Ok((Self::assemble(self.vertex_set(), coboundaries, self.guarantees())?, map))
    }

    /// Adds to a set the q-cells that are incident to its p-cells.
    fn spread(&self, set: CellSet, p: usize, q: usize) -> Result<CellSet> {
        if set.cells(p).is_empty() {
            return Ok(set);
        }
        let row = Sparse::from_entries(
            (1, self.count(p)),
            set.cells(p).iter().map(|&cell| (0, cell, 1)),
        )?;
        set.try_with(q, self.walk(row, p, q)?.iter().map(|entry| entry.1))
    }

    fn check_set(&self, set: &CellSet) -> Result<()> {
        set.cells.iter().enumerate().try_for_each(|(p, cells)| self.check_cells(p, cells))
    }
}
