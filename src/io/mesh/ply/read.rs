//! Reads the vertices, faces, triangle strips and edges of a PLY file, as text or in either byte order.

use std::ops::Range;

use super::header::{self, Header, Property, Table};
use super::properties::Group;
use super::{CORNER_TEXTURE, TEXTURE_FILE};
use crate::field::{Role, Support, Values};
use crate::io::Contents;
use crate::io::listed_fields::ListedFields;
use crate::io::mesh::appearance::field_of;
use crate::io::mesh::elements::Element;
use crate::io::mesh::legend::Legend;
use crate::io::mesh::lists::MeshLists;
use crate::io::tags::Tags;
use crate::io::text::{
    Endian, Gathered, Scalar, Tokens, convert, first_not_finite, out_of_range, quoted,
};
use crate::primitives::arrays::{self, reserve};
use crate::primitives::{TryCollect, TryGrow};
use crate::{Result, Shape};

/// What exporters call the list of a face's vertices.
const RINGS: [&str; 6] =
    ["vertex_indices", "vertex_index", "vertex_indexes", "vertex_ids", "vertices", "indices"];

/// What a property is used for.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Axis(usize),
    End(usize),
    Ring,
    Strips,
    /// The position of its array among the tags.
    Label(usize),
    /// The position of its group among those of the table.
    Value(usize),
    Texture,
    Unused,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes);
    let header_tokens = tokens.clone();
    let Header { tables, legend, stray_line, texture_files } = header::read(&mut tokens)?;
    let mut vertex_tables = tables.iter().filter(|table| table.name == "vertex");
    let (Some(vertices), None) = (vertex_tables.next(), vertex_tables.next()) else {
        return Err(header_tokens.error_at(0, "the header must declare one `vertex` element"));
    };
    tokens.check_room(vertices.count, 2, "vertices")?;
    let mut reader = Reader {
        tokens: tokens.free(),
        vertices: vertices.count,
        dimension: 3,
        legend,
        rows: Rows::default(),
        fields: ListedFields::default(),
    };
    let mut skipped = Vec::new();
    for table in tables.iter().filter(|table| table.count > 0) {
        let (uses, groups) = reader.uses(table);
        let has = |it| uses.contains(&it);
        let lacks = |what: &str| {
            Err(header_tokens
                .error_at(table.offset, format!("the element `{}` has no {what}", table.name)))
        };
        match table.name.as_str() {
            "vertex" if !has(Use::Axis(0)) || !has(Use::Axis(1)) => {
                return lacks("properties `x` and `y`");
            }
            "vertex" => reader.dimension = if has(Use::Axis(2)) { 3 } else { 2 },
            "face" | "tristrips" if !has(Use::Ring) && !has(Use::Strips) => {
                return lacks("list `vertex_indices`");
            }
            "edge" if !has(Use::Ring) && (!has(Use::End(0)) || !has(Use::End(1))) => {
                return lacks("properties `vertex1` and `vertex2`");
            }
            "face" | "tristrips" | "edge" => {}
            _ => skipped.push(table),
        }
        let first = reader.rows.lists.elements.len();
        if !reader.table_at_once(table, &uses)? {
            reader.table(table, &uses)?;
        }
        reader.take_fields(table, &groups, first..reader.rows.lists.elements.len())?;
    }
    reader.tokens.end_file("its elements")?;
    texture_files.iter().try_for_each(|name| reader.fields.keep_text(TEXTURE_FILE, name))?;
    let MeshLists { coordinates, mut elements, tags, .. } = reader.rows.lists;
    elements.fields = reader.fields;
    let mut contents = elements.finish(reader.dimension, coordinates, reader.legend.apply(tags))?;
    if let Some(offset) = stray_line {
        let place = header_tokens.place(offset);
        contents.warn(format!("{place} of the header starts with no keyword, and was skipped"));
    }
    for table in skipped {
        contents.warn(format!(
            "{} elements of the unknown kind {} were skipped",
            table.count,
            quoted(table.name.as_bytes())
        ));
    }
    Ok(contents)
}

/// The mesh so far, and the values of the table that is being read.
#[derive(Default)]
struct Rows {
    lists: MeshLists,
    /// For each group.
    values: Vec<Values>,
    /// The lists of texture coordinates, and their lengths.
    texture: Vec<f32>,
    texture_lengths: Vec<usize>,
}

impl Gathered for Rows {
    fn fork(&self) -> Self {
        let values = self.values.iter().map(Values::fork).collect();
        Self { lists: self.lists.fork(), values, ..Self::default() }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        for (values, later) in self.values.iter_mut().zip(later.values) {
            values.join(later)?;
        }
        self.texture.join(later.texture)?;
        self.texture_lengths.join(later.texture_lengths)?;
        self.lists.join(later.lists)
    }
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    vertices: usize,
    dimension: usize,
    legend: Legend,
    rows: Rows,
    fields: ListedFields,
}

