//! Arithmetic on long dense vectors, on all threads.

use crate::Result;
use crate::primitives::{arrays, hashing, parallel};

/// The independent sums of an inner product, which the compiler keeps in vector registers.
const LANES: usize = 8;

/// [`dot`] on this thread.
pub fn short_dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_groups, a_rest) = a.as_chunks::<LANES>();
    let (b_groups, b_rest) = b.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a_groups.iter().zip(b_groups) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ranges = parallel::ranges(a.len(), a.len() / 4);
    parallel::map(ranges, |rows| short_dot(&a[rows.clone()], &b[rows]))
        .iter()
        .fold(0.0, |sum, part| sum + part)
}

pub fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// y ← a·x + b·y.
pub fn blend(y: &mut [f64], a: f64, x: &[f64], b: f64) {
    parallel::map_pieces(y, x.len() / 4, |rows, y| {
        y.iter_mut().zip(&x[rows]).for_each(|(y, x)| *y = a * x + b * *y);
    });
}

/// The product of two vectors, entry by entry.
pub fn times(a: &[f64], b: &[f64]) -> Result<Vec<f64>> {
    let mut product = arrays::copied(a)?;
    product.iter_mut().zip(b).for_each(|(a, b)| *a *= b);
    Ok(product)
}

/// Entries that are evenly spread over −1 to 1, and the same for the same `seed`.
pub fn noise(length: usize, seed: usize) -> Result<Vec<f64>> {
    arrays::tabulate(length, |i| {
        let hash = (0..3).fold(i as u64, |hash, round| {
            hashing::mix(hash ^ hash >> 29, 3 * seed as u64 + round + 1)
        });
        (hash >> 11) as f64 / (1_u64 << 52) as f64 - 1.0
    })
}

/// Takes from `x` its part along an orthonormal `basis`.
pub fn orthogonalize(x: &mut [f64], basis: &[Vec<f64>]) {
    for other in basis {
        blend(x, -dot(x, other), other, 1.0);
    }
}
