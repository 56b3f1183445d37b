//! The slow, obvious twin of a sparse matrix.

use std::collections::BTreeMap;

use fastrand::Rng;
use topoblas::{Backend, Element, Sparse};

#[derive(Clone, Debug)]
pub struct Table {
    pub shape: (usize, usize),
    pub entries: BTreeMap<(usize, usize), i64>,
}

/// The element types, with a way in from small integers.
pub trait Number: Element + From<i8> {
    fn exact(self) -> i64;
}

macro_rules! numbers {
    ($($t:ty),*) => {$(impl Number for $t { fn exact(self) -> i64 { self as i64 } })*};
}
numbers!(i8, i32, i64, f64);

impl Table {
    /// Sums the terms of each place, and drops the zeros.
    pub fn sum(
        shape: (usize, usize),
        terms: impl IntoIterator<Item = ((usize, usize), i64)>,
    ) -> Self {
        let mut entries = BTreeMap::new();
        terms.into_iter().for_each(|(place, x)| *entries.entry(place).or_insert(0) += x);
        entries.retain(|_, x| *x != 0);
        Self { shape, entries }
    }

    /// About `count` entries of −2 to 2, at times all equal, and at times with one long row.
    pub fn random(rng: &mut Rng, shape: (usize, usize), count: usize) -> Self {
        let values = if rng.u8(..4) == 0 { 1..=1 } else { -2..=2 };
        let count = if shape.0 * shape.1 == 0 { 0 } else { count };
        let hub = rng.bool();
        let entry = |k| {
            let i = if hub && k % 4 == 0 && k < 400 { 0 } else { rng.usize(..shape.0) };
            ((i, rng.usize(..shape.1)), rng.i64(values.clone()))
        };
        Self::sum(shape, BTreeMap::from_iter((0..count).map(entry)))
    }

    pub fn iter(&self) -> impl Iterator<Item = ((usize, usize), i64)> {
        self.entries.iter().map(|(&place, &x)| (place, x))
    }

    pub fn row(&self, i: usize) -> impl Iterator<Item = (usize, i64)> {
        self.entries.range((i, 0)..(i + 1, 0)).map(|(place, &x)| (place.1, x))
    }

    pub fn t(&self) -> Self {
        Self::sum((self.shape.1, self.shape.0), self.iter().map(|((i, j), x)| ((j, i), x)))
    }

    pub fn map(&self, f: impl Fn((usize, usize), i64) -> i64) -> Self {
        Self::sum(self.shape, self.iter().map(|(place, x)| (place, f(place, x))))
    }

    pub fn product(&self, other: &Self) -> Self {
        let terms =
            self.iter().flat_map(|((i, k), x)| other.row(k).map(move |(j, y)| ((i, j), x * y)));
        Self::sum((self.shape.0, other.shape.1), terms)
    }

    /// The matrix, held by rows or by columns at random.
    pub fn sparse<T: Number, B: Backend>(&self, rng: &mut Rng) -> Sparse<T, B> {
        let build = |table: &Self| {
            let entries = table.iter().map(|((i, j), x)| (i, j, T::from(x as i8)));
            Sparse::from_entries(table.shape, entries).unwrap()
        };
        if rng.bool() { build(self) } else { build(&self.t()).t() }
    }

    #[track_caller]
    pub fn assert<T: Number, B: Backend>(&self, found: topoblas::Result<Sparse<T, B>>) {
        let found = found.unwrap();
        let mut entries = Vec::from_iter(found.iter().map(|(i, j, x)| ((i, j), x.exact())));
        entries.sort_unstable();
        assert_eq!((found.shape(), entries), (self.shape, self.iter().collect()));
    }
}
