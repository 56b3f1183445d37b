//! Binary fractions of any length: they hold every `f64`, and sums and products of them.
//!
//! Predicates make many short-lived numbers of a few words. So the words lie inline, and the
//! exponent counts whole words, which spares sums any shift. Division is rare, and left to `dashu`.

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::{BitTest, DivRem, Gcd};
use smallvec::SmallVec;

use super::Arithmetic;

/// The exponent of the least `f64` above zero.
const LEAST_EXPONENT: i32 = -1074;

/// The most words that need no allocation.
const INLINE: usize = 12;

type Words = SmallVec<[u64; INLINE]>;

/// The number `± words · 2^(64·place)`.
#[derive(Clone, Default)]
pub(crate) struct Dyadic {
    /// From the least significant. Neither the first nor the last is zero.
    words: Words,
    place: i32,
    is_negative: bool,
}

/// A quotient in floating point.
#[derive(Clone, Copy, Default)]
pub(super) struct Quotient {
    /// The nearest `f64`.
    pub near: f64,
    /// The sign of what the quotient exceeds that by.
    pub excess: i8,
    /// That amount, to within [`RESIDUAL_ERROR`] of itself unless it underflows.
    pub residual: f64,
}

pub(super) const RESIDUAL_ERROR: f64 = 3.0 * f64::EPSILON;

/// `value · 2^exponent`, which is exact whenever the result is an `f64`.
#[inline]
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

#[inline]
fn zeros(len: usize) -> Words {
    if len <= INLINE {
        return Words::from_buf_and_len([0; INLINE], len);
    }
    // Not `vec![0; len]`: the C library has no quick path for small zeroed blocks.
    let mut words = Words::with_capacity(len);
    words.resize(len, 0);
    words
}

