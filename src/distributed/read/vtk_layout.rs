//! Where the arrays of a binary legacy VTK file lie, from its lines of text alone.

use std::ops::Range;

use super::ranged_file::{RangedFile, at_byte};
use crate::io::mesh::vtk::legacy::{header, scalar_named};
use crate::io::mesh::vtk::piece::POLYDATA;
use crate::io::text::{Endian, Scalar, Tokens, lower};
use crate::{Error, Result};

/// The bytes that are read at a time in search of a keyword.
const WINDOW: u64 = 1 << 14;
const LISTS: [&str; 4] = ["vertices", "lines", "polygons", "triangle_strips"];

/// A big-endian array that lies wholly within the file.
#[derive(Clone, Copy)]
pub(crate) struct Array {
    start: u64,
    pub(crate) len: u64,
    pub(crate) scalar: Scalar,
}

impl Array {
    /// Where item `i` is in the file.
    pub(crate) fn offset(self, i: u64) -> u64 {
        self.start + i * self.scalar.size() as u64
    }

    pub(crate) fn bytes(self, file: &RangedFile, items: Range<u64>) -> Result<Vec<u8>> {
        file.read(self.offset(items.start)..self.offset(items.end))
    }

    /// Some integers. A negative one becomes too large for any use.
    pub(crate) fn wholes(self, file: &RangedFile, items: Range<u64>) -> Result<Vec<u64>> {
        let bytes = self.bytes(file, items)?;
        match self.scalar {
            Scalar::I32 => crate::io::text::convert(&bytes, 4, |item| {
                Scalar::I32.whole(item, Endian::Big) as u64
            }),
            scalar => crate::io::text::convert(&bytes, scalar.size(), |item| {
                scalar.whole(item, Endian::Big) as u64
            }),
        }
    }
}

/// Cells as version 5 lists them, with offsets, or as earlier ones do, each after its length.
#[derive(Clone, Copy)]
pub(crate) struct CellList {
    pub(crate) cells: u64,
    pub(crate) offsets: Option<Array>,
    pub(crate) values: Array,
}

/// The type of each cell of a list.
#[derive(Clone, Copy)]
pub(crate) enum Types {
    All(i64),
    Each(Array),
}

pub(crate) struct Layout {
    /// Three items for each point.
    pub(crate) coordinates: Array,
    /// In the order that numbers the cells.
    pub(crate) lists: Vec<(CellList, Types)>,
}

/// Why no layout was found.
enum Miss {
    /// The file is text, or has something that is left to the ordinary reader to pass over or refuse.
    Unusual,
    Fault(Error),
}

impl From<Error> for Miss {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

impl Layout {
    pub(crate) fn find(file: &RangedFile, head: &[u8]) -> Result<Option<Self>> {
        let mut tokens = Tokens::new(head).free();
        let polydata = match header(&mut tokens).as_deref() {
            Ok(kind @ ("polydata" | "unstructured_grid")) if tokens.binary.is_some() => {
                kind == "polydata"
            }
            _ => return Ok(None),
        };
        match (Cursor { file, at: tokens.offset() as u64 }).layout(polydata) {
            Ok(layout) => Ok(Some(layout)),
            Err(Miss::Unusual) => Ok(None),
            Err(Miss::Fault(error)) => Err(error),
        }
    }
}

struct Cursor<'a> {
    file: &'a RangedFile,
    at: u64,
}

