//! Counting the sequences of vertices with an edge from each to every later one.
//!
//! The pivots here are vertices that are joined to all other candidates in the same way. One that
//! only sends edges fits into each sequence of the others in one place. One
//! that also takes them fits into every place.

use super::{ConeCounter, Counts, Ticker};
use crate::Result;
use crate::graph::bits::{self, BitMatrix};
use crate::graph::lists::SortedLists;
use crate::graph::upper::shared;
use crate::primitives::TryGrow;
use crate::progress::Progress;

/// Among fewer candidates the search for pivots costs more than it saves.
const LEAST_FOR_PIVOTS: usize = 8;

pub(super) struct SequenceCounter<'a> {
    /// The most vertices of a sequence that counts.
    largest: usize,
    /// The number of sequences of each length.
    counts: Vec<u128>,
    /// The candidates of each level of the search.
    sets: Vec<u64>,
    ticker: Ticker<'a>,
}

/// How a pivot is joined to the other candidates.
#[derive(Clone, Copy)]
enum Pivot {
    OneWay,
    BothWays,
}

impl<'a> SequenceCounter<'a> {
    pub fn new(largest: usize, ticker: Ticker<'a>) -> Self {
        Self { largest, counts: Vec::new(), sets: Vec::new(), ticker }
    }

    /// Adds to `counts[k]` the number of sequences of k + 1 candidates. `sets` starts with those.
    fn search(&mut self, graph: &BitMatrix, sets: &mut [u64], counts: &mut [u128]) -> Result<()> {
        let (candidates, deeper) = sets.split_at_mut(graph.words);
        let size = bits::count(candidates);
        if size >= LEAST_FOR_PIVOTS && counts.len() > 3 {
            self.ticker.tick()?;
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

impl ConeCounter for SequenceCounter<'_> {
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
    progress: &Progress,
) -> Result<()> {
    counts.add(size, 1);
    if size + 1 == largest {
        counts.add(largest, candidates.len() as u128);
        return Ok(());
    }
    let mut next = Vec::new();
    let mut rest = None;
    for (k, &vertex) in candidates.iter().enumerate() {
        next.clear();
        shared(candidates, lists.list(vertex as usize), |i, _| next.push(candidates[i]));
        if next.len() < LEAST_FOR_PIVOTS || next.len() > super::MOST_NEIGHBOURS {
            count_in_lists(lists, &next, size + 1, largest, counts, progress)?;
            continue;
        }
        let (positions, graph) = match &mut rest {
            Some(rest) => rest,
            none => none.insert((super::Positions::new(lists.vertices())?, BitMatrix::default())),
        };
        super::among(lists, &next, true, positions, graph)?;
        let ticker = Ticker { progress, done: &k.into(), total: candidates.len(), steps: 0 };
        let mut counter = SequenceCounter::new(largest - size, ticker);
        counter.add(graph, next.len())?;
        (size + 1..).zip(counter.counts).for_each(|(size, count)| counts.add(size, count));
    }
    Ok(())
}
