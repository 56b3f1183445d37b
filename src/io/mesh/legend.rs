//! Regions in formats that have only one integer for each cell in an array: VTK and PLY.
//!
//! A cell's second label goes in the array `NAME__2`, and so on. A legend, in field data or in
//! comments, has an entry `NAME=region name` with the label and its dimension for each named
//! region, and an entry `NAME=` with the value that stands for no label. An entry `NAME==`
//! holds the [`Traits`] of a field, where its array alone would be read as something else.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::traits::Traits;
use crate::io::label_array::typed_labels;
use crate::io::mesh::writable::Mesh;
use crate::io::tags::Tags;
use crate::io::text::{Scalar, text_of};
use crate::primitives::TryCollect;
use crate::{Field, Result};

/// The entries that a reader found, by array.
#[derive(Default)]
pub(crate) struct Legend(
    FxHashMap<String, Vec<(String, i64, i64)>>,
    /// By the name of a field, and whether it is on elements.
    FxHashMap<(String, bool), Traits>,
);

impl Legend {
    /// Takes an entry; other field data is ignored.
    pub fn add(&mut self, key: &str, id: i64, dimension: i64) {
        if let Some(name) = key.strip_suffix("==") {
            self.1.insert(
                (unescape(name), dimension != 0),
                Traits { code: id, dimensions: dimension },
            );
        } else if let Some((array, name)) = key.split_once('=') {
            self.0.entry(unescape(array)).or_default().push((unescape(name), id, dimension));
        }
    }

    /// The traits of a field, if they are listed.
    pub fn traits(&self, name: &str, on_elements: bool) -> Option<Traits> {
        self.1.get(&(name.to_owned(), on_elements)).copied()
    }

    /// Gives the arrays their own names, and the names of their labels.
    pub fn apply(self, mut tags: Vec<Tags>) -> Vec<Tags> {
        let mut named = FxHashSet::default();
        for tags in &mut tags {
            tags.array = unescape(&tags.array);
            let stem = tags
                .array
                .rsplit_once("__")
                .filter(|(stem, layer)| layer.parse::<u32>().is_ok() && self.0.contains_key(*stem));
            tags.array.truncate(stem.map_or(usize::MAX, |(stem, _)| stem.len()));
            let Some(entries) = self.0.get(&tags.array) else { continue };
            if let Some((_, filler, _)) = entries.first().filter(|entry| entry.0.is_empty()) {
                tags.runs.retain(|run| run.1 != *filler);
            }
            if named.insert(tags.array.clone()) {
                tags.names.extend(entries.iter().map(|(name, id, dimension)| {
                    (usize::try_from(*dimension).ok(), *id, name.clone())
                }));
            }
        }
        tags
    }
}

/// An array with one value for each element of a mesh.
pub(crate) struct Column {
    pub name: String,
    pub values: Vec<i64>,
    /// The type that the array had in its file.
    pub scalar: Option<Scalar>,
}

/// The entry of the legend for a field.
pub(crate) fn traits_entry(name: &str, traits: Traits, words: bool) -> Column {
    let values = vec![traits.code, traits.dimensions];
    Column { name: format!("{}==", escape(name, words)), values, scalar: None }
}

impl Column {
    /// The array in its own type, if that holds it.
    pub fn into_field(self) -> Result<Field> {
        Field::new(self.name, 0, 1, typed_labels(self.values, self.scalar)?)
    }
}

/// The labels of a mesh as arrays, and their legend. Names are escaped; with `words`, to single words of ASCII.
pub(crate) fn columns(mesh: &Mesh, words: bool) -> Result<(Vec<Column>, Vec<Column>)> {
    let mut columns = Vec::new();
    let mut legend = Vec::new();
    for labels in mesh.regions.arrays.iter() {
        let array = escape(&labels.array, words);
        let used = labels.used();
        let array = if array.is_empty() { "_".to_owned() } else { array };
        let used: FxHashSet<_> = used.iter().map(|key| key.1).collect();
        let filler = (1..).map(|n: i64| -n).find(|id| !used.contains(id)).unwrap_or(i64::MIN);
        let of = |element: usize| mesh.labels(labels, element);
        let mut sole = mesh.sole_labels(labels);
        let counts = (0..mesh.cells.len()).map(|element| of(element).len());
        let layers = if sole.is_some() { 1 } else { counts.clone().max().unwrap_or(0) };
        if layers > 1 || sole.is_none() && counts.into_iter().any(|count| count < layers) {
            legend.push(Column {
                name: format!("{array}="),
                values: vec![filler, -1],
                scalar: None,
            });
        }
        for layer in 0..layers {
            let name = if layer == 0 { array.clone() } else { format!("{array}__{}", layer + 1) };
            let label = |element| of(element).get(layer).map_or(filler, |pair| pair.1);
            let values = match sole.take() {
                Some(labels) => labels.try_vec()?,
                None => (0..mesh.cells.len()).map(label).try_vec()?,
            };
            columns.push(Column { name, values, scalar: labels.scalar });
        }
        let entry = |(&(p, id), name): (&(usize, i64), &String)| Column {
            name: format!("{array}={}", escape(name, words)),
            values: vec![id, p as i64],
            scalar: None,
        };
        legend.extend(labels.names.iter().map(entry));
    }
    Ok((columns, legend))
}

/// Writes as `%XX`, which legacy VTK does too, whatever could be taken for markup.
pub(crate) fn escape(name: &str, words: bool) -> String {
    let mut escaped = String::new();
    for letter in name.chars() {
        if letter.is_control()
            || "%=\"<>&\u{fffe}\u{ffff}".contains(letter)
            || words && !letter.is_ascii_graphic()
        {
            letter
                .encode_utf8(&mut [0; 4])
                .bytes()
                .for_each(|byte| _ = write!(escaped, "%{byte:02X}"));
        } else {
            escaped.push(letter);
        }
    }
    escaped
}

pub(crate) fn unescape(name: &str) -> String {
    let mut bytes = Vec::new();
    let mut rest = name.as_bytes();
    while let Some((&first, tail)) = rest.split_first() {
        let digit = |i: usize| char::from(*tail.get(i)?).to_digit(16);
        let (byte, length) = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => ((16 * high + low) as u8, 2),
            _ => (first, 0),
        };
        bytes.push(byte);
        rest = &tail[length..];
    }
    text_of(&bytes).into_owned()
}
