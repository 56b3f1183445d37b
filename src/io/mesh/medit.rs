//! Medit's `.mesh` and its binary form `.meshb`. The reference of an element is its label.

use std::ops::RangeInclusive;

use crate::Result;
use crate::io::Contents;
use crate::io::mesh::elements::Element::{
    self, Edge, Hexahedron, Prism, Pyramid, Quadrilateral, Tetrahedron, Triangle,
};
use crate::io::mesh::lists::MeshLists;
use crate::io::text::{Endian, Scalar, Tokens, is, lower, parse_float, quoted};
use crate::primitives::arrays::reserve;

const DIMENSION: i64 = 3;
const VERTICES: i64 = 4;
const END: i64 = 54;

/// The sections that hold elements: keyword, code in a binary file, shape and number of nodes.
const SECTIONS: [(&str, i64, Element, usize); 29] = [
    ("Edges", 5, Edge, 2),
    ("Triangles", 6, Triangle, 3),
    ("Quadrilaterals", 7, Quadrilateral, 4),
    ("Tetrahedra", 8, Tetrahedron, 4),
    ("Prisms", 9, Prism, 6),
    ("Pentahedra", 9, Prism, 6),
    ("Hexahedra", 10, Hexahedron, 8),
    ("Pyramids", 49, Pyramid, 5),
    ("EdgesP2", 25, Edge, 3),
    ("EdgesP3", 92, Edge, 4),
    ("EdgesP4", 93, Edge, 5),
    ("TrianglesP2", 24, Triangle, 6),
    ("TrianglesP3", 90, Triangle, 10),
    ("TrianglesP4", 91, Triangle, 15),
    ("QuadrilateralsQ2", 27, Quadrilateral, 9),
    ("QuadrilateralsQ3", 88, Quadrilateral, 16),
    ("QuadrilateralsQ4", 89, Quadrilateral, 25),
    ("TetrahedraP2", 30, Tetrahedron, 10),
    ("TetrahedraP3", 96, Tetrahedron, 20),
    ("TetrahedraP4", 97, Tetrahedron, 35),
    ("HexahedraQ2", 33, Hexahedron, 27),
    ("HexahedraQ3", 98, Hexahedron, 64),
    ("HexahedraQ4", 99, Hexahedron, 125),
    ("PrismsP2", 86, Prism, 18),
    ("PrismsP3", 102, Prism, 40),
    ("PrismsP4", 103, Prism, 75),
    ("PyramidsP2", 87, Pyramid, 14),
    ("PyramidsP3", 100, Pyramid, 30),
    ("PyramidsP4", 101, Pyramid, 55),
];

/// Other spellings of the sections above, in lower case.
const SPELLINGS: [(&str, i64); 11] = [
    ("quadrangles", 7),
    ("quads", 7),
    ("tetraedra", 8),
    ("tetrahedrons", 8),
    ("tetraedres", 8),
    ("pentaedra", 9),
    ("wedges", 9),
    ("hexaedra", 10),
    ("hexahedrons", 10),
    ("hexaedres", 10),
    ("pyramides", 49),
];

/// How the sections start that are known to list no cells, in lower case.
const WITHOUT_CELLS: [&str; 19] = [
    "meshversion",
    "corners",
    "ridges",
    "required",
    "tangent",
    "normal",
    "angleof",
    "subdomain",
    "vertexon",
    "verticeson",
    "edgeon",
    "edgeson",
    "triangleson",
    "quadrilateralson",
    "boundingbox",
    "iterations",
    "time",
    "periodic",
    "parallel",
];
/// The codes of such sections in a binary file.
const CODES_WITHOUT_CELLS: [RangeInclusive<i64>; 7] =
    [13..=23, 29..=29, 40..=44, 50..=50, 55..=61, 77..=78, 81..=85];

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

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut reader = Reader {
        tokens: Tokens::new(bytes).comments(b"#").free(),
        real: Scalar::F64,
        integer: Scalar::I32,
        dimension: 3,
        coordinates: None,
        lists: MeshLists::with_regions(),
        skipped: Vec::new(),
    };
    let ended = match binary_header(bytes) {
        Some((endian, version)) => reader.binary(endian, version)?,
        None => reader.text()?,
    };
    let Reader { tokens, dimension, coordinates, lists, skipped, .. } = reader;
    let coordinates = coordinates.ok_or_else(|| tokens.cut("`Vertices`"))?;
    if lists.elements.len() == 0 && !ended {
        return Err(tokens.cut("elements or `End`"));
    }
    let mut contents = lists.elements.finish(dimension, coordinates, lists.tags)?;
    if !skipped.is_empty() {
        let names = skipped.join(", ");
        contents.warn(format!("sections that may hold cells or values were skipped: {names}"));
    }
    Ok(contents)
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    real: Scalar,
    integer: Scalar,
    dimension: usize,
    coordinates: Option<Vec<f64>>,
    lists: MeshLists,
    /// The unknown sections, as a message names them.
    skipped: Vec<String>,
}

