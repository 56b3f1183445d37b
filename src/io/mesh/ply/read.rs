//! Reads the vertices, faces, triangle strips and edges of a PLY file, as text or in either byte order.

use super::header::{self, Header, Property, Table};
use crate::io::Contents;
use crate::io::mesh::elements::Element;
use crate::io::mesh::lists::MeshLists;
use crate::io::tags::Tags;
use crate::io::text::{Tokens, convert, first_not_finite, out_of_range, quoted};
use crate::primitives::arrays::reserve;
use crate::{Result, Shape};

/// Integer properties that are not labels, also after a prefix such as `diffuse_`.
const COLOURS: [&str; 6] = ["red", "green", "blue", "alpha", "flags", "texnumber"];

/// What exporters call the list of a face's vertices.
const RINGS: [&str; 6] =
    ["vertex_indices", "vertex_index", "vertex_indexes", "vertex_ids", "vertices", "indices"];

/// What a property is used for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Axis(usize),
    End(usize),
    Ring,
    Strips,
    /// The position of its array among the tags.
    Label(usize),
    Unused,
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes);
    let header_tokens = tokens.clone();
    let Header { tables, legend, stray_line } = header::read(&mut tokens)?;
    let mut vertex_tables = tables.iter().filter(|table| table.name == "vertex");
    let (Some(vertices), None) = (vertex_tables.next(), vertex_tables.next()) else {
        return Err(header_tokens.error_at(0, "the header must declare one `vertex` element"));
    };
    let mut reader = Reader {
        tokens: tokens.free(),
        vertices: vertices.count,
        dimension: 3,
        lists: MeshLists::default(),
    };
    let mut skipped = Vec::new();
    for table in &tables {
        let roles = reader.roles(table);
        let has = |role| roles.contains(&role);
        let lacks = |what: &str| {
            Err(header_tokens
                .error_at(table.offset, format!("the element `{}` has no {what}", table.name)))
        };
        match table.name.as_str() {
            _ if table.count == 0 => continue,
            "vertex" if !has(Role::Axis(0)) || !has(Role::Axis(1)) => {
                return lacks("properties `x` and `y`");
            }
            "vertex" => reader.dimension = if has(Role::Axis(2)) { 3 } else { 2 },
            "face" | "tristrips" if !has(Role::Ring) && !has(Role::Strips) => {
                return lacks("list `vertex_indices`");
            }
            "edge" if !has(Role::Ring) && (!has(Role::End(0)) || !has(Role::End(1))) => {
                return lacks("properties `vertex1` and `vertex2`");
            }
            "face" | "tristrips" | "edge" => {}
            _ => skipped.push(table),
        }
        if !reader.table_at_once(table, &roles)? {
            reader.table(table, &roles)?;
        }
    }
    reader.tokens.end_file("its elements")?;
    let MeshLists { coordinates, elements, tags, .. } = reader.lists;
    let mut contents = elements.finish(reader.dimension, coordinates, legend.apply(tags))?;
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

struct Reader<'a> {
    tokens: Tokens<'a>,
    vertices: usize,
    dimension: usize,
    lists: MeshLists,
}

