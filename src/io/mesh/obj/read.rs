//! Reads OBJ, one statement to a record.

use super::attributes::{Colours, Table};
use super::write::EMPTY;
use super::{LIBRARY, materials};
use crate::Result;
use crate::field::Role;
use crate::io::Contents;
use crate::io::input::Input;
use crate::io::mesh::elements::Elements;
use crate::io::tags::{Groups, MOST_REGIONS};
use crate::io::text::{
    Gathered, Tokens, leading_digits, lower, out_of_range, parse_integer, quoted,
};
use crate::primitives::{TryCollect, TryGrow};

/// The statements of the specification, and of its common extensions, that add no cell.
const IGNORED: [&str; 28] = [
    "vp",
    "s",
    "mg",
    "maplib",
    "usemap",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "cstype",
    "deg",
    "bmat",
    "step",
    "parm",
    "trim",
    "hole",
    "scrv",
    "sp",
    "end",
    "con",
    "curv2",
    "csh",
    "vw",
    "t",
];

/// Whether `head`, the start of a file, reads as OBJ: known statements, and then a vertex.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).comments(b"#").continuations();
    while tokens.more() {
        match lower(tokens.word().unwrap_or_default()).as_str() {
            "v" => return (0..3).all(|_| tokens.float("").is_ok()),
            "g" | "o" | "usemtl" | "mtllib" | "s" | "vt" | "vn" => tokens.skip_line(),
            _ => return false,
        }
    }
    head.trim_ascii() == EMPTY.as_bytes()
}

pub(crate) fn read(input: &Input) -> Result<Contents> {
    let bytes = &input.bytes[..];
    let mut tokens = Tokens::new(bytes).comments(b"#").continuations();
    let mut all = Statements::default();
    tokens.records_up_to(usize::MAX, &mut all, |tokens, all| all.read(tokens).map(|()| true))?;

    let vertices = all.vertices();
    let Statements { mut coordinates, mut elements, groups, flat, highest, skipped, short, .. } =
        all;
    if highest.value > vertices {
        return Err(
            tokens.error_at(highest.offset, out_of_range(highest.value as i64, vertices, 1))
        );
    }
    if vertices == 0 && bytes.trim_ascii() != EMPTY.as_bytes() {
        return Err(tokens.error_at(0, "this is not an OBJ file: it has no `v` statement"));
    }
    let mut dimension = 3;
    if let Some(offset) = flat.first {
        if flat.count < vertices || elements.len() == 0 {
            let cause = "the vertex has only two coordinates; the file may be cut";
            return Err(tokens.error_at(offset, cause));
        }
        coordinates = coordinates.chunks(3).flat_map(|point| [point[0], point[1]]).try_vec()?;
        dimension = 2;
    }
    let arrays = groups.into_iter().zip(["group", "object", "material"]);
    let tags = arrays.map(|(groups, array)| groups.finish(array, elements.len()));
    let tags = tags.collect::<Result<Vec<_>>>()?;
    let fields = &mut elements.fields;
    let [textures, normals] = all.tables;
    all.colours.finish(fields)?;
    let missing = normals.finish(Role::Normal, vertices, fields)?
        + textures.finish(Role::TextureCoordinates, vertices, fields)?;
    all.libraries.dedup();
    all.libraries.iter().try_for_each(|names| fields.keep_text(LIBRARY, names))?;
    let libraries = materials::open_all(&input.path, &all.libraries);
    materials::keep(&libraries, &tags[2], &elements.cells, fields)?;
    let mut contents = elements.finish(dimension, coordinates, tags)?;
    if missing > 0 {
        contents.warn(format!(
            "{missing} references to a `vt` or a `vn` that is not there were skipped"
        ));
    }
    if let Some((word, offset)) = skipped.first {
        contents.warn(format!(
            "statements that are not read were skipped: {}, the first being {} on {}",
            skipped.count,
            quoted(word),
            tokens.place(offset)
        ));
    }
    if let Some(offset) = short.first {
        contents.warn(format!(
            "faces and lines of too few vertices count as edges or vertices: {}, the first on {}",
            short.count,
            tokens.place(offset)
        ));
    }
    Ok(contents)
}

/// How often something occurs, and its first occurrence.
#[derive(Default)]
struct Occurrences<T> {
    count: usize,
    first: Option<T>,
}

