//! Random linear functions of homology classes, which tell classes apart in one machine operation.
//!
//! They only guide the search for short loops. A collision costs a candidate, never correctness.

use dashu_int::IBig;

use super::ring::{Ring, product};

/// As many residues modulo a prime as fit side by side, each with a spare bit for carries.
pub(crate) type Fingerprint = u128;

/// The arithmetic of [`Fingerprint`]s.
#[derive(Clone, Copy)]
pub(crate) struct Fingerprints {
    prime: u64,
    width: u32,
    /// A 1 in each lane.
    ones: u128,
}

impl Fingerprints {
    pub fn new(ring: Ring) -> Self {
        let prime = ring.modulus.unwrap_or((1 << 61) - 1);
        let width = u64::BITS - prime.leading_zeros() + 1;
        Self { prime, width, ones: (0..u128::BITS / width).map(|lane| 1 << (lane * width)).sum() }
    }

    /// The lanes' residues from `value`, which gets the position of each lane.
    fn lanes(self, value: impl Fn(u32) -> u64) -> Fingerprint {
        (0..u128::BITS / self.width)
            .map(|lane| u128::from(value(lane * self.width)) << (lane * self.width))
            .sum()
    }

    /// A fixed value for each `seed` that looks random, by the mixing function of SplitMix64.
    pub fn scattered(self, seed: usize) -> Fingerprint {
        self.lanes(|shift| {
            let x = ((seed as u64) << 8 | u64::from(shift + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            (x ^ x >> 31) % self.prime
        })
    }

    /// Takes the prime off each lane that has reached it, which is when adding 2^(width−1) − p sets its top bit.
    #[inline]
    fn settle(self, lanes: u128) -> Fingerprint {
        let top = self.width - 1;
        let prime = u128::from(self.prime);
        lanes - ((lanes + self.ones * ((1 << top) - prime)) >> top & self.ones) * prime
    }

    #[inline]
    pub fn add(self, a: Fingerprint, b: Fingerprint) -> Fingerprint {
        if b == 0 { a } else { self.settle(a + b) }
    }

    #[inline]
    pub fn negate(self, a: Fingerprint) -> Fingerprint {
        if a == 0 { 0 } else { self.settle(self.ones * u128::from(self.prime) - a) }
    }

    /// One value for `a` and its negative.
    pub fn unsigned(self, a: Fingerprint) -> Fingerprint {
        a.min(self.negate(a))
    }

    #[inline]
    pub fn times(self, a: Fingerprint, factor: i64) -> Fingerprint {
        match factor {
            _ if a == 0 => 0,
            1 => a,
            -1 => self.negate(a),
            _ => {
                let factor = i128::from(factor).rem_euclid(self.prime.into()) as u64;
                self.lanes(|shift| {
                    product((a >> shift & ((1 << self.width) - 1)) as u64, factor, self.prime)
                })
            }
        }
    }

    pub fn times_big(self, a: Fingerprint, factor: &IBig) -> Fingerprint {
        let residue = Ring { modulus: Some(self.prime) }.reduce(factor.clone());
        self.times(a, i64::try_from(residue).expect("a residue fits 64 bits"))
    }
}
