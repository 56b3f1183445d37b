//! Reads legacy VTK up to version 5.1, as text or binary.

use super::cell_list::CellList;
use super::piece::{POLYDATA, Piece};
use crate::Result;
use crate::io::Contents;
use crate::io::mesh::elements::Elements;
use crate::io::mesh::legend::Legend;
use crate::io::text::{Endian, Integers, Scalar, Tokens, is, lower, quoted, text_of};

/// Whether `head`, the start of a file, is that of a legacy VTK file.
pub(crate) fn looks_like(head: &[u8]) -> bool {
    let mut tokens = Tokens::new(head).free().separators(b"#");
    tokens.accept("vtk") && tokens.accept("DataFile")
}

/// Reads up to the kind of data set, sets `tokens` to the file's encoding, and tells whether it is polydata.
pub(crate) fn header(tokens: &mut Tokens) -> Result<bool> {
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
    if !is(kind, "POLYDATA") && !is(kind, "UNSTRUCTURED_GRID") {
        return Err(tokens.error(format!(
            "the data set {} is not supported, only UNSTRUCTURED_GRID and POLYDATA",
            quoted(kind)
        )));
    }
    tokens.binary = binary.then_some(Endian::Big);
    Ok(is(kind, "POLYDATA"))
}

/// The type with this name, as VTK writes it on a 64-bit Unix.
pub(crate) fn scalar_named(name: &[u8]) -> Option<Scalar> {
    Some(match lower(name).as_str() {
        "char" | "signed_char" | "vtktypeint8" => Scalar::I8,
        "unsigned_char" | "vtktypeuint8" => Scalar::U8,
        "short" | "vtktypeint16" => Scalar::I16,
        "unsigned_short" | "vtktypeuint16" => Scalar::U16,
        "int" | "vtkidtype" | "vtktypeint32" => Scalar::I32,
        "unsigned_int" | "vtktypeuint32" => Scalar::U32,
        "long" | "long_long" | "vtktypeint64" => Scalar::I64,
        "unsigned_long" | "unsigned_long_long" | "vtktypeuint64" => Scalar::U64,
        "float" | "vtktypefloat32" => Scalar::F32,
        "double" | "vtktypefloat64" => Scalar::F64,
        _ => return None,
    })
}

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let mut tokens = Tokens::new(bytes).free();
    let polydata = header(&mut tokens)?;
    let mut reader =
        Reader { tokens, attributes: None, labels: Vec::new(), legend: Legend::default() };
    let mut coordinates = None;
    let mut types = None;
    let mut lists = [None, None, None, None];
    while let Some(word) = reader.tokens.word() {
        let keyword = lower(word);
        let keywords: &[&str] = if polydata {
            &["vertices", "lines", "polygons", "triangle_strips"]
        } else {
            &["cells"]
        };
        let repeated = match keyword.as_str() {
            "points" => coordinates.replace(reader.points()?).is_some(),
            "cell_types" => types.replace(reader.cell_types()?).is_some(),
            _ => match keywords.iter().position(|list| *list == keyword) {
                Some(list) => lists[list].replace(reader.cell_list()?).is_some(),
                None => reader.attribute(word).map(|()| false)?,
            },
        };
        if repeated {
            return Err(reader.tokens.error(format!("the section {} comes twice", quoted(word))));
        }
    }

    let Reader { tokens, labels, legend, attributes } = reader;
    let coordinates = coordinates.ok_or_else(|| tokens.cut("`POINTS`"))?;
    if !polydata {
        match (lists[0].as_ref().map(CellList::len), types.as_ref().map(Integers::len)) {
            (None, None) if attributes.is_none() && !coordinates.is_empty() => {
                return Err(tokens.cut("`CELLS`"));
            }
            (Some(1..), None) => return Err(tokens.cut("`CELL_TYPES`")),
            (cells, types) if cells.unwrap_or(0) != types.unwrap_or(0) => {
                let (cells, types) = (cells.unwrap_or(0), types.unwrap_or(0));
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
    for (list, code) in lists.iter().zip(POLYDATA) {
        match (list, &types) {
            (Some(list), Some(types)) if !polydata => {
                list.add_to(&mut piece, |cell| types.get(cell), &tokens)?
            }
            (Some(list), _) => list.add_to(&mut piece, |_| code, &tokens)?,
            (None, _) => {}
        }
    }
    let mut tags = Vec::new();
    for (array, offset, values) in &labels {
        if values.len() != piece.cells() {
            return Err(tokens.error_at(
                *offset,
                format!("the array has {} values for {} cells", values.len(), piece.cells()),
            ));
        }
        tags.push(piece.tags(array, values)?);
    }
    elements.finish(3, coordinates, legend.apply(tags))
}

struct Reader<'a> {
    tokens: Tokens<'a>,
    /// In `CELL_DATA` or `POINT_DATA`: whether it is the former, and how many tuples each array has.
    attributes: Option<(bool, usize)>,
    /// The name, offset and values of each integer cell array.
    labels: Vec<(String, usize, Integers<'a>)>,
    legend: Legend,
}

impl<'a> Reader<'a> {
    /// Binary data starts on the line after its header.
    fn start_data(&mut self) {
        if self.tokens.binary.is_some() {
            self.tokens.skip_line();
        }
    }

    fn scalar(&mut self) -> Result<Scalar> {
        let name = self.tokens.name("a data type")?;
        self.start_data();
        scalar_named(name).ok_or_else(|| {
            self.tokens.error(format!("the data type {} is not supported here", quoted(name)))
        })
    }

    fn points(&mut self) -> Result<Vec<f64>> {
        let count = self.tokens.count("the number of points")?;
        self.tokens.check_room(count, 3, "points")?;
        let scalar = self.scalar()?;
        let coordinates = self.tokens.coordinates(scalar, 3 * count)?;
        self.metadata(3).map(|()| coordinates)
    }

    fn cell_types(&mut self) -> Result<Integers<'a>> {
        let count = self.tokens.count("the number of cell types")?;
        self.start_data();
        self.tokens.wholes(Scalar::I32, count, "cell types")
    }

    fn cell_list(&mut self) -> Result<CellList<'a>> {
        let mut cells = self.tokens.count("the number of cells")?;
        let length = self.tokens.count("the size of the cell list")?;
        let (mut offsets, mut scalar) = (None, Scalar::I32);
        if self.tokens.accept("OFFSETS") {
            scalar = self.scalar()?;
            offsets = Some(self.tokens.wholes(scalar, cells, "offsets")?);
            cells = cells.saturating_sub(1);
            self.metadata(1)?;
            self.tokens.expect("CONNECTIVITY")?;
            scalar = self.scalar()?;
        } else {
            self.start_data();
        }
        let start = self.tokens.offset();
        let values = self.tokens.wholes(scalar, length, "values of the cell list")?;
        self.metadata(1).map(|()| CellList { cells, offsets, values, start })
    }

    /// Reads a section that is neither points nor cells.
    fn attribute(&mut self, word: &[u8]) -> Result<()> {
        let keyword = lower(word);
        let components = match keyword.as_str() {
            _ if word.starts_with(b"#") => {
                self.tokens.skip_line();
                return Ok(());
            }
            "cell_data" | "point_data" => {
                self.attributes =
                    Some((keyword == "cell_data", self.tokens.count("the number of values")?));
                return Ok(());
            }
            "field" => return self.field(),
            "vectors" | "normals" => 3,
            "tensors" => 9,
            "tensors6" => 6,
            "scalars"
            | "color_scalars"
            | "lookup_table"
            | "texture_coordinates"
            | "global_ids"
            | "pedigree_ids"
            | "edge_flags" => 1,
            _ => {
                return Err(self.tokens.error(format!(
                    "expected a section, found {}; the count of the one above may be wrong",
                    quoted(word)
                )));
            }
        };
        let (_, tuples) = self.attributes.ok_or_else(|| {
            self.tokens.error("an attribute must follow `CELL_DATA` or `POINT_DATA`")
        })?;
        self.tokens.name("the name of an array").and_then(|name| match keyword.as_str() {
            "scalars" => {
                let kind = self.tokens.name("a data type")?;
                let components = if self.tokens.more_on_line() {
                    self.tokens.count("the number of components")?
                } else {
                    1
                };
                if self.tokens.accept("LOOKUP_TABLE") {
                    self.tokens.name("the name of a table")?;
                }
                self.array(Some(name), kind, components, tuples)
            }
            // Colours are bytes in a binary file.
            "color_scalars" => self
                .tokens
                .count("the number of components")
                .and_then(|n| self.array(None, b"char", n, tuples)),
            "lookup_table" => self
                .tokens
                .count("the size of the table")
                .and_then(|n| self.array(None, b"char", 4, n)),
            _ => {
                let components = if keyword == "texture_coordinates" {
                    self.tokens.count("the dimension")?
                } else {
                    components
                };
                self.tokens
                    .name("a data type")
                    .and_then(|kind| self.array(None, kind, components, tuples))
            }
        })
    }

    fn field(&mut self) -> Result<()> {
        self.tokens.name("the name of a field")?;
        for _ in 0..self.tokens.count("the number of arrays")? {
            let name = self.tokens.name("the name of an array")?;
            if !is(name, "NULL_ARRAY") {
                let components = self.tokens.count("the number of components")?;
                let tuples = self.tokens.count("the number of tuples")?;
                let kind = self.tokens.name("a data type")?;
                self.array(Some(name), kind, components, tuples)?;
            }
        }
        Ok(())
    }

    /// Reads the values of an array, which are kept if it has a `name` and holds labels or their legend.
    fn array(
        &mut self,
        name: Option<&[u8]>,
        kind: &[u8],
        components: usize,
        tuples: usize,
    ) -> Result<()> {
        let (count, offset) = (components.saturating_mul(tuples), self.tokens.offset());
        let (binary, what) = (self.tokens.binary.is_some(), "the values of an array");
        self.start_data();
        match (scalar_named(kind), name.map(text_of), self.attributes) {
            (Some(scalar), Some(name), Some((true, cells)))
                if scalar.is_integer() && components == 1 && tuples == cells =>
            {
                self.labels.push((
                    name.into_owned(),
                    offset,
                    self.tokens.wholes(scalar, count, "labels")?,
                ));
            }
            (Some(scalar), Some(name), None) if scalar.is_integer() && count == 2 => {
                let values = self.tokens.wholes(scalar, count, "values")?;
                self.legend.add(&name, values.get(0), values.get(1));
            }
            (Some(scalar), ..) => self.tokens.skip_array(scalar, count, what)?,
            _ if is(kind, "bit") => self.tokens.skip(
                Scalar::U8,
                if binary { count.div_ceil(8) } else { count },
                what,
            )?,
            _ if is(kind, "string") || is(kind, "utf8_string") => {
                self.skip_strings(count, binary)?
            }
            _ if is(kind, "variant") => self.skip_strings(count, false)?,
            _ => {
                return Err(self
                    .tokens
                    .error_at(offset, format!("the data type {} is not supported", quoted(kind))));
            }
        }
        self.metadata(components)
    }

    /// A string is a line of text. In binary it follows its length, whose top two bits give that number's size.
    fn skip_strings(&mut self, count: usize, binary: bool) -> Result<()> {
        let tokens = &mut self.tokens;
        tokens.check_room(count, 1, "strings")?;
        if tokens.binary.is_none() {
            tokens.skip_line();
        }
        for _ in 0..count {
            if binary {
                let first = tokens.take(1, "a string")?[0];
                let rest = tokens.take((8 >> (first >> 6)) - 1, "a string")?;
                tokens.take(
                    rest.iter().fold(usize::from(first & 63), |length, &byte| {
                        length << 8 | usize::from(byte)
                    }),
                    "a string",
                )?;
            } else {
                tokens.skip_line();
            }
        }
        Ok(())
    }

    /// Moves past the names of components and the information keys that may follow an array.
    fn metadata(&mut self, components: usize) -> Result<()> {
        let tokens = &mut self.tokens;
        if !tokens.accept("METADATA") {
            return Ok(());
        }
        if tokens.accept("COMPONENT_NAMES") {
            tokens.check_room(components, 1, "names of components")?;
            (0..=components).for_each(|_| tokens.skip_line());
        }
        if tokens.accept("INFORMATION") {
            for _ in 0..tokens.count("the number of keys")? {
                tokens.expect("NAME")?;
                tokens.skip_line();
                tokens.expect("DATA")?;
                let first = tokens.line();
                // A lone number is a value, or the length of a list of strings with one to a line.
                let mut ahead = tokens.clone();
                let strings = crate::io::text::parse_integer(first).unwrap_or(0);
                if (0..strings).all(|_| {
                    ahead.more_on_line() && !ahead.line().iter().any(u8::is_ascii_whitespace)
                }) {
                    *tokens = ahead;
                }
            }
        }
        Ok(())
    }
}
