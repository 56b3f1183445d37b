//! Reads VTK's XML formats. The pieces of a file lie side by side, but those of a structured grid are joined.

use memchr::memmem;

use super::arrays::Arrays;
use super::attributes::{Along, Attributes};
use super::document::{Document, Tag};
use super::grid::{Grid, hidden_warning};
use super::piece::{Fault, POLYDATA, POLYHEDRON, Piece, span};
use super::{parallel, xml_grid};
use crate::Result;
use crate::field::{Field, Role};
use crate::io::input::Input;
use crate::io::mesh::elements::Elements;
use crate::io::text::{Integers, quoted, text_of};
use crate::io::{Contents, ReadOptions};
use crate::primitives::arrays::reserve;

pub(crate) fn read(input: &Input, options: &ReadOptions) -> Result<Contents> {
    let mut pieces = Pieces::default();
    pieces.add_file(input, options, true)?;
    let Pieces { mut coordinates, mut elements, mut attributes, grids, hidden, filled } = pieces;
    if grids.len() > 1 {
        xml_grid::join(&grids, &mut elements.cells, &mut coordinates, &mut attributes.fields)?;
    }
    let mut contents = attributes.finish(elements, coordinates)?;
    contents.warnings.extend(hidden_warning(hidden));
    if filled > 1 && grids.is_empty() {
        contents.warn(format!(
            "its {filled} pieces lie side by side; --weld 0 joins them where they touch"
        ));
    }
    Ok(contents)
}

/// Parses a file, and lets `read` take what it wants of that.
pub(super) fn with_document<T>(
    input: &Input,
    options: &ReadOptions,
    read: impl FnOnce(&Document, &Arrays) -> Result<T>,
) -> Result<T> {
    let bytes = &input.bytes[..];
    // Raw appended data is not XML, so the parser gets only what precedes it.
    let opening = memchr::memchr_iter(b'<', bytes).find(|&at| {
        bytes[at + 1..].get(..12).is_some_and(|name| name.eq_ignore_ascii_case(b"AppendedData"))
    });
    let end = opening
        .and_then(|at| Some(at + memchr::memchr(b'>', &bytes[at..])? + 1))
        .unwrap_or(bytes.len());
    let text = text_of(&bytes[..end]);
    let document = Document::parse(text.trim_start_matches('\u{feff}'))?;
    let tail = &bytes[end..];
    let last = tail[tail.len().saturating_sub(1 << 10)..].to_ascii_lowercase();
    if document.appended.is_some() && memmem::find(&last, b"</vtkfile").is_none() {
        return Err(document.error(
            text.len(),
            "the appended data is not followed by `</VTKFile>`; the file may be cut",
        ));
    }
    let arrays = Arrays::new(
        &document,
        tail.trim_ascii_start().strip_prefix(b"_").unwrap_or_default(),
        options.unpacked_limit(input.stored),
    )?;

    read(&document, &arrays)
}

/// The pieces so far, of one file or of several.
#[derive(Default)]
pub(super) struct Pieces {
    coordinates: Vec<f64>,
    elements: Elements,
    attributes: Attributes,
    /// Those of a structured data set.
    grids: Vec<Grid>,
    hidden: usize,
    /// How many pieces have points.
    filled: usize,
}

impl Pieces {
    /// Adds the pieces of a file. Only the one that `is_named` by the user may name others.
    pub fn add_file(&mut self, input: &Input, options: &ReadOptions, is_named: bool) -> Result<()> {
        with_document(input, options, |document, arrays| {
            self.add_document(document, arrays, input, options, is_named)
        })
    }

