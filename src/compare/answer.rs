//! The result of an operation, and when two results agree.

use crate::{Backend, CellSet, Complex, Sparse};

/// The result of an operation.
pub(super) enum Answer<B: Backend> {
    Signs(Sparse<i8, B>),
    Counts(Sparse<i32, B>),
    Reals(Sparse<f64, B>),
    Values(Vec<f64>),
    /// What a solver found, to its tolerance.
    Iterated(Vec<f64>),
    Cells(Vec<Vec<usize>>),
    Set(CellSet),
    Complex(Complex<B>),
}

impl<B: Backend> Answer<B> {
    /// Whether the two are identical, or equal up to rounding if they are in floating point.
    pub fn agrees<C: Backend>(&self, other: &Answer<C>) -> bool {
        match (self, other) {
            (Self::Signs(a), Answer::Signs(b)) => a == b,
            (Self::Counts(a), Answer::Counts(b)) => a == b,
            (Self::Cells(a), Answer::Cells(b)) => a == b,
            (Self::Set(a), Answer::Set(b)) => a == b,
            (Self::Complex(a), Answer::Complex(b)) => a == b,
            (Self::Values(a), Answer::Values(b)) => {
                a.len() == b.len() && close(|| a.iter().copied().zip(b.iter().copied()))
            }
            (Self::Iterated(a), Answer::Iterated(b)) => {
                let scale = a.iter().fold(0.0, |most, x| x.abs().max(most));
                a.len() == b.len() && a.iter().zip(b).all(|(x, y)| (x - y).abs() <= 1e-6 * scale)
            }
            // Terms may cancel exactly on one side only, so the places of the entries can differ.
            (Self::Reals(a), Answer::Reals(b)) => {
                a.shape() == b.shape()
                    && close(|| {
                        let left = a.iter().map(|(i, j, x)| (x, b.get(i, j)));
                        left.chain(b.iter().map(|(i, j, y)| (a.get(i, j), y)))
                    })
            }
            _ => false,
        }
    }
}

/// Whether each pair differs by no more than rounding in the greatest of them.
fn close<I: Iterator<Item = (f64, f64)>>(pairs: impl Fn() -> I) -> bool {
    let scale = pairs().map(|(x, _)| x.abs()).filter(|x| x.is_finite()).fold(0.0, f64::max);
    pairs().all(|(x, y)| x == y || (x - y).abs() <= 1e-12 * scale || (x.is_nan() && y.is_nan()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{GraphBlas, Native};

    #[test]
    fn only_rounding_is_forgiven() {
        fn reals<B: Backend>(values: &[f64]) -> Answer<B> {
            Answer::Reals(Sparse::from_diagonal(values).unwrap())
        }
        fn counts<B: Backend>(values: &[i32]) -> Answer<B> {
            Answer::Counts(Sparse::from_diagonal(values).unwrap())
        }
        let one = reals::<GraphBlas>(&[1.0, 0.0]);
        assert!(one.agrees(&reals::<Native>(&[1.0 + 1e-15, 1e-17])));
        assert!(!one.agrees(&reals::<Native>(&[1.0, 1e-9])));
        assert!(!one.agrees(&reals::<Native>(&[1.0, f64::NAN])));
        assert!(!one.agrees(&reals::<Native>(&[1.0])));
        assert!(!counts::<GraphBlas>(&[1, 2]).agrees(&counts::<Native>(&[1, 3])));
    }
}
