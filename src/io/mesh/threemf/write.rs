//! Writes one object. Its triangles have either base materials, which are labels, or colours.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use quick_xml::escape::escape;
use rustc_hash::FxHashMap;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{DEFAULT_UNIT, RELATIONSHIPS, ROOT_PART, UNIT};
use crate::field::{Field, Role, Site, quoted_name};
use crate::io::label_array::LabelArray;
use crate::io::mesh::appearance::{colour_bytes, first_in_role, is_text, plays};
use crate::io::mesh::writable::Mesh;
use crate::io::text::Output;
use crate::io::{Format, Written};
use crate::primitives::{TryGrow, arrays};
use crate::{Error, Result};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;
const ROOT_RELATIONSHIP: &str = r#"<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="root" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;
const NAMESPACES: &str = r#"xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02""#;
const UNITS: [&str; 6] = ["micron", "millimeter", "centimeter", "inch", "foot", "meter"];
/// The colour of a material that has none of its own.
const GREY: [u8; 4] = [200, 200, 200, 255];

pub(crate) fn holds(field: &Field) -> bool {
    match field.site() {
        Site::Whole => unit_in(field).is_some(),
        _ => plays(field, Role::Colour),
    }
}

fn unit_in(field: &Field) -> Option<&'static str> {
    UNITS.into_iter().find(|unit| is_text(field, UNIT) && field.as_slice() == Some(unit.as_bytes()))
}

pub(crate) fn write(out: &mut Output, mesh: &Mesh, written: &mut Written) -> Result<()> {
    if mesh.points.len().max(mesh.cells.len()) > i32::MAX as usize {
        return Err(Error::limit("3MF holds fewer than 2^31 vertices and triangles"));
    }
    // Not every program reads ZIP64, so it is used only where the text might pass 4 GiB.
    let is_large = 100 * (mesh.points.len() + mesh.cells.len()) > u32::MAX as usize;
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(3));
    let mut archive = ZipWriter::new(FallibleCursor::default());
    for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), (RELATIONSHIPS, ROOT_RELATIONSHIP)]
    {
        archive.start_file(name, options).map_err(std::io::Error::from)?;
        write!(archive, "{DECLARATION}{text}")?;
    }
    archive.start_file(ROOT_PART, options.large_file(is_large)).map_err(std::io::Error::from)?;
    write_model(&mut Output::new(&mut archive), mesh, written)?;
    Ok(out.write_all(archive.finish().map_err(std::io::Error::from)?.0.get_ref())?)
}

/// A file in memory, whose writes fail if that runs out.
#[derive(Default)]
struct FallibleCursor(Cursor<Vec<u8>>);

