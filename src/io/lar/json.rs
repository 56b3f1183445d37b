//! LAR JSON through the JSON parser, in one pass. Every fault of syntax or type is named here.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::error::Category;

use super::document::Document;
use super::syntax::{LACKED_MEMORY, each_key, passed_on, require};
use super::values::{Append, One};
use super::write::VERSION;
use crate::field::Values;
use crate::io::Region;
use crate::io::matrices::Entries;
use crate::io::text::{Scalar, line_number, quoted};
use crate::primitives::TryCollect;
use crate::progress::Progress;
use crate::{Error, Result};

pub(super) fn parse(text: &str) -> Result<Document> {
    let mut json = serde_json::Deserializer::from_str(text.trim_end_matches('\x1a'));
    let progress = Progress::current();
    let mut cancelled = false;
    LACKED_MEMORY.set(false);
    let parsed = json.deserialize_map(Keys {
        document: Document::default(),
        progress,
        cancelled: &mut cancelled,
    });
    parsed.and_then(|document| json.end().map(|()| document)).map_err(|error| {
        // The parser counts only line feeds.
        let above: usize =
            text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let offset = (above + error.column()).min(text.len());
        let column = offset
            - memchr::memrchr2(b'\n', b'\r', &text.as_bytes()[..offset]).map_or(0, |end| end + 1);
        let message = error.to_string();
        // The parser appends its own idea of the place.
        let place = format!(" at line {} column {}", error.line(), error.column());
        let cause: String = message.trim_end_matches(&place).chars().take(200).collect();
        let near = text.as_bytes()[offset.saturating_sub(1)..]
            .split(|byte| b",\r\n".contains(byte))
            .next()
            .unwrap_or_default();
        let cause = match error.classify() {
            Category::Eof => "the JSON ends too early; the file may be cut".into(),
            Category::Syntax => format!("this is not valid JSON: {cause}, at {}", quoted(near)),
            _ => cause,
        };
        if cancelled {
            Error::Cancelled
        } else if LACKED_MEMORY.get() {
            Error::OutOfMemory
        } else {
            Error::parse(
                format!("line {}, column {column}", line_number(text.as_bytes(), offset)),
                cause,
            )
        }
    })
}

struct Keys<'a> {
    document: Document,
    progress: Progress,
    cancelled: &'a mut bool,
}

impl<'de> Visitor<'de> for Keys<'_> {
    type Value = Document;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object with `V`, `EV`, `FV`, `CV` or `coboundaries`")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Document, A::Error> {
        let Self { mut document, progress, cancelled } = self;
        each_key(map, |key, spelled, map| {
            let done =
                usize::from(document.points.is_some()) + document.lists.iter().flatten().count();
            *cancelled = progress.report("parsing", done, 1 + document.lists.len()).is_err();
            match key {
                _ if *cancelled => return Err(de::Error::custom("cancelled")),
                "v" => document.points = map.next_value()?,
                "ev" => document.lists[0] = map.next_value()?,
                "fv" => document.lists[1] = map.next_value()?,
                "cv" => document.lists[2] = map.next_value()?,
                "coboundaries" => document.coboundaries = map.next_value()?,
                "regions" => {
                    for Listed(region, scalar) in map.next_value::<Vec<Listed>>()? {
                        document
                            .label_types
                            .extend(scalar.map(|scalar| (region.array.clone(), scalar)));
                        document.regions.push(region);
                    }
                }
                "fields" => document.fields = map.next_value()?,
                "vertex_labels" => document.vertex_labels = map.next_value()?,
                "index_base" => match map.next_value_seed(One::<i64>::NEW)? {
                    base @ (0 | 1) => document.index_base = base as u32,
                    other => {
                        return Err(de::Error::custom(format!(
                            "`index_base` must be 0 or 1, and is {other}"
                        )));
                    }
                },
                "version" => match map.next_value_seed(One::<i64>::NEW)? {
                    ..=VERSION => {}
                    other => {
                        return Err(de::Error::custom(format!(
                            "version {other} is newer than {VERSION}, which this program reads"
                        )));
                    }
                },
                _ => {
                    document
                        .ignored
                        .extend((document.ignored.len() < 8).then(|| quoted(spelled.as_bytes())));
                    return Ok(false);
                }
            }
            Ok(true)
        })?;
        Ok(document)
    }
}

impl<'de> Visitor<'de> for Entries {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object with `shape`, `rows`, `cols` and `values`")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<Self, A::Error> {
        let mut shape = Vec::<u32>::new();
        let known = each_key(map, |key, _, map| match key {
            "shape" => map.next_value_seed(Append(&mut shape)).map(|()| true),
            "rows" => map.next_value_seed(Append(&mut self.rows)).map(|()| true),
            "cols" => map.next_value_seed(Append(&mut self.columns)).map(|()| true),
            "values" => map.next_value_seed(Append(&mut self.values)).map(|()| true),
            _ => Ok(false),
        })?;
        require(&known, &["shape", "rows", "cols", "values"])?;
        let fault = |cause: String| {
            Err(de::Error::custom(format!("in the coboundary that ends here, {cause}")))
        };
        let [height, width] = shape[..] else {
            return fault("`shape` must be [rows, columns]".into());
        };
        self.shape = (height as usize, width as usize);
        match self.check() {
            Ok(()) => Ok(self),
            Err(cause) => fault(cause),
        }
    }
}

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(Self::default())
    }
}

/// An item of `regions`.
struct Listed(Region, Option<Scalar>);

impl<'de> Visitor<'de> for Listed {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("an object with `dimension`, `id` and `cells`")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<Self, A::Error> {
        let known = each_key(map, |key, _, map| {
            match key {
                "array" => self.0.array = map.next_value()?,
                "dimension" => self.0.dimension = map.next_value_seed(One::<u32>::NEW)? as usize,
                "id" => self.0.id = map.next_value_seed(One::NEW)?,
                "type" => {
                    let values = Values::of_type_name(&map.next_value::<String>()?);
                    self.1 = values.filter(Values::is_integer).map(|values| values.scalar());
                }
                "name" => self.0.name = map.next_value()?,
                "cells" => {
                    let mut cells = Vec::<u32>::new();
                    map.next_value_seed(Append(&mut cells))?;
                    self.0.cells =
                        cells.into_iter().map(|cell| cell as usize).try_vec().map_err(passed_on)?;
                }
                _ => return Ok(false),
            }
            Ok(true)
        })?;
        require(&known, &["dimension", "id", "cells"]).map(|()| self)
    }
}

impl<'de> Deserialize<'de> for Listed {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(Self(Region::new(0, 0, []), None))
    }
}
