//! The eigenpairs of a small dense symmetric matrix: Householder's reduction to three diagonals, and
//! then QR steps with Wilkinson's shift (Golub and Van Loan, "Matrix Computations", 8.3). O(n³).

use crate::backend::Rows;
use crate::progress::Progress;
use crate::{Error, Result};

/// A matrix with more rows takes long enough to report its progress.
const QUICK: usize = 400;

/// A matrix, row by row.
pub(super) type Dense = Vec<Vec<f64>>;

pub(super) fn of_rows(rows: Rows<'_, f64>) -> Dense {
    let n = rows.offsets.len() - 1;
    let mut matrix = vec![vec![0.0; n]; n];
    for (i, row) in matrix.iter_mut().enumerate() {
        rows.entries(i).for_each(|(j, entry)| row[j] = entry);
    }
    matrix
}

/// The eigenvalues in ascending order, each with its unit eigenvector.
pub(super) fn eigenpairs(mut matrix: Dense) -> Result<Vec<(f64, Vec<f64>)>> {
    let n = matrix.len();
    let mut basis: Dense = (0..n).map(|i| (0..n).map(|j| f64::from(i == j)).collect()).collect();
    let progress = if n > QUICK { Progress::current() } else { Progress::default() };
    let report = |done: usize| progress.report("eigenvalues", done, 2 * n);
    let mut beside = tridiagonalize(&mut matrix, &mut basis, &report)?;
    let mut diagonal: Vec<f64> = (0..n).map(|i| matrix[i][i]).collect();
    let size = diagonal.iter().chain(&beside).fold(0.0, |most, x| x.abs().max(most));
    let is_negligible = |entry: f64| entry.abs() <= f64::EPSILON * size;
    let mut steps = 0;
    for last in (1..n).rev() {
        report(2 * n - last)?;
        while !is_negligible(beside[last - 1]) {
            steps += 1;
            if steps > 30 * n {
                return Err(Error::invalid(
                    "the eigenvalues do not converge; an entry may not be finite",
                ));
            }
            let first = (0..last).rfind(|&k| is_negligible(beside[k])).map_or(0, |k| k + 1);
            qr_step(
                &mut diagonal[first..=last],
                &mut beside[first..last],
                &mut basis[first..=last],
            );
        }
    }
    let mut pairs: Vec<_> = diagonal.into_iter().zip(basis).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(pairs)
}

fn inner(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The sum of some rows, each times its weight.
pub(super) fn combine(rows: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; rows.first().map_or(0, Vec::len)];
    for (row, weight) in rows.iter().zip(weights) {
        sum.iter_mut().zip(row).for_each(|(sum, x)| *sum += weight * x);
    }
    sum
}

/// Reflects the matrix, and the rows of `basis` with it, until only three diagonals are left. Gives
/// the one beside the main diagonal.
fn tridiagonalize(
    matrix: &mut Dense,
    basis: &mut Dense,
    report: &dyn Fn(usize) -> Result<()>,
) -> Result<Vec<f64>> {
    let mut beside = Vec::new();
    for k in 1..matrix.len() {
        report(k)?;
        // H = I − v·vᵀ takes the rest of row k − 1 to a multiple of its first entry.
        let mut v = matrix[k - 1][k..].to_vec();
        let length = inner(&v, &v).sqrt().copysign(v[0]);
        beside.push(-length);
        v[0] += length;
        let scale = (length * v[0]).sqrt();
        if scale < f64::MIN_POSITIVE.sqrt() {
            continue;
        }
        v.iter_mut().for_each(|x| *x /= scale);
        // H·A·H = A − v·wᵀ − w·vᵀ, where w = A·v − (vᵀ·A·v / 2)·v
        let mut w: Vec<f64> = matrix[k..].iter().map(|row| inner(&row[k..], &v)).collect();
        let half = inner(&v, &w) / 2.0;
        w.iter_mut().zip(&v).for_each(|(w, v)| *w -= half * v);
        let along = combine(&basis[k..], &v);
        for (i, (row, base)) in matrix[k..].iter_mut().zip(&mut basis[k..]).enumerate() {
            for ((entry, v_j), w_j) in row[k..].iter_mut().zip(&v).zip(&w) {
                *entry -= v[i] * w_j + w[i] * v_j;
            }
            base.iter_mut().zip(&along).for_each(|(base, along)| *base -= v[i] * along);
        }
    }
    Ok(beside)
}

/// One implicit QR step on a tridiagonal matrix, whose rotations are also applied to the rows of `basis`.
fn qr_step(diagonal: &mut [f64], beside: &mut [f64], basis: &mut [Vec<f64>]) {
    let last = beside.len();
    let half_gap = (diagonal[last - 1] - diagonal[last]) / 2.0;
    let corner = beside[last - 1];
    let shift =
        diagonal[last] - corner * corner / (half_gap + half_gap.hypot(corner).copysign(half_gap));
    let mut kept = diagonal[0] - shift;
    let mut bulge = beside[0];
    for k in 0..last {
        let length = kept.hypot(bulge);
        let [cos, sin] = if length > 0.0 { [kept / length, bulge / length] } else { [1.0, 0.0] };
        if k > 0 {
            beside[k - 1] = length;
        }
        let [a, b, c] = [diagonal[k], beside[k], diagonal[k + 1]];
        diagonal[k] = cos * cos * a + 2.0 * cos * sin * b + sin * sin * c;
        diagonal[k + 1] = sin * sin * a - 2.0 * cos * sin * b + cos * cos * c;
        beside[k] = cos * sin * (c - a) + (cos * cos - sin * sin) * b;
        kept = beside[k];
        if k + 1 < last {
            bulge = sin * beside[k + 1];
            beside[k + 1] *= cos;
        }
        let (upper, lower) = basis.split_at_mut(k + 1);
        for (x, y) in upper[k].iter_mut().zip(&mut lower[0]) {
            [*x, *y] = [cos * *x + sin * *y, cos * *y - sin * *x];
        }
    }
}
