//! Reads a `.node` file with an `.ele`, `.face` or `.edge` file.

use std::path::{Path, PathBuf};

use smallvec::SmallVec;

use super::{CURVED, MARKERS, NAMES};
use crate::field::{Field, Values};
use crate::io::format::ENDINGS;
use crate::io::format::extension;
use crate::io::input::Input;
use crate::io::mesh::components::{commented_names, first_field};
use crate::io::mesh::elements::{Element, Elements};
use crate::io::mesh::lists::MeshLists;
use crate::io::mesh::node_numbers::Nodes;
use crate::io::tags::{Groups, MOST_REGIONS};
use crate::io::text::{Gathered, Tokens, parse_float, parse_integer};
use crate::io::{Contents, ReadOptions};
use crate::primitives::arrays::reserve;
use crate::primitives::{TryCollect, TryGrow};
use crate::{Error, Result};

/// Reads a pair from either of its files. Under any other name, the elements follow the nodes in one stream.
/// The errors of a pair name their file.
pub(crate) fn read(input: &Input, options: &ReadOptions) -> Result<Contents> {
    let tokens = |bytes| Tokens::new(bytes).comments(b"#").separators(b",");
    let Some(path) = companion(&input.path) else {
        let mut both = tokens(&input.bytes);
        return read_nodes(&mut both).and_then(|nodes| read_elements(both, nodes));
    };
    if !path.exists() {
        let cause = format!("a TetGen mesh is a pair of files, and {} is missing", path.display());
        return Err(Error::invalid(cause).in_file(&input.path));
    }
    let mut other = Input::open(&path, options)?;
    other.decode().map_err(|error| error.in_file(&path))?;
    let (node_file, element_file) =
        if extension(&path) == "node" { (&other, input) } else { (input, &other) };
    let mut node_tokens = tokens(&node_file.bytes);
    let nodes = read_nodes(&mut node_tokens)
        .and_then(|nodes| node_tokens.end_file("its nodes").map(|()| nodes));
    let nodes = nodes.map_err(|error| error.in_file(&node_file.path))?;
    let elements = tokens(&element_file.bytes);
    match extension(&element_file.path).as_str() {
        "face" => read_marked(elements, nodes, Element::Triangle),
        "edge" => read_marked(elements, nodes, Element::Edge),
        _ => read_elements(elements, nodes),
    }
    .map_err(|error| error.in_file(&element_file.path))
}

/// Whether this is the `.edge` file of a mesh, and no edge list with that extension: a count, and
/// then rows that are numbered and longer.
pub(crate) fn is_edge_file(path: &Path, head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).comments(b"#");
    let mut row = || {
        tokens.more();
        std::iter::from_fn(|| tokens.integer("").ok()).take(8).collect::<Vec<_>>()
    };
    extension(path) == "edge"
        && matches!((&row()[..], &row()[..]), ([_] | [_, 0 | 1], [0 | 1, _, _, ..]))
}

/// Reads a `.face` or `.edge` file. The boundary markers are the labels.
fn read_marked(
    mut tokens: Tokens,
    NodeFile { dimension, nodes, fields }: NodeFile,
    element: Element,
) -> Result<Contents> {
    tokens.more();
    let count = tokens.count("the number of faces or edges")?;
    let has_markers = optional(&mut tokens, "the number of markers", 0)? > 0;
    let corners = element.corners().len();
    tokens.check_room(count, 2 * corners + 2, "faces or edges")?;
    tokens.skip_line();
    let mut lists = MeshLists::with_regions();
    tokens.records(count, &mut lists, |tokens, lists| {
        tokens.integer("the number of a face or an edge")?;
        lists.nodes.clear();
        for _ in 0..corners {
            lists.nodes.push(nodes.numbers.position(tokens.integer("a node number")?, tokens)?);
        }
        let mut rest = SmallVec::<[i64; 8]>::new();
        while tokens.more_on_line() {
            rest.push(tokens.integer("a marker or a neighbour")?);
        }
        // The nodes of the second order precede the marker, and the neighbours follow it.
        let marker = usize::from(has_markers);
        let middles = if element == Element::Triangle && rest.len() >= 3 + marker { 3 } else { 0 };
        for &middle in &rest[..middles] {
            lists.nodes.push(nodes.numbers.position(middle, tokens)?);
        }
        lists.elements.add(element, &lists.nodes)?;
        if has_markers {
            lists.tag_last(0, *rest.get(middles).ok_or_else(|| tokens.expected("a marker"))?)?;
        }
        Ok(())
    })?;
    tokens.end_file(&format!("{count} faces or edges"))?;
    lists.elements.fields.nodes = fields;
    lists.elements.finish(dimension, nodes.coordinates, lists.tags)
}

