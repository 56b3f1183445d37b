//! Reads VTK's XML formats. The pieces of a file lie side by side, but those of a structured grid are joined.

use memchr::memmem;

use super::arrays::Arrays;
use super::attributes::Attributes;
use super::document::Document;
use super::grid::{Grid, hidden_warning};
use super::piece::{POLYDATA, Piece};
use super::xml_piece::{Reader, field};
use super::{parallel, xml_grid};
use crate::Result;
use crate::io::input::Input;
use crate::io::mesh::elements::Elements;
use crate::io::text::{quoted, text_of};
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
struct Pieces {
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
    fn add_file(&mut self, input: &Input, options: &ReadOptions, is_named: bool) -> Result<()> {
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
            return parallel::for_each_piece(document, input, options, &mut |piece| {
                self.add_file(piece, options, false)
            });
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
