//! What each mesh format can hold, and the errors for what it cannot.

use super::curved::types::CurvedType;
use crate::io::Format;
use crate::io::text::first_not_finite;
use crate::{Error, Field, Points, Result};

/// What a format can hold.
#[derive(Clone, Copy)]
pub(crate) struct Abilities {
    pub format: Format,
    /// The lowest dimension of an element.
    pub lowest: usize,
    pub labels: bool,
    /// Whether it has a place for a field.
    pub fields: fn(&Field) -> bool,
    /// Its elements of the second order.
    pub curved: &'static [CurvedType],
    pub polyhedra: bool,
    /// Larger polygons are split into triangles.
    pub largest_polygon: usize,
}

impl Abilities {
    /// The error for a complex of which `lost` would be lost.
    pub fn refuse(&self, lost: impl std::fmt::Display, advice: &str) -> Error {
        Error::unsupported(format!(
            "{} cannot hold this complex, so nothing was written: {lost}; {advice}",
            self.format.title()
        ))
    }

    /// Fails unless the format holds these numbers of cells that bound no other, by dimension.
    pub fn admit(&self, free: &[usize]) -> Result<()> {
        let lost = |p: usize, what: &str, advice: &str| {
            Err(self.refuse(format!("{what} would be lost ({})", free[p]), advice))
        };
        let is_held = |p: usize| self.format.holds(p) && (p == 0 || p >= self.lowest);
        match (0..free.len()).rev().find(|&p| free[p] > 0 && !is_held(p)) {
            Some(p @ 4..) => lost(p, &format!("its cells of dimension {p}"), "write .json"),
            Some(3) => lost(
                3,
                "its 3-cells",
                "write .vtu, .vtk, .msh or .json, or only its surface with `boundary`",
            ),
            Some(2) => lost(2, "its faces that lie in no solid", "write .vtu, .msh or .json"),
            Some(1) => lost(1, "its edges that lie in no face", "write .obj, .ply, .vtk or .json"),
            // Beside faces they are left out with a warning, since most scans have some.
            Some(0) if free.len() < 3 => {
                lost(0, "its vertices that lie in no face", "write .ply, .obj, .off or .json")
            }
            _ => Ok(()),
        }
    }

    pub fn refuse_polyhedra(&self) -> Error {
        self.refuse(
            "its polyhedra other than tetrahedra, pyramids, prisms and hexahedra would be lost",
            "write .vtu, .vtk or .json",
        )
    }
}

pub(crate) fn check_finite(points: Option<&Points>) -> Result<()> {
    let bad = points
        .and_then(|points| Some(first_not_finite(points.coordinates())? / points.dimension()));
    bad.map_or(Ok(()), |vertex| Err(Error::cell(0, vertex, "a coordinate is not a finite number")))
}
