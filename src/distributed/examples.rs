//! The cells that a report names, with the numbers and labels that they have in one process.

use super::complex::DistributedComplex;
use super::messages::Ranks;
use super::messages::words::{WordReader, list};
use crate::graph::Labels;
use crate::report::examples::{CellNames, NamedCell, SHOWN_CELLS, SHOWN_VERTICES};
use crate::{Backend, Result};

/// How the files name their vertices. If there are none, a vertex goes by its serial number.
#[derive(Clone, Debug, Default)]
pub(crate) struct VertexLabels {
    /// By ascending id.
    pub files: Vec<FileLabels>,
}

/// The vertices of one file, each named by its own id or else by that entry of a table.
#[derive(Clone, Debug, Default)]
pub(crate) struct FileLabels {
    /// How far its ids were raised in the union of the files.
    pub first_id: u64,
    /// Only rank 0 has it.
    pub table: Option<Labels>,
}

impl VertexLabels {
    /// The ids of one file are its labels.
    pub fn of_ids() -> Self {
        Self { files: vec![FileLabels::default()] }
    }

    /// The table of one file, if rank 0 has one.
    pub fn of_rank_zero(ranks: &Ranks, table: Option<&Labels>) -> Result<Self> {
        let file = FileLabels { first_id: 0, table: table.cloned() };
        Ok(Self { files: Vec::from_iter(ranks.any(table.is_some())?.then_some(file)) })
    }

    pub fn of(&self, id: u64) -> Option<String> {
        let file = self.files.iter().rfind(|file| file.first_id <= id)?;
        let id = id - file.first_id;
        let label = file.table.as_ref().and_then(|table| table.get(id as usize));
        Some(label.map_or_else(|| id.to_string(), Into::into))
    }
}

/// Its methods are collective, and take the local numbers of cells that this rank owns.
pub(super) struct DistributedNames<'a, B: Backend> {
    pub complex: &'a DistributedComplex<B>,
    pub labels: &'a VertexLabels,
}

impl<B: Backend> CellNames for DistributedNames<'_, B> {
    fn dimension(&self) -> usize {
        self.complex.dimension()
    }

    fn count(&self, cells: &[usize]) -> Result<usize> {
        self.complex.ranks.total(cells.len())
    }

    fn first_cells(&self, p: usize, cells: &[usize]) -> Result<Vec<NamedCell>> {
        let complex = self.complex;
        if self.count(cells)? == 0 {
            return Ok(Vec::new());
        }
        let keys = complex.serial_keys(p)?;
        let mut own = Vec::from_iter(cells.iter().map(|&cell| (keys.of(cell), cell)));
        own.sort_unstable();
        let mut words = Vec::new();
        for (key, cell) in own.into_iter().take(SHOWN_CELLS + 1) {
            let vertices = complex.local.vertices(p, cell)?;
            let mut ids =
                Vec::from_iter(vertices.iter().map(|&vertex| complex.vertex_ids()[vertex]));
            ids.sort_unstable();
            ids.truncate(SHOWN_VERTICES + 1);
            words.extend(list(&key).chain(list(&ids)));
        }

        let words = complex.ranks.concat(&words)?;
        let lists = Vec::from_iter(WordReader(&words).lists());
        let mut first = lists.as_chunks::<2>().0.to_vec();
        first.sort_unstable();
        first.truncate(SHOWN_CELLS + 1);
        let keys = Vec::from_iter(first.iter().map(|&[key, _]| key));
        let numbers = complex.serial_numbers_of_keys(p, &keys)?;
        let named = |(number, &[_, ids]): (usize, &[&[u64]; 2])| {
            Ok(NamedCell { number, vertices: self.vertex_names(ids)? })
        };
        numbers.into_iter().zip(&first).map(named).collect()
    }
}

impl<B: Backend> DistributedNames<'_, B> {
    fn vertex_names(&self, ids: &[u64]) -> Result<Vec<String>> {
        if let Some(labels) = ids.iter().map(|&id| self.labels.of(id)).collect() {
            return Ok(labels);
        }
        let owned = self.complex.owned(0).map(|vertex| self.complex.vertex_ids()[vertex]);
        let number = |&id: &u64| {
            let before = owned.clone().filter(|&other| other < id).count();
            Ok(self.complex.ranks.total(before)?.to_string())
        };
        ids.iter().map(number).collect()
    }
}
