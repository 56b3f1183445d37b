//! Reads MSH 2, 4.0 and 4.1, as text or binary in either byte order.

use rustc_hash::FxHashMap;

use super::data::{self, Data, Section, TYPES_SECTION};
use super::{elements, version1};
use crate::Result;
use crate::io::Contents;
use crate::io::mesh::lists::MeshLists;
use crate::io::mesh::node_numbers::Nodes;
use crate::io::tags::MOST_REGIONS;
use crate::io::text::Scalar::{F64, I32};
use crate::io::text::{Endian, Scalar, Tokens, is, lower, quoted, text_of};
use crate::primitives::arrays::reserve;

/// The other sections of the specification, none of which lists cells.
const WITHOUT_CELLS: [&str; 6] = [
    "comments",
    "periodic",
    "ghostelements",
    "parametrizations",
    "interpolationscheme",
    "entities",
];

/// Whether `head`, the start of a file, opens a section that can be the first.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).free();
    ["$MeshFormat", "$Comments", "$NOD"].iter().any(|section| tokens.accept(section))
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).free();
    while tokens.accept("$Comments") {
        skip_section(&mut tokens, b"Comments")?;
    }
    if tokens.accept("$NOD") {
        return version1::read(tokens);
    }
    tokens.expect("$MeshFormat")?;
    let mut reader = Reader::new(tokens)?;
    reader.lists.numbers = data::may_refer_to_elements(bytes).then(Vec::new);
    let mut data = Data::default();
    let mut has_elements = false;
    let mut unknown = None;
    while let Some(word) = reader.tokens.word() {
        let Some(name) = word.strip_prefix(b"$") else {
            return Err(reader
                .tokens
                .error(format!("expected a section such as `$Nodes`, found {}", quoted(word))));
        };
        reader.tokens.skip_line();
        match (lower(name).as_str(), reader.blocks) {
            ("physicalnames", _) => reader.physical_names()?,
            ("entities", true) => reader.entities(false)?,
            ("partitionedentities", true) => reader.entities(true)?,
            ("nodes", true) => reader.node_blocks()?,
            ("nodes", false) => reader.node_list(false)?,
            ("parametricnodes", false) => reader.node_list(true)?,
            ("elements", true) => reader.element_blocks()?,
            ("elements", false) => reader.element_list()?,
            ("nodedata", _) => data.read_section(&mut reader.tokens, Section::Nodes)?,
            ("elementdata", _) => data.read_section(&mut reader.tokens, Section::Elements)?,
            ("elementnodedata", _) => data.read_section(&mut reader.tokens, Section::Corners)?,
            _ if is(name, TYPES_SECTION) => data.read_types(&mut reader.tokens)?,
            (other, _) => {
                unknown = unknown.or((!WITHOUT_CELLS.contains(&other)).then_some(word));
                skip_section(&mut reader.tokens, name)?;
                continue;
            }
        }
        has_elements |= is(name, "Elements");
        reader.tokens.expect(&format!("$End{}", text_of(name)))?;
    }
    if !has_elements {
        return Err(reader.tokens.cut("`$Elements`"));
    }
    let MeshLists { mut elements, tags, numbers, .. } = reader.lists;
    let warnings =
        data.finish(&reader.nodes.numbers, numbers.unwrap_or_default(), &mut elements)?;
    let mut contents = elements.finish(3, reader.nodes.coordinates, tags)?;
    contents.warnings.extend(warnings);
    if let Some(word) = unknown {
        contents.warn(format!("unknown sections were skipped, the first being {}", quoted(word)));
    }
    Ok(contents)
}

/// Moves past the end of a section whose content, which may be binary, is not needed.
fn skip_section(tokens: &mut Tokens, name: &[u8]) -> Result<()> {
    let end = format!("$End{}", text_of(&name[..name.len().min(64)]));
    while let Some(dollar) = memchr::memchr(b'$', tokens.rest()) {
        tokens.seek(tokens.offset() + dollar);
        if tokens.accept(&end) {
            return Ok(());
        }
        tokens.seek(tokens.offset() + 1);
    }
    Err(tokens.cut(&quoted(end.as_bytes())))
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    /// Whether this is version 4, which lists nodes and elements in a block for each entity.
    blocks: bool,
    /// Whether it is 4.0, which has tags of 32 bits, and each beside its coordinates.
    is_4_0: bool,
    /// The `size_t` of version 4, and the floating-point type of version 2.
    size: Scalar,
    real: Scalar,
    /// The physical groups of each entity, by dimension and tag.
    groups: FxHashMap<(i64, i64), Vec<i64>>,
    nodes: Nodes,
    lists: MeshLists,
}

