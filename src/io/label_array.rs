//! One array of labels on cells.

use std::collections::{BTreeMap, BTreeSet};

use super::text::Scalar;
use crate::Result;
use crate::field::{Field, Layer, Support, Values};
use crate::primitives::{TryCollect, arrays};

#[derive(Clone, Debug, Default, Eq)]
pub(crate) struct LabelArray {
    pub array: String,
    /// For each dimension that has any, the pairs of a cell and a label, ascending and distinct.
    pub pairs: BTreeMap<usize, Vec<(u32, i64)>>,
    /// The names of labels that are in use, by dimension and label.
    pub names: BTreeMap<(usize, i64), String>,
    /// The type that a file gave the array. It is kept where the labels fit it.
    pub scalar: Option<Scalar>,
}

/// Labels in the type that their array had, or else in the narrower of 32 and 64 bits that holds them.
pub(crate) fn typed_labels(ids: Vec<i64>, scalar: Option<Scalar>) -> Result<Values> {
    let range = ids.iter().fold([0, 0], |[low, high], &id| [id.min(low), id.max(high)]);
    let fits = |scalar: &Scalar| {
        let ends = Values::of(*scalar).nearest(&range.map(|id| id as f64));
        ends.is_ok_and(|ends| (0..2).all(|end| ends.whole(end) == range[end].into()))
    };
    Ok(match scalar {
        Some(Scalar::U64) => Values::U64(ids.into_iter().map(|id| id as u64).try_vec()?),
        Some(Scalar::I64) => Values::I64(ids),
        own => match own.into_iter().chain([Scalar::I32]).find(fits) {
            Some(scalar) => Values::of(scalar).of_wholes(&ids)?,
            None => Values::I64(ids),
        },
    })
}

impl PartialEq for LabelArray {
    fn eq(&self, other: &Self) -> bool {
        self.array == other.array && self.pairs == other.pairs && self.names == other.names
    }
}

impl LabelArray {
    /// The lowest label of each cell, as a field for each dimension, from the highest down.
    pub fn fields(&self, counts: &[usize]) -> impl Iterator<Item = Result<Field>> {
        self.pairs.iter().rev().map(|(&p, pairs)| {
            let firsts = || pairs.chunk_by(|a, b| a.0 == b.0).map(|own| own[0]);
            let values = typed_labels(firsts().map(|pair| pair.1).try_vec()?, self.scalar)?;
            let support = Support::of_cells(firsts().map(|pair| pair.0).try_vec()?, counts[p]);
            let layer = if p == 0 { Layer::VertexElements } else { Layer::Cells };
            Ok(Field { support, layer, ..Field::new(self.array.clone(), p, 1, values)? })
        })
    }

    /// The pairs of one cell.
    #[inline]
    pub fn of(&self, p: usize, cell: u32) -> &[(u32, i64)] {
        let Some(pairs) = self.pairs.get(&p) else { return &[] };
        // Usually every cell has one label, and is found at its own number.
        let at = cell as usize;
        let in_place =
            pairs.get(at).is_some_and(|pair| pair.0 == cell) && (at == 0 || pairs[at - 1].0 < cell);
        let rest =
            &pairs[if in_place { at } else { pairs.partition_point(|pair| pair.0 < cell) }..];
        &rest[..rest.iter().take_while(|pair| pair.0 == cell).count()]
    }

    /// The labels in use, each with its dimension.
    pub fn used(&self) -> BTreeSet<(usize, i64)> {
        // Collecting would first list every run.
        let mut used = BTreeSet::new();
        for (&p, pairs) in &self.pairs {
            used.extend(pairs.chunk_by(|a, b| a.1 == b.1).map(|run| (p, run[0].1)));
        }
        used
    }

    pub fn try_clone(&self) -> Result<Self> {
        let pairs = self.pairs.iter().map(|(&p, pairs)| Ok((p, arrays::copied(pairs)?)));
        Ok(Self {
            array: self.array.clone(),
            pairs: pairs.collect::<Result<_>>()?,
            names: self.names.clone(),
            scalar: self.scalar,
        })
    }

    /// Restores the invariants.
    pub fn tidy(&mut self) {
        for pairs in self.pairs.values_mut() {
            pairs.sort_unstable();
            pairs.dedup();
        }
        self.pairs.retain(|_, pairs| !pairs.is_empty());
        if !self.names.is_empty() {
            let used = self.used();
            self.names.retain(|key, name| used.contains(key) && !name.is_empty());
        }
    }

    /// The cells whose dimension and label pass `test`.
    pub fn cells(&self, test: impl Fn(usize, i64) -> bool) -> impl Iterator<Item = (usize, usize)> {
        let all = self
            .pairs
            .iter()
            .flat_map(|(&p, pairs)| pairs.iter().map(move |&(cell, id)| (p, cell as usize, id)));
        all.filter(move |&(p, _, id)| test(p, id)).map(|(p, cell, _)| (p, cell))
    }
}
