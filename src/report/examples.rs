//! The first few cells of a set, in words.

use super::words;
use crate::graph::Labels;
use crate::{Backend, CellSet, Complex, Result};

/// Names vertices by their labels, and other cells by their numbers and vertices.
pub(super) struct CellNamer<'a, B: Backend> {
    pub complex: &'a Complex<B>,
    pub labels: Option<&'a Labels>,
}

impl<B: Backend> CellNamer<'_, B> {
    /// How many cells of each dimension a set has, and the first few.
    pub fn set(&self, set: &CellSet) -> Result<String> {
        let mut parts = Vec::new();
        for (p, count) in set.counts().into_iter().enumerate().filter(|&(_, count)| count > 0) {
            parts.push(format!("{} ({})", words::cells(count, p), self.first(p, set.cells(p))?));
        }
        Ok(parts.join(" and "))
    }

    /// The first two of some p-cells.
    pub fn first(&self, p: usize, cells: &[usize]) -> Result<String> {
        let names = cells.iter().take(3).map(|&cell| self.cell(p, cell));
        Ok(at_most(2, names.collect::<Result<Vec<_>>>()?.into_iter(), ", "))
    }

    fn cell(&self, p: usize, cell: usize) -> Result<String> {
        if p == 0 {
            return Ok(self.vertex(cell));
        }
        let vertices = self.complex.vertices(p, cell)?.into_iter();
        Ok(format!("#{cell} [{}]", at_most(8, vertices.map(|vertex| self.vertex(vertex)), " ")))
    }

    fn vertex(&self, vertex: usize) -> String {
        match self.labels.and_then(|labels| labels.get(vertex)) {
            Some(label) => label.into(),
            None => vertex.to_string(),
        }
    }
}

fn at_most(most: usize, items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = (items.len() > most).then(|| "…".to_owned());
    Vec::from_iter(items.take(most).chain(more)).join(separator)
}
