//! Reads LAR JSON in one pass.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};

use serde_json::error::Category;

use super::values::{Append, Nested, One};
use super::write::VERSION;
use crate::complex::Vertices;
use crate::io::contents::Body;
use crate::io::matrices::{Entries, Matrices};
use crate::io::text::{line_number, quoted, text_of};
use crate::io::{Contents, Region, Regions};
use crate::progress::Progress;
use crate::{Cells, Error, Lists, Points, Result, Shape};

const LISTS: [&str; 3] = ["EV", "FV", "CV"];
/// A shape or an index can imply cells that take no room in the file. A file may have this many
/// cells, or one for each of its bytes.
const IMPLIED_CELLS: usize = 1 << 22;
const HIGHEST_DIMENSION: usize = 255;

pub(crate) fn read(bytes: &[u8]) -> Result<Contents> {
    let text = text_of(bytes);
    let mut document = parse(&text)
        .or_else(|error| with_c_exponents(&text).map_or(Err(error), |text| parse(&text)))?;
    let ignored = std::mem::take(&mut document.ignored);
    let mut contents = document.into_contents(bytes.len().max(IMPLIED_CELLS))?;
    if let Cow::Owned(_) = text {
        let fault = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
        contents.warn(format!(
            "line {} is not UTF-8, as JSON should be, and was read as Latin-1",
            line_number(bytes, fault)
        ));
    }
    if !ignored.is_empty() {
        contents.warn(format!(
            "keys that are not part of LAR JSON were ignored: {}",
            ignored.join(", ")
        ));
    }
    Ok(contents)
}

fn parse(text: &str) -> Result<Document> {
    let mut json = serde_json::Deserializer::from_str(text.trim_end_matches('\x1a'));
    let (progress, mut cancelled) = (Progress::current(), false);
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
        let cause: String = message
            .rsplit_once(" at line ")
            .map_or(&*message, |parts| parts.0)
            .chars()
            .take(200)
            .collect();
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
        } else {
            Error::parse(
                format!("line {}, column {column}", line_number(text.as_bytes(), offset)),
                cause,
            )
        }
    })
}

/// The text with `e` for the `D` of each Fortran exponent outside strings, if there is any.
fn with_c_exponents(text: &str) -> Option<String> {
    let (mut bytes, mut inside, mut escaped, mut changed) =
        (text.as_bytes().to_vec(), false, false, false);
    for at in 1..bytes.len() {
        match bytes[at] {
            _ if escaped => escaped = false,
            b'\\' => escaped = inside,
            b'"' => inside = !inside,
            b'd' | b'D' if !inside && bytes[at - 1].is_ascii_digit() => {
                (bytes[at], changed) = (b'e', true)
            }
            _ => {}
        }
    }
    String::from_utf8(bytes).ok().filter(|_| changed)
}

#[derive(Default)]
struct Document {
    points: Option<Nested<f64>>,
    lists: [Option<Nested<u32>>; 3],
    coboundaries: Option<Vec<Entries>>,
    index_base: u32,
    regions: Vec<Region>,
    vertex_labels: Option<Vec<String>>,
    ignored: Vec<String>,
}

impl Document {
    fn into_contents(self, most_cells: usize) -> Result<Contents> {
        let points = self.points.map(into_points).transpose()?;
        let has_lists = self.lists.iter().any(Option::is_some);
        let (implied, matrices) = match self.coboundaries {
            Some(_) if has_lists => {
                return Err(Error::parse(
                    "`coboundaries`",
                    "a file has either these or `EV`, `FV` and `CV`, not both",
                ));
            }
            None if !has_lists && points.is_none() => {
                return Err(Error::parse(
                    "line 1",
                    "this is not LAR JSON: it has none of `V`, `EV`, `FV`, `CV` and `coboundaries`",
                ));
            }
            None if has_lists => {
                let (mut implied, mut lists) = (0, Lists::new());
                for (p, list) in (1..).zip(self.lists) {
                    let Some(mut list) = list else { continue };
                    implied = rebase(LISTS[p - 1], &mut list, self.index_base, points.as_ref())?
                        .max(implied);
                    *lists.list(p)? = into_sets(list);
                }
                (implied, Matrices::Lists(lists))
            }
            matrices => {
                let matrices = matrices.unwrap_or_default();
                if matrices.len() > HIGHEST_DIMENSION {
                    return Err(Error::parse(
                        "`coboundaries`",
                        format!("there are more than the limit of {HIGHEST_DIMENSION}"),
                    ));
                }
                let cells: usize = matrices.iter().map(|matrix| matrix.shape.0).sum();
                if cells > most_cells {
                    return Err(Error::parse(
                        "`coboundaries`",
                        format!("the shapes promise {cells} cells, far more than the file holds"),
                    ));
                }
                (
                    matrices.first().map_or(0, |first| first.shape.1),
                    Matrices::Coboundaries(matrices),
                )
            }
        };
        if points.is_none() && implied > most_cells {
            return Err(Error::parse(
                if has_lists { "the lists of cells" } else { "`coboundaries`" },
                format!("they imply {implied} vertices, far more than the file holds"),
            ));
        }
        let vertices = points.map_or(implied.into(), Vertices::from);
        let mut contents =
            Contents::new(vertices, Body::Lar(matrices, Regions::new(self.regions)?));
        contents.vertex_labels = self.vertex_labels.map(FromIterator::from_iter);
        Ok(contents)
    }
}