impl<T> Occurrences<T> {
    fn add(&mut self, occurrence: T) {
        self.count += 1;
        self.first.get_or_insert(occurrence);
    }

    fn append(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.take().or(later.first);
    }
}

/// A vertex number, counted from 1, and where it stands.
#[derive(Clone, Copy, Default)]
struct Reference {
    value: usize,
    offset: usize,
}

/// What the statements so far say.
#[derive(Default)]
struct Statements<'a> {
    coordinates: Vec<f64>,
    elements: Elements,
    /// Groups, objects and materials.
    groups: [Groups<'a>; 3],
    colours: Colours,
    /// Texture coordinates and normals.
    tables: [Table; 2],
    libraries: Vec<&'a [u8]>,
    /// The offsets of vertices with two coordinates only.
    flat: Occurrences<usize>,
    /// The words and offsets of statements that were not understood.
    skipped: Occurrences<(&'a [u8], usize)>,
    /// The offsets of faces and lines with too few vertices.
    short: Occurrences<usize>,
    /// The highest vertex number used. It is checked last, since a face may precede its vertices.
    highest: Reference,
    /// A fork does not know how many vertices precede it, and counts back from its own last one.
    is_fork: bool,
    /// In a fork with such references, how many vertices must precede it.
    preceding: Option<usize>,
    nodes: Vec<usize>,
}

impl Gathered for Statements<'_> {
    fn fork(&self) -> Self {
        Self { is_fork: true, ..Self::default() }
    }

    fn join(&mut self, mut later: Self) -> Result<bool> {
        let vertices = self.vertices();
        if later.tables.iter().any(|table| table.counts_back) {
            return Ok(false);
        }
        if let Some(preceding) = later.preceding {
            if preceding > vertices || later.highest.value > 0 {
                return Ok(false);
            }
            later.elements.cells.for_each_vertex_mut(|v| *v = v.wrapping_add(vertices as u32));
        }
        if later.highest.value > self.highest.value {
            self.highest = later.highest;
        }
        let shift = if later.preceding.is_some() { vertices } else { 0 };
        for (table, later) in self.tables.iter_mut().zip(later.tables) {
            table.append(later, self.elements.len(), shift)?;
        }
        self.colours.append(later.colours, vertices)?;
        self.libraries.join(later.libraries)?;
        self.flat.append(later.flat);
        self.skipped.append(later.skipped);
        self.short.append(later.short);
        for (groups, later) in self.groups.iter_mut().zip(later.groups) {
            groups.append(later, self.elements.len())?;
        }
        self.coordinates.join(later.coordinates)?;
        self.elements.join(later.elements)
    }
}

impl<'a> Statements<'a> {
    fn vertices(&self) -> usize {
        self.coordinates.len() / 3
    }

    fn read(&mut self, tokens: &mut Tokens<'a>) -> Result<()> {
        let word = tokens.word().unwrap_or_default();
        let element = self.elements.len();
        // Files that were joined end to end keep their byte-order marks.
        match word.strip_prefix("\u{feff}".as_bytes()).unwrap_or(word) {
            b"v" | b"V" => self.vertex(tokens)?,
            b"f" | b"F" | b"fo" | b"FO" => {
                self.references(tokens, 3, "a face")?;
                if !self.nodes.is_empty() {
                    self.elements.add_face(&self.nodes)?;
                }
            }
            b"l" | b"L" => {
                self.references(tokens, 2, "a line")?;
                match self.nodes[..] {
                    [_] => self.elements.add_vertices(&self.nodes)?,
                    _ => self.elements.add_chain(&self.nodes)?,
                }
            }
            b"p" | b"P" => {
                self.references(tokens, 1, "a point")?;
                self.elements.add_vertices(&self.nodes)?;
            }
            b"vt" | b"VT" => self.tables[0].read_row(tokens)?,
            b"vn" | b"VN" => self.tables[1].read_row(tokens)?,
            b"" => {}
            b"g" | b"G" => self.groups[0].switch(element, group_names(tokens)?)?,
            // Skipping a damaged vertex would shift all later ones.
            word @ [b'v' | b'f', b'0'..=b'9' | b'-' | b',' | b';' | 0 | 0x80.., ..] => {
                let cause = format!("expected a space after the first letter of {}", quoted(word));
                return Err(tokens.error(cause));
            }
            word => match lower(word).as_str() {
                "o" => self.groups[1].switch(element, [title(tokens)])?,
                "usemtl" => self.groups[2].switch(element, [title(tokens)])?,
                LIBRARY => self.libraries.try_push(title(tokens))?,
                other if IGNORED.contains(&other) => {}
                _ => self.skipped.add((word, tokens.offset())),
            },
        }
        tokens.skip_line();
        Ok(())
    }