    fn add_document(
        &mut self,
        document: &Document,
        arrays: &Arrays,
        input: &Input,
        options: &ReadOptions,
        is_named: bool,
    ) -> Result<()> {
        let root = &document.root;
        let is_summary = is_named && parallel::is_summary(document);
        let mut kinds = ["PolyData", "UnstructuredGrid"].iter().chain(&xml_grid::KINDS);
        if !is_summary && !kinds.any(|kind| root.has("type", kind)) {
            let kind = quoted(root.get("type").unwrap_or("").as_bytes());
            let cause = format!(
                "the type {kind} is not supported, only grids and polydata; name the files that it lists"
            );
            return Err(document.error(root.offset, cause));
        }
        if document.pieces.is_empty() {
            return Err(document.error(root.offset, "the file holds no `Piece`"));
        }
        let attributes = &mut self.attributes;
        attributes.has_pieces |= document.pieces.len() > 1;
        if is_summary {
            return parallel::add_pieces(self, document, input, options);
        }
        for array in &document.fields {
            let name = array.get("Name").unwrap_or("");
            // Each file repeats the values of the whole, but has only its own part of the legend.
            if attributes.piece > 0 && !name.contains('=') {
                continue;
            }
            let tuples = document.count(array, "NumberOfTuples")?.unwrap_or(usize::MAX);
            match field(document, arrays, array, name, tuples)? {
                Some(field) => attributes.add_to_whole(name, field),
                None => attributes.fields.pass_over(name),
            }
        }
        document.pieces.iter().try_for_each(|(tag, members)| {
            self.add(&Reader { document, arrays, tag, members }, options.cell_limit())
        })
    }

    /// `limit` is the most cells of all structured pieces.
    fn add(&mut self, reader: &Reader, limit: usize) -> Result<()> {
        let Self { coordinates, elements, attributes, grids, .. } = self;
        let root = &reader.document.root;
        let version = root.get("version").and_then(|version| version.parse::<f64>().ok());
        let first_point = coordinates.len() / 3;
        let is_structured = xml_grid::KINDS.iter().any(|kind| root.has("type", kind));
        if attributes.piece > 0 && is_structured == grids.is_empty() {
            return Err(reader
                .document
                .error(root.offset, "only some of the pieces are structured"));
        }
        let points = if is_structured {
            let (grid, points) = reader.grid(first_point, limit)?;
            grids.push(grid);
            points
        } else {
            reader.points(reader.document.count(reader.tag, "NumberOfPoints")?.unwrap_or(0))?
        };
        self.filled += usize::from(!points.is_empty());
        if first_point == 0 {
            *coordinates = points;
        } else {
            reserve(coordinates, points.len())?;
            coordinates.extend(points);
        }
        let mut piece = Piece::new(elements, coordinates, first_point);
        piece.has_later_order = version.is_some_and(|version| version >= 2.1);
        if let Some(grid) = grids.last() {
            self.hidden += reader.grid_cells(grid, &mut piece)?;
        } else if root.has("type", "PolyData") {
            let lists = [
                ("Verts", "NumberOfVerts"),
                ("Lines", "NumberOfLines"),
                ("Polys", "NumberOfPolys"),
                ("Strips", "NumberOfStrips"),
            ];
            lists.into_iter().zip(POLYDATA).try_for_each(|((list, count), code)| {
                reader.cells(&mut piece, list, count, Some(code))
            })?;
        } else {
            reader.cells(&mut piece, "Cells", "NumberOfCells", None)?;
        }
        reader.attributes(&piece, coordinates.len() / 3 - first_point, attributes)?;
        attributes.piece += 1;
        Ok(())
    }
}

/// An array as a field, unless it holds no numbers. It should have so many `tuples`.
pub(super) fn field(
    document: &Document,
    arrays: &Arrays,
    array: &Tag,
    name: &str,
    tuples: usize,
) -> Result<Option<Field>> {
    let components = match array.get("NumberOfComponents") {
        Some("") => 1,
        _ => document.count(array, "NumberOfComponents")?.unwrap_or(1).max(1),
    };
    let values = arrays.values(array, tuples.saturating_mul(components))?;
    let field = values.map(|values| Field::new(name, 0, components, values)).transpose();
    field.map_err(|cause| document.error(array.offset, cause))
}

