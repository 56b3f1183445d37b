//! The [`Abilities`] of each mesh format.

use super::abilities::{Abilities, check_finite};
use super::curved::types;
use crate::io::Format;
use crate::{Points, Result};

/// What `format` can hold, if it can hold `points`.
pub(crate) fn abilities(format: Format, points: Option<&Points>) -> Result<Abilities> {
    let (lowest, labels, largest_polygon) = match format {
        Format::Obj => (0, true, usize::MAX),
        Format::Ply => (1, true, usize::MAX),
        Format::Off => (2, false, usize::MAX),
        // Its writer splits quadrilaterals as it goes.
        Format::Stl => (2, false, 4),
        Format::Gmsh | Format::Abaqus => (0, true, 4),
        Format::Medit => (1, true, 4),
        Format::TetGen | Format::ThreeMf => (2, true, 3),
        Format::Gltf | Format::Glb => (0, true, 3),
        _ => (0, true, usize::MAX),
    };
    let abilities = Abilities {
        format,
        lowest,
        labels,
        fields: match format {
            Format::Vtk | Format::Vtu => |_| true,
            Format::Gmsh => super::gmsh::holds,
            Format::Obj => super::obj::holds,
            Format::Off => super::off::holds,
            Format::Ply => super::ply::holds,
            Format::Medit => super::medit::holds,
            Format::TetGen => super::tetgen::holds,
            Format::Abaqus => super::abaqus::holds,
            #[cfg(feature = "gltf")]
            Format::Gltf | Format::Glb => super::gltf::holds,
            #[cfg(feature = "3mf")]
            Format::ThreeMf => super::threemf::holds,
            _ => |_| false,
        },
        curved: match format {
            Format::Vtk | Format::Vtu => &types::VTK,
            Format::Gmsh => &types::GMSH,
            Format::Medit => &super::medit::CURVED,
            Format::TetGen => &super::tetgen::CURVED,
            Format::Abaqus => &super::abaqus::CURVED,
            _ => &[],
        },
        polyhedra: matches!(format, Format::Vtk | Format::Vtu),
        largest_polygon,
    };
    match points.map(Points::dimension) {
        None => Err(abilities
            .refuse("the format needs coordinates, and the complex has none", "write .json")),
        Some(n @ 4..) => Err(abilities.refuse(
            format!("all but three of the {n} coordinates of each point would be lost"),
            "write .json",
        )),
        Some(_) => check_finite(points).map(|()| abilities),
    }
}
