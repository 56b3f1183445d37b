//! The small dense side of LOBPCG: the best eigenpairs within the span of a few long vectors S.

use ndarray::{Array1, Array2, ArrayView2};

use super::dense;
use crate::Result;

/// A direction is dropped if its squared length is this share of the longest.
const DEPENDENT: f64 = 1e-11;
/// Inner products are measured anew once their rounding errors may have grown by this factor.
const MOST_DRIFT: f64 = 1e4;
/// A new vector is too close to the old ones if this share of its squared length lies along them.
const CLOSE: f64 = 0.99;

/// What is known of S. The inner products of a combination S·C follow from those of S, so that only
/// those of new vectors cost a pass over the long ones.
#[derive(Default)]
pub(super) struct Space {
    /// Sᵀ·S.
    gram: Array2<f64>,
    /// Sᵀ·A·S.
    energy: Array2<f64>,
    /// A bound on the error of `gram`, as a quadratic form, in units of one rounding.
    drift: Array2<f64>,
}

impl Space {
    /// That of [S T], given [S T]ᵀ·[T A·T].
    pub fn extended(&self, products: &Array2<f64>) -> Self {
        let (old, n) = (self.gram.nrows(), products.nrows());
        let bordered = |known: &Array2<f64>, first: usize| {
            square(n, &|i, j| match i.max(j).checked_sub(old) {
                Some(new) => products[[i.min(j), first + new]],
                None => known[[i, j]],
            })
        };
        let gram = bordered(&self.gram, 0);
        let drift = square(n, &|i, j| {
            self.drift.get([i, j]).unwrap_or(&0.0) + if i == j { gram[[i, i]] } else { 0.0 }
        });
        Self { gram, energy: bordered(&self.energy, n - old), drift }
    }

    /// That of S·C.
    pub fn combined(&self, weights: &Array2<f64>) -> Self {
        let [gram, energy, drift] =
            [&self.gram, &self.energy, &self.drift].map(|form| restricted(form, weights));
        Self { gram, energy, drift }
    }

    pub fn has_drifted(&self) -> bool {
        (0..self.gram.nrows()).any(|k| self.drift[[k, k]] > MOST_DRIFT * self.gram[[k, k]])
    }

    /// Whether vector k lies nearly along the `first` ones, which are orthonormal.
    pub fn is_close(&self, k: usize, first: usize) -> bool {
        (0..first).map(|i| self.gram[[i, k]].powi(2)).sum::<f64>() > CLOSE * self.gram[[k, k]]
    }

    /// Gives vector k no weight in what follows.
    pub fn ignore(&mut self, k: usize) {
        self.gram[[k, k]] = 0.0;
    }

    /// The C for which [X W]·C is W − X·Xᵀ·W, where X is the `first` vectors and W the `last` ones.
    pub fn separation(&self, first: usize, last: usize) -> Array2<f64> {
        let start = self.gram.nrows() - last;
        matrix((first + last, last), &|i, j| {
            if i < first { -self.gram[[i, start + j]] } else { f64::from(i - first == j) }
        })
    }

    /// The `count` smallest Ritz values, or fewer if S has no such rank, and a C. The first columns of
    /// S·C are their vectors. The others are the `active` ones without their parts along the first
    /// columns of S, which are the orthonormal vectors of the iteration before.
    pub fn ritz_pairs(&self, count: usize, active: &[usize]) -> Result<(Vec<f64>, Array2<f64>)> {
        let n = self.gram.nrows();
        let scales = Array1::from_shape_fn(n, |k| match self.gram[[k, k]] {
            square if square > 0.0 => square.sqrt().recip(),
            _ => 0.0,
        });
        // An orthonormal basis of the space, from the eigenvectors of its Gram matrix.
        let mut directions = eigenpairs(n, &|i, j| self.gram[[i, j]] * scales[i] * scales[j])?;
        let least = DEPENDENT * directions[n - 1].0;
        directions.retain(|(square, _)| *square > least);
        let rank = directions.len();
        let basis =
            matrix((n, rank), &|i, j| scales[i] * directions[j].1[i] / directions[j].0.sqrt());
        let energy = restricted(&self.energy, &basis);
        let pairs = eigenpairs(rank, &|i, j| energy[[i, j]])?;
        let values = Vec::from_iter(pairs.iter().take(count).map(|pair| pair.0));
        if rank < count {
            return Ok((values, basis));
        }
        let vectors = product(basis.view(), matrix((rank, count), &|i, j| pairs[j].1[i]).view());
        let weight = |i: usize, j: usize| match j.checked_sub(count) {
            None => vectors[[i, j]],
            Some(step) if i >= count => vectors[[i, active[step]]],
            Some(step) => {
                -(count..n).map(|k| self.gram[[i, k]] * vectors[[k, active[step]]]).sum::<f64>()
            }
        };
        Ok((values, matrix((n, count + active.len()), &weight)))
    }
}

fn matrix(shape: (usize, usize), entry: &dyn Fn(usize, usize) -> f64) -> Array2<f64> {
    Array2::from_shape_fn(shape, |(i, j)| entry(i, j))
}

fn square(n: usize, entry: &dyn Fn(usize, usize) -> f64) -> Array2<f64> {
    matrix((n, n), entry)
}

fn product(a: ArrayView2<f64>, b: ArrayView2<f64>) -> Array2<f64> {
    a.dot(&b)
}

/// Cᵀ·F·C, exactly symmetric.
fn restricted(form: &Array2<f64>, weights: &Array2<f64>) -> Array2<f64> {
    let both = product(weights.t(), product(form.view(), weights.view()).view());
    square(both.nrows(), &|i, j| both[[i.min(j), i.max(j)]])
}

fn eigenpairs(n: usize, entry: &dyn Fn(usize, usize) -> f64) -> Result<Vec<(f64, Vec<f64>)>> {
    dense::eigenpairs((0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect())
}
