//! The parts of an archive, and the XML elements of a part.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{Cursor, Read};

use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::{RELATIONSHIPS, ROOT_PART};
use crate::io::cause::Cause;
use crate::io::linked::Linked;
use crate::io::mesh::legend::unescape;
use crate::io::text::{line_number, parse_float, parse_integer, quoted};
use crate::primitives::arrays;
use crate::progress::Progress;
use crate::{Error, Result};

pub(super) struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// The position of each part, by its [`part_key`].
    positions: FxHashMap<String, usize>,
    pub linked: Linked<'a>,
}

/// A name as it is compared: without the first slash, in lower case.
pub(super) fn part_key(name: &str) -> String {
    unescape(name.trim_start_matches('/')).to_lowercase()
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8], linked: Linked<'a>) -> Result<Self> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| {
            let cause =
                format!("this is no whole ZIP archive, as 3MF is ({cause}); the file may be cut");
            Error::parse(format!("byte {}", bytes.len()), cause)
        })?;
        let positions =
            (0..archive.len()).filter_map(|i| Some((part_key(archive.name_for_index(i)?), i)));
        Ok(Self { positions: positions.collect(), archive, linked })
    }

    /// The key of the part that has the build.
    pub fn root(&mut self) -> Result<String> {
        let mut root = part_key(ROOT_PART);
        if self.positions.contains_key(RELATIONSHIPS) {
            self.walk(RELATIONSHIPS, &mut |tag| {
                if let (Some(kind), Some(target)) = (tag.get("Type"), tag.get("Target"))
                    && kind.ends_with("/3dmodel")
                {
                    root = part_key(target);
                }
                Ok(())
            })?;
        }
        Ok(root)
    }

    fn unpack(&mut self, key: &str) -> Result<String> {
        let fault = |cause: &dyn Display| {
            Error::parse(format!("the part {}", quoted(key.as_bytes())), cause)
        };
        let &position = self.positions.get(key).ok_or_else(|| fault(&"the archive lacks it"))?;
        let part = self.archive.by_index(position).map_err(|cause| fault(&cause))?;
        let size = usize::try_from(part.size()).unwrap_or(usize::MAX);
        self.linked.spend(size)?;
        let mut bytes = arrays::with_capacity(size + 1)?;
        let unpacked = part.take(size as u64 + 1).read_to_end(&mut bytes);
        if unpacked.map_err(|cause| fault(&format!("it is damaged ({cause})")))? != size {
            return Err(fault(&format!(
                "it does not have the {size} bytes that its header promises"
            )));
        }
        String::from_utf8(bytes).map_err(|_| fault(&"it is not UTF-8"))
    }

    /// Visits the tags of a part that open an element.
    pub fn walk(
        &mut self,
        key: &str,
        visit: &mut dyn FnMut(&Tag) -> Result<(), Cause>,
    ) -> Result<()> {
        const STEP: usize = 4 << 20;
        let text = self.unpack(key)?;
        let text = text.trim_start_matches('\u{feff}');
        let mut reader = Reader::from_str(text);
        let mut depth = 0_usize;
        let mut next_report = STEP;
        loop {
            let offset = reader.buffer_position() as usize;
            if offset > next_report {
                next_report += STEP;
                Progress::current().report("parsing", offset, text.len())?;
            }
            let visited = match reader.read_event() {
                Ok(Event::Start(start)) => {
                    depth += 1;
                    Tag::of(&start).map_err(Cause::from).and_then(|tag| visit(&tag))
                }
                Ok(Event::Empty(start)) => {
                    Tag::of(&start).map_err(Cause::from).and_then(|tag| visit(&tag))
                }
                Ok(Event::End(_)) => {
                    depth = depth.saturating_sub(1);
                    Ok(())
                }
                Ok(Event::DocType(_)) => {
                    Err("3MF allows no DTD, and its entities are not expanded".into())
                }
                Ok(Event::Eof) if depth == 0 => return Ok(()),
                Ok(Event::Eof) => Err("an element is not closed; the part may be cut".into()),
                Ok(_) => Ok(()),
                Err(cause) => Err(format!("the XML is broken or cut ({cause})").into()),
            };
            let place = |cause| {
                let line = line_number(text.as_bytes(), offset);
                Error::parse(format!("line {line} of {}", quoted(key.as_bytes())), cause)
            };
            visited.map_err(|cause| cause.placed(place))?;
        }
    }
}

/// The start of an element. Names are without the prefix of their namespace.
pub(super) struct Tag<'a> {
    pub name: &'a str,
    attributes: smallvec::SmallVec<[(&'a str, Cow<'a, str>); 8]>,
}

fn local(name: &str) -> &str {
    name.rsplit_once(':').map_or(name, |parts| parts.1)
}

impl<'a> Tag<'a> {
    fn of(start: &'a BytesStart) -> Result<Self, String> {
        let mut attributes = smallvec::SmallVec::new();
        // The check for repeated attributes is quadratic.
        for attribute in start.attributes().with_checks(false) {
            let attribute: Attribute =
                attribute.map_err(|cause| format!("an attribute is broken ({cause})"))?;
            let value =
                attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or(attribute.value);
            attributes.push((local(attribute.key.0), value));
        }
        Ok(Self { name: local(start.name().0), attributes })
    }

    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|entry| entry.0 == attribute).map(|entry| entry.1.trim())
    }

    fn wrong(&self, attribute: &str, what: &str) -> String {
        let found = self.get(attribute).map_or("missing".into(), |value| quoted(value.as_bytes()));
        format!("`{attribute}` of {} must be {what}, and is {found}", quoted(self.name.as_bytes()))
    }

    pub fn real(&self, attribute: &str) -> Result<f64, String> {
        let value = self.get(attribute).and_then(|value| parse_float(value.as_bytes()));
        value.filter(|x| x.is_finite()).ok_or_else(|| self.wrong(attribute, "a finite number"))
    }

    pub fn index(&self, attribute: &str) -> Result<u32, String> {
        let value = self.get(attribute).and_then(|value| parse_integer(value.as_bytes()));
        value.and_then(|it| it.try_into().ok()).ok_or_else(|| self.wrong(attribute, "an index"))
    }

    pub fn optional_index(&self, attribute: &str) -> Result<Option<u32>, String> {
        self.get(attribute).filter(|it| !it.is_empty()).map(|_| self.index(attribute)).transpose()
    }

    /// `#RRGGBB` or `#RRGGBBAA`.
    pub fn colour(&self, attribute: &str) -> Result<[u8; 4], String> {
        let digits = self.get(attribute).and_then(|value| value.strip_prefix('#'));
        let colour =
            digits.and_then(|digits| match (digits.len(), u32::from_str_radix(digits, 16).ok()?) {
                (6, opaque) => Some(opaque << 8 | 255),
                (8, colour) => Some(colour),
                _ => None,
            });
        colour
            .map(u32::to_be_bytes)
            .ok_or_else(|| self.wrong(attribute, "a colour such as #FF8000"))
    }

    /// Twelve numbers, if the attribute is there.
    pub fn matrix(&self, attribute: &str) -> Result<Option<[f64; 12]>, String> {
        let Some(text) = self.get(attribute).filter(|it| !it.is_empty()) else { return Ok(None) };
        let numbers: Option<Vec<_>> =
            text.split_whitespace().map(|it| parse_float(it.as_bytes())).collect();
        numbers
            .and_then(|it| it.try_into().ok())
            .map(Some)
            .ok_or_else(|| self.wrong(attribute, "12 numbers"))
    }
}
