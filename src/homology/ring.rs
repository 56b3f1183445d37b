//! Coefficients: the integers, or their residues modulo a prime.

use dashu_int::IBig;

use crate::primitives::{TryGrow, arrays};
use crate::{Error, Result};

/// A sparse vector of integers of any size, ascending in its indices.
pub(super) type Terms = Vec<(usize, IBig)>;

/// The ring of coefficients. A residue is held as its representative nearest to zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ring {
    pub modulus: Option<u64>,
}

impl Ring {
    pub const INTEGERS: Self = Self { modulus: None };

    pub fn modulo(prime: u64) -> Result<Self> {
        if !is_prime(prime) {
            return Err(Error::invalid(format!("the modulus must be a prime, and {prime} is not")));
        }
        Ok(Self { modulus: Some(prime) })
    }

    /// sum + a·b, or nothing if that is an integer past 64 bits.
    #[inline]
    pub fn add_product(self, sum: i64, a: i64, b: i64) -> Option<i64> {
        let plain = a.checked_mul(b).and_then(|product| sum.checked_add(product));
        match (self.modulus, plain) {
            (None, _) => plain,
            (Some(p), Some(small)) if small.unsigned_abs() < p.div_ceil(2) => plain,
            (Some(p), _) => {
                Some(nearest_residue(i128::from(sum) + i128::from(a) * i128::from(b), p))
            }
        }
    }

    #[inline]
    pub fn is_unit(self, a: i64) -> bool {
        a == 1 || a == -1 || self.modulus.is_some_and(|p| !a.unsigned_abs().is_multiple_of(p))
    }

    /// −1/a for a unit a: what a pivot's other entries are multiplied by.
    #[inline]
    pub fn negated_inverse(self, a: i64) -> i64 {
        match self.modulus {
            // Fermat: 1/a = a^(p−2).
            Some(p) if a.unsigned_abs() != 1 => {
                let inverse = power(i128::from(a).rem_euclid(p.into()) as u64, p - 2, p);
                nearest_residue(-i128::from(inverse), p)
            }
            _ => -a,
        }
    }

    /// The representative of `value`.
    #[inline]
    pub fn reduce(self, value: IBig) -> IBig {
        match self.modulus {
            None => value,
            Some(p) => {
                let small =
                    i128::try_from(&value).or_else(|_| i128::try_from(value % IBig::from(p)));
                nearest_residue(small.expect("a remainder is less than its modulus"), p).into()
            }
        }
    }

    /// The q for which a − q·b is least. `b` is not zero.
    pub fn quotient(self, a: &IBig, b: &IBig) -> IBig {
        use dashu_int::ops::{DivRem, UnsignedAbs};
        if self.modulus.is_some() {
            let b = i64::try_from(b).expect("a residue fits 64 bits");
            return self.reduce(-(a * self.negated_inverse(b)));
        }
        let (quotient, remainder) = a.div_rem(b);
        if remainder.unsigned_abs() * 2u8 > b.unsigned_abs() {
            quotient + a.signum() * b.signum()
        } else {
            quotient
        }
    }

    /// The vector with these terms, given in any order and with repeats.
    pub fn sum(self, mut terms: Terms) -> Terms {
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            if is_same {
                first.1 += &later.1;
            }
            is_same
        });
        terms.retain_mut(|term| {
            term.1 = self.reduce(std::mem::take(&mut term.1));
            !term.1.is_zero()
        });
        terms
    }

    /// The terms of s·a + t·b.
    #[inline]
    pub fn combine(
        self,
        (s, a): (&IBig, &[(usize, IBig)]),
        (t, b): (&IBig, &[(usize, IBig)]),
    ) -> impl Iterator<Item = (usize, IBig)> {
        let mut a = a.iter().peekable();
        let mut b = b.iter().peekable();
        let sums = std::iter::from_fn(move || {
            let index = a.peek().into_iter().chain(b.peek()).map(|term| term.0).min()?;
            let mut value = match a.next_if(|term| term.0 == index) {
                Some(term) if s.is_one() => term.1.clone(),
                Some(term) => s * &term.1,
                None => IBig::ZERO,
            };
            if let Some(term) = b.next_if(|term| term.0 == index) {
                value += t * &term.1;
            }
            Some((index, self.reduce(value)))
        });
        sums.filter(|term| !term.1.is_zero())
    }

    /// [`combine`](Self::combine), as a vector.
    pub fn combination(
        self,
        first: (&IBig, &[(usize, IBig)]),
        second: (&IBig, &[(usize, IBig)]),
    ) -> Result<Terms> {
        let mut terms = arrays::with_capacity(first.1.len().max(second.1.len()))?;
        terms.try_extend(self.combine(first, second))?;
        Ok(terms)
    }
}

#[inline]
fn nearest_residue(value: i128, p: u64) -> i64 {
    let residue = match (i64::try_from(value), i64::try_from(p)) {
        (Ok(value), Ok(p)) => value.rem_euclid(p).into(),
        _ => value.rem_euclid(p.into()),
    };
    (if residue > i128::from(p / 2) { residue - i128::from(p) } else { residue }) as i64
}

pub(super) fn product(a: u64, b: u64, modulus: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64
}

fn power(base: u64, exponent: u64, modulus: u64) -> u64 {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |result, bit| {
        let square = product(result, result, modulus);
        if exponent >> bit & 1 == 1 { product(square, base, modulus) } else { square }
    })
}

/// The Miller–Rabin test, on bases that leave no composite below 2⁶⁴ undetected.
fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    BASES.iter().all(|&base| {
        let first = power(base, (n - 1) >> twos, n);
        let squares = std::iter::successors(Some(first), |&x| Some(product(x, x, n)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}
