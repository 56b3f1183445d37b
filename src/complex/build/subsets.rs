//! How many sets of each size lie in at least one of some given sets, with none of them listed.
//!
//! With f(S) the sum of x^|σ| over those σ, one set of n members has f = (1 + x)ⁿ. A few sets are
//! counted by inclusion and exclusion, f(S ∪ {F}) = f(S) + f({F}) − f({F ∩ G : G in S}). Among many,
//! each σ belongs to its rarest member, which leaves fewer sets. The problem is #P-complete, so many
//! large sets that overlap at random take exponential time.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::Result;
use crate::primitives::{FlatLists, TryCollect, arrays};
use crate::progress::Pacer;

/// The subsets of sets with up to so many members are looked up one by one.
const LISTED: usize = 3;
/// Inclusion and exclusion takes up to so many sets.
const FEW: usize = 8;
/// Among up to so many sets, those that lie in another are dropped.
const MOST_COMPARED: usize = 1 << 10;

/// A sum of terms ±xʰ·(1 + x)ⁿ.
pub(super) struct SubsetCounter {
    /// The factor of each, at `[h][n]`.
    terms: Vec<Vec<i64>>,
    /// Small sets, with one more than each member in 32 bits of its own.
    seen: FxHashSet<u128>,
    pub pacer: Pacer,
}

impl SubsetCounter {
    pub fn new(pacer: Pacer) -> Self {
        Self { terms: Vec::new(), seen: FxHashSet::default(), pacer }
    }

    /// Adds sign·x^held·f(sets). Each set ascends, and the empty one always counts.
    pub fn add(&mut self, sets: &FlatLists<u32>, held: usize, sign: i64) -> Result<()> {
        self.pacer.advance(0, 64 + 16 * sets.items().len())?;
        let longest = sets.iter().map(<[u32]>::len).max().unwrap_or(0);
        if sets.len() < 2 {
            self.add_term(held, longest, sign);
            return Ok(());
        }
        if longest <= LISTED {
            return self.add_small(sets, held, sign);
        }
        let sets = maximal(sets)?;
        if sets.len() > FEW.min(longest) {
            return self.add_by_rarest(&sets, held, sign);
        }
        for (k, set) in sets.iter().enumerate() {
            self.add_term(held, set.len(), sign);
            let mut shared = FlatLists::new();
            for earlier in &sets[..k] {
                shared
                    .push(set.iter().copied().filter(|own| earlier.binary_search(own).is_ok()))?;
            }
            if k > 0 {
                self.add(&shared, held, -sign)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn add_term(&mut self, held: usize, free: usize, factor: i64) {
        if self.terms.get(held).is_none_or(|row| row.len() <= free) {
            self.terms.resize(self.terms.len().max(held + 1), Vec::new());
            self.terms[held].resize(free + 1, 0);
        }
        self.terms[held][free] += factor;
    }

    fn add_small(&mut self, sets: &FlatLists<u32>, held: usize, sign: i64) -> Result<()> {
        // No set has more than three times as many subsets as members.
        let most = 3 * sets.items().len();
        if self.seen.capacity() > 16 * most.max(64) {
            self.seen = FxHashSet::default();
        }
        self.seen.clear();
        self.seen.try_reserve(most)?;
        let mut counts = [1, 0, 0, 0];
        let mut is_new = |set: &[u32]| {
            let key = set.iter().fold(0, |key, &member| key << 32 | u128::from(member + 1));
            let is_new = self.seen.insert(key);
            counts[set.len()] += i64::from(is_new);
            is_new
        };
        for set in sets.iter().filter(|set| !set.is_empty()) {
            if !is_new(set) || set.len() == 1 {
                continue;
            }
            if let [a, b, c] = *set {
                for pair in [[a, b], [a, c], [b, c]] {
                    is_new(&pair);
                }
            }
            for &member in set {
                is_new(&[member]);
            }
        }
        (held..).zip(counts).for_each(|(size, count)| self.add_term(size, 0, sign * count));
        Ok(())
    }

    fn add_by_rarest(&mut self, sets: &[&[u32]], held: usize, sign: i64) -> Result<()> {
        let memberships = (0_u32..).zip(sets).flat_map(|(k, set)| set.iter().map(move |&v| (v, k)));
        let mut memberships = memberships.try_vec()?;
        memberships.sort_unstable();
        let mut members = memberships.chunk_by(|a, b| a.0 == b.0).try_vec()?;
        members.sort_unstable_by_key(|holders| (holders.len(), holders[0].0));
        let renamed = (0_u32..)
            .zip(&members)
            .flat_map(|(name, holders)| holders.iter().map(move |holder| (holder.1, name)));
        let sets = FlatLists::group(sets.len(), renamed)?;
        // How many members of each set have had their turn.
        let mut passed = arrays::zeroed::<usize>(sets.len())?;
        self.add_term(held, 0, sign);
        let mut rest = FlatLists::new();
        for holders in members {
            rest.clear();
            for &(_, set) in holders {
                passed[set as usize] += 1;
                rest.push(sets[set][passed[set as usize]..].iter().copied())?;
            }
            self.add(&rest, held + 1, sign)?;
        }
        Ok(())
    }

    /// Adds the coefficient of xᵏ to `counts[k − 1]`, modulo 2¹²⁸. No term is a constant.
    pub fn add_to(&self, counts: &mut [u128]) {
        // Row n of Pascal's triangle.
        let mut binomials = vec![1_u128];
        for free in 0..self.terms.iter().map(Vec::len).max().unwrap_or(0) {
            for (row, first) in self.terms.iter().skip(1).zip(0..) {
                let factor = row.get(free).map_or(0, |&factor| factor as u128);
                for (count, binomial) in counts.iter_mut().skip(first).zip(&binomials) {
                    *count = count.wrapping_add(binomial.wrapping_mul(factor));
                }
            }
            binomials.push(0);
            for k in (1..binomials.len()).rev() {
                binomials[k] = binomials[k].wrapping_add(binomials[k - 1]);
            }
        }
    }
}

/// The sets without repeats and, unless they are very many, without those that lie in another.
fn maximal(sets: &FlatLists<u32>) -> Result<Vec<&[u32]>> {
    let mut sets = sets.iter().try_vec()?;
    sets.sort_unstable_by_key(|&set| (Reverse(set.len()), set));
    sets.dedup();
    if sets.len() > MOST_COMPARED {
        return Ok(sets);
    }
    // Each set that stays, and its members modulo 128 as bits.
    let mut kept: Vec<(&[u32], u128)> = Vec::new();
    for set in sets {
        let bits = set.iter().fold(0, |bits, member| bits | 1_u128 << (member % 128));
        let holds = |&(other, theirs): &(&[u32], u128)| {
            bits & !theirs == 0 && set.iter().all(|own| other.binary_search(own).is_ok())
        };
        if !kept.iter().take_while(|other| other.0.len() > set.len()).any(holds) {
            kept.push((set, bits));
        }
    }
    Ok(kept.into_iter().map(|set| set.0).collect())
}
