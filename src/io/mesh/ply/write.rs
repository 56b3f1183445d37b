//! Writes PLY, with single-precision coordinates where those are exact.

use crate::Result;
use crate::io::Written;
use crate::io::mesh::legend::columns;
use crate::io::mesh::writable::Mesh;
use crate::io::text::{Endian, Output, Scalar};

/// Writes binary if that is asked for, or if nothing is and the faces have only their corners.
pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    binary: Option<bool>,
    written: &mut Written,
) -> Result<()> {
    let (columns, legend) = columns(mesh, true);
    let binary = binary.unwrap_or(columns.is_empty());
    if binary && !columns.is_empty() {
        let warning = "meshio cannot read binary PLY with values on its faces; it reads the text";
        written.warnings.push(warning.into());
    }
    let kinds: Vec<_> = columns
        .iter()
        .map(|column| if column.is_wide() { (Scalar::I64, "int64") } else { (Scalar::I32, "int") })
        .collect();
    let properties: String = columns
        .iter()
        .zip(&kinds)
        .map(|(column, kind)| format!("property {} {}\n", kind.1, column.name))
        .collect();
    let points = out.total(mesh.points.len())?;
    let faces = out.total(mesh.count(2))?;
    let edges = out.total(mesh.count(1))?;
    let real = if binary { out.precision(mesh.points.coordinates())? } else { Scalar::F64 };
    let long_faces = out.total(mesh.total(|_, words| usize::from(words.len() > 255)))?;
    let (length, length_name) =
        if long_faces == 0 { (Scalar::U8, "uchar") } else { (Scalar::I32, "int") };
    let index = if points <= i32::MAX as usize { "int" } else { "uint" };

    out.text(&format!(
        "ply\nformat {} 1.0\ncomment Written by topoblas\n",
        if binary { "binary_little_endian" } else { "ascii" }
    ));
    for entry in legend {
        out.text(&format!(
            "comment legend {} {} {}\n",
            entry.name, entry.values[0], entry.values[1]
        ));
    }
    out.text(&format!("element vertex {points}\n"));
    for axis in ["x", "y", "z"] {
        out.text(&format!(
            "property {} {axis}\n",
            if real == Scalar::F32 { "float" } else { "double" }
        ));
    }
    out.text(&format!(
        "element face {faces}\nproperty list {length_name} {index} vertex_indices\n{properties}"
    ));
    if edges > 0 {
        out.text(&format!(
            "element edge {edges}\nproperty {index} vertex1\nproperty {index} vertex2\n{properties}"
        ));
    }
    out.text("end_header\n").binary = binary.then_some(Endian::Little);

    mesh.write_points(out, real)?;
    if columns.is_empty() && faces == out.total(mesh.cells.len())? {
        return mesh.write_nodes(out, Some(length));
    }
    for (p, _) in [(2, faces), (1, edges)].into_iter().filter(|&(_, count)| count > 0) {
        mesh.each_element(out, |out, element, shape, nodes| {
            if shape.dimension() == p {
                if p == 2 {
                    out.whole(length, nodes.len() as i64);
                }
                out.wholes(Scalar::U32, nodes, 0);
                columns
                    .iter()
                    .zip(&kinds)
                    .fold(out, |out, (column, kind)| out.whole(kind.0, column.values[element]))
                    .end();
            }
        })?;
    }
    Ok(())
}
