//! Region labels as a reader finds them: on the elements of a file, before those are cells.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::input::{reserve, text_of};
use super::text::parse_integer;
use crate::Result;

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
            _ => {
                reserve(&mut self.runs, 1)?;
                self.runs.push((elements, id));
            }
        }
        Ok(())
    }
}

/// Labels that a file gives by name, each holding until the next.
pub(crate) struct Groups {
    tags: Tags,
    ids: FxHashMap<Vec<u8>, i64>,
    current: Vec<i64>,
    since: usize,
}

impl Groups {
    pub fn new(array: impl Into<String>) -> Self {
        Self { tags: Tags::new(array), ids: FxHashMap::default(), current: Vec::new(), since: 0 }
    }

    /// The elements from `element` on are in the groups `names`.
    pub fn switch<'a>(
        &mut self,
        element: usize,
        names: impl IntoIterator<Item = &'a [u8]>,
    ) -> Result<()> {
        for id in self.current.drain(..) {
            self.tags.tag(self.since..element, id)?;
        }
        self.since = element;
        for name in names.into_iter().filter(|name| !name.is_empty()) {
            let fresh = self.ids.len() as i64 + 1;
            let known = self.ids.get(name).copied();
            self.current
                .push(known.unwrap_or_else(|| *self.ids.entry(name.to_vec()).or_insert(fresh)));
        }
        Ok(())
    }

    /// The labels of all `elements`. Groups are numbered from 1 as they appear, unless all their names are numbers.
    pub fn finish(mut self, elements: usize) -> Result<Tags> {
        self.switch(elements, [])?;
        let numbers: Option<FxHashMap<_, _>> =
            self.ids.iter().map(|(name, &id)| Some((id, parse_integer(name)?))).collect();
        match numbers {
            Some(numbers) => self.tags.runs.iter_mut().for_each(|(_, id)| *id = numbers[id]),
            None => {
                self.tags.names = self
                    .ids
                    .iter()
                    .map(|(name, &id)| (None, id, text_of(name).into_owned()))
                    .collect()
            }
        }
        Ok(self.tags)
    }
}