    /// A weight or a colour may follow the coordinates.
    fn vertex(&mut self, tokens: &mut Tokens) -> Result<()> {
        let mut point = [tokens.coordinate()?, tokens.coordinate()?, 0.0];
        if tokens.more_on_line() {
            point[2] = tokens.coordinate()?;
        } else {
            self.flat.add(tokens.offset());
        }
        self.colours.read(tokens, self.coordinates.len() / 3)?;
        self.coordinates.try_extend_from_slice(&point)
    }

    /// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn` references into `nodes`. Negative ones count back from the last vertex.
    fn references(&mut self, tokens: &mut Tokens, least: usize, element: &str) -> Result<()> {
        self.nodes.clear();
        while tokens.more_on_line() {
            let (number, after) = vertex_number(tokens)?;
            let vertex = if number > 0 { number - 1 } else { self.vertices() as i64 + number };
            if number > 0 {
                if number as usize > self.highest.value {
                    self.highest = Reference { value: number as usize, offset: tokens.offset() };
                }
            } else if number < 0 && self.is_fork {
                self.preceding = self.preceding.max(Some(vertex.min(0).unsigned_abs() as usize));
            } else if number == 0 || vertex < 0 {
                return Err(tokens.error(out_of_range(number, self.vertices(), 1)));
            }
            self.nodes.push(vertex as usize);
            if least == 3 && !after.is_empty() {
                for (table, word) in self.tables.iter_mut().zip(after.split(|&byte| byte == b'/')) {
                    table.refer(word, self.elements.len(), vertex as usize)?;
                }
            }
        }
        if self.nodes.len() < least {
            // Exporters write loose edges as faces. At the end of a file, it is likelier a cut.
            if !tokens.rest().is_empty() {
                self.short.add(tokens.offset());
                return Ok(());
            }
            let found = self.nodes.len();
            let cause =
                format!("{element} needs at least {least} vertices, and this one has {found}");
            return Err(tokens.error_at(tokens.offset(), cause));
        }
        Ok(())
    }
}

/// The first number of the reference at the cursor, and what follows its slash.
#[inline]
fn vertex_number<'a>(tokens: &mut Tokens<'a>) -> Result<(i64, &'a [u8])> {
    let (number, length) = leading_digits(tokens.rest());
    let word = tokens.word_of_at_least(length);
    if length > 0 && matches!(word.get(length), None | Some(b'/')) {
        return Ok((number, word.get(length + 1..).unwrap_or_default()));
    }
    let mut parts = word.splitn(2, |&byte| byte == b'/');
    let number = parts.next().and_then(parse_integer);
    number
        .map(|number| (number, parts.next().unwrap_or_default()))
        .ok_or_else(|| tokens.error(format!("expected a vertex number, found {}", quoted(word))))
}

/// The rest of the statement. A `#` inside a word is part of the name.
fn title<'a>(tokens: &mut Tokens<'a>) -> &'a [u8] {
    let start = tokens.offset();
    let mut end = start;
    while tokens.word().is_some() {
        while tokens.rest().starts_with(b"#") {
            let glued = tokens.rest().iter().take_while(|byte| !byte.is_ascii_whitespace()).count();
            tokens.seek(tokens.offset() + glued);
        }
        end = tokens.offset();
    }
    tokens.text()[start..end].trim_ascii()
}

fn group_names<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<&'a [u8]>> {
    let names = title(tokens)
        .split(u8::is_ascii_whitespace)
        .filter(|name| !matches!(*name, b"" | b"\\" | b"default"));
    let names: Vec<_> = names.take(MOST_REGIONS + 1).collect();
    if names.len() > MOST_REGIONS {
        return Err(tokens.error(format!("more than the limit of {MOST_REGIONS} groups at once")));
    }
    Ok(names)
}
