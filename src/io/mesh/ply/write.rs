//! Writes PLY, with single-precision coordinates where those are exact.

use rustc_hash::FxHashMap;

use super::properties::names_of;
use super::{CORNER_TEXTURE, TEXTURE_FILE};
use crate::Result;
use crate::field::{Field, Kind, Role, Site, Values};
use crate::io::Written;
use crate::io::mesh::appearance::{first_in_role, is_text, plays};
use crate::io::mesh::columns::without_seams;
use crate::io::mesh::legend::{columns, traits_entry};
use crate::io::mesh::traits::Traits;
use crate::io::mesh::writable::Mesh;
use crate::io::text::{Endian, Output, Scalar};
use crate::primitives::TryCollect;

pub(crate) fn holds(field: &Field) -> bool {
    match field.site() {
        Site::Points | Site::Elements(_) => true,
        Site::Corners(p) => p == 2 && plays(field, Role::TextureCoordinates),
        Site::Whole => is_text(field, TEXTURE_FILE),
    }
}

/// The fields of one kind of element, and the lines that declare them.
struct Properties {
    fields: Vec<Field>,
    lines: String,
    names: Vec<String>,
}

impl Properties {
    /// No property will have one of the `reserved` names.
    fn new(reserved: &[&str]) -> Self {
        let names = reserved.iter().map(|&name| name.to_owned()).collect();
        Self { fields: Vec::new(), lines: String::new(), names }
    }

    fn add(&mut self, field: &Field) -> Result<()> {
        let names = names_of(field, &mut self.names);
        self.add_named(field, &names)
    }

    fn add_named(&mut self, field: &Field, names: &[String]) -> Result<()> {
        let field = in_usual_type(field)?;
        let kind = type_name(field.values().scalar());
        self.lines.extend(names.iter().map(|name| format!("property {kind} {name}\n")));
        self.fields.push(field);
        Ok(())
    }

    fn write<'a, 'b>(&self, out: &'a mut Output<'b>, record: usize) -> &'a mut Output<'b> {
        self.fields.iter().fold(out, |out, field| out.tuple(field, record))
    }
}

/// The names that the most readers know.
fn type_name(scalar: Scalar) -> &'static str {
    match scalar {
        Scalar::I8 => "int8",
        Scalar::U8 => "uchar",
        Scalar::I16 => "int16",
        Scalar::U16 => "uint16",
        Scalar::I32 => "int",
        Scalar::U32 => "uint",
        Scalar::I64 => "int64",
        Scalar::U64 => "uint64",
        Scalar::F32 => "float",
        Scalar::F64 => "double",
    }
}

/// Few readers know integers of 64 bits, or colours that are no bytes, so those are avoided where
/// nothing is lost by it but the rounding of a printed colour.
fn in_usual_type(field: &Field) -> Result<Field> {
    let is_byte = |part: &f64| {
        (0.0..=1.0).contains(part) && (255.0 * part - (255.0 * part).round()).abs() < 0.02
    };
    let all = 0..field.values().len();
    let values = match field.values() {
        Values::F64(parts) if plays(field, Role::Colour) && parts.iter().all(is_byte) => {
            Values::U8(parts.iter().map(|part| (255.0 * part).round() as u8).try_vec()?)
        }
        wide @ (Values::I64(_) | Values::U64(_))
            if all.clone().all(|i| i32::try_from(wide.whole(i)).is_ok()) =>
        {
            Values::I32(all.map(|i| wide.whole(i) as i32).try_vec()?)
        }
        _ => return Ok(field.clone()),
    };
    Ok(field.with_values(values, field.support.clone()))
}

