//! Boundary matrices as elimination reads them: one row of signed facets for each cell.

use std::ops::Range;

use crate::Result;
use crate::backend::Rows;
use crate::grb::Buffer;
use crate::primitives::{TryCollect, TryGrow, counting_sort};

/// The signed facets of the cells of one dimension, with coefficients of 64 bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IntegerRows {
    offsets: Vec<usize>,
    indices: Vec<usize>,
    values: Vec<i64>,
}

impl Default for IntegerRows {
    fn default() -> Self {
        Self { offsets: vec![0], indices: Vec::new(), values: Vec::new() }
    }
}

impl IntegerRows {
    /// Adds a cell. Its facets are distinct and ascending, and no coefficient is zero.
    #[inline]
    pub fn push(&mut self, facets: impl IntoIterator<Item = (usize, i64)>) -> Result<()> {
        for (facet, value) in facets {
            self.indices.try_push(facet)?;
            self.values.try_push(value)?;
        }
        self.offsets.try_push(self.indices.len())
    }

    /// The rows, borrowed.
    pub fn view(&self) -> BoundaryView<'_> {
        BoundaryView {
            offsets: &self.offsets,
            indices: &self.indices,
            narrow: &[],
            wide: &self.values,
        }
    }
}

/// The rows of a complex, or rows that were derived from them.
pub(super) enum Boundary<'a> {
    Given(Rows<'a, i8>),
    Derived(IntegerRows),
}

impl Boundary<'_> {
    pub fn view(&self) -> BoundaryView<'_> {
        match self {
            Self::Given(rows) => BoundaryView::from(*rows),
            Self::Derived(rows) => rows.view(),
        }
    }
}

pub(super) fn views<'a>(boundaries: &'a [Boundary<'_>]) -> Vec<BoundaryView<'a>> {
    boundaries.iter().map(Boundary::view).collect()
}

/// Borrowed rows with coefficients of either width, so that each kernel is compiled once.
#[derive(Clone, Copy)]
pub(crate) struct BoundaryView<'a> {
    offsets: &'a [usize],
    indices: &'a [usize],
    /// One value for each entry or one for all, unless the values are `wide`.
    narrow: &'a [i8],
    wide: &'a [i64],
}

impl<'a> From<Rows<'a, i8>> for BoundaryView<'a> {
    fn from(rows: Rows<'a, i8>) -> Self {
        Self {
            offsets: rows.offsets,
            indices: rows.indices,
            narrow: rows.stored_values(),
            wide: &[],
        }
    }
}

impl<'a> BoundaryView<'a> {
    /// The number of cells.
    #[inline]
    pub fn len(&self) -> usize {
        self.offsets.len() - 1
    }

    /// The number of entries.
    pub fn nnz(&self) -> usize {
        self.indices.len()
    }

    #[inline]
    fn span(&self, cell: usize) -> Range<usize> {
        self.offsets[cell]..self.offsets[cell + 1]
    }

    /// The facets of a cell, ascending.
    #[inline]
    pub fn facets(&self, cell: usize) -> &'a [usize] {
        &self.indices[self.span(cell)]
    }

    /// The number of entries in the rows before that of `cell`.
    pub(super) fn entries_before(&self, cell: usize) -> usize {
        self.offsets[cell]
    }

    /// The facets of a cell that has N, and whether the coefficient of each is negative.
    #[inline(always)]
    pub(super) fn signed_facets<const N: usize>(&self, cell: usize) -> (&'a [usize], [bool; N]) {
        let start = self.offsets[cell];
        let negative = match self.narrow.get(start..start + N) {
            Some(values) => std::array::from_fn(|k| values[k] < 0),
            None => std::array::from_fn(|k| self.value(start + k) < 0),
        };
        (&self.indices[start..start + N], negative)
    }

    /// Brings the facets of scattered cells into the cache, by loads that overlap.
    #[inline]
    pub(super) fn preload(&self, cells: impl Iterator<Item = u32>) {
        let firsts = cells.filter_map(|cell| self.indices.get(self.offsets[cell as usize]));
        std::hint::black_box(firsts.fold(0, |all, facet| all ^ facet));
    }

    #[inline]
    fn value(&self, position: usize) -> i64 {
        match self.narrow.get(position).or(self.narrow.first()) {
            Some(&value) => value.into(),
            None => self.wide[position],
        }
    }

    /// The facets of a cell with their coefficients.
    #[inline]
    pub fn entries(&self, cell: usize) -> impl Iterator<Item = (usize, i64)> + Clone + use<'a> {
        let view = *self;
        self.span(cell).map(move |position| (view.indices[position], view.value(position)))
    }

    /// The coefficient of `facet` in the boundary of `cell`.
    #[inline]
    pub(super) fn coefficient(&self, cell: usize, facet: usize) -> i64 {
        self.facets(cell).binary_search(&facet).map_or(0, |k| self.value(self.offsets[cell] + k))
    }

    /// Whether every coefficient is 1 or −1.
    pub(super) fn is_signs(&self) -> bool {
        self.narrow.iter().fold(true, |all, value| all & (value.unsigned_abs() == 1))
            && self.wide.iter().all(|value| value.unsigned_abs() == 1)
    }

    /// The tail and the head of an edge, if its boundary is one vertex less another.
    #[inline]
    pub(super) fn ends(&self, edge: usize) -> Option<[usize; 2]> {
        let &[a, b] = self.facets(edge) else { return None };
        match (self.value(self.offsets[edge]), self.value(self.offsets[edge] + 1)) {
            (-1, 1) => Some([a, b]),
            (1, -1) => Some([b, a]),
            _ => None,
        }
    }

    /// The [`ends`](Self::ends) of all edges, if each has them.
    pub(super) fn all_ends(&self) -> Result<Option<Vec<[u32; 2]>>> {
        let ends = (0..self.len()).map_while(|edge| Some(self.ends(edge)?.map(|end| end as u32)));
        Ok(Some(ends.try_vec()?).filter(|ends| ends.len() == self.len()))
    }
}

/// The cells that each facet lies in: the pattern of a [`BoundaryView`], transposed, in 32 bits.
pub(super) struct Cofaces {
    offsets: Buffer<usize>,
    cells: Buffer<u32>,
}

impl Cofaces {
    /// Of all cells, which have `count` facets.
    pub fn new(view: BoundaryView<'_>, count: usize) -> Result<Self> {
        Self::of_rows(view.len(), count, |cell| view.facets(cell).iter().copied())
    }

    /// Of `rows` cells with these facets, by a counting sort.
    pub fn of_rows<F: Iterator<Item = usize>>(
        rows: usize,
        count: usize,
        facets: impl Fn(usize) -> F,
    ) -> Result<Self> {
        let mut offsets = Buffer::zeroed(count + 1)?;
        let mut places = counting_sort(&mut offsets[1..], (0..rows).flat_map(&facets));
        let mut cells = Buffer::zeroed(places.total())?;
        for cell in 0..rows {
            facets(cell).for_each(|facet| cells[places.take(facet)] = cell as u32);
        }
        Ok(Self { offsets, cells })
    }

    #[inline]
    pub fn of(&self, facet: usize) -> &[u32] {
        &self.cells[self.offsets[facet]..self.offsets[facet + 1]]
    }
}