impl Reader<'_> {
    /// Reads all sections, and tells whether `End`, which is optional, closed them.
    fn text(&mut self) -> Result<bool> {
        let is_keyword = |word: &[u8]| word[0].is_ascii_alphabetic() && parse_float(word).is_none();
        // Whether the section is one that is passed over, whose length is then unknown.
        let mut skipping = false;
        while let Some(word) = self.tokens.word() {
            self.tokens.tick()?;
            let named = [("Dimension", DIMENSION), ("Vertices", VERTICES), ("End", END)];
            let sections = SECTIONS.iter().map(|section| (section.0, section.1));
            let mut known = named.into_iter().chain(sections).chain(SPELLINGS);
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
        if self.skipped.len() < LISTED && !self.skipped.contains(&name) {
            self.skipped.push(name);
        }
    }

    fn section(&mut self, code: i64) -> Result<()> {
        let tokens = &mut self.tokens;
        if matches!(code, DIMENSION | VERTICES) && self.coordinates.is_some() {
            return Err(tokens.error("this section must come once, and not after `Vertices`"));
        }
        if code == DIMENSION {
            self.dimension = tokens.natural(Scalar::I32, "the dimension")?;
            if !(1..=3).contains(&self.dimension) {
                return Err(tokens
                    .error(format!("the dimension must be 1, 2 or 3, and is {}", self.dimension)));
            }
        } else if code == VERTICES {
            let count = tokens.natural(self.integer, "the number of vertices")?;
            tokens.check_room(count, 2 * self.dimension + 2, "vertices")?;
            let coordinates = self.coordinates.insert(Vec::new());
            reserve(coordinates, count * self.dimension)?;
            tokens.records(count, coordinates, |tokens, coordinates| {
                for _ in 0..self.dimension {
                    coordinates.push(tokens.finite(self.real)?);
                }
                tokens.whole(self.integer, "the reference of a vertex").map(drop)
            })?;
        } else if let Some(&(keyword, _, element, size)) =
            SECTIONS.iter().find(|section| section.1 == code)
        {
            let vertices =
                self.coordinates.as_ref().map(|coordinates| coordinates.len() / self.dimension);
            let vertices = vertices
                .ok_or_else(|| tokens.error(format!("`{keyword}` comes before `Vertices`")))?;
            let count = tokens.natural(self.integer, "the number of elements")?;
            tokens.check_room(count, 2 * size + 2, &keyword.to_lowercase())?;
            let integer = self.integer;
            let width = integer.size();
            let first = self.lists.elements.len();
            if let (Some(endian), Some(bytes)) =
                (tokens.binary, tokens.rest().get(..count * (size + 1) * width))
            {
                let number = |i: usize, k: usize| {
                    integer.index(&bytes[(i * (size + 1) + k) * width..], endian)
                };
                let node =
                    |i, k| Some(number(i, k).wrapping_sub(1)).filter(|&node| node < vertices);
                if size == element.corners().len()
                    && self.lists.elements.add_alike(element, count, node)?
                {
                    tokens.take(bytes.len(), "elements")?;
                    return (0..count).try_for_each(|i| {
                        self.lists.tags[0].tag(first + i..first + i + 1, number(i, size) as i64)
                    });
                }
            }
            tokens.records(count, &mut self.lists, |tokens, lists| {
                tokens.vertices(integer, size, vertices, 1, &mut lists.nodes)?;
                lists.elements.add(element, &lists.nodes);
                lists.tag_last(0, tokens.whole(integer, "the reference of an element")?)
            })?;
        } else if !CODES_WITHOUT_CELLS.iter().any(|codes| codes.contains(&code)) {
            self.note_skipped(format!("number {code}"));
        }
        Ok(())
    }
}
