//! The structure of a VTK XML file: its pieces, and where their arrays are.

use std::ops::Range;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::io::text::{line_number, parse_integer, quoted};
use crate::{Error, Result};

/// How deep elements may nest. The format needs seven levels.
const DEEPEST: usize = 64;

/// An XML element.
#[derive(Default)]
pub(super) struct Tag {
    /// The names of the element, its parent and its attributes are in lower case.
    pub name: String,
    pub parent: String,
    attributes: Vec<(String, String)>,
    /// Where it starts, and where its text is.
    pub offset: usize,
    pub text: Range<usize>,
}

impl Tag {
    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(attribute))
            .map(|(_, value)| value.trim())
    }

    /// The numbers and the values of the attributes such as `stem0` and `stem1`.
    pub fn numbered(&self, stem: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
        self.attributes.iter().filter_map(move |(name, value)| {
            let (start, number) = name.split_at_checked(stem.len())?;
            Some((
                number.parse().ok().filter(|_| start.eq_ignore_ascii_case(stem))?,
                value.as_str(),
            ))
        })
    }

    /// Whether the attribute has this value, in any letter case.
    pub fn has(&self, attribute: &str, value: &str) -> bool {
        self.get(attribute).is_some_and(|found| found.eq_ignore_ascii_case(value))
    }
}

/// The elements that matter, in the order of the file.
#[derive(Default)]
pub(super) struct Document<'a> {
    pub text: &'a str,
    pub root: Tag,
    /// The element in the root that has the name of its type.
    pub data_set: Tag,
    /// The arrays of `FieldData`.
    pub fields: Vec<Tag>,
    /// Each `Piece`, with the arrays inside it, and the `PointData` and `CellData` that name their roles.
    pub pieces: Vec<(Tag, Vec<Tag>)>,
    pub appended: Option<Tag>,
}

impl<'a> Document<'a> {
    /// Parses `text`, which ends either with the root or with the tag that opens `AppendedData`.
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut document = Self { text, ..Self::default() };
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_end_names = false;
        let mut open = Vec::<Tag>::new();
        let mut arrays = Vec::new();
        loop {
            let offset = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|cause| {
                document.error(offset, format!("the XML is broken or cut ({cause})"))
            })?;
            match event {
                Event::Start(_) if open.len() == DEEPEST => {
                    return Err(document.error(
                        offset,
                        format!("elements nest deeper than the limit of {DEEPEST}"),
                    ));
                }
                Event::Start(start) => {
                    let mut tag = document.tag(&start, offset)?;
                    tag.parent = open.last().map_or(String::new(), |parent| parent.name.clone());
                    if open.is_empty() && tag.name != "vtkfile" {
                        return Err(document.error(
                            offset,
                            format!("expected `VTKFile`, found {}", quoted(tag.name.as_bytes())),
                        ));
                    }
                    if tag.name == "appendeddata" && open.len() == 1 {
                        return Ok(Self { root: open.remove(0), appended: Some(tag), ..document });
                    }
                    open.push(tag);
                }
                Event::Text(_) => {
                    let end = reader.buffer_position() as usize;
                    if let Some(tag) = open
                        .last_mut()
                        .filter(|_| !text.as_bytes()[offset..end].trim_ascii_start().is_empty())
                    {
                        tag.text = if tag.text.is_empty() { offset } else { tag.text.start }..end;
                    }
                }
                Event::End(end) => {
                    let tag = open.pop().filter(|tag| tag.name.eq_ignore_ascii_case(end.name().0));
                    let tag = tag.ok_or_else(|| {
                        document.error(
                            offset,
                            format!("{} closes no open element", quoted(end.name().0.as_bytes())),
                        )
                    })?;
                    match (tag.name.as_str(), tag.parent.as_str()) {
                        _ if open.is_empty() => return Ok(Self { root: tag, ..document }),
                        ("dataarray" | "array", "fielddata") => document.fields.push(tag),
                        ("dataarray", _) | ("array", "pointdata" | "celldata") => arrays.push(tag),
                        ("pointdata" | "celldata", _) => arrays.push(tag),
                        ("piece", _) => document.pieces.push((tag, std::mem::take(&mut arrays))),
                        (name, "vtkfile") if open[0].has("type", name) => document.data_set = tag,
                        _ => {}
                    }
                }
                Event::Eof => {
                    let wanted = if open.is_empty() { "<VTKFile>" } else { "</VTKFile>" };
                    return Err(document.error(
                        offset,
                        format!("expected `{wanted}`, found the end of the file; it may be cut"),
                    ));
                }
                _ => {}
            }
        }
    }

    fn tag(&self, start: &BytesStart, offset: usize) -> Result<Tag> {
        let name: String = start.name().0.chars().take(64).collect();
        let mut tag = Tag { name: name.to_ascii_lowercase(), offset, ..Tag::default() };
        // The check for repeated attributes is quadratic.
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute
                .map_err(|cause| self.error(offset, format!("an attribute is broken ({cause})")))?;
            let value = attribute
                .normalized_value(XmlVersion::Implicit1_0)
                .unwrap_or_else(|_| attribute.value.clone());
            tag.attributes.push((attribute.key.0.to_owned(), value.into_owned()));
        }
        Ok(tag)
    }

    pub fn error(&self, offset: usize, cause: impl std::fmt::Display) -> Error {
        Error::parse(self.place(offset), cause)
    }

    pub fn place(&self, offset: usize) -> String {
        format!("line {}", line_number(self.text.as_bytes(), offset))
    }

    /// An attribute that is a count, if the element has it.
    pub fn count(&self, tag: &Tag, attribute: &str) -> Result<Option<usize>> {
        let parse = |value: &str| {
            let count =
                parse_integer(value.as_bytes()).and_then(|count| usize::try_from(count).ok());
            count.ok_or_else(|| {
                self.error(
                    tag.offset,
                    format!("`{attribute}` must be a count, and is {}", quoted(value.as_bytes())),
                )
            })
        };
        tag.get(attribute).map(parse).transpose()
    }
}
