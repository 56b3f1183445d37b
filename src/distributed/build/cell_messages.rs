//! Cells on their way to another rank, with their boundaries in global numbers.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::join::common_guarantees;
use crate::backend::Csr;
use crate::complex::{Guarantees, Vertices};
use crate::distributed::messages::Ranks;
use crate::distributed::messages::words::{WordReader, bits, entry, list, split_entry};
use crate::primitives::{TryCollect, TryGrow};
use crate::{Backend, Complex, Points, Result, Sparse};

/// Appends some cells of a complex to a message. Each is a list: its dimension, its name, and then
/// its coordinates or its signed facets.
pub(crate) fn pack<B: Backend>(
    complex: &Complex<B>,
    cells: impl Iterator<Item = (usize, usize)>,
    name: impl Fn(usize, usize) -> u64,
    words: &mut Vec<u64>,
) -> Result<()> {
    let rows = complex.facet_rows()?;
    for (p, cell) in cells {
        let start = words.len();
        words.try_extend([0, p as u64, name(p, cell)])?;
        words.try_extend(
            rows[p].entries(cell).map(|(facet, value)| entry(name(p - 1, facet), value)),
        )?;
        if let Some(points) = complex.points().filter(|_| p == 0) {
            words.try_extend(bits(&points[cell]))?;
        }
        words[start] = (words.len() - start - 1) as u64;
    }
    Ok(())
}

/// What every part of a complex has in common.
#[derive(Clone, Copy)]
pub(crate) struct ComplexProperties {
    /// The dimension of the points, or zero if there are none.
    axes: usize,
    guarantees: Guarantees,
}

impl ComplexProperties {
    /// Of the complexes that the ranks have.
    pub fn agree<B: Backend>(ranks: &Ranks, complex: Option<&Complex<B>>) -> Result<Self> {
        let axes = ranks.max(complex.and_then(Complex::points).map_or(0, Points::dimension))?;
        let own = complex.map_or(Guarantees::ALL, Complex::guarantees);
        Ok(Self { axes, guarantees: common_guarantees(ranks, own)? })
    }
}

/// Cells that have arrived, numbered as they first came.
#[derive(Default)]
pub(crate) struct ReceivedCells {
    dimensions: Vec<ReceivedDimension>,
}

#[derive(Default)]
struct ReceivedDimension {
    positions: FxHashMap<u64, u32>,
    names: Vec<u64>,
    /// The coordinates or the facets of each cell, as lists.
    words: Vec<u64>,
}

impl ReceivedCells {
    /// Adds the cells of a message that are new.
    pub fn unpack(&mut self, words: &[u64]) -> Result<()> {
        WordReader(words).lists().try_for_each(|record| self.add(record))
    }

    /// The cells of these messages, numbered by ascending name.
    pub fn in_order_of_names(messages: &[Vec<u64>]) -> Result<Self> {
        let mut records = messages.iter().flat_map(|words| WordReader(words).lists()).try_vec()?;
        records.sort_unstable_by_key(|record| record[1]);
        let mut received = Self::default();
        records.into_iter().try_for_each(|record| received.add(record))?;
        Ok(received)
    }

    fn add(&mut self, record: &[u64]) -> Result<()> {
        let p = record[0] as usize;
        let name = record[1];
        self.dimensions.resize_with(self.dimensions.len().max(p + 1), ReceivedDimension::default);
        let cells = &mut self.dimensions[p];
        cells.positions.try_reserve(1)?;
        if let Entry::Vacant(entry) = cells.positions.entry(name) {
            entry.insert(cells.names.len() as u32);
            cells.names.try_push(name)?;
            cells.words.try_extend(list(&record[2..]))?;
        }
        Ok(())
    }

    pub fn names(&self, p: usize) -> &[u64] {
        self.dimensions.get(p).map_or(&[], |cells| &cells.names)
    }

    /// The complex of these cells, which must be closed, and their names in each dimension.
    pub fn into_complex<B: Backend>(
        mut self,
        properties: ComplexProperties,
    ) -> Result<(Complex<B>, Vec<Vec<u64>>)> {
        self.dimensions.resize_with(self.dimensions.len().max(1), ReceivedDimension::default);
        let vertices: Vertices = match (properties.axes, &self.dimensions[0]) {
            (0, cells) => cells.names.len().into(),
            (axes, cells) => {
                let coordinates =
                    WordReader(&cells.words).lists().flatten().map(|&x| f64::from_bits(x));
                Points::new(axes, coordinates.try_vec()?)?.into()
            }
        };
        let coboundary =
            |pair: &[ReceivedDimension]| Sparse::from_csr(pair[1].coboundary(&pair[0])?);
        let complex = Complex::assemble(
            vertices,
            self.dimensions.windows(2).map(coboundary).collect::<Result<_>>()?,
            properties.guarantees,
        )?;
        Ok((complex, self.dimensions.into_iter().map(|cells| cells.names).collect()))
    }
}

impl ReceivedDimension {
    fn coboundary(&self, below: &Self) -> Result<Csr<i8>> {
        let count = self.names.len();
        let mut csr = Csr::zeroed(count, below.names.len(), self.words.len() - count)?;
        let mut row = Vec::new();
        let mut at = 0;
        for (cell, facets) in WordReader(&self.words).lists().enumerate() {
            row.extend(
                facets
                    .iter()
                    .map(|&word| split_entry(word))
                    .map(|(name, value)| (below.positions[&name], value)),
            );
            row.sort_unstable();
            for (facet, value) in row.drain(..) {
                csr.indices[at] = facet as usize;
                csr.values[at] = value;
                at += 1;
            }
            csr.offsets[cell + 1] = at;
        }
        Ok(csr)
    }
}
