//! Choices for an arrangement.

use std::path::PathBuf;

use crate::Error;

/// Choices for [`Arrangement::with_options`](super::Arrangement::with_options) and
/// [`Csg::with_options`](super::Csg::with_options).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ArrangeOptions {
    pub(super) keep_splits: bool,
    files: Vec<PathBuf>,
}

impl ArrangeOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves the polygons split into triangles, instead of joining their pieces again. Every face
    /// is then planar, so visibly bent polygons keep exactly the shape that was cut and measured.
    #[must_use]
    pub fn keep_splits(mut self, keep: bool) -> Self {
        self.keep_splits = keep;
        self
    }

    /// The file that each input came from, for errors to name.
    #[must_use]
    pub fn files(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.files = files.into_iter().map(Into::into).collect();
        self
    }

    /// Makes an error name the file of an input, if that is known.
    pub(super) fn blame(&self, input: usize) -> impl Fn(Error) -> Error {
        move |error| match self.files.get(input) {
            Some(file) => error.in_file(file),
            None => error,
        }
    }
}