/// The other file of the pair, in either letter case and compressed or not; its plainest name if there is none.
pub(crate) fn companion(path: &Path) -> Option<PathBuf> {
    let other = match extension(path).as_str() {
        "ele" | "face" | "edge" => "node",
        "node" => "ele",
        _ => return None,
    };
    let last = path.extension().unwrap_or_default();
    let is_packed = ENDINGS.iter().any(|ending| last.eq_ignore_ascii_case(ending));
    let base = if is_packed { path.with_extension("") } else { path.to_owned() };
    let spellings =
        [other.to_owned(), other.to_uppercase(), other[..1].to_uppercase() + &other[1..]];
    let names = spellings.iter().flat_map(|name| {
        ["", ".gz", ".GZ", ".bz2", ".xz", ".zst"]
            .map(|end| base.with_extension(format!("{name}{end}")))
    });
    Some(names.into_iter().find(|name| name.exists()).unwrap_or_else(|| base.with_extension(other)))
}

/// The next number of a header, which may stop early.
fn optional(tokens: &mut Tokens, what: &str, default: usize) -> Result<usize> {
    if tokens.more_on_line() { tokens.count(what) } else { Ok(default) }
}

struct NodeFile {
    dimension: usize,
    nodes: Nodes,
    fields: Vec<Field>,
}

/// Nodes, with the numbers that follow the coordinates of each.
#[derive(Default)]
struct NodeRows {
    nodes: Nodes,
    values: Vec<f64>,
}

impl Gathered for NodeRows {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        Ok(self.nodes.join(later.nodes)? && self.values.join(later.values)?)
    }
}

/// The number of attributes that a header gives, and the names in a comment above it.
fn attributes(tokens: &mut Tokens, comments: &[u8]) -> Result<(usize, Option<Vec<String>>)> {
    let count = optional(tokens, "the number of attributes", 0)?;
    if count > MOST_REGIONS {
        let cause = format!("{count} attributes are more than the limit of {MOST_REGIONS}");
        return Err(tokens.error(cause));
    }
    Ok((count, commented_names(comments, NAMES, count)))
}

/// Moves to the next header, and gives what was passed.
fn comments<'a>(tokens: &mut Tokens<'a>) -> &'a [u8] {
    let start = tokens.offset();
    tokens.more();
    &tokens.text()[start..tokens.offset()]
}

/// The fields in the columns of `rows`, which start with those that have these `names`.
fn fields_of(names: &[String], rows: &[f64], width: usize) -> Result<Vec<Field>> {
    let mut fields = Vec::new();
    let mut start = 0;
    while start < names.len() {
        let (name, components) = first_field(names[start..].iter().map(String::as_str));
        let own = rows.chunks(width).flat_map(|row| &row[start..start + components]);
        fields.push(Field::new(name, 0, components, own.copied().try_vec()?)?);
        start += components;
    }
    Ok(fields)
}