impl Dyadic {
    /// Drops the zeros at both ends of the words.
    #[inline]
    fn trim(&mut self) {
        let len = self.words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1);
        self.words.truncate(len);
        let first = self.words.iter().position(|&word| word != 0).unwrap_or(0);
        if first > 0 {
            self.words.copy_within(first.., 0);
            self.words.truncate(len - first);
            self.place += first as i32;
        }
    }

    /// The number `± mantissa · 2^exponent`.
    fn from_parts(is_negative: bool, mantissa: UBig, exponent: i32) -> Self {
        let words = Words::from_slice((mantissa << exponent.rem_euclid(64) as usize).as_words());
        let mut number = Self { words, place: exponent.div_euclid(64), is_negative };
        number.trim();
        number
    }

    /// An odd mantissa, or zero, and the exponent.
    fn parts(&self) -> (UBig, i32) {
        let zeros = self.words.first().map_or(0, |word| word.trailing_zeros());
        (UBig::from_words(&self.words) >> zeros as usize, 64 * self.place + zeros as i32)
    }

    /// The place just above the last word.
    #[inline]
    fn top(&self) -> i32 {
        self.place + self.words.len() as i32
    }

    #[inline]
    pub fn sign(&self) -> i8 {
        match self.is_negative {
            _ if self.words.is_empty() => 0,
            false => 1,
            true => -1,
        }
    }

    #[inline]
    pub fn negated(self) -> Self {
        Self { is_negative: !self.is_negative, ..self }
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self { is_negative: false, ..self }
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        self.minus(other).sign().cmp(&0)
    }

    /// The number times `2^exponent`.
    pub fn scaled(self, exponent: i32) -> Self {
        self.times(&Self::from_parts(false, UBig::ONE, exponent))
    }

    /// The least `e` with `|self| < 2^e`, for a number other than zero.
    pub fn magnitude(&self) -> i32 {
        64 * self.top() - self.words.last().map_or(0, |word| word.leading_zeros()) as i32
    }

    /// About the length of the mantissa.
    pub fn bits(&self) -> usize {
        64 * self.words.len()
    }

    /// Numbers in the same proportions whose mantissas have no common factor. The last is positive.
    pub fn lowest_terms(numbers: &[Self; 4]) -> [Self; 4] {
        let parts = numbers.each_ref().map(Self::parts);
        let others = parts[..3].iter().filter(|part| !part.0.is_zero());
        let common = others.fold(parts[3].0.clone(), |common, part| common.gcd(&part.0));
        [0, 1, 2, 3].map(|i| {
            Self::from_parts(numbers[i].is_negative, &parts[i].0 / &common, parts[i].1 - parts[3].1)
        })
    }

    /// `|self / divisor|` in units of `2^exponent`, cut towards zero, and whether that is exact.
    fn whole_quotient(&self, divisor: &Self, exponent: i32) -> (UBig, bool) {
        let (above, own_exponent) = self.parts();
        let (below, its_exponent) = divisor.parts();
        let shift = own_exponent - its_exponent - exponent;
        let (quotient, rest) = if shift >= 0 {
            (above << shift as usize).div_rem(below)
        } else {
            above.div_rem(below << -shift as usize)
        };
        (quotient, rest.is_zero())
    }

    /// `self / divisor`, cut towards zero to a multiple of `2^exponent`. The divisor is positive.
    pub fn divide(&self, divisor: &Self, exponent: i32) -> Self {
        Self::from_parts(self.is_negative, self.whole_quotient(divisor, exponent).0, exponent)
    }

    /// The `f64` nearest to `self / divisor`. The divisor is positive.
    pub fn round(&self, divisor: &Self) -> f64 {
        if self.words.is_empty() {
            return 0.0;
        }
        // The quotient has 62 or 63 bits, or fewer if it is subnormal, but always some to drop.
        let exponent = (self.magnitude() - divisor.magnitude() - 62).max(LEAST_EXPONENT - 2);
        let (quotient, exact) = self.whole_quotient(divisor, exponent);
        let dropped = (quotient.bit_len() as i32 - 53).max(LEAST_EXPONENT - exponent);
        let bits = u64::try_from(quotient).expect("at most 63 bits");
        let kept = bits >> dropped;
        let rest = bits % (1 << dropped);
        let half = 1 << (dropped - 1);
        let up = rest > half || rest == half && (!exact || kept % 2 == 1);
        // Adding zero turns −0 into 0.
        f64::from(self.sign()) * scale((kept + u64::from(up)) as f64, exponent + dropped) + 0.0
    }

    /// `self / divisor` from two words of each, to within five roundings.
    fn estimate(&self, divisor: &Self) -> f64 {
        let leading = |number: &Self| match number.words[..] {
            [.., low, high] => high as f64 + scale(low as f64, -64),
            [only] => only as f64,
            [] => 0.0,
        };
        let ratio = f64::from(self.sign()) * leading(self) / leading(divisor);
        scale(ratio, 64 * (self.top() - divisor.top()))
    }

    /// `self / divisor`, which must be in the range of `f64`. The divisor is positive.
    ///
    /// An estimate is corrected by its exact remainder. Only near a tie does this divide.
    pub(super) fn quotient(&self, divisor: &Self) -> Quotient {
        let from = |near: f64| {
            let remainder = self.minus(&Self::of(near).times(divisor));
            Quotient { near, excess: remainder.sign(), residual: remainder.estimate(divisor) }
        };
        if self.words.is_empty() {
            return Quotient::default();
        }
        let mut guess = self.estimate(divisor);
        for _ in 0..2 {
            if !(1e-200..1e200).contains(&guess.abs()) {
                break;
            }
            let quotient = from(guess);
            if guess + quotient.residual * (1.0 + 2.0 * RESIDUAL_ERROR) == guess {
                return quotient;
            }
            guess += quotient.residual;
        }
        from(self.round(divisor))
    }

    /// `self` plus the magnitude of `other` with this sign.
    fn sum(&self, other: &Self, is_negative: bool) -> Self {
        if other.words.is_empty() {
            return self.clone();
        }
        if self.words.is_empty() {
            return Self { is_negative, ..other.clone() };
        }
        let place = self.place.min(other.place);
        let words = zeros((self.top().max(other.top()) + 1 - place) as usize);
        let mut sum = Self { words, place, is_negative: self.is_negative };
        let words = &mut sum.words[..];
        words[(self.place - place) as usize..][..self.words.len()].copy_from_slice(&self.words);
        let (level, above) =
            words[(other.place - place) as usize..].split_at_mut(other.words.len());
        let mut carry = false;
        if is_negative == self.is_negative {
            for (word, &term) in level.iter_mut().zip(&other.words) {
                (*word, carry) = word.carrying_add(term, carry);
            }
            for word in above {
                (*word, carry) = word.overflowing_add(carry.into());
            }
        } else {
            for (word, &term) in level.iter_mut().zip(&other.words) {
                (*word, carry) = word.borrowing_sub(term, carry);
            }
            for word in above {
                (*word, carry) = word.overflowing_sub(carry.into());
            }
            // A last borrow leaves the two's complement of the magnitude.
            if carry {
                sum.is_negative = is_negative;
                for word in words {
                    (*word, carry) = (!*word).overflowing_add(carry.into());
                }
            }
        }
        sum.trim();
        sum
    }
}

