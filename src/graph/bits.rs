//! Sets of vertices as bits, and the graph among a few vertices as a matrix of bits.

use crate::Result;
use crate::primitives::TryGrow;

/// A square matrix of bits, row after row.
#[derive(Default)]
pub(super) struct BitMatrix {
    /// The length of a row.
    pub words: usize,
    bits: Vec<u64>,
}

impl BitMatrix {
    /// Starts again with no entry among `size` vertices.
    pub fn reset(&mut self, size: usize) -> Result<()> {
        self.words = size.div_ceil(64);
        self.bits.clear();
        self.bits.try_resize(size.saturating_mul(self.words), 0)
    }

    #[inline(always)]
    pub fn row(&self, vertex: usize) -> &[u64] {
        &self.bits[vertex * self.words..][..self.words]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, vertex: usize) -> &mut [u64] {
        &mut self.bits[vertex * self.words..][..self.words]
    }

    /// All rows.
    pub fn bits(&self) -> &[u64] {
        &self.bits
    }

    #[inline(always)]
    pub fn get(&self, from: usize, to: usize) -> bool {
        self.bits[from * self.words + to / 64] >> (to % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn set(&mut self, from: usize, to: usize) {
        self.bits[from * self.words + to / 64] |= 1 << (to % 64);
    }

    #[inline(always)]
    pub fn join(&mut self, a: usize, b: usize) {
        self.set(a, b);
        self.set(b, a);
    }

    #[inline]
    pub fn part(&mut self, a: usize, b: usize) {
        self.bits[a * self.words + b / 64] &= !(1 << (b % 64));
        self.bits[b * self.words + a / 64] &= !(1 << (a % 64));
    }
}

/// Makes a set hold exactly the vertices below `size`.
#[inline]
pub(super) fn fill(set: &mut [u64], size: usize) {
    for (k, word) in set.iter_mut().enumerate() {
        *word = match size.saturating_sub(64 * k) {
            left @ ..64 => (1 << left) - 1,
            _ => u64::MAX,
        };
    }
}

#[inline(always)]
pub(super) fn insert(set: &mut [u64], vertex: usize) {
    set[vertex / 64] |= 1 << (vertex % 64);
}

#[inline(always)]
pub(super) fn remove(set: &mut [u64], vertex: usize) {
    set[vertex / 64] &= !(1 << (vertex % 64));
}

#[inline(always)]
pub(super) fn contains(set: &[u64], vertex: usize) -> bool {
    set[vertex / 64] >> (vertex % 64) & 1 == 1
}

/// The least member.
#[inline(always)]
pub(super) fn first(set: &[u64]) -> Option<usize> {
    let k = set.iter().position(|&word| word != 0)?;
    Some(64 * k + set[k].trailing_zeros() as usize)
}

/// The greatest member.
#[inline(always)]
pub(super) fn last(set: &[u64]) -> Option<usize> {
    let k = set.iter().rposition(|&word| word != 0)?;
    Some(64 * k + set[k].ilog2() as usize)
}

/// The least member of `set` that is not in `other`.
#[inline(always)]
pub(super) fn first_outside(set: &[u64], other: &[u64]) -> Option<usize> {
    let outside = set.iter().zip(other).map(|(own, other)| own & !other);
    let (k, word) = outside.enumerate().find(|&(_, word)| word != 0)?;
    Some(64 * k + word.trailing_zeros() as usize)
}

#[inline(always)]
pub(super) fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

/// The size of an intersection.
#[inline(always)]
pub(super) fn count_shared(a: &[u64], b: &[u64]) -> usize {
    a.iter().zip(b).map(|(a, b)| (a & b).count_ones() as usize).sum()
}

/// Writes a ∩ b, and says whether it has a member.
#[inline(always)]
pub(super) fn intersect(out: &mut [u64], a: &[u64], b: &[u64]) -> bool {
    let mut any = 0;
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = a & b;
        any |= *out;
    }
    any != 0
}

/// The members, ascending.
#[inline(always)]
pub(super) fn members(set: &[u64]) -> Members<'_> {
    Members { set, index: 0, word: set.first().copied().unwrap_or(0) }
}

pub(super) struct Members<'a> {
    set: &'a [u64],
    index: usize,
    word: u64,
}

impl Iterator for Members<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            self.index += 1;
            self.word = *self.set.get(self.index)?;
        }
        let bit = self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(64 * self.index + bit)
    }
}
