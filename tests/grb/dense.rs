//! The reference: a matrix as a table of optional values.

use fastrand::Rng;
use topoblas::grb::{BinaryOp, Element, Matrix, Vector};

#[derive(Clone, Debug, PartialEq)]
pub struct Dense<T> {
    pub rows: usize,
    pub columns: usize,
    places: Vec<Option<T>>,
}

/// Runs a test on several seeds. `GRB_TEST_SEEDS` makes that fewer for slow tools.
pub fn seeded(mut test: impl FnMut(&mut Rng)) {
    let seeds = std::env::var("GRB_TEST_SEEDS").map_or(40, |seeds| seeds.parse().unwrap());
    (0..seeds).for_each(|seed| test(&mut Rng::with_seed(seed)));
}

/// Small sides, with the degenerate ones often.
pub fn sides<const N: usize>(rng: &mut Rng) -> [usize; N] {
    [(); N].map(|()| [0, 1, 1, 2, 3, 5, 8, 13, 21][rng.usize(..9)])
}

impl Dense<i64> {
    /// From empty to full, so that every storage format occurs, and at times with one value for all.
    pub fn random(rng: &mut Rng, rows: usize, columns: usize) -> Self {
        let density = [0.0, 0.03, 0.2, 0.5, 0.9, 1.0][rng.usize(..6)];
        let values = if rng.u8(..5) == 0 { 2..=2 } else { -3..=3 };
        Self::new(rows, columns, |_, _| (rng.f64() < density).then(|| rng.i64(values.clone())))
    }
}

impl<T: Element> Dense<T> {
    pub fn new(rows: usize, columns: usize, mut at: impl FnMut(usize, usize) -> Option<T>) -> Self {
        let places = (0..rows * columns).map(|k| at(k / columns, k % columns)).collect();
        Self { rows, columns, places }
    }

    pub fn at(&self, i: usize, j: usize) -> Option<T> {
        self.places[i * self.columns + j]
    }

    pub fn put(&mut self, i: usize, j: usize, value: Option<T>) {
        self.places[i * self.columns + j] = value;
    }

    pub fn entries(&self) -> Vec<(usize, usize, T)> {
        let entry = |(k, x): (usize, &Option<T>)| Some((k / self.columns, k % self.columns, (*x)?));
        self.places.iter().enumerate().filter_map(entry).collect()
    }

    pub fn t(&self) -> Self {
        Self::new(self.columns, self.rows, |i, j| self.at(j, i))
    }

    pub fn map<U: Element>(&self, f: impl Fn(T) -> U) -> Dense<U> {
        Dense::new(self.rows, self.columns, |i, j| self.at(i, j).map(&f))
    }

    pub fn product<U: Element>(
        &self,
        other: &Self,
        add: fn(U, U) -> U,
        multiply: fn(T, T) -> U,
    ) -> Dense<U> {
        Dense::new(self.rows, other.columns, |i, j| {
            (0..self.columns)
                .filter_map(|k| Some(multiply(self.at(i, k)?, other.at(k, j)?)))
                .reduce(add)
        })
    }

    pub fn matrix(&self) -> Matrix<T> {
        let (rows, columns, values): (Vec<_>, Vec<_>, Vec<_>) =
            self.entries().into_iter().collect();
        Matrix::from_tuples((self.rows, self.columns), &rows, &columns, &values, BinaryOp::FIRST)
            .unwrap()
    }

    /// The one column, as a vector.
    pub fn vector(&self) -> Vector<T> {
        assert_eq!(self.columns, 1);
        let (indices, values): (Vec<_>, Vec<_>) =
            self.entries().into_iter().map(|(i, _, x)| (i, x)).collect();
        Vector::from_tuples(self.rows, &indices, &values, BinaryOp::FIRST).unwrap()
    }

    #[track_caller]
    pub fn assert_matrix(&self, found: &Matrix<T>) {
        assert_eq!(found.shape(), (self.rows, self.columns));
        assert_eq!(Vec::from_iter(found.iter().unwrap()), self.entries());
    }

    #[track_caller]
    pub fn assert_vector(&self, found: &Vector<T>) {
        assert_eq!((found.len(), 1), (self.rows, self.columns));
        assert_eq!(Vec::from_iter(found.iter().unwrap().map(|(i, x)| (i, 0, x))), self.entries());
    }
}

/// `f` of both, or the one that exists.
pub fn union<T>(x: Option<T>, y: Option<T>, f: impl Fn(T, T) -> T) -> Option<T> {
    x.into_iter().chain(y).reduce(f)
}
