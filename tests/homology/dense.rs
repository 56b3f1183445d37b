//! The slow, obvious twin: the textbook Smith normal form of dense matrices.

use dashu_int::IBig;
use dashu_int::ops::{Abs, Gcd};
use topoblas::homology::Homology;
use topoblas::{Backend, Complex};

/// Rows of integers.
pub type Matrix = Vec<Vec<IBig>>;

/// The invariant factors that are not zero, ascending.
pub fn smith(mut a: Matrix) -> Vec<IBig> {
    let mut diagonal: Vec<IBig> = Vec::new();
    loop {
        let entries = (0..a.len()).flat_map(|i| (0..a[i].len()).map(move |j| (i, j)));
        let least =
            entries.filter(|&(i, j)| !a[i][j].is_zero()).min_by_key(|&(i, j)| (&a[i][j]).abs());
        let Some((i, j)) = least else { break };
        let pivot = a[i].clone();
        let others: Vec<usize> = (0..a.len()).filter(|&k| k != i && !a[k][j].is_zero()).collect();
        for &k in &others {
            let quotient = &a[k][j] / &pivot[j];
            a[k].iter_mut().zip(&pivot).for_each(|(x, y)| *x -= &quotient * y);
        }
        if others.iter().all(|&k| a[k][j].is_zero()) {
            a[i].iter_mut().for_each(|x| *x %= &pivot[j]);
            if a[i].iter().all(IBig::is_zero) {
                diagonal.push((&pivot[j]).abs());
            } else {
                a[i][j] = pivot[j].clone();
            }
        }
    }
    divisor_chain(diagonal)
}

/// The invariant factors of a diagonal of positive numbers.
pub fn divisor_chain(mut diagonal: Vec<IBig>) -> Vec<IBig> {
    for i in 0..diagonal.len() {
        for j in i + 1..diagonal.len() {
            let divisor = IBig::from((&diagonal[i]).gcd(&diagonal[j]));
            diagonal[j] = &diagonal[i] * &diagonal[j] / &divisor;
            diagonal[i] = divisor;
        }
    }
    diagonal
}

/// The rank modulo a prime, or over the rationals.
pub fn rank(a: Matrix, modulus: Option<u64>) -> usize {
    smith(a)
        .iter()
        .filter(|factor| modulus.is_none_or(|p| !(*factor % IBig::from(p)).is_zero()))
        .count()
}

/// ∂pᵀ on the cells that `keep(dimension, cell)` accepts.
pub fn boundaries<B: Backend>(
    complex: &Complex<B>,
    p: usize,
    keep: &dyn Fn(usize, usize) -> bool,
) -> Matrix {
    let boundary = complex.boundary(p);
    let (rows, columns) = boundary.shape();
    let row = |cell| {
        (0..rows)
            .filter(|&facet| keep(p - 1, facet))
            .map(|facet| boundary.get(facet, cell).into())
            .collect()
    };
    (0..columns).filter(|&cell| keep(p, cell)).map(row).collect()
}

/// Betti numbers, and the torsion in decimal.
pub type Groups = (Vec<usize>, Vec<Vec<String>>);

pub fn homology<B: Backend>(
    complex: &Complex<B>,
    modulus: Option<u64>,
    keep: &dyn Fn(usize, usize) -> bool,
) -> Groups {
    let group = |p| {
        let (own, above) = (boundaries(complex, p, keep), boundaries(complex, p + 1, keep));
        let betti = own.len() - rank(own, modulus) - rank(above.clone(), modulus);
        let torsion =
            smith(above).into_iter().filter(|factor| modulus.is_none() && !factor.is_one());
        (betti, torsion.map(|factor| factor.to_string()).collect())
    };
    (0..=complex.dimension()).map(group).unzip()
}

pub fn groups(homology: &Homology) -> Groups {
    let torsion = |p| homology.torsion(p).iter().map(ToString::to_string).collect();
    (homology.betti().to_vec(), (0..homology.betti().len()).map(torsion).collect())
}