fn into_points(Nested { values, runs }: Nested<f64>) -> Result<Points> {
    match runs[..] {
        [(first, i), (other, _), ..] => Err(Error::parse(
            format!("V[{i}]"),
            format!("it has {other} coordinates, but V[0] has {first}"),
        )),
        _ => Points::new(runs.first().map_or(3, |run| run.0), values),
    }
}

fn into_sets(list: Nested<u32>) -> Cells {
    if let [(size, _)] = list.runs[..] {
        return Cells::from_words(Shape::Polygon, size, list.values);
    }
    let mut sets = Cells::new();
    list.items().for_each(|set| sets.push_words(Shape::Polygon, set.iter().copied()));
    sets
}

/// Numbers the vertices of a list from 0, checks them against the `count` of points, and gives how many they imply.
fn rebase(key: &str, list: &mut Nested<u32>, base: u32, points: Option<&Points>) -> Result<usize> {
    let (count, dimension) = (points.map(Points::len), points.map_or(0, Points::dimension));
    let (least, greatest) = list.values.iter().fold((u32::MAX, 0), |(least, greatest), &vertex| {
        (least.min(vertex), greatest.max(vertex))
    });
    let implied = if list.values.is_empty() {
        0
    } else {
        (greatest as usize + 1).saturating_sub(base as usize)
    };
    if least < base || count.is_some_and(|count| implied > count) {
        let bad = if least < base { least } else { greatest };
        let cell = list.items().position(|set| set.contains(&bad)).unwrap_or(0);
        let cause = match count {
            Some(count) if least >= base => {
                let hint = if base == 0 && least > 0 && implied == count + 1 {
                    "; if they are numbered from 1, add \"index_base\": 1"
                } else {
                    ""
                };
                let hint = if implied <= dimension {
                    format!(
                        "; the points are {count} × {dimension}, and if they are transposed they must be {dimension} × {count}"
                    )
                } else {
                    hint.into()
                };
                format!("{}{hint}", crate::io::text::out_of_range(bad.into(), count, base.into()))
            }
            _ => "vertex 0 is out of range, since `index_base` is 1".into(),
        };
        return Err(Error::parse(format!("{key}[{cell}]"), cause));
    }
    if base > 0 {
        list.values.iter_mut().for_each(|vertex| *vertex -= base);
    }
    Ok(implied)
}

/// Visits the keys of an object in lower case, refusing repeats of those that `value` knows.
fn each_key<'de, A: MapAccess<'de>>(
    mut map: A,
    mut value: impl FnMut(&str, &str, &mut A) -> Result<bool, A::Error>,
) -> Result<Vec<String>, A::Error> {
    let mut known = Vec::new();
    while let Some(spelled) = map.next_key::<String>()? {
        let key = spelled.trim().to_ascii_lowercase();
        if known.contains(&key) {
            return Err(de::Error::custom(format!("the key `{spelled}` comes twice")));
        } else if value(&key, &spelled, &mut map)? {
            known.push(key);
        } else {
            map.next_value::<IgnoredAny>()?;
        }
    }
    Ok(known)
}

fn require<E: de::Error>(known: &[String], keys: &[&'static str]) -> Result<(), E> {
    keys.iter()
        .find(|&key| !known.iter().any(|known| known == key))
        .map_or(Ok(()), |key| Err(E::missing_field(key)))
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
            *cancelled = progress.report("parsing", done, 1 + LISTS.len()).is_err();
            match key {
                _ if *cancelled => return Err(de::Error::custom("cancelled")),
                "v" => document.points = map.next_value()?,
                "ev" => document.lists[0] = map.next_value()?,
                "fv" => document.lists[1] = map.next_value()?,
                "cv" => document.lists[2] = map.next_value()?,
                "coboundaries" => document.coboundaries = map.next_value()?,
                "regions" => {
                    document.regions = map
                        .next_value::<Vec<Listed>>()?
                        .into_iter()
                        .map(|listed| listed.0)
                        .collect()
                }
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
        let lengths @ [rows, columns, values] =
            [self.rows.len(), self.columns.len(), self.values.len()];
        if rows != columns || rows != values {
            return fault(format!(
                "`rows`, `cols` and `values` have the different lengths {lengths:?}"
            ));
        }
        if let Some(k) = (0..rows).find(|&k| self.rows[k] >= height || self.columns[k] >= width) {
            return fault(format!(
                "entry {k} at ({}, {}) is out of range for the shape {height} × {width}",
                self.rows[k], self.columns[k]
            ));
        }
        Ok(Self { shape: (height as usize, width as usize), ..self })
    }
}

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(Self::default())
    }
}

/// An item of `regions`.
struct Listed(Region);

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
                "name" => self.0.name = map.next_value()?,
                "cells" => {
                    let mut cells = Vec::<u32>::new();
                    map.next_value_seed(Append(&mut cells))?;
                    self.0.cells = cells.into_iter().map(|cell| cell as usize).collect();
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
        json.deserialize_map(Self(Region::new(0, 0, [])))
    }
}
