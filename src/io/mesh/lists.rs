//! What the records of a mesh file are gathered into.

use super::elements::Elements;
use crate::Result;
use crate::io::tags::Tags;
use crate::io::text::Gathered;

/// The points, elements and labels so far.
#[derive(Default)]
pub(super) struct MeshLists {
    pub coordinates: Vec<f64>,
    pub elements: Elements,
    pub tags: Vec<Tags>,
    /// Room for the nodes of one element.
    pub nodes: Vec<usize>,
}

impl MeshLists {
    /// Empty lists, with one array of labels.
    pub fn with_regions() -> Self {
        Self { tags: vec![Tags::new("region")], ..Self::default() }
    }

    /// Gives the latest element a label in one array.
    #[inline]
    pub fn tag_last(&mut self, array: usize, id: i64) -> Result<()> {
        let count = self.elements.len();
        self.tags[array].tag(count - 1..count, id)
    }
}

impl Gathered for MeshLists {
    fn fork(&self) -> Self {
        let tags = vec![Tags::default(); self.tags.len()];
        Self { elements: self.elements.fork(), tags, ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        for (tags, later) in self.tags.iter_mut().zip(later.tags) {
            tags.append(later, self.elements.len())?;
        }
        self.coordinates.join(later.coordinates)?;
        self.elements.join(later.elements)
    }
}
