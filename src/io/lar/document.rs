//! What the keys of a LAR JSON file hold, and whether that fits together.

use std::collections::BTreeMap;

use super::fields::ListedField;
use super::values::Nested;
use crate::complex::Vertices;
use crate::io::contents::Body;
use crate::io::matrices::{Entries, Matrices};
use crate::io::text::{Scalar, out_of_range};
use crate::io::{Contents, Region, Regions};
use crate::primitives::parallel;
use crate::{Cells, Error, Lists, Points, Result, Shape};

const LISTS: [&str; 3] = ["EV", "FV", "CV"];
const HIGHEST_DIMENSION: usize = 255;

#[derive(Default)]
pub(super) struct Document {
    pub points: Option<Nested<f64>>,
    pub lists: [Option<Nested<u32>>; 3],
    pub coboundaries: Option<Vec<Entries>>,
    pub index_base: u32,
    pub regions: Vec<Region>,
    /// The type of number of some arrays of regions.
    pub label_types: BTreeMap<String, Scalar>,
    pub vertex_labels: Option<Vec<String>>,
    pub fields: Vec<ListedField>,
    pub ignored: Vec<String>,
}

impl Document {
    pub fn into_contents(self, most_cells: usize) -> Result<Contents> {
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
                let mut implied = 0;
                let mut lists = Lists::new();
                for (p, list) in (1..).zip(self.lists) {
                    let Some(mut list) = list else { continue };
                    implied = rebase(LISTS[p - 1], &mut list, self.index_base, points.as_ref())?
                        .max(implied);
                    *lists.list(p)? = into_sets(list)?;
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
        let mut contents = Contents::new(
            vertices,
            Body::Lar(matrices, Regions::new(self.regions)?.with_types(&self.label_types)),
        );
        contents.vertex_labels = self.vertex_labels.map(FromIterator::from_iter);
        contents.fields.placed.all.extend(self.fields.into_iter().map(|listed| listed.0));
        contents.fields.placed.rename_repeats();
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

fn into_sets(list: Nested<u32>) -> Result<Cells> {
    if let [(size, _)] = list.runs[..] {
        return Ok(Cells::from_words(Shape::Polygon, size, list.values));
    }
    let mut sets = Cells::new();
    list.items().try_for_each(|set| sets.try_push_words(Shape::Polygon, set.iter().copied()))?;
    Ok(sets)
}

/// Numbers the vertices of a list from 0, checks them against the `count` of points, and gives how many they imply.
fn rebase(key: &str, list: &mut Nested<u32>, base: u32, points: Option<&Points>) -> Result<usize> {
    let count = points.map(Points::len);
    let dimension = points.map_or(0, Points::dimension);
    let work = list.values.len() / 4;
    let bounds = parallel::map_pieces(&mut list.values, work, |_, vertices| {
        vertices.iter().fold([u32::MAX, 0], |[least, greatest], &v| [least.min(v), greatest.max(v)])
    });
    let least = bounds.iter().map(|bounds| bounds[0]).fold(u32::MAX, u32::min);
    let greatest = bounds.iter().map(|bounds| bounds[1]).fold(0, u32::max);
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
                format!("{}{hint}", out_of_range(bad.into(), count, base.into()))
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
