//! What the records of a mesh file are gathered into.

use super::elements::Elements;
use crate::Result;
use crate::io::tags::Tags;
use crate::io::text::Gathered;
use crate::primitives::TryGrow;

/// The points, elements and labels so far.
#[derive(Default)]
pub(super) struct MeshLists {
    pub coordinates: Vec<f64>,
    pub elements: Elements,
    pub tags: Vec<Tags>,
    /// The number that the file gives each element, and its position, if values refer to those.
    pub numbers: Option<Vec<(i64, u32)>>,
    /// Room for the nodes of one element.
    pub nodes: Vec<usize>,
}

impl MeshLists {
    /// Empty lists, with one array of labels.
    pub fn with_regions() -> Self {
        Self { tags: vec![Tags::new("region")], ..Self::default() }
    }

    /// Notes the file's number of the latest element, if those are kept.
    #[inline]
    pub fn number_last(&mut self, number: i64) -> Result<()> {
        let Some(numbers) = &mut self.numbers else { return Ok(()) };
        numbers.try_push((number, self.elements.len() as u32 - 1))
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
        let numbers = self.numbers.as_ref().map(|_| Vec::new());
        Self { elements: self.elements.fork(), tags, numbers, ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        for (tags, later) in self.tags.iter_mut().zip(later.tags) {
            tags.append(later, self.elements.len())?;
        }
        if let (Some(numbers), Some(later)) = (&mut self.numbers, later.numbers) {
            let before = self.elements.len() as u32;
            numbers.try_extend(
                later.into_iter().map(|(number, element)| (number, before + element)),
            )?;
        }
        self.coordinates.join(later.coordinates)?;
        self.elements.join(later.elements)
    }
}
