//! Writes a VTU file with inline arrays, as text or base64, so that it is well-formed XML.

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;

use super::piece::code_of;
use crate::complex::cells::{polyhedron_faces, vertex_set};
use crate::io::mesh::legend::{Column, columns};
use crate::io::mesh::writable::{Mesh, each};
use crate::io::text::Scalar::{F64, I32, I64, U8, U64};
use crate::io::text::{Endian, Output, Scalar};
use crate::{Result, Shape};

pub(crate) fn write(out: &mut Output, mesh: &Mesh, binary: bool) -> Result<()> {
    let (columns, legend) = columns(mesh, false);
    let mut writer = Writer { out, binary };
    writer.out.text("<?xml version=\"1.0\"?>\n");
    writer.out.text("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n");
    writer.out.text("<UnstructuredGrid>\n");
    writer.columns("FieldData", &legend)?;
    let (points, cells) = (mesh.points.len(), mesh.cells.len());
    writer.out.text(&format!(
        "<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<Points>\n"
    ));
    writer.array("Name=\"Points\" NumberOfComponents=\"3\"", F64, 3 * points, |out| {
        mesh.each_point(out, |out, _, point| out.reals(F64, &point).end())
    })?;
    writer.out.text("</Points>\n<Cells>\n");
    writer.cells(mesh)?;
    writer.out.text("</Cells>\n");
    writer.columns("CellData", &columns)?;
    writer.out.text("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    Ok(())
}

struct Writer<'a, 'b> {
    out: &'a mut Output<'b>,
    binary: bool,
}

/// Visits the points of a cell. A polyhedron lists each of its vertices once.
fn with_points<T>(shape: Shape, words: &[u32], visit: impl FnOnce(&[u32]) -> T) -> T {
    if shape != Shape::Polyhedron {
        return visit(words);
    }
    let mut set = Vec::new();
    vertex_set(shape, words, &mut set);
    visit(&set)
}

impl Writer<'_, '_> {
    /// Writes an array of `count` values, which `fill` gives.
    fn array(
        &mut self,
        attributes: &str,
        scalar: Scalar,
        count: usize,
        fill: impl FnOnce(&mut Output) -> Result<()>,
    ) -> Result<()> {
        let kind = match scalar {
            U8 => "UInt8",
            I32 => "Int32",
            I64 => "Int64",
            _ => "Float64",
        };
        let format = if self.binary { "binary" } else { "ascii" };
        self.out.text(&format!("<DataArray type=\"{kind}\" {attributes} format=\"{format}\">\n"));
        if self.binary {
            let mut encoder = EncoderWriter::new(&mut *self.out, &BASE64_STANDARD);
            let mut plain = Output::new(&mut encoder);
            plain.binary = Some(Endian::Little);
            fill(plain.whole(U64, (count * scalar.size()) as i64))?;
            plain.finish()?;
            encoder.finish()?.text("\n");
        } else {
            fill(self.out)?;
        }
        self.out.text("</DataArray>\n");
        Ok(())
    }

    fn columns(&mut self, element: &str, columns: &[Column]) -> Result<()> {
        if columns.is_empty() {
            return Ok(());
        }
        self.out.text(&format!("<{element}>\n"));
        for column @ Column { name, values } in columns {
            let (scalar, count) = (if column.is_wide() { I64 } else { I32 }, values.len());
            let attributes = format!("Name=\"{name}\" NumberOfTuples=\"{count}\"");
            self.array(&attributes, scalar, count, |out| {
                each(out, count, |out, i| out.whole(scalar, values[i]).end())
            })?;
        }
        self.out.text(&format!("</{element}>\n"));
        Ok(())
    }

    fn cells(&mut self, mesh: &Mesh) -> Result<()> {
        let cells = mesh.cells.len();
        let size = |shape: Shape, words: &[u32]| with_points(shape, words, <[u32]>::len);
        let corners: usize =
            (0..cells).map(|i| mesh.cells.get(i)).map(|(shape, words)| size(shape, words)).sum();
        let stream: usize = mesh
            .sizes()
            .filter(|&(shape, _)| shape == Shape::Polyhedron)
            .map(|(_, size)| 1 + size)
            .sum();
        let index =
            if corners.max(stream).max(mesh.points.len()) <= i32::MAX as usize { I32 } else { I64 };

        self.array("Name=\"connectivity\"", index, corners, |out| {
            mesh.each_element(out, |out, _, shape, words| {
                with_points(shape, words, |points| out.wholes(index, points, 0).end())
            })
        })?;
        let mut end = 0;
        self.array("Name=\"offsets\"", index, cells, |out| {
            mesh.each_element(out, |out, _, shape, words| {
                end += size(shape, words) as i64;
                out.whole(index, end).end();
            })
        })?;
        self.array("Name=\"types\"", U8, cells, |out| {
            mesh.each_element(out, |out, _, shape, words| {
                out.whole(U8, code_of(shape, words.len())).end()
            })
        })?;
        if stream == 0 {
            return Ok(());
        }
        self.array("Name=\"faces\"", I64, stream, |out| {
            mesh.each_element(out, |out, _, shape, words| {
                if shape == Shape::Polyhedron {
                    out.whole(I64, polyhedron_faces(words).count() as i64)
                        .wholes(I64, words, 0)
                        .end();
                }
            })
        })?;
        let mut end = 0;
        self.array("Name=\"faceoffsets\"", I64, cells, |out| {
            mesh.each_element(out, |out, _, shape, words| {
                end += if shape == Shape::Polyhedron { 1 + words.len() as i64 } else { 0 };
                out.whole(I64, if shape == Shape::Polyhedron { end } else { -1 }).end();
            })
        })
    }
}
