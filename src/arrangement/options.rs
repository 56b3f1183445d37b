//! Choices for an arrangement.

use std::path::{Path, PathBuf};

use crate::Error;

/// Choices for [`Arrangement::with_options`](super::Arrangement::with_options) and
/// [`Csg::with_options`](super::Csg::with_options).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ArrangeOptions {
    pub(crate) keep_splits: bool,
    pub(super) junctions: f64,
    pub(crate) fill_holes: bool,
    /// What an error advises for a solid that is not closed, in place of a guess.
    pub(super) advice: Option<String>,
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

    /// Leads each edge through the vertices of its own input that lie within `tolerance` of it, so
    /// that T-junctions close which are exact only up to rounding. No vertex moves.
    #[must_use]
    pub fn close_junctions(mut self, tolerance: f64) -> Self {
        self.junctions = tolerance;
        self
    }

    /// Closes a solid in space by a face on each loop of open edges, in place of refusing it. Those
    /// faces are numbered on from the solid's own, and [`Repairs`](super::Repairs) counts them.
    #[must_use]
    pub fn fill_holes(mut self, fill: bool) -> Self {
        self.fill_holes = fill;
        self
    }

    /// The file that each input came from, for errors to name.
    #[must_use]
    pub fn files(mut self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.files = files.into_iter().map(Into::into).collect();
        self
    }

    pub(crate) fn advice(self, advice: String) -> Self {
        Self { advice: Some(advice), ..self }
    }

    pub(super) fn file(&self, input: usize) -> Option<&Path> {
        self.files.get(input).map(PathBuf::as_path)
    }

    /// Makes an error name the file of an input, if that is known.
    pub(super) fn blame(&self, input: usize) -> impl Fn(Error) -> Error {
        move |error| match self.file(input) {
            Some(file) => error.in_file(file),
            None => error,
        }
    }
}
