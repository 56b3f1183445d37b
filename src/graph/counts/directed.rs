//! Counting the sequences of vertices with an edge from each to every later one.
//!
//! The pivots here are vertices that are joined to all other candidates in the same way. One that
//! only sends edges fits into each sequence of the others in one place. One
//! that also takes them fits into every place.

use super::{ConeCounter, Counts, NODE};
use crate::Result;
use crate::graph::bits::{self, BitMatrix};
use crate::graph::lists::SortedLists;
use crate::graph::upper::shared;
use crate::primitives::TryGrow;
use crate::progress::Pacer;

/// Among fewer candidates the search for pivots costs more than it saves.
const LEAST_FOR_PIVOTS: usize = 8;

pub(super) struct SequenceCounter {
    /// The most vertices of a sequence that counts.
    largest: usize,
    /// The number of sequences of each length.
    counts: Vec<u128>,
    /// The candidates of each level of the search.
    sets: Vec<u64>,
    pacer: Pacer,
}

/// How a pivot is joined to the other candidates.
#[derive(Clone, Copy)]
enum Pivot {
    OneWay,
    BothWays,
}

impl SequenceCounter {
    pub fn new(largest: usize, pacer: Pacer) -> Self {
        Self { largest, counts: Vec::new(), sets: Vec::new(), pacer }
    }

    /// Adds to `counts[k]` the number of sequences of k + 1 candidates. `sets` starts with those.
    fn search(&mut self, graph: &BitMatrix, sets: &mut [u64], counts: &mut [u128]) -> Result<()> {
        let (candidates, deeper) = sets.split_at_mut(graph.words);
        let size = bits::count(candidates);
        self.pacer.advance(0, NODE + size * graph.words)?;
        if size >= LEAST_FOR_PIVOTS && counts.len() > 3 {
            let pivots = Vec::from_iter(std::iter::from_fn(|| take_pivot(graph, candidates)));
            if !pivots.is_empty() {
                let mut own = vec![0; counts.len().min(size) + 1];
                own[0] = 1;
                self.search(graph, sets, &mut own[1..])?;
                for pivot in pivots.into_iter().rev() {
                    for length in (1..own.len()).rev() {
                        let places = if matches!(pivot, Pivot::OneWay) { 1 } else { length };
                        let more = own[length - 1].saturating_mul(places as u128);
                        own[length] = own[length].saturating_add(more);
                    }
                }
                for (count, more) in counts.iter_mut().zip(&own[1..]) {
                    *count = count.saturating_add(*more);
                }
                return Ok(());
            }
        }
        let [own, longer @ ..] = counts else { return Ok(()) };
        *own = own.saturating_add(size as u128);
        if size < 2 || longer.is_empty() {
            return Ok(());
        }
        match graph.words {
            _ if longer.len() == 1 => {}
            1 => return self.search_narrow::<1>(graph, sets, size, longer),
            2 => return self.search_narrow::<2>(graph, sets, size, longer),
            3 => return self.search_narrow::<3>(graph, sets, size, longer),
            4 => return self.search_narrow::<4>(graph, sets, size, longer),
            _ => {}
        }
        for vertex in bits::members(candidates) {
            if let [last] = longer {
                *last =
                    last.saturating_add(bits::count_shared(candidates, graph.row(vertex)) as u128);
            } else if bits::intersect(deeper, candidates, graph.row(vertex)) {
                self.search(graph, deeper, longer)?;
            }
        }
        Ok(())
    }

    /// [`search`](Self::search) on short rows, with `counts[k]` for the sequences of k + 2 candidates.
    /// The sets that are due lie on a stack, so that no branch depends on a single vertex.
    fn search_narrow<const WORDS: usize>(
        &mut self,
        graph: &BitMatrix,
        sets: &mut [u64],
        candidates: usize,
        counts: &mut [u128],
    ) -> Result<()> {
        let rows = graph.bits().as_chunks::<WORDS>().0;
        let mut due = vec![(std::array::from_fn(|k| sets[k]), 0); 2 * candidates];
        let mut len = 1;
        while len > 0 {
            self.pacer.advance(0, NODE)?;
            len -= 1;
            let (set, depth): ([u64; WORDS], usize) = due[len];
            if due.len() <= len + candidates {
                due.resize(2 * due.len(), (set, 0));
            }
            let first_child = len;
            let mut size = 0;
            let mut singles = 0;
            let mut has_sender = false;
            for (k, mut word) in set.into_iter().enumerate() {
                while word != 0 {
                    let row = &rows[64 * k + word.trailing_zeros() as usize];
                    let next: [u64; WORDS] = std::array::from_fn(|j| set[j] & row[j]);
                    let own = word & word.wrapping_neg();
                    let missed = |j: usize| set[j] ^ next[j] ^ if j == k { own } else { 0 };
                    has_sender |= (0..WORDS).fold(0, |all, j| all | missed(j)) == 0;
                    let [any, several] = has_one_and_two(next);
                    due[len] = (next, depth + 1);
                    len += usize::from(several);
                    singles += u64::from(any & !several);
                    size += 1;
                    word ^= own;
                }
            }
            if has_sender && size >= LEAST_FOR_PIVOTS && depth > 0 && counts.len() - depth > 2 {
                len = first_child;
                sets[WORDS..2 * WORDS].copy_from_slice(&set);
                self.search(graph, &mut sets[WORDS..], &mut counts[depth - 1..])?;
                continue;
            }
            if depth > 0 {
                counts[depth - 1] = counts[depth - 1].saturating_add(size as u128);
            }
            if depth + 1 == counts.len() {
                singles += due[first_child..len]
                    .iter()
                    .map(|next| bits::count(&next.0) as u64)
                    .sum::<u64>();
                len = first_child;
            }
            counts[depth] = counts[depth].saturating_add(singles.into());
        }
        Ok(())
    }
}

