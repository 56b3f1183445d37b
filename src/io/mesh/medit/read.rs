//! Reads a Medit mesh, and the solutions beside it.

use std::ops::Range;

use super::keywords::{
    CODES_WITHOUT_CELLS, CURVED, DIMENSION, END, SECTIONS, SOLUTIONS, SPELLINGS, VERTICES,
    WITHOUT_CELLS,
};
use super::{REFERENCES, solutions};
use crate::Result;
use crate::field::Field;
use crate::io::input::Input;
use crate::io::mesh::elements::Element;
use crate::io::mesh::lists::MeshLists;
use crate::io::mesh::partial_fields::PartialFields;
use crate::io::text::{Endian, Gathered, Scalar, Tokens, is, lower, parse_float, quoted};
use crate::io::{Contents, ReadOptions};
use crate::primitives::TryGrow;
use crate::primitives::arrays::reserve;

/// Whether `head`, the start of a file, is that of a Medit mesh.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    binary_header(head).is_some()
        || Tokens::new(head).comments(b"#").free().accept("MeshVersionFormatted")
}

/// The byte order and the version of a binary file, which starts with 1, its version and the code of `Dimension`.
fn binary_header(head: &[u8]) -> Option<(Endian, i64)> {
    let head = head.get(..12)?;
    [Endian::Little, Endian::Big].into_iter().find_map(|endian| {
        let [one, version, first] = [0, 4, 8].map(|at| Scalar::I32.whole(&head[at..], endian));
        (one == 1 && (1..=4).contains(&version) && first == DIMENSION).then_some((endian, version))
    })
}

pub(crate) fn read(input: &Input, options: &ReadOptions) -> Result<Contents> {
    let mut mesh = Parts { lists: MeshLists::with_regions(), ..Parts::default() };
    let (tokens, ended) = Reader::read(&input.bytes, &mut mesh, false)?;
    if mesh.vertices.is_none() {
        return Err(tokens.cut("`Vertices`"));
    }
    if mesh.lists.elements.len() == 0 && !ended {
        return Err(tokens.cut("elements or `End`"));
    }
    if let Some(path) = solutions::companion(&input.path).filter(|path| path.is_file()) {
        let mut beside = Input::open(&path, options)?;
        beside
            .decode()
            .and_then(|()| Reader::read(&beside.bytes, &mut mesh, true).map(drop))
            .map_err(|error| error.in_file(&path))?;
    }

    let Parts { dimension, vertices, mut lists, on_elements, skipped, .. } = mesh;
    let Vertices { coordinates, references } = vertices.unwrap_or_default();
    if references.iter().any(|&reference| reference != 0) {
        lists.elements.fields.on_nodes(Field::new(REFERENCES, 0, 1, references)?);
    }
    lists.elements.fields.elements.extend(on_elements.finish()?);
    let mut contents = lists.elements.finish(dimension, coordinates, lists.tags)?;
    if !skipped.is_empty() {
        let names = skipped.join(", ");
        contents.warn(format!("sections that may hold cells or values were skipped: {names}"));
    }
    Ok(contents)
}

/// The number of nodes of the `count` elements at the cursor. Gmsh lists all nodes of a quadrilateral or
/// a hexahedron of the second order under the linear keyword, one element to a line.
fn listed_size(tokens: &Tokens, element: Element, size: usize, count: usize) -> usize {
    let higher: &[usize] = match (element, size) {
        (Element::Quadrilateral, 4) if tokens.binary.is_none() => &[8, 9],
        (Element::Hexahedron, 8) if tokens.binary.is_none() => &[20, 27],
        _ => return size,
    };
    let fills_each_line = |&nodes: &usize| {
        let mut ahead = tokens.clone();
        (0..count).all(|_| {
            ahead.more();
            let words = ahead.line().split(u8::is_ascii_whitespace);
            words.filter(|word| !word.is_empty()).count() == nodes + 1
        })
    };
    higher.iter().copied().find(fills_each_line).unwrap_or(size)
}

#[derive(Default)]
struct Vertices {
    coordinates: Vec<f64>,
    references: Vec<i32>,
}

impl Gathered for Vertices {
    fn fork(&self) -> Self {
        Self::default()
    }

    fn join(&mut self, later: Self) -> Result<bool> {
        self.coordinates.join(later.coordinates)?;
        self.references.join(later.references)
    }
}

/// What the sections so far hold.
#[derive(Default)]
struct Parts {
    /// That of the vertices.
    dimension: usize,
    vertices: Option<Vertices>,
    lists: MeshLists,
    /// The elements of each section.
    sections: Vec<(Element, Range<usize>)>,
    on_elements: PartialFields,
    /// The unknown sections, as a message names them.
    skipped: Vec<String>,
}

