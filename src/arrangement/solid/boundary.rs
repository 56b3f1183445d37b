//! The exact surface of a solid, as triangles that each lie in a triangle of some input.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::Result;
use crate::arrangement::enclosure::{FillRule, Repairs};
use crate::arrangement::exact::{Point, Vector};
use crate::arrangement::rings::renumbered;
use crate::arrangement::search::Bounds;
use crate::arrangement::triangles::Triangle;
use crate::primitives::{TryCollect, arrays};

/// A triangle of an [`Original`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Origin {
    pub serial: u32,
    pub triangle: u32,
}

/// Where a triangle of a boundary came from, and what happened to it.
#[derive(Clone, Copy)]
pub(crate) struct History {
    pub origin: Origin,
    /// Whether it was cut, or came near another solid. All others are as the input has them.
    pub near: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum State {
    /// As an input has it: it may cross itself, and the rule says what is inside.
    Given(FillRule),
    /// Its triangles face outward, and meet only in shared corners and edges.
    #[default]
    Resolved,
}

/// Faces of an input that have the outside on both sides.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct DoubleSided {
    pub serial: u32,
    pub place: Vector<f64>,
}

#[derive(Default)]
pub(crate) struct Boundary {
    /// Distinct and sorted.
    pub points: Vec<Point>,
    pub triangles: Vec<Triangle>,
    pub histories: Vec<History>,
    pub(super) state: State,
    /// What was left out on the way, at most once for each input.
    pub double_sided: Vec<DoubleSided>,
}

impl Boundary {
    pub fn bounds(&self) -> Bounds {
        Bounds::of(&self.points)
    }

    pub(super) fn corners(&self) -> Result<Vec<[u32; 3]>> {
        self.triangles.iter().map(|triangle| triangle.corners).try_vec()
    }

    /// Drops the points that no triangle uses, and notes which triangles have rounded corners.
    pub(super) fn compact(&mut self) -> Result<()> {
        let mut places = arrays::filled(u32::MAX, self.points.len())?;
        self.triangles.iter().flat_map(|it| it.corners).for_each(|v| places[v as usize] = 0);
        let mut is_used = places.iter().map(|&place| place == 0);
        self.points.retain(|_| is_used.next() == Some(true));
        (0..).zip(places.iter_mut().filter(|it| **it == 0)).for_each(|(new, place)| *place = new);
        for (triangle, history) in self.triangles.iter_mut().zip(&self.histories) {
            triangle.corners = renumbered(triangle.corners, &places);
            let is_rounded = |&vertex: &u32| !self.points[vertex as usize].is_plain();
            triangle.rounded |= history.near && triangle.corners.iter().any(is_rounded);
        }
        Ok(())
    }
}

/// A solid as it was given.
pub(crate) struct Original {
    /// Tells it from all others. Where faces coincide, the result keeps those of the lowest.
    pub serial: u32,
    /// What messages call it, and the file that they name.
    pub name: String,
    pub file: Option<PathBuf>,
    pub boundary: Arc<Boundary>,
    /// For each triangle, its face in the input and its sign there. `None` for one that was added.
    pub faces: Vec<Option<(u32, i8)>>,
    /// For each point, a vertex of the input that lies there.
    pub vertices: Vec<u32>,
    pub repairs: Repairs,
}

impl Original {
    pub fn corners(&self, triangle: u32) -> [&Point; 3] {
        let [a, b, c] = self.boundary.triangles[triangle as usize].corners;
        let points = &self.boundary.points;
        [&points[a as usize], &points[b as usize], &points[c as usize]]
    }
}

/// The inputs that a solid was made from, in the order in which they are numbered for the caller.
#[derive(Clone, Default)]
pub(crate) struct Originals {
    pub list: Vec<Arc<Original>>,
    places: FxHashMap<u32, usize>,
}

impl Originals {
    /// Each of some inputs once.
    pub fn of<'a>(all: impl IntoIterator<Item = &'a Arc<Original>>) -> Self {
        let mut originals = Self::default();
        for original in all {
            originals.places.entry(original.serial).or_insert_with(|| {
                originals.list.push(Arc::clone(original));
                originals.list.len() - 1
            });
        }
        originals
    }

    pub fn place(&self, serial: u32) -> usize {
        self.places[&serial]
    }

    pub fn get(&self, serial: u32) -> &Original {
        &self.list[self.place(serial)]
    }

    /// Points of the input with the plane and the orientation of a triangle that lies in `origin`.
    pub(super) fn plane(&self, triangle: &Triangle, origin: Origin) -> [&Point; 3] {
        let original = self.get(origin.serial);
        let [a, b, c] = original.corners(origin.triangle);
        let agrees = original.boundary.triangles[origin.triangle as usize].turn == triangle.turn;
        if agrees { [a, b, c] } else { [a, c, b] }
    }
}
