//! Writes an unstructured grid as legacy VTK 4.2, which old and new programs read.

use super::piece::code_of;
use super::written_arrays::WrittenArrays;
use crate::complex::cells::polyhedron_faces;
use crate::field::{Support, Values};
use crate::io::Written;
use crate::io::mesh::legend::escape;
use crate::io::mesh::writable::Mesh;
use crate::io::text::Scalar::{self, F64, I32};
use crate::io::text::{Endian, Output};
use crate::{Error, Field, Result, Shape};

pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    binary: bool,
    written: &mut Written,
) -> Result<()> {
    let arrays = WrittenArrays::of(mesh, true, written)?;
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
    field(out, &arrays.whole)?;
    for (heading, count, arrays) in
        [("CELL_DATA", cells, &arrays.cells), ("POINT_DATA", points, &arrays.points)]
    {
        if !arrays.is_empty() {
            field(out.text(&format!("{heading} {count}\n")), arrays)?;
        }
    }
    Ok(())
}

/// Writes the type of each element.
pub(super) fn write_types(out: &mut Output, mesh: &Mesh, scalar: Scalar) -> Result<()> {
    let alike = mesh.cells.as_uniform().map(|(shape, size, _)| code_of(shape, size));
    let code = |element: usize| {
        let (shape, words) = mesh.cells.get(element);
        code_of(shape, words.len())
    };
    out.each(mesh.cells.len(), |out, i| {
        out.whole(scalar, mesh.curved_type(i).or(alike).unwrap_or_else(|| code(i))).end()
    })
}

/// Writes arrays as a `FIELD`, the one form of which every reader takes all.
fn field(out: &mut Output, arrays: &[Field]) -> Result<()> {
    if !arrays.is_empty() {
        out.text(&format!("FIELD FieldData {}\n", arrays.len()));
    }
    for array in arrays {
        let array = &narrowed(array)?;
        let kind = match array.values().scalar() {
            Scalar::I8 => "char",
            Scalar::U8 => "unsigned_char",
            Scalar::I16 => "short",
            Scalar::U16 => "unsigned_short",
            Scalar::I32 => "int",
            Scalar::U32 => "unsigned_int",
            Scalar::I64 => "vtktypeint64",
            Scalar::U64 => "vtktypeuint64",
            Scalar::F32 => "float",
            Scalar::F64 => "double",
        };
        let name = array.name();
        if ["NULL_ARRAY", "METADATA"].iter().any(|keyword| name.eq_ignore_ascii_case(keyword)) {
            out.text(&format!("%{:02X}{}", name.as_bytes()[0], &name[1..]));
        } else {
            out.text(name);
        }
        out.text(&format!(" {} {} {kind}\n", array.components(), array.len())).tuples(array)?;
        out.end_block();
        if let Some(names) = array.component_names() {
            out.text("METADATA\nCOMPONENT_NAMES\n");
            // An empty line would end the block for meshio.
            for (k, name) in names.iter().enumerate() {
                let word = if name.is_empty() { k.to_string() } else { escape(name, true) };
                out.text(&word).text("\n");
            }
            out.text("\n");
        }
    }
    Ok(())
}

/// An array of 64-bit integers in 32 bits, if those hold it. In this version, no wider type is both
/// read by meshio and of one size on all platforms.
fn narrowed(array: &Field) -> Result<Field> {
    let values = array.values();
    let fits = |i: usize| i32::try_from(values.whole(i)).is_ok();
    if !matches!(values, Values::I64(_) | Values::U64(_)) || !(0..values.len()).all(fits) {
        return Ok(array.clone());
    }
    Ok(array.with_values(Values::of(I32).nearest(&values.reals()?)?, Support::All))
}