fn read_nodes(tokens: &mut Tokens) -> Result<NodeFile> {
    let comments = comments(tokens);
    let count = tokens.count("the number of nodes")?;
    let dimension = optional(tokens, "the dimension", 3)?;
    if !(2..=3).contains(&dimension) {
        return Err(tokens.error(format!("the dimension must be 2 or 3, and is {dimension}")));
    }
    let (attributes, names) = attributes(tokens, comments)?;
    let width = attributes + optional(tokens, "the number of markers", 0)?.min(1);
    tokens.check_room(count, 2 * (dimension + attributes) + 2, "nodes")?;
    tokens.skip_line();
    let mut rows = NodeRows::default();
    reserve(&mut rows.nodes.coordinates, count * dimension)?;
    tokens.records(count, &mut rows, |tokens, NodeRows { nodes, values }| {
        nodes.numbers.push(tokens.integer("the number of a node")?, tokens)?;
        for _ in 0..dimension {
            nodes.coordinates.push(tokens.coordinate()?);
        }
        // TetGen takes a value that is missing for zero.
        for _ in 0..width {
            values.try_push(if tokens.more_on_line() {
                tokens.float("an attribute")?
            } else {
                0.0
            })?;
        }
        tokens.skip_line();
        Ok(())
    })?;
    let names =
        names.unwrap_or_else(|| (1..=attributes).map(|i| format!("attribute{i}")).collect());
    let mut fields = fields_of(&names, &rows.values, width)?;
    let markers = rows.values.iter().skip(attributes).step_by(width.max(1));
    if width > attributes && markers.clone().any(|&marker| marker != 0.0) {
        fields.push(Field::new(
            MARKERS,
            0,
            1,
            Values::I32(markers.map(|&it| it as i32).try_vec()?),
        )?);
    }
    Ok(NodeFile { dimension, nodes: rows.nodes, fields })
}

/// Elements with their attributes. An attribute is any real number, so it is kept as it is spelled.
struct Attributed<'a> {
    elements: Elements,
    attributes: Vec<Groups<'a>>,
}

impl Gathered for Attributed<'_> {
    fn fork(&self) -> Self {
        let attributes = vec![Groups::default(); self.attributes.len()];
        Self { elements: self.elements.fork(), attributes }
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        for (groups, later) in self.attributes.iter_mut().zip(later.attributes) {
            groups.append(later, self.elements.len())?;
        }
        self.elements.join(later.elements)
    }
}

fn read_elements(
    mut tokens: Tokens,
    NodeFile { dimension, nodes, fields }: NodeFile,
) -> Result<Contents> {
    let comments = comments(&mut tokens);
    let count = tokens.count("the number of elements")?;
    let size = optional(&mut tokens, "the number of nodes of an element", dimension + 1)?;
    let element = match size {
        3 | 6 => Element::Triangle,
        4 | 10 => Element::Tetrahedron,
        _ => {
            return Err(
                tokens.error(format!("an element must have 3, 4, 6 or 10 nodes, and not {size}"))
            );
        }
    };
    let (attributes, names) = attributes(&mut tokens, comments)?;
    tokens.check_room(count, 2 * size + 2, "elements")?;
    tokens.skip_line();
    let mut all = Attributed {
        elements: Elements::default(),
        attributes: vec![Groups::default(); attributes],
    };
    tokens.records(count, &mut all, |tokens, all| {
        tokens.integer("the number of an element")?;
        let mut corners = [0; 10];
        for corner in &mut corners[..size] {
            *corner = nodes.numbers.position(tokens.integer("a node number")?, tokens)?;
        }
        for groups in &mut all.attributes {
            let word = tokens.name("an attribute")?;
            if groups.latest() != word {
                groups.switch(all.elements.len(), [word])?;
            }
        }
        all.elements.curve_next(&CURVED, size as i64, &corners[..size])?;
        all.elements.add(element, &corners[..size])?;
        tokens.skip_line();
        Ok(())
    })?;
    tokens.end_file(&format!("{count} elements"))?;
    all.elements.fields.nodes = fields;
    let mut tags = Vec::new();
    let mut start = 0;
    while start < attributes {
        let (name, components) = match &names {
            Some(names) => first_field(names[start..].iter().map(String::as_str)),
            None => (format!("attribute{}", start + 1), 1),
        };
        let columns = &all.attributes[start..start + components];
        start += components;
        let words = |element: usize| columns.iter().map(move |groups| groups.name_at(element));
        let is_whole = components == 1 && columns[0].names().all(|it| parse_integer(it).is_some());
        if !is_whole {
            let values =
                (0..count).flat_map(words).map(|word| parse_float(word).unwrap_or(f64::NAN));
            all.elements.fields.on_elements(Field::new(&name, 0, components, values.try_vec()?)?);
        }
        // TetGen puts the region after any attributes that the elements had.
        let is_region = names.is_none() && start == attributes;
        if is_whole || is_region {
            let column = std::mem::take(&mut all.attributes[start - components]);
            tags.push(column.finish(if is_region { "region" } else { &name }, count)?);
        }
    }
    all.elements.finish(dimension, nodes.coordinates, tags)
}
