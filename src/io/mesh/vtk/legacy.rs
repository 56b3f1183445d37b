//! Reads legacy VTK up to version 5.1, as text or binary.

use super::array_source::Decoded;
use super::cell_list::CellList;
use super::legacy_grid;
use super::legacy_sections::{Array, Reader, Sections, check_arrays};
use super::piece::{POLYDATA, Piece};
use crate::Result;
use crate::io::Contents;
use crate::io::mesh::elements::Elements;
use crate::io::text::{Endian, Integers, Tokens, is, lower, parse_float, quoted};

/// Whether `head`, the start of a file, is that of a legacy VTK file.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).free().separators(b"#");
    tokens.accept("vtk") && tokens.accept("DataFile")
}

/// Reads the kind of data set, in lower case, and sets `tokens` to the file's encoding.
pub(super) fn header(tokens: &mut Tokens) -> Result<String> {
    if !looks_like(tokens.rest()) {
        return Err(tokens.expected("`# vtk DataFile Version`"));
    }
    tokens.more();
    tokens.skip_line();
    // The title may be empty or missing, and may well be the word `ASCII`.
    let mut ahead = tokens.clone();
    if !((ahead.accept("ASCII") || ahead.accept("BINARY")) && ahead.accept("DATASET")) {
        tokens.more();
        tokens.skip_line();
    }
    let binary = tokens.accept("BINARY");
    if !binary && !tokens.accept("ASCII") {
        return Err(tokens.expected("`ASCII` or `BINARY`"));
    }
    tokens.expect("DATASET")?;
    let kind = tokens.name("the kind of data set")?;
    if !["polydata", "unstructured_grid"].iter().chain(&legacy_grid::KINDS).any(|it| is(kind, it)) {
        let cause =
            format!("the data set {} is not supported, only grids and polydata", quoted(kind));
        return Err(tokens.error(cause));
    }
    tokens.binary = binary.then_some(Endian::Big);
    Ok(lower(kind))
}

/// The number that ends the first line.
fn version(bytes: &[u8]) -> Option<f64> {
    parse_float(Tokens::new(bytes).line().rsplit(u8::is_ascii_whitespace).next()?)
}

/// `limit` is the most cells that a structured grid may give.
pub(crate) fn read(bytes: &[u8], limit: usize) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).free();
    let kind = header(&mut tokens)?;
    let polydata = kind == "polydata";
    let mut reader = Reader::new(tokens, Decoded);
    if legacy_grid::KINDS.contains(&kind.as_str()) {
        return legacy_grid::read(reader, &kind, limit);
    }
    let Sections { coordinates, types, lists } = reader.sections(polydata)?;
    let Reader { tokens, section, arrays, mut attributes, .. } = reader;
    let coordinates = coordinates.ok_or_else(|| tokens.cut("`POINTS`"))?;
    if !polydata {
        match (lists[0].as_ref().map(CellList::len), types.as_ref().map(Integers::len)) {
            (None, None) if section.is_none() && !coordinates.is_empty() => {
                return Err(tokens.cut("`CELLS`"));
            }
            (Some(1..), None) => return Err(tokens.cut("`CELL_TYPES`")),
            (cells, types) if cells.unwrap_or(0) != types.unwrap_or(0) => {
                let cells = cells.unwrap_or(0);
                let types = types.unwrap_or(0);
                let at = lists[0].as_ref().map_or(bytes.len(), |list| list.start);
                return Err(
                    tokens.error_at(at, format!("there are {cells} cells, but {types} cell types"))
                );
            }
            _ => {}
        }
    }
    let mut elements = Elements::default();
    let mut piece = Piece::new(&mut elements, &coordinates, 0);
    piece.has_later_order = version(bytes).is_some_and(|version| version >= 5.0);
    for (list, code) in lists.iter().zip(POLYDATA) {
        match (list, &types) {
            (Some(list), Some(types)) if !polydata => {
                list.add_to(&mut piece, |cell| types.get(cell), &tokens)?
            }
            (Some(list), _) => list.add_to(&mut piece, |_| code, &tokens)?,
            (None, _) => {}
        }
    }
    check_arrays(&arrays, coordinates.len() / 3, piece.cells(), &tokens)?;
    for Array { along, key, field, .. } in arrays {
        attributes.add(&piece, along, key.as_deref(), field)?;
    }
    attributes.finish(elements, coordinates)
}
