//! Sets of atoms, as bits.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Not, Sub};
use std::sync::atomic::{AtomicU64, Ordering};

/// A region: a set of atoms of one [`Csg`](super::Csg), with or without the exterior.
///
/// | Operator | Meaning |
/// | --- | --- |
/// | `a + b`, `a \| b` | union |
/// | `a * b`, `a & b` | intersection |
/// | `a - b` | difference |
/// | `a ^ b` | symmetric difference |
/// | `!a` | complement |
///
/// The operators take regions or references, and cost one word operation per 64 atoms. Combining
/// regions of different arrangements gives one that every `Csg` refuses with an error.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atoms {
    owner: Option<Owner>,
    /// Bit `i` is set if atom `i` differs from the exterior, so unused bits are always clear.
    words: Vec<u64>,
    exterior: bool,
    atoms: usize,
}

/// Tells the regions of one arrangement from those of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Owner(u64);

impl Owner {
    pub fn new() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

impl Atoms {
    pub(super) fn empty(owner: Owner, atoms: usize) -> Self {
        Self { owner: Some(owner), words: vec![0; atoms.div_ceil(64)], exterior: false, atoms }
    }

    /// Adds an atom to a bounded region.
    pub(super) fn insert(&mut self, atom: usize) {
        self.words[atom / 64] |= 1 << (atom % 64);
    }

    pub(super) fn belongs_to(&self, owner: Owner) -> bool {
        self.owner == Some(owner)
    }

    /// Whether an atom, which is a top cell of the arrangement, lies in the region. O(1).
    pub fn contains(&self, atom: usize) -> bool {
        atom < self.atoms && (self.words[atom / 64] >> (atom % 64) & 1 == 1) != self.exterior
    }

    /// The atoms in the region, in increasing order. The exterior is not one of them.
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.atoms).filter(|&atom| self.contains(atom))
    }

    /// Whether the region leaves out the exterior. O(1).
    pub fn is_bounded(&self) -> bool {
        !self.exterior
    }

    /// Whether the region holds neither an atom nor the exterior.
    pub fn is_empty(&self) -> bool {
        !self.exterior && self.words.iter().all(|&word| word == 0)
    }

    fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let [a, b] = [self, other].map(|region| if region.exterior { u64::MAX } else { 0 });
        let exterior = operation(a, b);
        let pairs = self.words.iter().zip(&other.words);
        Self {
            owner: self.owner.filter(|_| self.owner == other.owner),
            words: pairs.map(|(x, y)| operation(x ^ a, y ^ b) ^ exterior).collect(),
            exterior: exterior != 0,
            atoms: self.atoms.min(other.atoms),
        }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $operation:expr) => {
        operator!($name, $method, $operation, Atoms, Atoms);
        operator!($name, $method, $operation, Atoms, &Atoms);
        operator!($name, $method, $operation, &Atoms, Atoms);
        operator!($name, $method, $operation, &Atoms, &Atoms);
    };
    ($name:ident, $method:ident, $operation:expr, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Atoms;

            fn $method(self, other: $right) -> Atoms {
                self.combine(std::borrow::Borrow::borrow(&other), $operation)
            }
        }
    };
}

operator!(Add, add, u64::bitor);
operator!(BitOr, bitor, u64::bitor);
operator!(Mul, mul, u64::bitand);
operator!(BitAnd, bitand, u64::bitand);
operator!(BitXor, bitxor, u64::bitxor);
operator!(Sub, sub, |a: u64, b: u64| a.bitand(!b));

impl Not for Atoms {
    type Output = Atoms;

    fn not(self) -> Atoms {
        Atoms { exterior: !self.exterior, ..self }
    }
}

impl Not for &Atoms {
    type Output = Atoms;

    fn not(self) -> Atoms {
        !self.clone()
    }
}
