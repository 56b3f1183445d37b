//! Where the arrays of a binary legacy VTK file lie, found by its reader without reading them.

use std::cell::OnceCell;
use std::ops::Range;
use std::slice;

use super::array_source::{ArraySource, FieldHeading};
use super::attributes::Along;
use super::cell_list::CellList;
use super::legacy::header;
use super::legacy_sections::{Reader, Sections};
use super::piece::POLYDATA;
use crate::field::quoted_name;
use crate::io::text::{Scalar, Tokens};
use crate::{Error, Result};

/// The bytes that are read after each array, in which the next one must start.
const WINDOW: u64 = 1 << 14;
const MOST_WINDOWS: usize = 1 << 12;

/// A big-endian array that lies wholly within the file.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    start: u64,
    pub len: u64,
    pub scalar: Scalar,
}

impl Extent {
    /// Where item `i` is in the file.
    pub fn offset(self, i: u64) -> u64 {
        self.start + i * self.scalar.size() as u64
    }
}

/// The type of each cell of a list.
#[derive(Clone, Copy)]
pub(crate) enum CellTypes {
    All(i64),
    Each(Extent),
}

pub(crate) struct Outline {
    /// Three items for each point.
    pub coordinates: Extent,
    /// In the order that numbers the cells.
    pub lists: Vec<(CellList<Extent>, CellTypes)>,
    /// The fields and arrays of labels, as a warning names them.
    pub data: Vec<String>,
}

impl Outline {
    /// `read` gives some bytes of the file, which has `len`. There is no outline of a text or a
    /// structured grid, nor if anything is wrong that only a reader of the whole can put in words.
    pub fn find(len: u64, read: &dyn Fn(Range<u64>) -> Result<Vec<u8>>) -> Result<Option<Self>> {
        let windows = vec![OnceCell::new(); MOST_WINDOWS];
        let mut source = Windows {
            len,
            read,
            unused: windows.iter(),
            current: 0..0,
            fields: Vec::new(),
            fault: None,
        };
        let mut tokens = source.window_at(0)?;
        let polydata = match header(&mut tokens).as_deref() {
            Ok(kind @ ("polydata" | "unstructured_grid")) if tokens.binary.is_some() => {
                kind == "polydata"
            }
            _ => return Ok(None),
        };
        let mut reader = Reader::new(tokens, source);
        let sections = reader.sections(polydata);
        if let Some(fault) = reader.source.fault {
            return Err(fault);
        }
        let sections = sections.ok().filter(|_| reader.source.current.end == len);
        let outline =
            sections.and_then(|sections| Self::of(sections, polydata, &reader.source.fields));
        Ok(outline.map(|mut outline| {
            outline.data.extend(reader.attributes.fields.descriptions());
            outline
        }))
    }

    fn of(
        sections: Sections<Extent, Extent>,
        polydata: bool,
        fields: &[PassedField],
    ) -> Option<Self> {
        let Sections { coordinates, types, lists } = sections;
        let coordinates = coordinates?;
        let lists = match (polydata, lists[0], types) {
            (true, ..) => {
                let typed = |(list, code): (Option<_>, _)| Some((list?, CellTypes::All(code)));
                lists.into_iter().zip(POLYDATA).filter_map(typed).collect()
            }
            (false, Some(list), Some(types)) if list.cells as u64 == types.len => {
                vec![(list, CellTypes::Each(types))]
            }
            _ => return None,
        };
        let fits = |field: &PassedField| match field.along {
            Some((Along::Points, tuples)) => tuples as u64 == coordinates.len / 3,
            Some((Along::Cells, tuples)) => {
                tuples == lists.iter().fold(0, |sum, (list, _)| list.cells.saturating_add(sum))
            }
            None => true,
        };
        let data = fields.iter().map(|field| quoted_name(&field.name)).collect();
        fields.iter().all(fits).then_some(Self { coordinates, lists, data })
    }
}

struct PassedField {
    name: String,
    along: Option<(Along, usize)>,
}

/// Shows the reader the text after each array.
struct Windows<'a> {
    len: u64,
    read: &'a dyn Fn(Range<u64>) -> Result<Vec<u8>>,
    /// Room for the windows, which must outlive the words that the reader takes from them.
    unused: slice::Iter<'a, OnceCell<Vec<u8>>>,
    current: Range<u64>,
    fields: Vec<PassedField>,
    /// An error that needs no second look at the file.
    fault: Option<Error>,
}

impl<'a> Windows<'a> {
    fn window_at(&mut self, start: u64) -> Result<Tokens<'a>> {
        let room =
            self.unused.next().ok_or_else(|| Error::limit("the file has too many arrays"))?;
        self.current = start..self.len.min(start + WINDOW);
        let bytes = (self.read)(self.current.clone())?;
        Ok(Tokens::new(room.get_or_init(|| bytes)).free())
    }

    fn pass(&mut self, tokens: &mut Tokens<'a>, scalar: Scalar, count: usize) -> Result<Extent> {
        let start = self.current.start + tokens.offset() as u64;
        if start == self.current.end && start < self.len {
            return Err(Error::limit("the heading of an array is cut by the end of a window"));
        }
        let left = self.len - start;
        let extent = Extent { start, len: count as u64, scalar };
        if extent.len > left / scalar.size() as u64 {
            let cause = format!(
                "the header promises {count} values, but only {left} bytes follow; the file may be cut"
            );
            self.fault = Some(Error::parse(format!("byte {start}"), &cause));
            return Err(tokens.error(cause));
        }
        let binary = tokens.binary;
        *tokens = self.window_at(extent.offset(extent.len))?;
        tokens.binary = binary;
        Ok(extent)
    }
}

impl<'a> ArraySource<'a> for Windows<'a> {
    type Reals = Extent;
    type Wholes = Extent;

    const HAS_WHOLE_FILE: bool = false;

    fn coordinates(
        &mut self,
        tokens: &mut Tokens<'a>,
        scalar: Scalar,
        count: usize,
    ) -> Result<Extent> {
        self.pass(tokens, scalar, count)
    }

    fn wholes(
        &mut self,
        tokens: &mut Tokens<'a>,
        scalar: Scalar,
        count: usize,
        _: &str,
    ) -> Result<Extent> {
        self.pass(tokens, scalar, count)
    }

    fn passes_over(&mut self, tokens: &mut Tokens<'a>, field: FieldHeading<'_>) -> Result<bool> {
        // The entries of a legend are short, and the reader knows them from fields.
        if field.along.is_none() && field.bytes <= 16 {
            return Ok(false);
        }
        self.fields.push(PassedField { name: field.name.into(), along: field.along });
        self.pass(tokens, Scalar::U8, field.bytes).map(|_| true)
    }
}
