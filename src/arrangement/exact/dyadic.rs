//! Binary fractions of any length: they hold every `f64`, and sums and products of them.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign};

use super::Arithmetic;

/// The exponent of the least `f64` above zero.
const LEAST_EXPONENT: i32 = -1074;

/// The number `mantissa · 2^exponent`.
#[derive(Clone)]
pub(crate) struct Dyadic {
    mantissa: IBig,
    exponent: i32,
}

/// `value · 2^exponent`, which is exact whenever the result is an `f64`.
pub(crate) fn scale(mut value: f64, mut exponent: i32) -> f64 {
    while exponent != 0 {
        let step = exponent.clamp(-1000, 1000);
        value *= f64::from_bits(((1023 + step) as u64) << 52);
        exponent -= step;
    }
    value
}

/// An `e` with `|value| < 2^e`: the least one, unless the value is zero or subnormal.
pub(crate) fn binary_exponent(value: f64) -> i32 {
    (value.abs().to_bits() >> 52) as i32 - 1022
}

impl Dyadic {
    pub fn sign(&self) -> i8 {
        match self.mantissa.sign() {
            _ if self.mantissa.is_zero() => 0,
            Sign::Positive => 1,
            Sign::Negative => -1,
        }
    }

    pub fn negated(self) -> Self {
        let mantissa = -self.mantissa;
        Self { mantissa, ..self }
    }

    pub fn abs(self) -> Self {
        if self.sign() < 0 { self.negated() } else { self }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        self.minus(other).sign().cmp(&0)
    }

    /// The number times `2^exponent`.
    pub fn scaled(mut self, exponent: i32) -> Self {
        self.exponent += exponent;
        self
    }

    /// The least `e` with `|self| < 2^e`, for a number other than zero.
    pub fn magnitude(&self) -> i32 {
        (&self.mantissa).unsigned_abs().bit_len() as i32 + self.exponent
    }

    /// The length of the mantissa.
    pub fn bits(&self) -> usize {
        self.mantissa.bit_len()
    }

    /// Numbers in the same proportions whose mantissas have no common factor. The last is positive.
    pub fn lowest_terms(numbers: &[Self; 4]) -> [Self; 4] {
        let odd = numbers.each_ref().map(|number| {
            let zeros = number.mantissa.trailing_zeros().unwrap_or(0);
            Self { mantissa: &number.mantissa >> zeros, exponent: number.exponent + zeros as i32 }
        });
        let others = odd[..3].iter().filter(|number| number.sign() != 0);
        let common =
            others.fold(odd[3].mantissa.clone(), |it, number| it.gcd(&number.mantissa).into());
        let shift = odd[3].exponent;
        odd.map(|it| Self { mantissa: it.mantissa / &common, exponent: it.exponent - shift })
    }

    /// `self / divisor`, cut towards zero to a multiple of `2^exponent`, and whether that is exact.
    pub fn divide(&self, divisor: &Self, exponent: i32) -> (Self, bool) {
        let shift = self.exponent - divisor.exponent - exponent;
        let (mantissa, rest) = if shift >= 0 {
            (&self.mantissa << shift as usize).div_rem(&divisor.mantissa)
        } else {
            (&self.mantissa).div_rem(&divisor.mantissa << -shift as usize)
        };
        (Self { mantissa, exponent }, rest.is_zero())
    }

    /// The `f64` nearest to `self / divisor`, and the sign of what the quotient exceeds it by.
    /// The divisor is positive.
    pub fn round(&self, divisor: &Self) -> (f64, i8) {
        let sign = self.sign();
        if sign == 0 {
            return (0.0, 0);
        }
        // The quotient has 62 or 63 bits, or fewer if it is subnormal, but always some to drop.
        let exponent = (self.magnitude() - divisor.magnitude() - 62).max(LEAST_EXPONENT - 2);
        let (quotient, exact) = self.divide(divisor, exponent);
        let bits = u64::try_from(quotient.mantissa.unsigned_abs()).expect("at most 63 bits");
        let dropped = (11 - bits.leading_zeros() as i32).max(LEAST_EXPONENT - exponent);
        let kept = bits >> dropped;
        let rest = bits % (1 << dropped);
        let half = 1 << (dropped - 1);
        let up = rest > half || rest == half && (!exact || kept % 2 == 1);
        let excess = if up { -1 } else { i8::from(rest != 0 || !exact) };
        let value = scale((kept + u64::from(up)) as f64, exponent + dropped);
        // Adding zero turns −0 into 0.
        (f64::from(sign) * value + 0.0, sign * excess)
    }

    /// Applies `operation` to the two mantissas, brought to one exponent.
    fn aligned(&self, other: &Self, operation: impl Fn(&IBig, &IBig) -> IBig) -> Self {
        let a = &self.mantissa;
        let b = &other.mantissa;
        let shift = self.exponent.abs_diff(other.exponent) as usize;
        let (mantissa, exponent) = if shift == 0 || b.is_zero() {
            (operation(a, b), self.exponent)
        } else if a.is_zero() {
            (operation(a, b), other.exponent)
        } else if self.exponent < other.exponent {
            (operation(a, &(b << shift)), self.exponent)
        } else {
            (operation(&(a << shift), b), other.exponent)
        };
        Self { mantissa, exponent }
    }
}

impl Arithmetic for Dyadic {
    fn of(value: f64) -> Self {
        let (bits, exponent, sign) = num_traits::Float::integer_decode(value);
        let zeros = bits.trailing_zeros() % 64;
        Self {
            mantissa: IBig::from((bits >> zeros) as i64 * i64::from(sign)),
            exponent: if bits == 0 { 0 } else { i32::from(exponent) + zeros as i32 },
        }
    }

    fn plus(&self, other: &Self) -> Self {
        self.aligned(other, |a, b| a + b)
    }

    fn minus(&self, other: &Self) -> Self {
        self.aligned(other, |a, b| a - b)
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            mantissa: &self.mantissa * &other.mantissa,
            exponent: self.exponent + other.exponent,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotients_round_as_the_processor_rounds_them() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let mut number = || {
                let mantissa = rng.u64(1..1 << 53) >> rng.u32(0..53) | 1;
                scale(mantissa as f64, rng.i32(-700..500))
            };
            let a = -number();
            let b = number();
            let (quotient, excess) = Dyadic::of(a).round(&Dyadic::of(b));
            assert_eq!(quotient, a / b, "{a:e} / {b:e}");
            if quotient.is_finite() {
                let product = Dyadic::of(quotient).times(&Dyadic::of(b));
                assert_eq!(excess, Dyadic::of(a).minus(&product).sign());
            }
        }
    }
}