impl<'a> Reader<'a> {
    /// Reads the rest of `$MeshFormat`.
    fn new(mut tokens: Tokens<'a>) -> Result<Self> {
        let version = tokens.float("the version")?;
        if !(2.0..3.0).contains(&version) && version != 4.0 && version != 4.1 {
            return Err(tokens.error(format!(
                "MSH version {version} is not supported; save the mesh as version 2.2 or 4.1"
            )));
        }
        let binary = tokens.count("the file type, 0 or 1")? != 0;
        let (size, real) = match tokens.count("the data size")? {
            4 => (Scalar::U32, Scalar::F32),
            8 => (Scalar::U64, F64),
            other => {
                return Err(tokens.error(format!("the data size must be 4 or 8, and is {other}")));
            }
        };
        if binary {
            tokens.skip_line();
            tokens.binary = Some(match tokens.take(4, "the integer 1")? {
                [1, 0, 0, 0] => Endian::Little,
                [0, 0, 0, 1] => Endian::Big,
                _ => {
                    return Err(tokens
                        .error("a binary file must show its byte order here, by the integer 1"));
                }
            });
        }
        tokens.expect("$EndMeshFormat")?;
        Ok(Self {
            tokens,
            blocks: version > 3.0,
            is_4_0: version == 4.0,
            size,
            real,
            groups: FxHashMap::default(),
            nodes: Nodes::default(),
            lists: MeshLists::with_regions(),
        })
    }

    /// This section is text in every file.
    fn physical_names(&mut self) -> Result<()> {
        for _ in 0..self.tokens.count("the number of names")? {
            let dimension = self.tokens.count("the dimension of a physical group")?;
            let first = self.tokens.clone().line().first() == Some(&b'"');
            // Version 2.0 gives no dimension.
            let (dimension, tag) = if first {
                (None, dimension as i64)
            } else {
                (Some(dimension), self.tokens.integer("a physical tag")?)
            };
            let name = self.tokens.line();
            let name =
                name.strip_prefix(b"\"").and_then(|name| name.strip_suffix(b"\"")).unwrap_or(name);
            self.lists.tags[0].names.push((dimension, tag, text_of(name).into_owned()));
        }
        Ok(())
    }

    fn entities(&mut self, partitioned: bool) -> Result<()> {
        let tokens = &mut self.tokens;
        let size = self.size;
        if partitioned {
            tokens.natural(size, "the number of partitions")?;
            let ghosts = tokens.natural(size, "the number of ghost entities")?;
            tokens.skip(I32, ghosts.saturating_mul(2), "a ghost entity")?;
        }
        let mut counts = [0; 4];
        for count in &mut counts {
            *count = tokens.natural(size, "a number of entities")?;
        }
        for (dimension, count) in (0..).zip(counts) {
            for _ in 0..count {
                let tag = tokens.whole(I32, "an entity tag")?;
                // An interface between partitions repeats the groups of the higher entity that it lies in.
                let mut inherited = false;
                if partitioned {
                    inherited = tokens.whole(I32, "the dimension of a parent entity")? != dimension;
                    tokens.skip(I32, 1, "a parent entity")?;
                    let partitions = tokens.natural(size, "a number of partitions")?;
                    tokens.skip(I32, partitions, "a partition")?;
                }
                let bounds = if dimension == 0 && !self.is_4_0 { 3 } else { 6 };
                tokens.skip(F64, bounds, "the bounds of an entity")?;
                let count = tokens.natural(size, "a number of physical tags")?;
                if count > MOST_REGIONS {
                    return Err(tokens.error(format!("{count} physical groups of one entity are more than the limit of {MOST_REGIONS}")));
                }
                // The sign of a tag is the orientation of the entity in its group.
                let groups = (0..count)
                    .map(|_| tokens.whole(I32, "a physical tag").map(i64::saturating_abs))
                    .collect::<Result<_>>()?;
                if !inherited {
                    self.groups.insert((dimension, tag), groups);
                }
                if dimension > 0 {
                    let bounding = tokens.natural(size, "a number of bounding entities")?;
                    tokens.skip(I32, bounding, "a bounding entity")?;
                }
            }
        }
        Ok(())
    }

