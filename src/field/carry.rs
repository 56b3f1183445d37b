//! Fields across an operation that gives a [`CellMap`], or a parent for each new cell.

use super::transfer::Transfer;
use super::{Field, Fields, Layer, Support};
use crate::primitives::TryCollect;
use crate::{Backend, CellMap, GraphBlas, Result, Sparse};

impl Fields {
    /// The fields on the new cells of an operation: the product of its signed `map` with each.
    ///
    /// Only cochains take the signs, and cells that merge follow each field's [`Merge`](super::Merge).
    /// A field of which no cell is left goes too. Linear in the values.
    pub fn carry(&self, map: &CellMap) -> Result<Self> {
        self.carry_in(map, GraphBlas)
    }

    /// [`carry`](Self::carry) on a chosen backend.
    pub fn carry_in<B: Backend>(&self, map: &CellMap, _backend: B) -> Result<Self> {
        self.all.iter().try_for_each(|field| field.check(&|p| map.old_count(p)))?;
        let mut carried = self.emptied();
        let mut known = Vec::<(&Field, Transfer<B>)>::new();
        for field in &self.all {
            if field.layer == Layer::Whole {
                carried.all.push(field.clone());
                continue;
            }
            let is_alike = |other: &Field| {
                other.dimension == field.dimension && other.support == field.support
            };
            let at = known.iter().position(|(other, _)| is_alike(other)).unwrap_or(known.len());
            if at == known.len() {
                known.push((field, transfer(field, map)?));
            }
            carried.all.extend(Some(known[at].1.apply(field)?).filter(|field| !field.is_empty()));
        }
        Ok(carried)
    }
}

fn transfer<B: Backend>(field: &Field, map: &CellMap) -> Result<Transfer<B>> {
    let p = field.dimension;
    let Some(corners) = field.corners() else {
        let image = |old| map.get(p, old).map_or((0, 0.0), |(new, sign)| (new, f64::from(sign)));
        let images = Sparse::one_per_row((map.old_count(p), map.new_count(p)), image)?;
        return Transfer::of_cells(&images.t(), p, &field.support);
    };
    let moves = corners.zip(0..).filter_map(|([cell, vertex], tuple)| {
        let (cell, sign) = map.get(p, cell)?;
        Some(([cell as u32, map.get(0, vertex)?.0 as u32], tuple, sign))
    });
    Transfer::of_corners(moves.try_vec()?, field.len(), p)
}

impl Field {
    /// The field on new cells of `dimension`, each of which takes the tuple of its parent, if it has
    /// one, with a sign for a cochain. The tuples must not be at corners.
    pub(crate) fn inherit<B: Backend>(
        &self,
        dimension: usize,
        parents: &[Option<(usize, i8)>],
    ) -> Result<Self> {
        let entry = |new: usize| {
            let (old, sign) = parents[new]?;
            Some((self.tuple_of(old)?, f64::from(sign)))
        };
        let shape = (parents.len(), self.len());
        let matrix = Sparse::<f64, B>::one_per_row(shape, |new| entry(new).unwrap_or((0, 0.0)))?;
        let mut field = Transfer::of_cells(&matrix, dimension, &Support::All)?.apply(self)?;
        if field.layer == Layer::VertexElements && dimension > 0 {
            field.layer = Layer::Cells;
        }
        Ok(field)
    }
}
