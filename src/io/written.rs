//! What a writer has to say about a file.

use super::Format;
use super::text::quoted;

/// How a file differs from the model that was written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// How many faces the format could hold only as triangles.
    pub triangulated: usize,
    /// Labels that were left out and coordinates that were rounded, in sentences for a person.
    pub warnings: Vec<String>,
}

impl Written {
    /// Notes that `format` had no room for the `arrays` of labels.
    pub(super) fn left_out<'a>(&mut self, format: Format, arrays: impl Iterator<Item = &'a str>) {
        let arrays: Vec<_> = arrays.map(|array| quoted(array.as_bytes())).collect();
        if !arrays.is_empty() {
            self.warnings.push(format!(
                "{} holds one array of labels, so these were left out: {}",
                format.title(),
                arrays.join(", ")
            ));
        }
    }
}
