//! The fields that a writer has to write.

use rustc_hash::FxHashMap;

use crate::Field;

/// What a writer has to write.
#[derive(Default)]
pub(crate) struct Columns {
    /// With a tuple for each point. A missing one is NaN, or zero in a type of integers.
    pub points: Vec<Field>,
    /// With a tuple for each element, likewise. The fields of one name are one column.
    pub elements: Vec<Field>,
    /// As they are on the complex; see [`corner_tuple`](super::writable::Mesh::corner_tuple).
    pub corners: Vec<Field>,
    pub whole: Vec<Field>,
    pub(super) dimensions: FxHashMap<String, u32>,
}

impl Columns {
    /// Bit p is set if the column of elements with this name has values on those of dimension p.
    pub fn dimensions(&self, name: &str) -> u32 {
        self.dimensions.get(name).copied().unwrap_or(0)
    }
}
