//! Choices for the surface of a solid.

use crate::arrangement::solid::{Origin, Originals};

/// Choices for [`Solid::surface_with`](crate::arrangement::Solid::surface_with).
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct SurfaceOptions {
    pub(super) polygons: bool,
    merge_inputs: bool,
    /// For each input, a number for each face. Only faces with the same number are merged, and those
    /// that are not listed have 0. Of a face with `None`, only the pieces of one triangle are, so
    /// that values at its corners can be interpolated.
    pub(crate) kinds: Vec<Vec<Option<u32>>>,
}

impl SurfaceOptions {
    /// Triangles, each of which lies in the surface of one input.
    pub fn new() -> Self {
        Self::default()
    }

    /// Joins the triangles that lie in one plane, or come from one face, into polygons. These may
    /// be concave and have holes.
    pub fn polygons(self, polygons: bool) -> Self {
        Self { polygons, ..self }
    }

    /// Merges faces in one plane even if they come from different inputs.
    pub fn merge_inputs(self, merge_inputs: bool) -> Self {
        Self { merge_inputs, ..self }
    }

    /// Numbers the kinds of the triangles of all inputs.
    pub(super) fn numbering<'a>(&'a self, originals: &'a Originals) -> impl Fn(Origin) -> u64 + 'a {
        move |origin| {
            let input = originals.place(origin.serial);
            let kind = match (
                self.kinds.get(input),
                originals.list[input].faces[origin.triangle as usize],
            ) {
                (Some(kinds), Some((face, _))) => kinds[face as usize],
                _ => Some(0),
            };
            let own = (input as u64 + 1) << 33;
            match kind {
                Some(kind) if self.merge_inputs => u64::from(kind),
                Some(kind) => own + u64::from(kind),
                None => own + (1 << 32) + u64::from(origin.triangle),
            }
        }
    }
}