impl Reader<'_> {
    fn uses(&mut self, table: &Table) -> (Vec<Use>, Vec<Group>) {
        let mut uses = Vec::new();
        let mut groups = Vec::new();
        while let rest @ [property, ..] = &table.properties[uses.len()..] {
            let name = property.name.to_ascii_lowercase();
            let own = match (table.name.as_str(), name.as_str(), property.length) {
                ("vertex", "x", None) => Use::Axis(0),
                ("vertex", "y", None) => Use::Axis(1),
                ("vertex", "z", None) => Use::Axis(2),
                ("edge", "vertex1", None) => Use::End(0),
                ("edge", "vertex2", None) => Use::End(1),
                ("face" | "edge", name, Some(_)) if RINGS.contains(&name) => Use::Ring,
                ("tristrips", name, Some(_)) if RINGS.contains(&name) => Use::Strips,
                ("face", CORNER_TEXTURE, Some(_)) => Use::Texture,
                ("vertex" | "face" | "edge", _, None) => {
                    let group = Group::first_of(rest);
                    let is_label = table.name != "vertex"
                        && property.scalar.is_integer()
                        && group.components == 1
                        && !group.is_appearance()
                        && self.legend.traits(&group.name, true).is_none();
                    if is_label {
                        let tags = &mut self.rows.lists.tags;
                        tags.push(Tags {
                            scalar: Some(property.scalar),
                            ..Tags::new(&property.name)
                        });
                        uses.push(Use::Label(tags.len() - 1));
                    } else {
                        uses.extend(std::iter::repeat_n(
                            Use::Value(groups.len()),
                            group.components,
                        ));
                        self.rows.values.push(Values::of(property.scalar));
                        groups.push(group);
                    }
                    continue;
                }
                _ => Use::Unused,
            };
            // Of two lists of vertices, the first counts.
            let is_repeat = matches!(own, Use::Ring | Use::Texture) && uses.contains(&own);
            if (own == Use::Unused || is_repeat)
                && ["vertex", "face", "edge", "tristrips"].contains(&table.name.as_str())
            {
                self.fields.pass_over(&property.name);
            }
            uses.push(if is_repeat { Use::Unused } else { own });
        }
        (uses, groups)
    }

    /// Turns the values of a table, whose rows became these `elements`, into fields.
    fn take_fields(
        &mut self,
        table: &Table,
        groups: &[Group],
        elements: Range<usize>,
    ) -> Result<()> {
        for (group, values) in groups.iter().zip(std::mem::take(&mut self.rows.values)) {
            let field = group.field(values)?;
            if table.name == "vertex" {
                self.fields.on_nodes(field);
                continue;
            }
            let traits = self.legend.traits(&group.name, true);
            let mut field = traits.into_iter().fold(field, |field, traits| traits.applied(field));
            field.support = Support::Cells(elements.clone().map(|i| i as u32).try_vec()?.into());
            self.fields.on_elements(field);
        }
        let mut corners = Vec::new();
        let mut texture = std::mem::take(&mut self.rows.texture);
        let mut start = 0;
        for (face, length) in elements.zip(std::mem::take(&mut self.rows.texture_lengths)) {
            let ring = self.rows.lists.elements.cells.get(face).1;
            if length == 2 * ring.len() {
                texture.copy_within(start..start + length, 2 * corners.len());
                let tuples = corners.len() as u32..;
                corners.try_extend(
                    ring.iter().zip(tuples).map(|(&vertex, tuple)| [face as u32, vertex, tuple]),
                )?;
            } else if length > 0 {
                self.fields
                    .placed
                    .lose(format!("`{CORNER_TEXTURE}` where it does not fit its face"));
            }
            start += length;
        }
        if corners.is_empty() {
            return Ok(());
        }
        texture.truncate(2 * corners.len());
        let table = field_of(Role::TextureCoordinates, 2, texture)?;
        self.fields.look_up(&table, corners, self.vertices)
    }

    /// Reads binary vertices, or binary faces of one size, in parallel, and tells whether it could.
    fn table_at_once(&mut self, table: &Table, uses: &[Use]) -> Result<bool> {
        let Some(endian) = self.tokens.binary else { return Ok(false) };
        let rest = self.tokens.rest();
        // The offset and the property of each use, as they are in the first record.
        let mut columns = Vec::new();
        let mut stride = 0;
        let mut size = 0;
        for (property, &own) in table.properties.iter().zip(uses) {
            columns.extend((own != Use::Unused).then_some((own, stride, property)));
            stride += match property.length {
                None => property.scalar.size(),
                Some(length)
                    if own == Use::Ring && size == 0 && stride + length.size() <= rest.len() =>
                {
                    size = length.index(&rest[stride..], endian).clamp(1, 5);
                    length.size() + size * property.scalar.size()
                }
                Some(_) => return Ok(false),
            };
        }
        let Some(bytes) = rest.get(..table.count.saturating_mul(stride)) else { return Ok(false) };
        let column = |own| columns.iter().find(|it| it.0 == own).map(|it| (it.1, it.2));
        let lists = &mut self.rows.lists;
        if let [Some(x), Some(y), Some(z)] = [0, 1, 2].map(|axis| column(Use::Axis(axis))) {
            let points = convert(bytes, stride, |record| {
                [x, y, z].map(|(at, axis)| axis.scalar.real(&record[at..], endian))
            })?;
            if first_not_finite(points.as_flattened()).is_some() {
                return Ok(false);
            }
            lists.coordinates = points.into_flattened();
        } else if let (Some((at, &Property { length: Some(length), scalar, .. })), Some(element)) =
            (column(Use::Ring), Element::of(Shape::Polygon, size))
        {
            let first = lists.elements.len();
            let vertices = self.vertices;
            let start = at + length.size();
            let width = scalar.size();
            let node = |i: usize, k: usize| {
                let node = scalar.index(&bytes[i * stride + start + k * width..], endian);
                (node < vertices
                    && (k > 0 || length.index(&bytes[i * stride + at..], endian) == size))
                    .then_some(node)
            };
            if !lists.elements.add_alike(element, table.count, node)? {
                return Ok(false);
            }
            for &(own, at, property) in &columns {
                let Use::Label(array) = own else { continue };
                for (element, record) in (first..).zip(bytes.chunks_exact(stride)) {
                    lists.tags[array]
                        .tag(element..element + 1, property.scalar.whole(&record[at..], endian))?;
                }
            }
        } else {
            return Ok(false);
        }
        for run in columns.chunk_by(|a, b| a.0 == b.0) {
            if let (Use::Value(group), at, &Property { scalar, .. }) = run[0] {
                let own = at..at + run.len() * scalar.size();
                self.rows.values[group] = strided(bytes, stride, own, scalar, endian)?;
            }
        }
        self.tokens.take(bytes.len(), "elements")?;
        self.tokens.tick().map(|()| true)
    }

    fn table(&mut self, table: &Table, uses: &[Use]) -> Result<()> {
        let tokens = &mut self.tokens;
        let least = table
            .properties
            .iter()
            .map(|property| tokens.least_size(property.length.unwrap_or(property.scalar)))
            .sum();
        if least == 0 {
            return Ok(());
        }
        tokens.check_room(
            table.count,
            least,
            &format!("elements {}", quoted(table.name.as_bytes())),
        )?;
        let vertices = self.vertices;
        let coordinates = if table.name == "vertex" { self.dimension } else { 0 };
        let has_ends = table.name == "edge" && !uses.contains(&Use::Ring);
        reserve(&mut self.rows.lists.coordinates, table.count * coordinates)?;
        tokens.records(table.count, &mut self.rows, |tokens, rows| {
            let MeshLists { elements, tags, nodes, .. } = &mut rows.lists;
            let mut point = [0.0; 3];
            let mut ends = [0; 2];
            // A face or an edge is one element.
            let element = elements.len();
            for (&Property { length, scalar, .. }, &own) in table.properties.iter().zip(uses) {
                let length = match length {
                    Some(length) => tokens.natural(length, "the length of a list")?,
                    None => 1,
                };
                match own {
                    Use::Axis(axis) => point[axis] = tokens.finite(scalar)?,
                    Use::End(end) => ends[end] = tokens.vertex(scalar, vertices, 0)?,
                    Use::Ring if length == 0 => return Err(tokens.error("a face has no vertices")),
                    Use::Ring => {
                        tokens.vertices(scalar, length, vertices, 0, nodes)?;
                        elements.add_face(nodes)?;
                    }
                    Use::Strips => {
                        tokens.wholes(scalar, length, "vertex numbers")?.copy_to(0..length, nodes);
                        // −1 starts a new strip.
                        for strip in nodes.split(|&node| node as i64 == -1) {
                            if let Some(&bad) = strip.iter().find(|&&node| node >= vertices) {
                                return Err(tokens.error(out_of_range(bad as i64, vertices, 0)));
                            }
                            elements.add_strip(strip)?;
                        }
                    }
                    Use::Label(array) => {
                        tags[array].tag(element..element + 1, tokens.whole(scalar, "a label")?)?
                    }
                    Use::Value(group) => tokens.push_value(&mut rows.values[group], scalar)?,
                    Use::Texture => {
                        rows.texture_lengths.try_push(length)?;
                        for _ in 0..length {
                            rows.texture
                                .try_push(tokens.real(scalar, "a texture coordinate")? as f32)?;
                        }
                    }
                    Use::Unused => tokens.skip(scalar, length, "a property")?,
                }
            }
            if has_ends {
                elements.add(Element::Edge, &ends)?;
            }
            rows.lists.coordinates.extend(point.into_iter().take(coordinates));
            Ok(())
        })
    }
}

/// The numbers in the bytes `own` of each record.
fn strided(
    bytes: &[u8],
    stride: usize,
    own: Range<usize>,
    scalar: Scalar,
    endian: Endian,
) -> Result<Values> {
    let mut packed = arrays::zeroed(bytes.len() / stride * own.len())?;
    for (tuple, record) in packed.chunks_exact_mut(own.len()).zip(bytes.chunks_exact(stride)) {
        tuple.copy_from_slice(&record[own.clone()]);
    }
    Values::decode(&packed, scalar, endian)
}
