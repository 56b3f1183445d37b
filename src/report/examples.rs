//! The first few cells of a set, in words.

use super::words;
use crate::graph::Labels;
use crate::{Backend, CellSet, Complex, Result};

/// How many cells of a list are named, and how many vertices of each.
pub(crate) const SHOWN_CELLS: usize = 2;
pub(crate) const SHOWN_VERTICES: usize = 8;

/// A cell's number, and the labels or else the numbers of its vertices.
pub(crate) struct NamedCell {
    pub number: usize,
    pub vertices: Vec<String>,
}

/// Names the cells of a complex. If that is spread over ranks, each passes its part of a list.
pub(crate) trait CellNames {
    fn dimension(&self) -> usize;

    /// The length of the whole list.
    fn count(&self, cells: &[usize]) -> Result<usize>;

    /// The first p-cells of the list: one more than are shown, if there are so many.
    fn first_cells(&self, p: usize, cells: &[usize]) -> Result<Vec<NamedCell>>;

    /// How many cells of each dimension a set has, and the first few; nothing if it is empty.
    fn set(&self, set: &CellSet) -> Result<Option<String>> {
        let mut parts = Vec::new();
        for p in 0..=self.dimension() {
            if let Some(first) = self.first(p, set.cells(p))? {
                parts.push(format!("{} ({first})", words::cells(self.count(set.cells(p))?, p)));
            }
        }
        Ok((!parts.is_empty()).then(|| parts.join(" and ")))
    }

    /// The first few of some p-cells, if there are any.
    fn first(&self, p: usize, cells: &[usize]) -> Result<Option<String>> {
        let name = |cell: NamedCell| {
            let vertices = at_most(SHOWN_VERTICES, cell.vertices, " ");
            if p == 0 { vertices } else { format!("#{} [{vertices}]", cell.number) }
        };
        let names = Vec::from_iter(self.first_cells(p, cells)?.into_iter().map(name));
        Ok((!names.is_empty()).then(|| at_most(SHOWN_CELLS, names, ", ")))
    }
}

/// Names vertices by their labels, and other cells by their numbers and vertices.
pub(super) struct CellNamer<'a, B: Backend> {
    pub complex: &'a Complex<B>,
    /// That of the whole, of which `complex` may be a skeleton.
    pub dimension: usize,
    pub labels: Option<&'a Labels>,
}

impl<B: Backend> CellNames for CellNamer<'_, B> {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn count(&self, cells: &[usize]) -> Result<usize> {
        Ok(cells.len())
    }

    fn first_cells(&self, p: usize, cells: &[usize]) -> Result<Vec<NamedCell>> {
        let label = |vertex: usize| match self.labels.and_then(|labels| labels.get(vertex)) {
            Some(label) => label.into(),
            None => vertex.to_string(),
        };
        let named = |&number: &usize| {
            let vertices = self.complex.vertices(p, number)?.into_iter().take(SHOWN_VERTICES + 1);
            Ok(NamedCell { number, vertices: vertices.map(label).collect() })
        };
        cells.iter().take(SHOWN_CELLS + 1).map(named).collect()
    }
}

fn at_most(most: usize, mut items: Vec<String>, separator: &str) -> String {
    if items.len() > most {
        items.truncate(most);
        items.push("…".into());
    }
    items.join(separator)
}