impl Arithmetic for Dyadic {
    #[inline]
    fn of(value: f64) -> Self {
        let (bits, exponent, sign) = num_traits::Float::integer_decode(value);
        let shifted = u128::from(bits) << (exponent & 63);
        let (low, high) = (shifted as u64, (shifted >> 64) as u64);
        let mut buffer = [0; INLINE];
        buffer[0] = if low == 0 { high } else { low };
        buffer[1] = high;
        Self {
            words: Words::from_buf_and_len(buffer, usize::from(low != 0) + usize::from(high != 0)),
            place: i32::from(exponent >> 6) + i32::from(low == 0),
            is_negative: sign < 0,
        }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self.sum(other, other.is_negative)
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.sum(other, !other.is_negative)
    }

    fn times(&self, other: &Self) -> Self {
        let [mut short, mut long] = [&self.words[..], &other.words[..]];
        if short.len() > long.len() {
            std::mem::swap(&mut short, &mut long);
        }
        if short.is_empty() {
            return Self::default();
        }
        let mut product = Self {
            words: zeros(short.len() + long.len()),
            place: self.place + other.place,
            is_negative: self.is_negative != other.is_negative,
        };
        let words = &mut product.words[..];
        for (i, &factor) in short.iter().enumerate() {
            let mut carry = 0;
            for (word, &term) in words[i..].iter_mut().zip(long) {
                (*word, carry) = term.carrying_mul_add(factor, *word, carry);
            }
            words[i + long.len()] = carry;
        }
        product.trim();
        product
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;

    /// The number times `2^bits`.
    fn whole(number: &Dyadic, bits: i32) -> IBig {
        assert!(number.words.first() != Some(&0) && number.words.last() != Some(&0));
        let (mantissa, exponent) = number.parts();
        (IBig::from(mantissa) << (exponent + bits) as usize) * number.sign()
    }

    /// Its words are often all zeros or all ones, so that carries run far.
    fn random(rng: &mut fastrand::Rng) -> Dyadic {
        let word = |_| [0, 1, u64::MAX, rng.u64(..)][rng.usize(..4)];
        let words = Vec::from_iter([(); 14].map(word));
        let mantissa = UBig::from_words(&words[..rng.usize(..14)]);
        Dyadic::from_parts(rng.bool(), mantissa, rng.i32(-3..3) * [64, 37][rng.usize(..2)])
    }

    #[test]
    fn sums_and_products_are_those_of_integers() {
        let mut rng = fastrand::Rng::with_seed(4);
        for _ in 0..20_000 {
            let [a, b] = [(); 2].map(|()| random(&mut rng));
            let [x, y] = [&a, &b].map(|number| whole(number, 512));
            assert_eq!(whole(&a.plus(&b), 512), &x + &y);
            assert_eq!(whole(&a.minus(&b), 512), &x - &y);
            assert_eq!(whole(&a.times(&b), 1024), &x * &y);
            assert_eq!(a.minus(&a).sign(), 0);
        }
    }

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
            assert_eq!(Dyadic::of(a).round(&Dyadic::of(b)), a / b, "{a:e} / {b:e}");
            if (a / b).is_finite() {
                assert_eq!(Dyadic::of(a).quotient(&Dyadic::of(b)).near, a / b, "{a:e} / {b:e}");
            }
        }
    }

    #[test]
    fn a_quotient_at_or_beside_a_tie_is_rounded_rightly_and_keeps_its_residual() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..5000 {
            let divisor = random(&mut rng).abs().plus(&Dyadic::of(1.0));
            let base = [1.0, 2.0_f64.next_down(), 1.0 + rng.f64()][rng.usize(..3)];
            let step = [0.0, 0.5, 0.5, rng.f64()][rng.usize(..4)] * f64::EPSILON;
            let nudge = scale(f64::from(rng.i8(-1..=1)), rng.i32(-300..-90));
            let exact = Dyadic::of(base).plus(&Dyadic::of(step)).plus(&Dyadic::of(nudge));
            let Quotient { near, excess, residual } = exact.times(&divisor).quotient(&divisor);
            let one = Dyadic::of(1.0);
            assert_eq!(near, exact.round(&one));
            let rest = exact.minus(&Dyadic::of(near));
            assert_eq!(excess, rest.sign());
            let error = rest.minus(&Dyadic::of(residual)).round(&one);
            assert!(error.abs() <= RESIDUAL_ERROR * residual.abs());
        }
    }
}
