//! What the user calls the vertices of a graph or a facet list.

use std::borrow::Cow;
use std::sync::Arc;

/// The id or name that a file gave to each vertex. Cloning shares them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labels(LabelList);

#[derive(Clone, Debug, PartialEq, Eq)]
enum LabelList {
    /// 1, 2, and so on up to this.
    FromOne(usize),
    Numbers(Arc<Vec<u64>>),
    Names(Arc<Vec<String>>),
}

impl Labels {
    #[cfg(feature = "io")]
    pub(crate) fn from_one(count: usize) -> Self {
        Self(LabelList::FromOne(count))
    }

    #[cfg(feature = "io")]
    pub(crate) fn numbers(numbers: Vec<u64>) -> Self {
        Self(LabelList::Numbers(Arc::new(numbers)))
    }

    /// As `collect`, with an error if memory runs out.
    #[cfg(feature = "io")]
    pub(crate) fn of_names(names: impl Iterator<Item = impl Into<String>>) -> crate::Result<Self> {
        use crate::primitives::TryCollect;
        Ok(Self(LabelList::Names(Arc::new(names.map(Into::into).try_vec()?))))
    }

    /// The labels, if they are a list of numbers.
    #[cfg(feature = "io")]
    pub(crate) fn as_numbers(&self) -> Option<&[u64]> {
        match &self.0 {
            LabelList::Numbers(numbers) => Some(numbers),
            _ => None,
        }
    }

    /// The number of vertices.
    pub fn len(&self) -> usize {
        match &self.0 {
            LabelList::FromOne(count) => *count,
            LabelList::Numbers(numbers) => numbers.len(),
            LabelList::Names(names) => names.len(),
        }
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The label of a vertex. A number is written in decimal.
    pub fn get(&self, vertex: usize) -> Option<Cow<'_, str>> {
        match &self.0 {
            LabelList::FromOne(count) => (vertex < *count).then(|| (vertex + 1).to_string().into()),
            LabelList::Numbers(numbers) => Some(numbers.get(vertex)?.to_string().into()),
            LabelList::Names(names) => Some(names.get(vertex)?.into()),
        }
    }

    /// The label of each vertex in turn.
    pub fn iter(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.len()).filter_map(|vertex| self.get(vertex))
    }

    /// The first vertex with this label. Linear in the vertices.
    pub fn position(&self, label: &str) -> Option<usize> {
        self.iter().position(|own| own == label)
    }
}

impl<S: Into<String>> FromIterator<S> for Labels {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        Self(LabelList::Names(Arc::new(names.into_iter().map(Into::into).collect())))
    }
}
