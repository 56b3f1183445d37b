//! The fields of one complex.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Field, Layer, Merge, Site, Support, quoted_name};
use crate::{Error, Result};

/// How many fields an error lists.
const LISTED: usize = 40;

/// The fields of one complex. One name may have a field in each dimension. Cloning shares the numbers.
///
/// Those from a file also hold the extra nodes of its curved cells, which cross operations with them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fields {
    /// Those of every [`Layer`].
    pub(crate) all: Vec<Field>,
    lost: Vec<String>,
}

/// What no two fields of one complex share.
pub(super) type Key = (String, usize, Layer, bool);

impl Field {
    pub(super) fn key(&self) -> Key {
        (self.name.clone(), self.dimension, self.layer, self.corners().is_some())
    }
}

impl Fields {
    /// No fields.
    pub fn new() -> Self {
        Self::default()
    }

    /// Each field, in the order in which they were added.
    pub fn iter(&self) -> impl Iterator<Item = &Field> + Clone {
        self.all.iter().filter(|field| field.is_shown())
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// Adds a field, in place of any with its name on the same cells.
    pub fn insert(&mut self, field: Field) {
        if field.site() == Site::Points {
            self.all.retain(|old| old.layer != Layer::NodeValues || old.name != field.name);
        }
        let key = field.key();
        match self.all.iter_mut().find(|old| old.name == field.name && old.key() == key) {
            Some(old) => *old = field,
            None => self.all.push(field),
        }
    }

    /// Adds a field on the cells where the one with its name has no value.
    pub(crate) fn insert_beneath(&mut self, field: Field) -> Result<()> {
        let key = field.key();
        match self.all.iter_mut().find(|own| own.key() == key && own.can_join(&field)) {
            _ if field.is_empty() => {}
            Some(own) if own.support == Support::All => {}
            Some(own) => {
                own.append(&field.shifted(0, 0)?)?;
                *own = match own.support.clone() {
                    Support::Cells(cells) => {
                        own.clone().sorted_by(cells.to_vec(), "cells", Support::Cells)?
                    }
                    Support::Corners(corners) => {
                        own.clone().sorted_by(corners.to_vec(), "corners", Support::Corners)?
                    }
                    Support::All => return Ok(()),
                };
                if field.support == Support::All {
                    own.support = Support::All;
                }
            }
            None => {
                self.all.push(field);
                self.rename_repeats();
            }
        }
        Ok(())
    }

    /// Takes away the fields with this name.
    pub fn remove(&mut self, name: &str) {
        let is_geometry = |layer| matches!(layer, Layer::NodePositions | Layer::ElementTypes);
        self.all.retain(|field| field.name != name || is_geometry(field.layer));
    }

    /// The field with this name: the one on vertices, or else that of the highest dimension.
    /// `NAME@DIMENSION` chooses another. The error lists the fields.
    pub fn get(&self, name: &str) -> Result<&Field> {
        let best = |name: &str, only: Option<usize>| {
            self.iter()
                .filter(|field| field.name == name && only.is_none_or(|p| p == field.dimension))
                .max_by_key(|field| (field.site() == Site::Points, field.dimension))
        };
        let in_dimension = || {
            let (name, dimension) = name.rsplit_once('@')?;
            best(name, Some(dimension.parse().ok()?))
        };
        best(name, None).or_else(in_dimension).ok_or_else(|| self.unknown(name))
    }

    /// The error for a name that no field has.
    pub(crate) fn unknown(&self, name: &str) -> Error {
        let mut names = distinct(self.iter().map(Field::description));
        if names.len() > LISTED {
            names.truncate(LISTED);
            names.push("…".into());
        }
        let choices = if names.is_empty() {
            "there are no fields".into()
        } else {
            format!("the fields are {}", names.join(", "))
        };
        Error::invalid(format!("there is no field {}; {choices}", quoted_name(name)))
    }

    /// The same fields, each with this rule for cells that merge.
    #[must_use]
    pub fn with_merge(mut self, merge: Merge) -> Self {
        let is_data = |field: &&mut Field| field.is_shown() || field.layer == Layer::NodeValues;
        self.all.iter_mut().filter(is_data).for_each(|field| field.merge = merge);
        self
    }

    /// What could not be read, or could not cross an operation, in words for a person. Writing a
    /// file names it in the warning.
    pub fn lost(&self) -> &[String] {
        &self.lost
    }

    pub(crate) fn lose(&mut self, description: String) {
        if self.lost.last() != Some(&description) {
            self.lost.push(description);
        }
    }

    /// No fields, but the memory of what these have lost.
    pub(crate) fn emptied(&self) -> Self {
        Self { all: Vec::new(), lost: self.lost.clone() }
    }

    /// What a warning calls all that is here, each once.
    pub(crate) fn descriptions(&self) -> Vec<String> {
        distinct(self.all.iter().map(Field::description).chain(self.lost.iter().cloned()))
    }

    /// Those of one layer.
    pub(crate) fn layer(&self, layer: Layer) -> impl Iterator<Item = &Field> + Clone {
        self.all.iter().filter(move |field| field.layer == layer)
    }

    /// Gives each field that repeats the key of an earlier one a number after its name.
    pub(crate) fn rename_repeats(&mut self) {
        let mut taken: FxHashSet<_> = self.all.iter().map(Field::key).collect();
        let mut seen = FxHashMap::<Key, usize>::default();
        for field in &mut self.all {
            let stem = field.name.clone();
            let number = seen.entry(field.key()).or_default();
            *number += 1;
            while *number > 1 {
                field.name = format!("{stem}_{number}");
                if taken.insert(field.key()) {
                    break;
                }
                *number += 1;
            }
        }
    }
}

impl FromIterator<Field> for Fields {
    fn from_iter<I: IntoIterator<Item = Field>>(fields: I) -> Self {
        let mut all = Self::new();
        fields.into_iter().for_each(|field| all.insert(field));
        all
    }
}

/// The names, each only where it first comes.
pub(crate) fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = FxHashSet::default();
    names.filter(|name| seen.insert(name.clone())).collect()
}