/// Writes binary if that is asked for, or if nothing is and the faces are all triangles or all
/// quadrilaterals, with no values. meshio and trimesh read other faces only as text.
pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    binary: Option<bool>,
    written: &mut Written,
) -> Result<()> {
    let mut on_vertices = Properties::new(&["x", "y", "z"]);
    mesh.columns.points.iter().try_for_each(|field| on_vertices.add(field))?;
    let mut texture = first_in_role(&mesh.columns.corners, Role::TextureCoordinates, written);
    if let Some(field) =
        texture.map(|field| without_seams(field, mesh.points.len())).transpose()?.flatten()
    {
        on_vertices.add(&mesh.point_column(&field, written)?)?;
        texture = None;
    }
    let (labels, mut legend) = columns(mesh, true)?;
    let mut on_faces = Properties::new(&["vertex_indices", CORNER_TEXTURE]);
    let mut on_edges = Properties::new(&["vertex1", "vertex2"]);
    for column in labels {
        let field = column.into_field()?;
        for properties in [&mut on_faces, &mut on_edges] {
            properties.names.push(field.name().to_owned());
            properties.add_named(&field, &[field.name().to_owned()])?;
        }
    }
    for field in &mesh.columns.elements {
        let dimensions = mesh.columns.dimensions(field.name());
        for (p, properties) in [(2, &mut on_faces), (1, &mut on_edges)] {
            if dimensions >> p & 1 == 1 {
                properties.add(field)?;
            }
        }
        if field.kind() == Kind::Cochain {
            legend.push(traits_entry(field.name(), Traits::of(field, dimensions), true));
        }
    }

    let points = out.total(mesh.points.len())?;
    let faces = out.total(mesh.count(2))?;
    let edges = out.total(mesh.count(1))?;
    let faces_of = |test: &(dyn Fn(usize) -> bool + Sync)| {
        out.total(
            mesh.total(|shape, words| usize::from(shape.dimension() == 2 && test(words.len()))),
        )
    };
    let has_one_size = faces_of(&|size| size != 3)? == 0 || faces_of(&|size| size != 4)? == 0;
    let longest = if texture.is_some() { 127 } else { 255 };
    let length = if faces_of(&|size| size > longest)? == 0 { Scalar::U8 } else { Scalar::I32 };
    let has_bare_faces = faces == 0 || on_faces.fields.is_empty();
    let binary = binary.unwrap_or(has_bare_faces && has_one_size);
    if binary && !has_bare_faces {
        let warning = "meshio cannot read binary PLY with values on its faces; it reads the text";
        written.warnings.push(warning.into());
    }
    let real = if binary { out.precision(mesh.points.coordinates())? } else { Scalar::F64 };
    let index = if points <= i32::MAX as usize { "int" } else { "uint" };

    let encoding = if binary { "binary_little_endian" } else { "ascii" };
    out.text(&format!("ply\nformat {encoding} 1.0\ncomment Written by topoblas\n"));
    for name in mesh.columns.whole.iter().filter_map(Field::as_slice) {
        out.text(&format!("comment {TEXTURE_FILE} ")).bytes(name).text("\n");
    }
    for entry in legend {
        out.text(&format!(
            "comment legend {} {} {}\n",
            entry.name, entry.values[0], entry.values[1]
        ));
    }
    out.text(&format!("element vertex {points}\n"));
    for axis in ["x", "y", "z"] {
        out.text(&format!("property {} {axis}\n", type_name(real)));
    }
    let list = format!("property list {}", type_name(length));
    out.text(&on_vertices.lines)
        .text(&format!("element face {faces}\n{list} {index} vertex_indices\n"));
    if texture.is_some() {
        out.text(&format!("{list} float {CORNER_TEXTURE}\n"));
    }
    out.text(if faces == 0 { "" } else { &on_faces.lines });
    if edges > 0 {
        out.text(&format!(
            "element edge {edges}\nproperty {index} vertex1\nproperty {index} vertex2\n"
        ));
        out.text(&on_edges.lines);
    }
    out.text("end_header\n").binary = binary.then_some(Endian::Little);

    if on_vertices.fields.is_empty() {
        mesh.write_points(out, real)?;
    } else {
        mesh.each_point(out, |out, i, point| on_vertices.write(out.reals(real, &point), i).end())?;
    }
    if has_bare_faces && texture.is_none() && faces == out.total(mesh.cells.len())? {
        return mesh.write_nodes(out, Some(length));
    }
    // meshio reads the values of faces only if those of one size lie together.
    let order = if binary || has_bare_faces || has_one_size { None } else { Some(by_size(mesh)?) };
    out.each(mesh.cells.len(), |out, i| {
        let element = order.as_ref().map_or(i, |order| order[i]);
        mesh.with_nodes(element, |shape, nodes| {
            if shape.dimension() != 2 {
                return;
            }
            out.whole(length, nodes.len() as i64).wholes(Scalar::U32, nodes, 0);
            if let Some(texture) = texture {
                write_texture(out, mesh, texture, element, nodes, length);
            }
            on_faces.write(out, element).end();
        })
    })?;
    mesh.each_element(out, |out, element, shape, nodes| {
        if shape.dimension() == 1 {
            on_edges.write(out.wholes(Scalar::U32, nodes, 0), element).end();
        }
    })
}

/// The elements in groups of one size, which come as their first members do.
fn by_size(mesh: &Mesh) -> Result<Vec<usize>> {
    let mut firsts = FxHashMap::default();
    let key = |i: usize| (*firsts.entry(mesh.cells.get(i).1.len()).or_insert(i), i);
    let mut keys = (0..mesh.cells.len()).map(key).try_vec()?;
    keys.sort_unstable();
    keys.into_iter().map(|key| key.1).try_vec()
}

/// The list is empty unless every corner has a position.
fn write_texture(
    out: &mut Output,
    mesh: &Mesh,
    texture: &Field,
    face: usize,
    nodes: &[u32],
    length: Scalar,
) {
    let tuples = nodes.iter().filter_map(|&vertex| mesh.corner_tuple(texture, face, vertex));
    let count = if tuples.clone().count() == nodes.len() { nodes.len() } else { 0 };
    out.whole(length, 2 * count as i64);
    for tuple in tuples.take(count) {
        out.reals(Scalar::F32, &[0, 1].map(|k| texture.values().real(2 * tuple + k)));
    }
}