/// Reads one piece.
pub(super) struct Reader<'a> {
    pub document: &'a Document<'a>,
    pub arrays: &'a Arrays<'a>,
    pub tag: &'a Tag,
    pub members: &'a [Tag],
}

/// The faces of the polyhedra.
enum Faces<'a> {
    /// Up to version 2.2: one stream, and where each cell's part of it ends, or −1.
    Stream { values: Integers<'a>, ends: Integers<'a> },
    /// From version 2.3: a list of faces, and for each cell a list of their numbers.
    Shared {
        vertices: Integers<'a>,
        face_ends: Integers<'a>,
        faces: Integers<'a>,
        cell_ends: Integers<'a>,
    },
}

impl<'a> Reader<'a> {
    pub fn find(&self, parent: &str, name: &str) -> Option<&'a Tag> {
        self.members.iter().find(|array| {
            array.parent.eq_ignore_ascii_case(parent)
                && (name.is_empty() || array.has("Name", name))
        })
    }

    fn require(&self, parent: &str, name: &str) -> Result<&'a Tag> {
        let what = if name.is_empty() { String::new() } else { format!(" `{name}`") };
        self.find(parent, name).ok_or_else(|| {
            self.document
                .error(self.tag.offset, format!("the piece has no array{what} in `{parent}`"))
        })
    }

    pub fn points(&self, count: usize) -> Result<Vec<f64>> {
        if count == 0 && self.find("Points", "").is_none() {
            return Ok(Vec::new());
        }
        let array = self.require("Points", "")?;
        let values = self.arrays.coordinates(array)?;
        let dimension =
            self.document.count(array, "NumberOfComponents")?.filter(|&n| n == 2).unwrap_or(3);
        if count.checked_mul(dimension) != Some(values.len()) {
            return Err(self.arrays.error(
                array,
                format!(
                    "it holds {} coordinates, but the header promises {count} points",
                    values.len()
                ),
            ));
        }
        Ok(if dimension == 2 {
            values.chunks(2).flat_map(|point| [point[0], point[1], 0.0]).collect()
        } else {
            values
        })
    }

    /// Reads the arrays on the cells of `piece`, and on its `points`.
    fn attributes(&self, piece: &Piece, points: usize, attributes: &mut Attributes) -> Result<()> {
        let roles = [
            ("Normals", Role::Normal),
            ("TCoords", Role::TextureCoordinates),
            ("RationalWeights", Role::Weight),
        ];
        let lists =
            [("pointdata", Along::Points, points), ("celldata", Along::Cells, piece.cells())];
        for (list, along, count) in lists {
            let heading = self.members.iter().find(|tag| tag.name == list);
            for array in self.members.iter().filter(|array| array.parent == list) {
                let is_labels = along == Along::Cells
                    && !array.get("type").is_some_and(|kind| kind.contains("loat"));
                let name = array.get("Name").unwrap_or(if is_labels { "region" } else { "values" });
                let Some(mut field) = field(self.document, self.arrays, array, name, count)? else {
                    attributes.fields.pass_over(name);
                    continue;
                };
                if along == Along::Cells {
                    field = attributes.take_corners(piece, field)?;
                }
                field
                    .check_length(count, along.items())
                    .map_err(|cause| self.document.error(array.offset, cause))?;
                let names_it =
                    |role: &&(&str, Role)| heading.is_some_and(|tag| tag.get(role.0) == Some(name));
                field = roles
                    .iter()
                    .filter(names_it)
                    .fold(field, |field, role| field.with_role(role.1));
                attributes.add(
                    piece,
                    along,
                    Some(name).filter(|_| !array.has("type", "Bit")),
                    field,
                )?;
            }
        }
        Ok(())
    }

    /// Adds the cells of one list, which have the type `code` or else their own.
    fn cells(&self, piece: &mut Piece, list: &str, count: &str, code: Option<i64>) -> Result<()> {
        let count = self.document.count(self.tag, count)?.unwrap_or(0);
        if count == 0 && self.find(list, "offsets").is_none() {
            return Ok(());
        }
        let array = self.require(list, "connectivity")?;
        let ends = self.arrays.integers(self.require(list, "offsets")?, Some(count))?;
        let values = self.arrays.integers(array, None)?;
        let types = code
            .is_none()
            .then(|| self.arrays.integers(self.require(list, "types")?, Some(count)))
            .transpose()?;
        let faces = if code.is_none() { self.faces(count)? } else { None };
        let code = |cell: usize| code.or_else(|| Some(types.as_ref()?.get(cell))).unwrap_or(0);
        if piece.add_alike(count, code, &values, Some((&ends, 0)))? {
            return Ok(());
        }
        let (mut nodes, mut stream_at, length) = (Vec::new(), 0, values.len());
        let mut add = |cell: usize| {
            let code = code(cell);
            match &faces {
                _ if code != POLYHEDRON => {
                    values.copy_to(span(&ends, 0, cell, length)?, &mut nodes)
                }
                Some(faces) => faces.copy_to(cell, &mut stream_at, &mut nodes)?,
                None => {
                    return Err(format!(
                        "cell {cell} is a polyhedron, but the piece lists no faces"
                    ));
                }
            }
            piece.add(code, &mut nodes)
        };
        (0..count).try_for_each(&mut add).map_err(|cause| self.arrays.error(array, cause))
    }

    fn faces(&self, cells: usize) -> Result<Option<Faces<'a>>> {
        let read = |name: &str, count: Option<usize>| {
            self.arrays.integers(self.require("Cells", name)?, count)
        };
        Ok(if self.find("Cells", "polyhedron_offsets").is_some() {
            Some(Faces::Shared {
                vertices: read("face_connectivity", None)?,
                face_ends: read("face_offsets", None)?,
                faces: read("polyhedron_to_faces", None)?,
                cell_ends: read("polyhedron_offsets", Some(cells))?,
            })
        } else if self.find("Cells", "faces").is_some() {
            Some(Faces::Stream {
                values: read("faces", None)?,
                ends: read("faceoffsets", Some(cells))?,
            })
        } else {
            None
        })
    }
}