/// Whether a set has a member, and whether it has two.
#[inline(always)]
fn has_one_and_two<const WORDS: usize>(set: [u64; WORDS]) -> [bool; 2] {
    let words = set.iter().map(|&word| u32::from(word != 0)).sum::<u32>();
    let beyond_least = set.iter().fold(0, |all, word| all | word & word.wrapping_sub(1));
    [words > 0, (words > 1) | (beyond_least != 0)]
}

/// Takes a pivot out of the candidates, if one sends an edge to all the others.
fn take_pivot(graph: &BitMatrix, candidates: &mut [u64]) -> Option<Pivot> {
    let others = bits::count(candidates).checked_sub(1)?;
    let senders =
        |vertex| bits::members(candidates).filter(|&from| graph.get(from, vertex)).count();
    let (vertex, pivot) = bits::members(candidates)
        .filter(|&vertex| bits::count_shared(candidates, graph.row(vertex)) == others)
        .find_map(|vertex| match senders(vertex) {
            0 => Some((vertex, Pivot::OneWay)),
            all if all == others => Some((vertex, Pivot::BothWays)),
            _ => None,
        })?;
    bits::remove(candidates, vertex);
    Some(pivot)
}

impl ConeCounter for SequenceCounter {
    fn add(&mut self, graph: &BitMatrix, size: usize) -> Result<()> {
        let longest = self.largest.min(size + 1);
        let mut counts = std::mem::take(&mut self.counts);
        let mut sets = std::mem::take(&mut self.sets);
        counts.resize(counts.len().max(longest), 0);
        sets.try_resize(sets.len().max(graph.words * (longest + 1)), 0)?;
        bits::fill(&mut sets[..graph.words], size);
        counts[0] += 1;
        self.search(graph, &mut sets, &mut counts[1..longest])?;
        self.counts = counts;
        self.sets = sets;
        Ok(())
    }

    fn into_counts(self: Box<Self>) -> Counts {
        let mut counts = Counts::default();
        (1..).zip(self.counts).for_each(|(size, count)| counts.add(size, count));
        counts
    }
}

/// Counts a sequence of `size` vertices with these common successors, and all that extend it.
pub(super) fn count_in_lists(
    lists: &SortedLists<u32>,
    candidates: &[u32],
    size: usize,
    largest: usize,
    counts: &mut Counts,
    pacer: &mut Pacer,
) -> Result<()> {
    counts.add(size, 1);
    if size + 1 == largest {
        counts.add(largest, candidates.len() as u128);
        return Ok(());
    }
    let mut next = Vec::new();
    let mut rest = None;
    for &vertex in candidates {
        pacer.advance(0, candidates.len())?;
        next.clear();
        shared(candidates, lists.list(vertex as usize), |i, _| next.push(candidates[i]));
        if next.len() < LEAST_FOR_PIVOTS || next.len() > super::MOST_NEIGHBOURS {
            count_in_lists(lists, &next, size + 1, largest, counts, pacer)?;
            continue;
        }
        let (positions, graph) = match &mut rest {
            Some(rest) => rest,
            none => none.insert((super::Positions::new(lists.vertices())?, BitMatrix::default())),
        };
        super::among(lists, &next, true, positions, graph)?;
        let mut counter = SequenceCounter::new(largest - size, pacer.clone());
        counter.add(graph, next.len())?;
        (size + 1..).zip(counter.counts).for_each(|(size, count)| counts.add(size, count));
    }
    Ok(())
}