struct Reader<'a, 'b> {
    tokens: Tokens<'a>,
    real: Scalar,
    integer: Scalar,
    dimension: usize,
    /// Whether this is the file of solutions.
    is_beside: bool,
    mesh: &'b mut Parts,
}

impl<'a> Reader<'a, '_> {
    /// Reads a file into `mesh`, and gives the cursor at its end and whether `End` stood there.
    fn read(bytes: &'a [u8], mesh: &mut Parts, is_beside: bool) -> Result<(Tokens<'a>, bool)> {
        let tokens = Tokens::new(bytes).comments(b"#").free();
        let mut reader = Reader {
            tokens,
            real: Scalar::F64,
            integer: Scalar::I32,
            dimension: 3,
            is_beside,
            mesh,
        };
        let ended = match binary_header(bytes) {
            Some((endian, version)) => reader.binary(endian, version)?,
            None => reader.text()?,
        };
        Ok((reader.tokens, ended))
    }

    /// Reads all sections, and tells whether `End`, which is optional, closed them.
    fn text(&mut self) -> Result<bool> {
        let is_keyword = |word: &[u8]| word[0].is_ascii_alphabetic() && parse_float(word).is_none();
        // Whether the section is one that is passed over, whose length is then unknown.
        let mut skipping = false;
        while let Some(word) = self.tokens.word() {
            self.tokens.tick()?;
            let named = [("Dimension", DIMENSION), ("Vertices", VERTICES), ("End", END)];
            let sections = SECTIONS.iter().map(|section| (section.0, section.1));
            let solutions = SOLUTIONS.iter().map(|section| (section.0, section.1));
            let mut known = named.into_iter().chain(sections).chain(SPELLINGS).chain(solutions);
            if !is_keyword(word) {
                if !skipping {
                    let found = quoted(word);
                    return Err(self.tokens.error(format!("expected a keyword, found {found}; the count of the section above may be too low")));
                }
            } else if let Some((_, code)) = known.find(|(keyword, _)| is(word, keyword)) {
                if code == END {
                    if self.tokens.word().is_some_and(is_keyword) {
                        self.note_skipped("those after `End`".into());
                    }
                    return Ok(true);
                }
                self.section(code)?;
                skipping = false;
            } else if is(word, "Polygons") || is(word, "Polyhedra") {
                return Err(self
                    .tokens
                    .error(format!("the section {} is not supported", quoted(word))));
            } else if self.tokens.more() {
                let name = lower(word);
                if self.tokens.rest().starts_with(b"\"") {
                    self.tokens.skip_line();
                } else if !WITHOUT_CELLS.iter().any(|start| name.starts_with(start))
                    && !self.tokens.accept("0")
                {
                    self.note_skipped(quoted(word));
                }
                skipping = true;
            } else {
                return Err(self.tokens.cut(&format!("the data of {}", quoted(word))));
            }
        }
        Ok(false)
    }

    /// Each section has its code and the offset of the next, so unknown ones are easily passed over.
    fn binary(&mut self, endian: Endian, version: i64) -> Result<bool> {
        self.tokens.binary = Some(endian);
        self.tokens.seek(8);
        self.real = if version == 1 { Scalar::F32 } else { Scalar::F64 };
        self.integer = if version == 4 { Scalar::I64 } else { Scalar::I32 };
        loop {
            let code = self.tokens.whole(Scalar::I32, "the code of a section")?;
            if code == END {
                return Ok(true);
            }
            let next = self.tokens.natural(
                if version >= 3 { Scalar::I64 } else { Scalar::U32 },
                "the offset of a section",
            )?;
            self.section(code)?;
            if next == 0 {
                return Ok(true);
            }
            let gap = next.checked_sub(self.tokens.offset());
            self.tokens.take(
                gap.ok_or_else(|| self.tokens.error("a section runs into the next"))?,
                "the next section",
            )?;
        }
    }

    fn note_skipped(&mut self, name: String) {
        const LISTED: usize = 8;
        if self.mesh.skipped.len() < LISTED && !self.mesh.skipped.contains(&name) {
            self.mesh.skipped.push(name);
        }
    }

    fn section(&mut self, code: i64) -> Result<()> {
        let is_late = self.mesh.vertices.is_some() && (code == VERTICES || !self.is_beside);
        if matches!(code, DIMENSION | VERTICES) && is_late {
            return Err(self.tokens.error("this section must come once, and not after `Vertices`"));
        }
        if code == DIMENSION {
            self.dimension = self.tokens.natural(Scalar::I32, "the dimension")?;
            if !(1..=3).contains(&self.dimension) {
                let cause = format!("the dimension must be 1, 2 or 3, and is {}", self.dimension);
                return Err(self.tokens.error(cause));
            }
        } else if code == VERTICES {
            self.vertices()?;
        } else if let Some(&section) = SECTIONS.iter().find(|section| section.1 == code) {
            let first = self.mesh.lists.elements.len();
            self.elements(section)?;
            self.mesh.sections.try_push((section.2, first..self.mesh.lists.elements.len()))?;
        } else if let Some(&(keyword, _, owner)) =
            SOLUTIONS.iter().find(|section| section.1 == code)
        {
            self.solutions(keyword, owner)?;
        } else if !CODES_WITHOUT_CELLS.iter().any(|codes| codes.contains(&code)) {
            self.note_skipped(format!("number {code}"));
        }
        Ok(())
    }

    /// The number of vertices, which must precede the section `keyword`.
    fn vertex_count(&self, keyword: &str) -> Result<usize> {
        let count = self.mesh.vertices.as_ref().map(|vertices| vertices.references.len());
        count.ok_or_else(|| self.tokens.error(format!("`{keyword}` comes before `Vertices`")))
    }

    fn vertices(&mut self) -> Result<()> {
        let Self { tokens, real, integer, dimension, mesh, .. } = self;
        let count = tokens.natural(*integer, "the number of vertices")?;
        tokens.check_room(count, 2 * *dimension + 2, "vertices")?;
        mesh.dimension = *dimension;
        let vertices = mesh.vertices.insert(Vertices::default());
        reserve(&mut vertices.coordinates, count * *dimension)?;
        reserve(&mut vertices.references, count)?;
        tokens.records(count, vertices, |tokens, vertices| {
            for _ in 0..*dimension {
                vertices.coordinates.push(tokens.finite(*real)?);
            }
            vertices.references.push(tokens.whole(*integer, "the reference of a vertex")? as i32);
            Ok(())
        })
    }

    fn elements(
        &mut self,
        (keyword, code, element, size): (&str, i64, Element, usize),
    ) -> Result<()> {
        let vertices = self.vertex_count(keyword)?;
        let integer = self.integer;
        let tokens = &mut self.tokens;
        let lists = &mut self.mesh.lists;
        let count = tokens.natural(integer, "the number of elements")?;
        let size = listed_size(tokens, element, size, count);
        let code =
            SECTIONS.iter().find(|it| (it.2, it.3) == (element, size)).map_or(code, |it| it.1);
        tokens.check_room(count, 2 * size + 2, &keyword.to_lowercase())?;
        let width = integer.size();
        let first = lists.elements.len();
        let is_linear = size == element.corners().len();
        if let (Some(endian), Some(bytes)) =
            (tokens.binary, tokens.rest().get(..count * (size + 1) * width))
        {
            let number =
                |i: usize, k: usize| integer.index(&bytes[(i * (size + 1) + k) * width..], endian);
            let node = |i, k| Some(number(i, k).wrapping_sub(1)).filter(|&node| node < vertices);
            if is_linear && lists.elements.add_alike(element, count, node)? {
                tokens.take(bytes.len(), "elements")?;
                return (0..count).try_for_each(|i| {
                    lists.tags[0].tag(first + i..first + i + 1, number(i, size) as i64)
                });
            }
        }
        tokens.records(count, lists, |tokens, lists| {
            tokens.vertices(integer, size, vertices, 1, &mut lists.nodes)?;
            if !is_linear {
                lists.elements.curve_next(&CURVED, code, &lists.nodes)?;
            }
            lists.elements.add(element, &lists.nodes)?;
            lists.tag_last(0, tokens.whole(integer, "the reference of an element")?)
        })
    }

    /// Reads the values on the vertices, or on all elements of one shape.
    fn solutions(&mut self, keyword: &str, owner: Element) -> Result<()> {
        let vertices = self.vertex_count(keyword)?;
        let offset = self.tokens.offset();
        let Parts { sections, lists, on_elements, .. } = &mut *self.mesh;
        let sections = sections.iter().filter(|section| section.0 == owner);
        let elements = sections.flat_map(|section| section.1.clone()).map(|element| element as u32);
        let misfit = |tokens: &Tokens, cause| tokens.error_at(offset, cause);
        for field in solutions::read(&mut self.tokens, self.integer, self.real, self.dimension)? {
            if owner == Element::Vertex {
                field.check_length(vertices, "vertices").map_err(|it| misfit(&self.tokens, it))?;
                lists.elements.fields.on_nodes(field);
            } else {
                let items = keyword["SolAt".len()..].to_lowercase();
                field
                    .check_length(elements.clone().count(), &items)
                    .map_err(|it| misfit(&self.tokens, it))?;
                on_elements.add(field, elements.clone())?;
            }
        }
        Ok(())
    }
}
