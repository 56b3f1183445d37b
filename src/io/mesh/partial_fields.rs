//! Fields that a file gives in pieces, each on some of its nodes or elements.

use rustc_hash::FxHashMap;

use crate::Result;
use crate::field::{Field, Support};
use crate::primitives::TryGrow;

/// The pieces so far, joined by name.
#[derive(Default)]
pub(super) struct PartialFields {
    /// Each with the node or the element of each tuple.
    fields: Vec<(Field, Vec<u32>)>,
    positions: FxHashMap<String, Vec<usize>>,
}

impl PartialFields {
    /// Adds a piece with a tuple for each of `owners`. Of two tuples for one owner, the first counts.
    pub fn add(&mut self, piece: Field, owners: impl IntoIterator<Item = u32>) -> Result<()> {
        let namesakes = self.positions.entry(piece.name().to_owned()).or_default();
        let at = match namesakes.iter().find(|&&at| self.fields[at].0.can_join(&piece)) {
            Some(&at) => {
                self.fields[at].0.append_values(piece.values())?;
                at
            }
            None => {
                namesakes.push(self.fields.len());
                self.fields.push((piece, Vec::new()));
                self.fields.len() - 1
            }
        };
        self.fields[at].1.try_extend(owners)
    }

    pub fn finish(self) -> Result<Vec<Field>> {
        let whole = |(field, owners): (Field, _)| field.sorted_by(owners, "cells", Support::Cells);
        self.fields.into_iter().map(whole).collect()
    }
}