impl Cursor<'_> {
    fn layout(mut self, polydata: bool) -> Result<Layout, Miss> {
        let mut coordinates = None;
        let mut types = None;
        let mut lists = [None; 4];
        loop {
            let words = self.line()?;
            let keywords = if polydata { &LISTS[..] } else { &["cells"] };
            let repeated = match &Vec::from_iter(words.iter().map(String::as_str))[..] {
                [] | ["cell_data" | "point_data", ..] => break,
                ["points", count, kind] => coordinates
                    .replace(self.array(number(count)?.saturating_mul(3), kind)?)
                    .is_some(),
                ["cell_types", count] => {
                    types.replace(self.array(number(count)?, "int")?).is_some()
                }
                ["field", _, arrays] => {
                    (0..number(arrays)?).try_for_each(|_| self.field_array()).map(|()| false)?
                }
                [keyword, cells, size] => {
                    let list =
                        keywords.iter().position(|list| list == keyword).ok_or(Miss::Unusual)?;
                    lists[list].replace(self.cell_list(number(cells)?, number(size)?)?).is_some()
                }
                _ => true,
            };
            if repeated {
                return Err(Miss::Unusual);
            }
        }
        let lists = match (polydata, lists[0], types) {
            (true, ..) => lists
                .into_iter()
                .zip(POLYDATA)
                .filter_map(|(list, code)| Some((list?, Types::All(code))))
                .collect(),
            (false, Some(list), Some(types)) if list.cells == types.len => {
                vec![(list, Types::Each(types))]
            }
            _ => return Err(Miss::Unusual),
        };
        Ok(Layout { coordinates: coordinates.ok_or(Miss::Unusual)?, lists })
    }

    fn window(&self) -> Result<Vec<u8>> {
        self.file.read(self.at..self.file.len.min(self.at + WINDOW))
    }

    /// The words of the next line that has any, in lower case; none at the end of the file.
    fn line(&mut self) -> Result<Vec<String>, Miss> {
        let window = self.window()?;
        let mut in_metadata = false;
        for line in window.split_inclusive(|&byte| byte == b'\n') {
            self.at += line.len() as u64;
            let words: Vec<String> = line
                .split(u8::is_ascii_whitespace)
                .filter(|word| !word.is_empty())
                .map(lower)
                .collect();
            match words.first().map(String::as_str) {
                // A block of metadata ends with an empty line.
                None => in_metadata = false,
                Some("metadata") => in_metadata = true,
                Some(_) if in_metadata => {}
                Some(_) if line.ends_with(b"\n") => return Ok(words),
                Some(_) => return Err(Miss::Unusual),
            }
        }
        if self.at == self.file.len { Ok(Vec::new()) } else { Err(Miss::Unusual) }
    }

    fn array(&mut self, len: u64, kind: &str) -> Result<Array, Miss> {
        let scalar = scalar_named(kind.as_bytes()).ok_or(Miss::Unusual)?;
        let start = self.at;
        let left = self.file.len - self.at;
        if len > left / scalar.size() as u64 {
            let cause = format!(
                "the header promises {len} values, but only {left} bytes are left; the file may be cut"
            );
            return Err(at_byte(start, cause).into());
        }
        self.at += len * scalar.size() as u64;
        Ok(Array { start, len, scalar })
    }

    fn field_array(&mut self) -> Result<(), Miss> {
        let [_, components, tuples, kind] = &self.line()?[..] else { return Err(Miss::Unusual) };
        self.array(number(components)?.saturating_mul(number(tuples)?), kind).map(drop)
    }

    fn cell_list(&mut self, cells: u64, size: u64) -> Result<CellList, Miss> {
        if !self
            .window()?
            .trim_ascii_start()
            .get(..7)
            .is_some_and(|word| word.eq_ignore_ascii_case(b"offsets"))
        {
            return Ok(CellList { cells, offsets: None, values: self.array(size, "int")? });
        }
        let mut named = |name: &str, len: u64| match &self.line()?[..] {
            [keyword, kind]
                if keyword == name
                    && scalar_named(kind.as_bytes()).is_some_and(Scalar::is_integer) =>
            {
                self.array(len, kind)
            }
            _ => Err(Miss::Unusual),
        };
        let offsets = named("offsets", cells)?;
        let values = named("connectivity", size)?;
        Ok(CellList {
            cells: cells.saturating_sub(1),
            offsets: Some(offsets).filter(|_| cells > 0),
            values,
        })
    }
}

fn number(word: &str) -> Result<u64, Miss> {
    word.parse().map_err(|_| Miss::Unusual)
}
