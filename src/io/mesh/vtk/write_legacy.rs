//! Writes an unstructured grid as legacy VTK 4.2, which old and new programs read.

use super::piece::code_of;
use crate::complex::cells::polyhedron_faces;
use crate::io::mesh::legend::{Column, columns};
use crate::io::mesh::writable::Mesh;
use crate::io::text::Scalar::{self, F64, I32, I64};
use crate::io::text::{Endian, Output};
use crate::{Error, Result, Shape};

pub(crate) fn write(out: &mut Output, mesh: &Mesh, binary: bool) -> Result<()> {
    let (columns, legend) = columns(mesh, true);
    let points = out.total(mesh.points.len())?;
    let cells = out.total(mesh.cells.len())?;
    // A polyhedron starts with its number of faces.
    let polyhedra = out.total(mesh.total(|shape, _| usize::from(shape == Shape::Polyhedron)))?;
    let length = cells + polyhedra + out.total(mesh.cells.word_count())?;
    if points.max(length) > i32::MAX as usize {
        return Err(Error::limit(
            "legacy VTK holds fewer than 2^31 points and corners; write .vtu",
        ));
    }
    out.binary = binary.then_some(Endian::Big);
    out.text("# vtk DataFile Version 4.2\nWritten by topoblas\n").text(if binary {
        "BINARY"
    } else {
        "ASCII"
    });
    out.text("\nDATASET UNSTRUCTURED_GRID\n");
    out.text(&format!("POINTS {points} double\n"));
    mesh.write_points(out, F64)?;
    out.end_block().text(&format!("CELLS {cells} {length}\n"));
    if polyhedra == 0 {
        mesh.write_nodes(out, Some(I32))?;
    } else {
        mesh.each_element(out, |out, _, shape, nodes| {
            if shape == Shape::Polyhedron {
                out.whole(I32, nodes.len() as i64 + 1)
                    .whole(I32, polyhedron_faces(nodes).count() as i64);
            } else {
                out.whole(I32, nodes.len() as i64);
            }
            out.wholes(I32, nodes, 0).end();
        })?;
    }
    out.end_block().text(&format!("CELL_TYPES {cells}\n"));
    write_types(out, mesh, I32)?;
    out.end_block();
    // Gmsh expects the points right after the kind of data set.
    field(out, &legend)?;
    if !columns.is_empty() {
        out.text(&format!("CELL_DATA {cells}\n"));
    }
    field(out, &columns)
}

/// Writes the type of each element.
pub(super) fn write_types(out: &mut Output, mesh: &Mesh, scalar: Scalar) -> Result<()> {
    let alike = mesh.cells.as_uniform().map(|(shape, size, _)| code_of(shape, size));
    let code = |element: usize| {
        let (shape, words) = mesh.cells.get(element);
        code_of(shape, words.len())
    };
    out.each(mesh.cells.len(), |out, i| out.whole(scalar, alike.unwrap_or_else(|| code(i))).end())
}

fn field(out: &mut Output, arrays: &[Column]) -> Result<()> {
    if !arrays.is_empty() {
        out.text(&format!("FIELD FieldData {}\n", arrays.len()));
    }
    for array in arrays {
        let (scalar, kind) = if array.is_wide() { (I64, "vtktypeint64") } else { (I32, "int") };
        out.text(&format!("{} 1 {} {kind}\n", array.name, array.values.len()));
        out.each(array.values.len(), |out, i| out.whole(scalar, array.values[i]).end())?;
        out.end_block();
    }
    Ok(())
}
