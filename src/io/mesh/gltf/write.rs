//! Writes one set of vertices, a node for each label, and a primitive for each material in it.

use std::collections::BTreeMap;
use std::io::Write;

use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::{COMPONENT_TYPES, TUPLE_TYPES, container};
use crate::field::{Field, GAP, Role, Site, quoted_name};
use crate::io::label_array::LabelArray;
use crate::io::mesh::appearance::{colour, colour_bytes, first_in_role, plays};
use crate::io::mesh::columns::without_seams;
use crate::io::mesh::transform::unit;
use crate::io::mesh::writable::Mesh;
use crate::io::text::{Output, Scalar};
use crate::io::{Format, Written};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::{Error, Result};

/// Up to so many colours of faces become materials.
const MOST_COLOURS: usize = 1 << 10;
/// What a view holds: attributes, or indices.
const ARRAY_BUFFER: u32 = 34962;
const ELEMENT_ARRAY_BUFFER: u32 = 34963;

pub(crate) fn holds(field: &Field) -> bool {
    match field.site() {
        Site::Points | Site::Corners(2) => field.components() <= 4,
        Site::Elements(_) => plays(field, Role::Colour),
        _ => false,
    }
}

pub(crate) fn write(
    out: &mut Output,
    mesh: &Mesh,
    binary: bool,
    written: &mut Written,
) -> Result<()> {
    let coordinates = mesh.points.coordinates();
    if out.precision(coordinates)? != Scalar::F32 {
        if coordinates.iter().any(|&x| !(x as f32).is_finite()) {
            return Err(Error::unsupported("a coordinate is too large for glTF"));
        }
        written.warnings.push("glTF rounded the coordinates to single precision".into());
    }
    let vertices = Vertices::of(mesh, written)?;
    let mut buffer = Buffer::default();
    let mut document = Map::new();
    document.insert("asset".into(), json!({"version": "2.0", "generator": "topoblas"}));
    let mut nodes = Vec::new();
    let mut meshes = Vec::new();
    let mut materials = Vec::new();
    if !mesh.cells.is_empty() {
        let attributes = attributes(mesh, &vertices, &mut buffer, written)?;
        let mut numbers = BTreeMap::new();
        for (object, primitives) in objects(mesh, &vertices, written)? {
            let mut listed = Vec::new();
            for ((material, p), indices) in primitives {
                let bytes = indices.iter().flat_map(|index| index.to_le_bytes());
                let indices = buffer.add(bytes, indices.len(), Scalar::U32, 1)?;
                let mode = [0, 1, 4][p];
                let mut primitive =
                    json!({"attributes": attributes, "indices": indices, "mode": mode});
                // Without a material, a viewer shows the colours of the vertices as metal.
                primitive["material"] =
                    json!(*numbers.entry(material).or_insert_with_key(|material: &Material| {
                        materials.push(material.to_json());
                        materials.len() - 1
                    }));
                listed.push(primitive);
            }
            let mut node = json!({"mesh": meshes.len()});
            let mut entry = json!({"primitives": listed});
            if let Some(name) = object {
                node["name"] = json!(name.text());
                entry["name"] = json!(name.text());
            }
            nodes.push(node);
            meshes.push(entry);
        }
        document.insert("scene".into(), json!(0));
        document.insert("scenes".into(), json!([{"nodes": (0..nodes.len()).collect::<Vec<_>>()}]));
        let Buffer { accessors, views, bytes } = &mut buffer;
        let mut entry = json!({"byteLength": bytes.len()});
        if !binary {
            entry["uri"] = json!("data:application/octet-stream;base64,");
        }
        let lists = [
            ("nodes", nodes),
            ("meshes", meshes),
            ("materials", materials),
            ("accessors", std::mem::take(accessors)),
            ("bufferViews", std::mem::take(views)),
            ("buffers", vec![entry]),
        ];
        document.extend(lists.map(|(key, list)| (key.to_owned(), Value::Array(list))));
    }
    let text = Value::Object(document).to_string().into_bytes();
    if binary {
        return container::write(out, text, &buffer.bytes);
    }
    // The data goes at the end of the `uri`, which is the last value.
    let (head, tail) = text.split_at(text.strip_suffix(br#""}]}"#).map_or(text.len(), <[u8]>::len));
    out.write_all(head)?;
    let mut letters = EncoderWriter::new(out, &BASE64_STANDARD);
    letters.write_all(&buffer.bytes)?;
    Ok(letters.finish()?.write_all(tail)?)
}

/// The vertices of the file. An attribute has one value at each, so those on a seam are split.
struct Vertices {
    /// The point of each.
    points: Vec<u32>,
    /// The vertex of each corner, element after element.
    corners: Vec<u32>,
    /// With a tuple for each vertex.
    columns: Vec<Field>,
}

impl Vertices {
    fn of(mesh: &Mesh, written: &mut Written) -> Result<Self> {
        let mut on_points = mesh.columns.points.clone();
        let mut seamed = Vec::new();
        for field in &mesh.columns.corners {
            match without_seams(field, mesh.points.len())? {
                Some(field) => on_points.push(mesh.point_column(&field, written)?),
                None => seamed.push(field),
            }
        }
        let count = mesh.points.len();
        let mut points = (0..count as u32).try_vec()?;
        let mut corners = arrays::with_capacity(mesh.cells.word_count())?;
        let mut tuples = vec![arrays::filled(GAP, count)?; seamed.len()];
        let mut is_taken = arrays::filled(false, count)?;
        let mut known = FxHashMap::default();
        for element in 0..mesh.cells.len() {
            let own = mesh.cells.get(element).1;
            if seamed.is_empty() {
                corners.extend_from_slice(own);
                continue;
            }
            for &point in own {
                let at_corner =
                    seamed.iter().map(|field| (field, mesh.corner_tuple(field, element, point)));
                let values = at_corner.clone().flat_map(|(field, tuple)| {
                    let numbers = tuple
                        .map_or(0..0, |i| i * field.components()..(i + 1) * field.components());
                    numbers.map(|k| field.values().real(k).to_bits())
                });
                let fresh = if is_taken[point as usize] { points.len() as u32 } else { point };
                let vertex = *known.entry((point, values.collect::<Vec<_>>())).or_insert(fresh);
                is_taken[point as usize] = true;
                if vertex as usize == points.len() {
                    points.try_push(point)?;
                    tuples.iter_mut().try_for_each(|tuples| tuples.try_push(GAP))?;
                }
                for (tuples, (_, tuple)) in tuples.iter_mut().zip(at_corner) {
                    tuples[vertex as usize] = tuple.map_or(GAP, |tuple| tuple as u32);
                }
                corners.push(vertex);
            }
        }
        if points.len() > count {
            written.warnings.push(format!(
                "glTF has values only at vertices, so {} were added along seams; --weld 0 joins them again",
                points.len() - count
            ));
        }
        let on_points = on_points.iter().map(|field| (field, &points));
        let columns = on_points.chain(seamed.into_iter().zip(&tuples));
        let columns = columns.map(|(field, tuples)| field.pick(tuples, crate::field::Support::All));
        Ok(Self { columns: columns.collect::<Result<_>>()?, points, corners })
    }
}

/// The one buffer, with a view for each accessor.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Adds `count` tuples, each a multiple of four `bytes` long, and gives the number of their accessor.
    fn add(
        &mut self,
        bytes: impl Iterator<Item = u8>,
        count: usize,
        scalar: Scalar,
        components: usize,
    ) -> Result<usize> {
        let start = self.bytes.len();
        self.bytes.try_extend(bytes)?;
        let length = self.bytes.len() - start;
        let target = if scalar == Scalar::U32 { ELEMENT_ARRAY_BUFFER } else { ARRAY_BUFFER };
        let mut view =
            json!({"buffer": 0, "byteOffset": start, "byteLength": length, "target": target});
        if target == ARRAY_BUFFER {
            view["byteStride"] = json!(length / count);
        }
        self.accessors.push(json!({
            "bufferView": self.views.len(),
            "componentType": COMPONENT_TYPES.iter().find(|entry| entry.1 == scalar).map(|entry| entry.0),
            "count": count,
            "type": TUPLE_TYPES[components - 1],
        }));
        self.views.push(view);
        Ok(self.views.len() - 1)
    }

    fn add_reals(
        &mut self,
        reals: impl Iterator<Item = f64>,
        count: usize,
        components: usize,
    ) -> Result<usize> {
        self.add(reals.flat_map(|x| (x as f32).to_le_bytes()), count, Scalar::F32, components)
    }
}

fn attributes(
    mesh: &Mesh,
    vertices: &Vertices,
    buffer: &mut Buffer,
    written: &mut Written,
) -> Result<Map<String, Value>> {
    let count = vertices.points.len();
    let points = vertices.points.iter().map(|&point| mesh.points.xyz(point as usize));
    let positions = buffer.add_reals(points.clone().flatten(), count, 3)?;
    for (key, extreme) in [("min", f64::min as fn(f64, f64) -> f64), ("max", f64::max)] {
        let corner = points.clone().reduce(|a, b| [0, 1, 2].map(|k| extreme(a[k], b[k])));
        buffer.accessors[positions][key] = json!(corner.map(|it| it.map(|x| f64::from(x as f32))));
    }
    let mut attributes = Map::new();
    attributes.insert("POSITION".into(), json!(positions));
    let mut rounded = Vec::new();
    for field in &vertices.columns {
        let components = field.components();
        let reals = field.to_f64()?;
        let next = |stem: &str| {
            (0..).map(|n| format!("{stem}_{n}")).find(|it| !attributes.contains_key(it))
        };
        let finite = |x: f64| if x.is_finite() { x } else { 0.0 };
        let (name, accessor) = if plays(field, Role::Colour) && field.values().is_integer() {
            let bytes = (0..count).flat_map(|vertex| colour_bytes(field, vertex));
            let accessor = buffer.add(bytes, count, Scalar::U8, components)?;
            buffer.accessors[accessor]["normalized"] = json!(true);
            (next("COLOR"), accessor)
        } else if plays(field, Role::Colour) {
            let parts = reals.iter().map(|&x| if x.is_nan() { 1.0 } else { x.clamp(0.0, 1.0) });
            (next("COLOR"), buffer.add_reals(parts, count, components)?)
        } else if plays(field, Role::TextureCoordinates) {
            let places = reals.chunks(2).flat_map(|it| [it[0], 1.0 - it[1]]).map(finite);
            (next("TEXCOORD"), buffer.add_reals(places, count, 2)?)
        } else if plays(field, Role::Normal) && !attributes.contains_key("NORMAL") {
            let normals = reals.as_chunks().0.iter().flat_map(|&normal| unit_normal(normal));
            (Some("NORMAL".into()), buffer.add_reals(normals, count, 3)?)
        } else {
            if reals.iter().any(|&x| !x.is_nan() && f64::from(x as f32) != x) {
                rounded.push(field.description());
            }
            let name = format!("_{}", field.name());
            let name = if attributes.contains_key(&name) { next(&name) } else { Some(name) };
            (name, buffer.add_reals(reals.iter().copied(), count, components)?)
        };
        attributes.extend(name.map(|name| (name, json!(accessor))));
    }
    if !rounded.is_empty() {
        written.warnings.push(format!("glTF rounded {} to single precision", rounded.join(", ")));
    }
    Ok(attributes)
}

/// The format allows only normals of length 1. Those that nearly are stay as they are.
fn unit_normal(normal: [f64; 3]) -> [f64; 3] {
    let square: f64 = normal.iter().map(|x| x * x).sum();
    if (square - 1.0).abs() < 1e-4 {
        normal
    } else if square.is_normal() {
        unit(normal)
    } else {
        [0.0, 0.0, 1.0]
    }
}

/// A label, with its name if it has one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Label<'a>(i64, Option<&'a String>);

impl Label<'_> {
    fn text(self) -> String {
        self.1.cloned().unwrap_or_else(|| self.0.to_string())
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Material<'a> {
    label: Option<Label<'a>>,
    /// The bits of four numbers.
    colour: Option<[u64; 4]>,
}

impl Material<'_> {
    fn to_json(self) -> Value {
        let mut material =
            json!({"pbrMetallicRoughness": {"metallicFactor": 0}, "doubleSided": true});
        if let Some(label) = self.label {
            material["name"] = json!(label.text());
        }
        if let Some(bits) = self.colour {
            material["pbrMetallicRoughness"]["baseColorFactor"] = json!(bits.map(f64::from_bits));
        }
        material
    }
}

