//! The fields of complexes that lie side by side.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::collection::Key;
use super::{Field, Fields, Layer, Role, Support, Values};
use crate::primitives::{TryGrow, arrays};
use crate::{Backend, Complex, Result};

impl Fields {
    /// The fields of a [disjoint union](Complex::disjoint_union), from each part with its own.
    ///
    /// Fields with one name become one, in a type that holds both, and have no values on the parts
    /// that lack them. If their kinds or components differ, the later gets a number after its name.
    /// Linear in the values.
    pub fn side_by_side<B: Backend>(parts: &[(&Complex<B>, &Self)]) -> Result<Self> {
        let start = |part: usize, p: usize| parts[..part].iter().map(|part| part.0.count(p)).sum();
        let mut union = Self::new();
        let mut positions = FxHashMap::<Key, Vec<usize>>::default();
        for (part, (complex, fields)) in parts.iter().enumerate() {
            fields.lost().iter().for_each(|lost| union.lose(lost.clone()));
            for field in &fields.all {
                field.check_on(complex)?;
                let moved = field.shifted(start(part, field.dimension), start(part, 0))?;
                let namesakes = positions.entry(field.key()).or_default();
                if field.layer == Layer::Whole && namesakes.iter().any(|&at| union.all[at] == moved)
                {
                    continue;
                }
                match namesakes.iter().find(|&&at| union.all[at].can_join(field)) {
                    Some(&at) => union.all[at].append(&moved)?,
                    None => {
                        namesakes.push(union.all.len());
                        union.all.push(moved);
                    }
                }
            }
        }
        for field in &mut union.all {
            if field.cells().is_some() && field.len() == start(parts.len(), field.dimension) {
                field.support = Support::All;
            }
        }
        union.rename_repeats();
        Ok(union)
    }
}

impl Field {
    /// The field with these numbers added to its cells and to its vertices, which it then lists.
    pub(crate) fn shifted(&self, cells: usize, vertices: usize) -> Result<Self> {
        let support = match self.corners() {
            _ if self.layer == Layer::Whole => Support::All,
            Some(corners) => {
                let mut moved = Vec::new();
                moved
                    .try_extend(corners.map(|[cell, vertex]| {
                        [(cell + cells) as u32, (vertex + vertices) as u32]
                    }))?;
                Support::Corners(Arc::new(moved))
            }
            None => {
                let mut moved = Vec::new();
                moved.try_extend((0..self.len()).map(|k| (self.support.cell(k) + cells) as u32))?;
                Support::Cells(Arc::new(moved))
            }
        };
        Ok(Self { support, ..self.clone() })
    }

    /// Whether the tuples of both can lie in one array. Colours of two types have two scales.
    pub(crate) fn can_join(&self, other: &Self) -> bool {
        let same_scale = self.values.is_integer() == other.values.is_integer();
        self.layer != Layer::Whole
            && self.components == other.components
            && self.kind == other.kind
            && (same_scale || self.role != Some(Role::Colour))
    }

    /// Adds the tuples of another field. Both must list their cells, or both their corners, and the
    /// caller sees to it that the list ends up ascending.
    pub(crate) fn append(&mut self, later: &Self) -> Result<()> {
        match (&mut self.support, &later.support) {
            (Support::Cells(cells), Support::Cells(more)) => append_shared(cells, more)?,
            (Support::Corners(corners), Support::Corners(more)) => append_shared(corners, more)?,
            _ => {}
        }
        self.append_values(&later.values)
    }
}

impl Field {
    /// Adds numbers after its own, which are first copied if another field shares them.
    pub(crate) fn append_values(&mut self, later: &Values) -> Result<()> {
        if Arc::get_mut(&mut self.values).is_none() {
            let mut own = self.values.of_wholes(&[])?;
            own.append(&self.values)?;
            self.values = Arc::new(own);
        }
        Arc::make_mut(&mut self.values).append(later)
    }
}

fn append_shared<T: Clone>(items: &mut Arc<Vec<T>>, later: &[T]) -> Result<()> {
    if Arc::get_mut(items).is_none() {
        *items = Arc::new(arrays::copied(items)?);
    }
    Arc::make_mut(items).try_extend_from_slice(later)
}