impl Faces<'_> {
    /// Replaces `stream` with the faces of a cell, as [`Piece::add`] takes them. `at` is how many values were taken before.
    fn copy_to(&self, cell: usize, at: &mut usize, stream: &mut Vec<usize>) -> Result<(), Fault> {
        let outside = || format!("the faces of cell {cell} lie outside their array");
        match self {
            Self::Stream { values, ends } => {
                let end = usize::try_from(ends.get(cell))
                    .ok()
                    .filter(|end| (*at..=values.len()).contains(end))
                    .ok_or_else(outside)?;
                values.copy_to(std::mem::replace(at, end)..end, stream);
            }
            Self::Shared { vertices, face_ends, faces, cell_ends } => {
                let own = span(cell_ends, 0, cell, faces.len())?;
                stream.clear();
                stream.push(own.len());
                for face in own.map(|i| faces.get(i) as usize) {
                    let ring = span(
                        face_ends,
                        0,
                        Some(face).filter(|&face| face < face_ends.len()).ok_or_else(outside)?,
                        vertices.len(),
                    )?;
                    // A face has two sides, so a few bytes cannot stand for endless vertices.
                    *at += ring.len() + 1;
                    if *at > 4 * (vertices.len() + face_ends.len()) {
                        return Err(format!(
                            "by cell {cell}, the faces are used more than four times each"
                        ));
                    }
                    stream.push(ring.len());
                    stream.extend(ring.map(|i| vertices.get(i) as usize));
                }
            }
        }
        Ok(())
    }
}