impl Reader<'_> {
    fn roles(&mut self, table: &Table) -> Vec<Role> {
        let role = |property: &Property| {
            let name = property.name.to_ascii_lowercase();
            match (table.name.as_str(), name.as_str(), property.length) {
                ("vertex", "x", None) => Role::Axis(0),
                ("vertex", "y", None) => Role::Axis(1),
                ("vertex", "z", None) => Role::Axis(2),
                ("edge", "vertex1", None) => Role::End(0),
                ("edge", "vertex2", None) => Role::End(1),
                ("face" | "edge", name, Some(_)) if RINGS.contains(&name) => Role::Ring,
                ("tristrips", name, Some(_)) if RINGS.contains(&name) => Role::Strips,
                ("face" | "edge", _, None)
                    if property.scalar.is_integer()
                        && !COLOURS.contains(&name.rsplit('_').next().unwrap_or("")) =>
                {
                    self.lists.tags.push(Tags::new(&property.name));
                    Role::Label(self.lists.tags.len() - 1)
                }
                _ => Role::Unused,
            }
        };
        table.properties.iter().map(role).collect()
    }

    /// Reads binary vertices, or binary faces of one size, in parallel, and tells whether it could.
    fn table_at_once(&mut self, table: &Table, roles: &[Role]) -> Result<bool> {
        let Some(endian) = self.tokens.binary else { return Ok(false) };
        let rest = self.tokens.rest();
        // The offset and the property of each role, as they are in the first record.
        let mut fields = Vec::new();
        let mut stride = 0;
        let mut size = 0;
        for (property, &role) in table.properties.iter().zip(roles) {
            fields.extend((role != Role::Unused).then_some((role, stride, property)));
            stride += match property.length {
                None => property.scalar.size(),
                Some(length)
                    if role == Role::Ring && size == 0 && stride + length.size() <= rest.len() =>
                {
                    size = length.index(&rest[stride..], endian).clamp(1, 5);
                    length.size() + size * property.scalar.size()
                }
                Some(_) => return Ok(false),
            };
        }
        let Some(bytes) = rest.get(..table.count.saturating_mul(stride)) else { return Ok(false) };
        let field =
            |role| fields.iter().find(|field| field.0 == role).map(|field| (field.1, field.2));
        if let [Some(x), Some(y), Some(z)] = [0, 1, 2].map(|axis| field(Role::Axis(axis))) {
            let points = convert(bytes, stride, |record| {
                [x, y, z].map(|(at, axis)| axis.scalar.real(&record[at..], endian))
            })?;
            if first_not_finite(points.as_flattened()).is_some() {
                return Ok(false);
            }
            self.lists.coordinates = points.into_flattened();
        } else if let (Some((at, &Property { length: Some(length), scalar, .. })), Some(element)) =
            (field(Role::Ring), Element::of(Shape::Polygon, size))
        {
            let first = self.lists.elements.len();
            let vertices = self.vertices;
            let start = at + length.size();
            let width = scalar.size();
            let node = |i: usize, k: usize| {
                let node = scalar.index(&bytes[i * stride + start + k * width..], endian);
                (node < vertices
                    && (k > 0 || length.index(&bytes[i * stride + at..], endian) == size))
                    .then_some(node)
            };
            if !self.lists.elements.add_alike(element, table.count, node)? {
                return Ok(false);
            }
            for &(role, at, property) in &fields {
                let Role::Label(array) = role else { continue };
                for (element, record) in (first..).zip(bytes.chunks_exact(stride)) {
                    self.lists.tags[array]
                        .tag(element..element + 1, property.scalar.whole(&record[at..], endian))?;
                }
            }
        } else {
            return Ok(false);
        }
        self.tokens.take(bytes.len(), "elements")?;
        self.tokens.tick().map(|()| true)
    }

    fn table(&mut self, table: &Table, roles: &[Role]) -> Result<()> {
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
        let has_ends = table.name == "edge" && !roles.contains(&Role::Ring);
        reserve(&mut self.lists.coordinates, table.count * coordinates)?;
        tokens.records(table.count, &mut self.lists, |tokens, lists| {
            let MeshLists { elements, tags, nodes, .. } = lists;
            let mut point = [0.0; 3];
            let mut ends = [0; 2];
            // A face or an edge is one element.
            let element = elements.len();
            for (&Property { length, scalar, .. }, &role) in table.properties.iter().zip(roles) {
                let length = match length {
                    Some(length) => tokens.natural(length, "the length of a list")?,
                    None => 1,
                };
                match role {
                    Role::Axis(axis) => point[axis] = tokens.finite(scalar)?,
                    Role::End(end) => ends[end] = tokens.vertex(scalar, vertices, 0)?,
                    Role::Ring if length == 0 => return Err(tokens.error("a face has no vertices")),
                    Role::Ring => {
                        tokens.vertices(scalar, length, vertices, 0, nodes)?;
                        elements.add_face(nodes);
                    }
                    Role::Strips => {
                        tokens.wholes(scalar, length, "vertex numbers")?.copy_to(0..length, nodes);
                        // −1 starts a new strip.
                        for strip in nodes.split(|&node| node as i64 == -1) {
                            if let Some(&bad) = strip.iter().find(|&&node| node >= vertices) {
                                return Err(tokens.error(out_of_range(bad as i64, vertices, 0)));
                            }
                            elements.add_strip(strip);
                        }
                    }
                    Role::Label(array) => {
                        tags[array].tag(element..element + 1, tokens.whole(scalar, "a label")?)?
                    }
                    Role::Unused => tokens.skip(scalar, length, "a property")?,
                }
            }
            if has_ends {
                elements.add(Element::Edge, &ends);
            }
            lists.coordinates.extend(point.into_iter().take(coordinates));
            Ok(())
        })
    }
}
