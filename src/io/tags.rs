//! Region labels as a reader finds them: on the elements of a file, before those are cells.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::text::{Scalar, parse_integer, text_of};
use crate::Result;
use crate::primitives::TryGrow;

/// The most regions of one array that an element may be in.
pub(crate) const MOST_REGIONS: usize = 256;

/// One array of labels. An element may have any number of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tags {
    pub array: String,
    /// Consecutive elements with one label.
    pub runs: Vec<(Range<usize>, i64)>,
    /// The name of a label, on cells of one dimension or of all.
    pub names: Vec<(Option<usize>, i64, String)>,
    /// The type of the array, if the file declares one.
    pub scalar: Option<Scalar>,
}

impl Tags {
    pub fn new(array: impl Into<String>) -> Self {
        Self { array: array.into(), ..Self::default() }
    }

    /// Gives `elements` the label `id`.
    #[inline]
    pub fn tag(&mut self, elements: Range<usize>, id: i64) -> Result<()> {
        match self.runs.last_mut() {
            Some((run, last)) if *last == id && run.end == elements.start => run.end = elements.end,
            _ if elements.is_empty() => {}
            _ => self.runs.try_push((elements, id))?,
        }
        Ok(())
    }

    /// Adds the labels of elements that follow the first `elements`.
    pub fn append(&mut self, later: Self, elements: usize) -> Result<()> {
        let mut runs = later.runs.into_iter();
        runs.try_for_each(|(run, id)| self.tag(elements + run.start..elements + run.end, id))
    }
}

/// Labels that a file gives by name, each holding until the next.
#[derive(Clone, Default)]
pub(crate) struct Groups<'a> {
    /// From which element on a group is entered, or, with an empty name, all groups are left.
    changes: Vec<(usize, &'a [u8])>,
}

impl<'a> Groups<'a> {
    /// The elements from `element` on are in the groups `names`.
    pub fn switch(
        &mut self,
        element: usize,
        names: impl IntoIterator<Item = &'a [u8]>,
    ) -> Result<()> {
        self.changes.try_push((element, b""))?;
        let names = names.into_iter().filter(|name| !name.is_empty());
        self.changes.try_extend(names.map(|name| (element, name)))
    }

    /// The name that was entered last, unless all groups were left since.
    #[inline]
    pub fn latest(&self) -> &'a [u8] {
        self.changes.last().map_or(b"", |change| change.1)
    }

    /// The name that an element entered last.
    pub fn name_at(&self, element: usize) -> &'a [u8] {
        let later = self.changes.partition_point(|change| change.0 <= element);
        self.changes[..later].last().map_or(b"", |change| change.1)
    }

    /// Each name, as often as it is entered.
    pub fn names(&self) -> impl Iterator<Item = &'a [u8]> {
        self.changes.iter().map(|change| change.1).filter(|name| !name.is_empty())
    }

    /// Adds the groups of elements that follow the first `elements`.
    pub fn append(&mut self, later: Self, elements: usize) -> Result<()> {
        let changes = later.changes.into_iter();
        self.changes.try_extend(changes.map(|(element, name)| (elements + element, name)))
    }

    /// The labels of all `elements`. Groups are numbered from 1 as they appear, unless all their names are numbers.
    pub fn finish(mut self, array: impl Into<String>, elements: usize) -> Result<Tags> {
        self.switch(elements, [])?;
        let mut tags = Tags::new(array);
        let mut ids = FxHashMap::default();
        let mut entered = Vec::new();
        for (element, name) in self.changes {
            if name.is_empty() {
                entered.drain(..).try_for_each(|(since, id)| tags.tag(since..element, id))?;
            } else {
                let fresh = ids.len() as i64 + 1;
                entered.push((element, *ids.entry(name).or_insert(fresh)));
            }
        }
        let numbers: Option<FxHashMap<_, _>> =
            ids.iter().map(|(name, &id)| Some((id, parse_integer(name)?))).collect();
        if let Some(numbers) = numbers {
            tags.runs.iter_mut().for_each(|(_, id)| *id = numbers[id]);
        } else {
            tags.names =
                ids.iter().map(|(name, &id)| (None, id, text_of(name).into_owned())).collect();
        }
        Ok(tags)
    }
}
