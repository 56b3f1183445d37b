//! Writes a VTU file with inline arrays, as text or base64, so that it is well-formed XML.

use quick_xml::escape::escape;

use super::arrays::type_name;
use super::base64_blocks::Base64Blocks;
use super::write_legacy::write_types;
use super::written_arrays::{WrittenArrays, is_not_xml};
use crate::complex::cells::{polyhedron_faces, vertex_set};
use crate::field::{Field, Role};
use crate::io::Written;
use crate::io::mesh::writable::Mesh;
use crate::io::text::Scalar::{F64, I32, I64, U8, U64};
use crate::io::text::{Endian, Output, Scalar};
use crate::{Result, Shape};

pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    binary: bool,
    written: &mut Written,
) -> Result<()> {
    let arrays = WrittenArrays::of(mesh, false, written)?;
    let mut writer = Writer { out, binary };
    writer.out.text("<?xml version=\"1.0\"?>\n");
    writer.out.text("<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">\n");
    writer.out.text("<UnstructuredGrid>\n");
    writer.fields("FieldData", &arrays.whole)?;
    let points = mesh.points.len();
    let cells = mesh.cells.len();
    writer.out.text(&format!(
        "<Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<Points>\n"
    ));
    writer.array("Name=\"Points\" NumberOfComponents=\"3\"", F64, 3 * points, |out| {
        mesh.write_points(out, F64)
    })?;
    writer.out.text("</Points>\n<Cells>\n");
    writer.cells(mesh)?;
    writer.out.text("</Cells>\n");
    writer.fields("PointData", &arrays.points)?;
    writer.fields("CellData", &arrays.cells)?;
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
        let kind = type_name(scalar);
        let format = if self.binary { "binary" } else { "ascii" };
        self.out.text(&format!("<DataArray type=\"{kind}\" {attributes} format=\"{format}\">\n"));
        if self.binary {
            let mut encoder = Base64Blocks::new(&mut *self.out);
            let mut plain = Output::new(&mut encoder);
            plain.binary = Some(Endian::Little);
            fill(plain.whole(U64, (count * scalar.size()) as i64))?;
            plain.finish()?;
            encoder.finish()?;
            self.out.text("\n");
        } else {
            fill(self.out)?;
        }
        self.out.text("</DataArray>\n");
        Ok(())
    }

    fn fields(&mut self, element: &str, fields: &[Field]) -> Result<()> {
        if fields.is_empty() {
            return Ok(());
        }
        self.out.text(&format!("<{element}"));
        let roles = [
            ("Normals", Role::Normal, 3..=3),
            ("TCoords", Role::TextureCoordinates, 1..=3),
            ("RationalWeights", Role::Weight, 1..=1),
            ("Scalars", Role::Colour, 3..=4),
        ];
        for (attribute, role, components) in roles {
            let has_it = |field: &&Field| {
                field.role() == Some(role) && components.contains(&field.components())
            };
            if let Some(field) = fields.iter().find(has_it) {
                self.out.text(&format!(" {attribute}=\"{}\"", escape(field.name())));
            }
        }
        self.out.text(">\n");
        for field in fields {
            let mut attributes = format!("Name=\"{}\"", escape(field.name()));
            if field.components() > 1 {
                attributes += &format!(" NumberOfComponents=\"{}\"", field.components());
            }
            let names = field.component_names().unwrap_or_default().iter().enumerate();
            for (k, name) in names.filter(|(_, name)| !name.is_empty()) {
                let name = name.replace(is_not_xml, "\u{fffd}");
                attributes += &format!(" ComponentName{k}=\"{}\"", escape(name));
            }
            attributes += &format!(" NumberOfTuples=\"{}\"", field.len());
            let values = field.values();
            self.array(&attributes, values.scalar(), values.len(), |out| out.tuples(field))?;
        }
        self.out.text(&format!("</{element}>\n"));
        Ok(())
    }

    fn cells(&mut self, mesh: &Mesh) -> Result<()> {
        let cells = mesh.cells.len();
        let size = |shape: Shape, words: &[u32]| with_points(shape, words, <[u32]>::len);
        let stream_size = |shape: Shape, words: &[u32]| {
            if shape == Shape::Polyhedron { 1 + words.len() } else { 0 }
        };
        let corners = mesh.total(size);
        let stream = mesh.total(stream_size);
        let index =
            if corners.max(stream).max(mesh.points.len()) <= i32::MAX as usize { I32 } else { I64 };

        self.array("Name=\"connectivity\"", index, corners, |out| {
            if stream == 0 && index == I32 {
                return mesh.write_nodes(out, None);
            }
            mesh.each_element(out, |out, _, shape, words| {
                with_points(shape, words, |points| out.wholes(index, points, 0).end())
            })
        })?;
        let corners_of = |element: usize| {
            let (shape, words) = mesh.cells.get(element);
            size(shape, words)
        };
        self.array("Name=\"offsets\"", index, cells, |out| match mesh.cells.as_uniform() {
            Some((_, size, _)) if stream == 0 => {
                out.each(cells, |out, i| out.whole(index, (size * (i + 1)) as i64).end())
            }
            _ => out.each_with_total(cells, corners_of, |out, i, before| {
                out.whole(index, (before + corners_of(i)) as i64).end()
            }),
        })?;
        self.array("Name=\"types\"", U8, cells, |out| write_types(out, mesh, U8))?;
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
        let stream_of = |element: usize| {
            let (shape, words) = mesh.cells.get(element);
            stream_size(shape, words)
        };
        self.array("Name=\"faceoffsets\"", I64, cells, |out| {
            out.each_with_total(cells, stream_of, |out, i, before| {
                let own = stream_of(i);
                out.whole(I64, if own > 0 { (before + own) as i64 } else { -1 }).end();
            })
        })
    }
}