impl Write for FallibleCursor {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.get_mut().try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

impl std::io::Seek for FallibleCursor {
    fn seek(&mut self, to: std::io::SeekFrom) -> std::io::Result<u64> {
        self.0.seek(to)
    }
}

fn write_model(out: &mut Output, mesh: &Mesh, written: &mut Written) -> Result<()> {
    let unit = mesh.columns.whole.iter().find_map(unit_in).unwrap_or(DEFAULT_UNIT);
    out.text(DECLARATION).text(&format!("<model unit=\"{unit}\" {NAMESPACES}>\n<resources>\n"));
    if mesh.cells.is_empty() {
        return out.text("</resources>\n<build/>\n</model>\n").finish();
    }
    let positions = write_properties(out, mesh, written)?;
    let default = if positions.is_empty() { "" } else { " pid=\"1\" pindex=\"0\"" };
    out.text(&format!("<object id=\"2\" type=\"model\"{default}>\n<mesh>\n<vertices>\n"));
    mesh.each_point(out, |out, _, [x, y, z]| {
        out.text("<vertex x=\"")
            .float(x)
            .text("\" y=\"")
            .float(y)
            .text("\" z=\"")
            .float(z)
            .text("\"/>\n");
    })?;
    out.text("</vertices>\n<triangles>\n");
    mesh.each_element(out, |out, element, _, nodes| {
        let numbered = |out: &mut Output, letter: &str, values: &[u32]| {
            for (k, &value) in (1..).zip(values) {
                out.text(letter).integer(k).text("=\"").integer(value).text("\"");
            }
        };
        numbered(out.text("<triangle"), " v", nodes);
        if let Some(own @ [a, b, c]) = positions.get(element) {
            numbered(out.text(" pid=\"1\""), " p", &own[..if a == b && b == c { 1 } else { 3 }]);
        }
        out.text("/>\n");
    })?;
    out.text("</triangles>\n</mesh>\n</object>\n</resources>\n");
    out.text("<build>\n<item objectid=\"2\"/>\n</build>\n</model>\n").finish()
}

fn hexadecimal(colour: [u8; 4]) -> String {
    format!("#{:08X}", u32::from_be_bytes(colour))
}

/// Writes the one group of properties, and gives the position in it of each corner, if there is one.
fn write_properties(out: &mut Output, mesh: &Mesh, written: &mut Written) -> Result<Vec<[u32; 3]>> {
    let columns = &mesh.columns;
    let all = columns.corners.iter().chain(&columns.points).chain(&columns.elements);
    let colours = first_in_role(all, Role::Colour, written);
    let colour_at = |element: usize, vertex: u32| {
        let own =
            colours.and_then(|it| Some(colour_bytes(it, mesh.tuple_at(it, element, vertex)?)));
        own.unwrap_or(GREY)
    };
    let arrays = &mesh.regions.arrays;
    let labels = arrays.iter().find(|labels| labels.array == "material").or(arrays.first());
    let materials = labels.and_then(|labels| Some((labels, materials(mesh, labels, colour_at)?)));
    let is_left_out =
        |it: &&LabelArray| materials.as_ref().is_none_or(|kept| kept.0.array != it.array);
    written
        .left_out(Format::ThreeMf, arrays.iter().filter(is_left_out).map(|it| it.array.as_str()));

    if let Some((labels, materials)) = materials {
        if !labels.pairs.values().all(|pairs| pairs.is_sorted_by(|a, b| a.0 < b.0)) {
            written.leave_out(format!(
                "the labels {} but for one on each face",
                quoted_name(&labels.array)
            ));
        }
        out.text("<basematerials id=\"1\">\n");
        for (id, &colour) in &materials {
            let name =
                id.map(|id| labels.names.get(&(2, id)).cloned().unwrap_or_else(|| id.to_string()));
            let name = name.unwrap_or_default().replace(
                |it: char| it.is_control() || ('\u{fffe}'..='\u{ffff}').contains(&it),
                " ",
            );
            out.text(&format!(
                "<base name=\"{}\" displaycolor=\"{}\"/>\n",
                escape(name),
                hexadecimal(colour)
            ));
        }
        out.text("</basematerials>\n");
        let ids: Vec<_> = materials.into_keys().collect();
        let position =
            |element| ids.partition_point(|&id| id < label_of(mesh, labels, element)) as u32;
        return arrays::tabulate(mesh.cells.len(), |element| [position(element); 3]);
    }
    let mut positions = Vec::new();
    if colours.is_some() {
        out.text("<m:colorgroup id=\"1\">\n");
        let mut known = FxHashMap::default();
        for element in 0..mesh.cells.len() {
            positions.try_push([0, 1, 2].map(|k| {
                let fresh = known.len() as u32;
                *known.entry(colour_at(element, mesh.cells.get(element).1[k])).or_insert_with_key(
                    |&colour| {
                        out.text("<m:color color=\"").text(&hexadecimal(colour)).text("\"/>\n");
                        fresh
                    },
                )
            }))?;
            out.spill()?;
        }
        out.text("</m:colorgroup>\n");
    }
    Ok(positions)
}

fn label_of(mesh: &Mesh, labels: &LabelArray, element: usize) -> Option<i64> {
    mesh.labels(labels, element).first().map(|pair| pair.1)
}

/// The colour of each label, and of the triangles without one, unless a label has several.
fn materials(
    mesh: &Mesh,
    labels: &LabelArray,
    colour_at: impl Fn(usize, u32) -> [u8; 4],
) -> Option<BTreeMap<Option<i64>, [u8; 4]>> {
    let mut materials = BTreeMap::new();
    for element in 0..mesh.cells.len() {
        for &vertex in mesh.cells.get(element).1 {
            let colour = colour_at(element, vertex);
            if *materials.entry(label_of(mesh, labels, element)).or_insert(colour) != colour {
                return None;
            }
        }
    }
    Some(materials)
}
