//! The model: a dense table of optional entries.
//!
//! Along a huge side the table has only the few indices that the program uses, and all others are
//! empty.

use std::fmt;

use fastrand::Rng;
use topoblas::grb::Indices;

use super::value::{Allowed, Type, Value};

pub type Entries = Vec<(usize, usize, Value)>;

#[derive(Clone, Debug, PartialEq)]
pub struct Side {
    pub len: usize,
    /// The indices in the table, ascending.
    pub used: Vec<usize>,
}

impl Side {
    pub fn small(len: usize) -> Self {
        Self { len, used: Vec::from_iter(0..len) }
    }

    pub fn huge(rng: &mut Rng) -> Self {
        let len = rng.choice([1 << 40, (1 << 59) + 3, 1 << 60]).unwrap();
        Self { len, used: vec![0, 1, 3, rng.usize(4..len / 2), len - 2, len - 1] }
    }

    pub fn is_huge(&self) -> bool {
        self.used.len() < self.len
    }
}

pub type Shape = [Side; 2];

#[derive(Clone)]
pub struct Grid {
    pub shape: Shape,
    places: Vec<Option<Allowed>>,
}

impl Grid {
    /// `at` is given places in the table, not indices.
    pub fn new(shape: &Shape, mut at: impl FnMut(usize, usize) -> Option<Allowed>) -> Self {
        let [height, width] = shape.each_ref().map(|side| side.used.len());
        let places = (0..height * width).map(|k| at(k / width, k % width)).collect();
        Self { shape: shape.clone(), places }
    }

    pub fn of(shape: &Shape, entries: &Entries) -> Self {
        let mut grid = Self::new(shape, |_, _| None);
        for &(i, j, value) in entries {
            let [i, j] =
                [(0, i), (1, j)].map(|(k, index)| shape[k].used.binary_search(&index).unwrap());
            grid.put(i, j, Some(value.into()));
        }
        grid
    }

    pub fn size(&self) -> [usize; 2] {
        self.shape.each_ref().map(|side| side.used.len())
    }

    pub fn at(&self, i: usize, j: usize) -> Option<Allowed> {
        self.places[i * self.size()[1] + j].clone()
    }

    pub fn put(&mut self, i: usize, j: usize, entry: Option<Allowed>) {
        let width = self.size()[1];
        self.places[i * width + j] = entry;
    }

    pub fn t(&self) -> Self {
        Self::new(&[self.shape[1].clone(), self.shape[0].clone()], |i, j| self.at(j, i))
    }

    /// `f` is given each value with its indices, and may drop it. Every value must be known.
    pub fn map(&self, f: impl Fn(Value, usize, usize) -> Option<Allowed>) -> Self {
        let [rows, columns] = &self.shape;
        Self::new(&self.shape, |i, j| {
            f(self.at(i, j)?.exact().unwrap(), rows.used[i], columns.used[j])
        })
    }

    pub fn cast(&self, to: Type) -> Self {
        Self::new(&self.shape, |i, j| Some(self.at(i, j)?.cast(to)))
    }

    /// The entries with their indices, row after row.
    pub fn allowed(&self) -> Vec<(usize, usize, Allowed)> {
        let [rows, columns] = &self.shape;
        let width = columns.used.len();
        let entry = |(k, place): (usize, &Option<Allowed>)| {
            Some((rows.used[k / width], columns.used[k % width], place.clone()?))
        };
        self.places.iter().enumerate().filter_map(entry).collect()
    }

    /// The same, if every value is known.
    pub fn entries(&self) -> Option<Entries> {
        self.allowed().into_iter().map(|(i, j, x)| Some((i, j, x.exact()?))).collect()
    }

    pub fn admits(&self, entries: &Entries) -> bool {
        let allowed = self.allowed();
        allowed.len() == entries.len()
            && allowed.iter().zip(entries).all(|(a, e)| (a.0, a.1) == (e.0, e.1) && a.2.admits(e.2))
    }
}

impl fmt::Debug for Grid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} × {} {{", self.shape[0].len, self.shape[1].len)?;
        for (i, j, allowed) in self.allowed() {
            match allowed.exact() {
                Some(value) => write!(out, " ({i}, {j}, {value:?})")?,
                None => write!(out, " ({i}, {j}, {allowed:?})")?,
            }
        }
        write!(out, " }}")
    }
}

/// Some indices of a side, in one of the forms that the wrapper takes.
#[derive(Clone, Debug)]
pub struct Choice {
    /// Their places in the table.
    pub places: Vec<usize>,
    form: Form,
}

#[derive(Clone, Debug)]
enum Form {
    All,
    Stepped(std::ops::Range<usize>, isize),
    List(Vec<usize>),
}

impl Choice {
    /// Indices of `whole`, one for each index of `part`, if there are such.
    pub fn random(rng: &mut Rng, whole: &Side, part: &Side) -> Option<Self> {
        let count = part.used.len();
        if whole == part && (part.is_huge() || rng.bool()) {
            return Some(Self { places: Vec::from_iter(0..count), form: Form::All });
        }
        if part.is_huge() || (whole.len == 0 && count > 0) {
            return None;
        }
        let step = rng.choice([1isize, 1, 2, 3, -1, -2]).unwrap();
        let span = count.saturating_sub(1) * step.unsigned_abs() + 1;
        if !whole.is_huge() && count > 0 && span <= whole.len && rng.bool() {
            let start = rng.usize(..=whole.len - span);
            let mut places = Vec::from_iter((start..start + span).step_by(step.unsigned_abs()));
            if step < 0 {
                places.reverse();
            }
            return Some(Self { places, form: Form::Stepped(start..start + span, step) });
        }
        let mut places = Vec::from_iter(0..whole.used.len());
        rng.shuffle(&mut places);
        places.truncate(count);
        if places.len() < count || rng.u8(..4) == 0 {
            places = (0..count).map(|_| rng.usize(..whole.used.len())).collect();
        }
        if rng.u8(..3) == 0 {
            places.sort_unstable();
        }
        let list = places.iter().map(|&place| whole.used[place]).collect();
        Some(Self { places, form: Form::List(list) })
    }

    pub fn indices(&self) -> Indices<'_> {
        match &self.form {
            Form::All => (..).into(),
            Form::Stepped(range, step) => Indices::stepped(range.clone(), *step),
            Form::List(list) => list.into(),
        }
    }
}