    /// The count that opens a section of version 2, which is text in every file.
    fn list_length(&mut self, items: &str) -> Result<usize> {
        let count = self.tokens.count(&format!("the number of {items}"))?;
        self.tokens.check_room(count, 8, items)?;
        if self.tokens.binary.is_some() {
            self.tokens.skip_line();
        }
        Ok(count)
    }

    fn node_list(&mut self, parametric: bool) -> Result<()> {
        let count = self.list_length("nodes")?;
        let real = self.real;
        reserve(&mut self.nodes.coordinates, 3 * count)?;
        self.tokens.records(count, &mut self.nodes, |tokens, nodes| {
            nodes.numbers.push(tokens.whole(I32, "a node tag")?, tokens)?;
            nodes.coordinates.extend(point(tokens, real)?);
            if parametric {
                let dimension = tokens.natural(I32, "the dimension of an entity")?;
                tokens.skip(I32, 1, "an entity tag")?;
                tokens.skip(real, dimension % 3, "a parametric coordinate")?;
            }
            Ok(())
        })
    }

    /// Reads a section of version 4. `block` gets the three integers that open a block, and its length.
    fn each_block(
        &mut self,
        items: &str,
        block: fn(&mut Self, [i64; 3], usize) -> Result<()>,
    ) -> Result<()> {
        let blocks = self.tokens.natural(self.size, "the number of blocks")?;
        let header = self.tokens.offset();
        let promised = self.tokens.natural(self.size, &format!("the number of {items}"))?;
        self.tokens.skip(self.size, if self.is_4_0 { 0 } else { 2 }, "the range of the tags")?;
        let mut held = 0;
        for _ in 0..blocks {
            let mut opening = [0; 3];
            for value in &mut opening {
                *value = self.tokens.whole(I32, "the header of a block")?;
            }
            if self.is_4_0 {
                opening.swap(0, 1);
            }
            let count = self.tokens.natural(self.size, "the length of a block")?;
            self.tokens.check_room(count, 4, items)?;
            block(self, opening, count)?;
            held += count;
        }
        if held != promised {
            return Err(self.tokens.error_at(
                header,
                format!("the header promises {promised} {items}, but the blocks hold {held}"),
            ));
        }
        Ok(())
    }

    fn node_blocks(&mut self) -> Result<()> {
        self.each_block("nodes", |reader, [dimension, _, parametric], count| {
            let Self { tokens, nodes, size, is_4_0, .. } = reader;
            reserve(&mut nodes.coordinates, 3 * count)?;
            let parameters = if parametric == 0 { 0 } else { dimension.clamp(0, 3) as usize };
            if *is_4_0 {
                return tokens.records(count, nodes, |tokens, nodes| {
                    nodes.numbers.push(tokens.whole(I32, "a node tag")?, tokens)?;
                    nodes.coordinates.extend(point(tokens, F64)?);
                    tokens.skip(F64, parameters, "a parametric coordinate")
                });
            }
            tokens.records(count, nodes, |tokens, nodes| {
                nodes.numbers.push(tokens.whole(*size, "a node tag")?, tokens)
            })?;
            tokens.records(count, &mut nodes.coordinates, |tokens, coordinates| {
                coordinates.extend(point(tokens, F64)?);
                tokens.skip(F64, parameters, "a parametric coordinate")
            })
        })
    }

    fn element_blocks(&mut self) -> Result<()> {
        self.each_block("elements", |reader, [dimension, entity, code], count| {
            let Self { tokens, nodes, lists, size, groups, is_4_0, .. } = reader;
            let size = if *is_4_0 { &I32 } else { size };
            let first = lists.elements.len();
            elements::read_block(tokens, &nodes.numbers, lists, *size, code, count)?;
            let mut groups =
                groups.get(&(dimension, entity)).into_iter().flatten().filter(|&&group| group != 0);
            groups.try_for_each(|&group| lists.tags[0].tag(first..first + count, group))
        })
    }

    fn element_list(&mut self) -> Result<()> {
        let count = self.list_length("elements")?;
        elements::read_list(&mut self.tokens, &self.nodes.numbers, &mut self.lists, count)
    }
}

#[inline]
fn point(tokens: &mut Tokens, real: Scalar) -> Result<[f64; 3]> {
    Ok([tokens.finite(real)?, tokens.finite(real)?, tokens.finite(real)?])
}
