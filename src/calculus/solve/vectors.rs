//! Arithmetic on long dense vectors, on all threads.

use crate::Result;
use crate::primitives::{arrays, hashing, parallel};

/// The rows of a block of vectors that are worked on together, so that they stay in the cache.
const BAND: usize = 256;
/// The independent sums of an inner product, which the compiler keeps in vector registers.
const LANES: usize = 8;

fn short_dot(a: &[f64], b: &[f64]) -> f64 {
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

/// The inner product of each of some pairs of vectors of one length, in one pass over memory.
pub fn dots(pairs: &[[&[f64]; 2]]) -> Vec<f64> {
    let length = pairs.first().map_or(0, |pair| pair[0].len());
    let parts = parallel::map(parallel::ranges(length, length * pairs.len() / 4), |rows| {
        let mut sums = vec![0.0; pairs.len()];
        for start in rows.clone().step_by(BAND) {
            let band = start..rows.end.min(start + BAND);
            for (sum, [a, b]) in sums.iter_mut().zip(pairs) {
                *sum += short_dot(&a[band.clone()], &b[band.clone()]);
            }
        }
        sums
    });
    (0..pairs.len()).map(|k| parts.iter().map(|sums| sums[k]).sum()).collect()
}

/// Adds to each of the `targets` the combination of `basis` with its `weights`.
pub fn add_combinations(targets: &mut [Vec<f64>], basis: &[&[f64]], weights: &[&[f64]]) {
    let length = targets.first().map_or(0, Vec::len);
    let ranges = parallel::ranges(length, length * targets.len() * basis.len() / 4);
    let mut pieces: Vec<Vec<&mut [f64]>> = ranges.iter().map(|_| Vec::new()).collect();
    for target in targets {
        let own = parallel::split(target, ranges.iter().map(ExactSizeIterator::len));
        pieces.iter_mut().zip(own).for_each(|(pieces, piece)| pieces.push(piece));
    }
    parallel::map(ranges.into_iter().zip(pieces).collect(), |(rows, mut pieces)| {
        for offset in (0..rows.len()).step_by(BAND) {
            let count = BAND.min(rows.len() - offset);
            let band = |k: usize| &basis[k][rows.start + offset..][..count];
            for (piece, weights) in pieces.iter_mut().zip(weights) {
                let out = &mut piece[offset..][..count];
                let (fours, rest) = weights.as_chunks::<4>();
                for (k, w) in (0..).step_by(4).zip(fours) {
                    let [a, b, c, d] = [band(k), band(k + 1), band(k + 2), band(k + 3)];
                    for i in 0..count {
                        out[i] += (w[0] * a[i] + w[1] * b[i]) + (w[2] * c[i] + w[3] * d[i]);
                    }
                }
                for (k, w) in (4 * fours.len()..).zip(rest) {
                    out.iter_mut().zip(band(k)).for_each(|(out, x)| *out += w * x);
                }
            }
        }
    });
}

/// Takes from each of the `targets` its part along an orthonormal `basis`.
pub fn orthogonalize(targets: &mut [Vec<f64>], basis: &[Vec<f64>]) {
    let basis: Vec<&[f64]> = basis.iter().map(Vec::as_slice).collect();
    let pairs: Vec<[&[f64]; 2]> = targets
        .iter()
        .flat_map(|target| basis.iter().map(move |&other| [&target[..], other]))
        .collect();
    let weights: Vec<f64> = dots(&pairs).iter().map(|part| -part).collect();
    add_combinations(targets, &basis, &weights.chunks(basis.len().max(1)).collect::<Vec<_>>());
}
