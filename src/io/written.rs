//! What a writer has to say about a file.

use super::Format;
use crate::field::{Field, distinct, quoted_name};

/// How a file differs from the model that was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// How many faces the format could hold only as triangles.
    pub triangulated: usize,
    /// What was left out or rounded, in sentences for a person.
    pub warnings: Vec<String>,
    /// What the format has no place for. It becomes one of the warnings.
    omitted: Vec<String>,
    /// The arrays of integers in which zero stands for a missing value. They become another.
    filled: Vec<String>,
}

impl Written {
    /// Notes that the file lacks what has this `description`.
    pub(crate) fn leave_out(&mut self, description: String) {
        self.omitted.push(description);
    }

    /// [`leave_out`](Self::leave_out), for a loop that finds the same many times.
    pub(super) fn leave_out_once(&mut self, description: &str) {
        if self.omitted.last().is_none_or(|last| last != description) {
            self.leave_out(description.into());
        }
    }

    /// Notes that the file lacks these `arrays` of labels.
    pub(super) fn left_out<'a>(&mut self, _: Format, arrays: impl Iterator<Item = &'a str>) {
        self.omitted
            .extend(arrays.map(|array| format!("the region labels {}", quoted_name(array))));
    }

    /// Notes that the column of `field` has so many `gaps`. Real numbers show theirs as NaN.
    pub(super) fn note_gaps(&mut self, field: &Field, gaps: usize) {
        if gaps > 0 && field.values().is_integer() {
            self.filled.push(field.description());
        }
    }

    /// Turns the notes into warnings.
    pub(crate) fn conclude(&mut self, format: Format) {
        let omitted = distinct(self.omitted.drain(..)).join(", ");
        if !omitted.is_empty() {
            let title = format.title();
            self.warnings.push(format!("left out of the {title} file: {omitted}"));
        }
        let filled = distinct(self.filled.drain(..)).join(", ");
        if !filled.is_empty() {
            self.warnings.push(format!("0 was written where cells have no value of {filled}"));
        }
    }
}
