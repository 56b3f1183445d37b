//! Choices for a formula on files.

use crate::arrangement::{ArrangeOptions, Plane};
use crate::io::Format;

/// Choices for [`Files::csg`](crate::Files::csg).
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct CsgOptions {
    pub(super) arrange: ArrangeOptions,
    pub(super) atoms: bool,
    pub(super) triangles: Option<bool>,
    pub(super) sources: bool,
    pub(super) cuts: Vec<Plane>,
    pub(super) section: Option<Plane>,
    pub(super) split: bool,
    /// Whether the surface is mended again, for single precision, when it is written.
    pub(super) is_for_single: bool,
}

impl CsgOptions {
    /// The surface of the result, or its faces in the plane.
    pub fn new() -> Self {
        Self::default()
    }

    /// How the solids are repaired and arranged.
    pub fn arrange(self, arrange: ArrangeOptions) -> Self {
        Self { arrange, ..self }
    }

    /// Gives the atoms of the result as 3-cells, in place of its surface.
    pub fn atoms(self, atoms: bool) -> Self {
        Self { atoms, ..self }
    }

    /// Whether the surface is made of triangles or of polygons. By default it is triangles, unless
    /// all solids have other faces and the result has only flat convex quadrilaterals.
    pub fn triangles(self, triangles: bool) -> Self {
        Self { triangles: Some(triangles), ..self }
    }

    /// Labels each face with the solid that it comes from, in the array `source_solid`. Faces of
    /// different solids are then not merged.
    pub fn sources(self, sources: bool) -> Self {
        Self { sources, ..self }
    }

    /// Turns [`sources`](Self::sources) on if the format holds them beside other labels. If it has
    /// single precision, flaws of rounding are told only by the writer, for the surface that it writes.
    pub(crate) fn written_as(self, format: Format) -> Self {
        let has_room = matches!(format, Format::Lar | Format::Vtk | Format::Vtu);
        let is_for_single =
            matches!(format, Format::Stl | Format::Gltf | Format::Glb | Format::ThreeMf);
        Self { sources: self.sources || has_room, is_for_single, ..self }
    }

    /// Keeps only the part of the result behind a plane. Several cuts add up.
    pub fn cut(mut self, plane: Plane) -> Self {
        self.cuts.push(plane);
        self
    }

    /// Gives the section of the result by a plane, in place of its surface. The report has the area.
    pub fn section(self, plane: Plane) -> Self {
        Self { section: Some(plane), ..self }
    }

    /// Also gives each separate body, in [`bodies`](crate::files::ExactResult::bodies).
    pub fn split(self, split: bool) -> Self {
        Self { split, ..self }
    }
}