/// For each object, the indices of its primitives, by material and dimension.
type Objects<'a> = BTreeMap<Option<Label<'a>>, BTreeMap<(Material<'a>, usize), Vec<u32>>>;

fn objects<'a>(mesh: &'a Mesh, vertices: &Vertices, written: &mut Written) -> Result<Objects<'a>> {
    let (materials, others): (Vec<_>, Vec<_>) =
        mesh.regions.arrays.iter().partition(|it| it.array == "material");
    written.left_out(Format::Gltf, others.iter().skip(1).map(|labels| labels.array.as_str()));
    for labels in others.first().into_iter().chain(&materials) {
        if !labels.pairs.values().all(|pairs| pairs.is_sorted_by(|a, b| a.0 < b.0)) {
            written.leave_out(format!(
                "the labels {} but for one on each element",
                quoted_name(&labels.array)
            ));
        }
    }
    let bits = |field: &Field, element: usize| {
        let parts = colour(field, element);
        parts
            .iter()
            .all(|part| !part.is_nan())
            .then(|| parts.map(|it| it.clamp(0.0, 1.0).to_bits()))
    };
    let mut colours = first_in_role(&mesh.columns.elements, Role::Colour, written);
    let mut distinct = rustc_hash::FxHashSet::default();
    let too_many = |field: &mut &Field| {
        (0..field.len())
            .any(|element| distinct.insert(bits(field, element)) && distinct.len() > MOST_COLOURS)
    };
    if let Some(field) = colours.take_if(too_many) {
        written.leave_out(format!(
            "{}, with over {MOST_COLOURS} colours of faces",
            field.description()
        ));
    }

    let mut objects = Objects::new();
    let mut corners = &vertices.corners[..];
    for element in 0..mesh.cells.len() {
        let (shape, words) = mesh.cells.get(element);
        let p = shape.dimension();
        let label = |labels: Option<&&'a LabelArray>| {
            let &(_, id) = mesh.labels(labels?, element).first()?;
            Some(Label(id, labels?.names.get(&(p, id))))
        };
        let is_coloured = |field: &&Field| mesh.columns.dimensions(field.name()) >> p & 1 == 1;
        let colour = colours.filter(is_coloured).and_then(|field| bits(field, element));
        let material = Material { label: label(materials.first()), colour };
        let indices =
            objects.entry(label(others.first())).or_default().entry((material, p)).or_default();
        indices.try_extend_from_slice(corners.split_off(..words.len()).unwrap_or_default())?;
    }
    Ok(objects)
}
