//! The numbers of cliques, with none of them stored.
//!
//! A clique belongs to one of its vertices, and is a cone on a clique of the graph among some
//! neighbours of that. Each such graph is held as a matrix of bits.

mod cofaces;
mod directed;
mod pivoting;

use super::bits::BitMatrix;
use super::edges::EdgeList;
use super::lists::{Positions, SortedLists, preload, renumber_by_degree};
use super::upper::{SKEW, shared};
use crate::primitives::arrays;
use crate::progress::Pacer;
use crate::{Error, Result, parallel};

/// Item p is the number of p-simplices, or `u128::MAX` if it is at least that. The last is not zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Counts(pub Vec<u128>);

impl Counts {
    /// Counts in `count` more cliques of `size` vertices.
    #[inline]
    pub fn add(&mut self, size: usize, count: u128) {
        if count > 0 {
            self.0.resize(self.0.len().max(size), 0);
            self.0[size - 1] = self.0[size - 1].saturating_add(count);
        }
    }

    /// The counts, if each fits 64 bits. There is one at least.
    pub fn narrow(&self) -> Result<Vec<usize>> {
        let narrow = |(p, &count): (usize, &u128)| {
            usize::try_from(count).map_err(|_| {
                Error::limit(format!(
                    "the cells of dimension {p} are too many to count in 64 bits; use --cliques {}, or `homology --max-dimension`",
                    p - 1
                ))
            })
        };
        let counts = self.0.iter().enumerate().map(narrow).collect::<Result<Vec<_>>>()?;
        Ok(if counts.is_empty() { vec![0] } else { counts })
    }
}

/// Counts the cones on the cliques of small graphs.
trait ConeCounter {
    /// Counts in the cliques of a graph on `size` vertices, the empty one too, each with an apex.
    fn add(&mut self, graph: &BitMatrix, size: usize) -> Result<()>;
    fn into_counts(self: Box<Self>) -> Counts;
}

/// About the simple steps of one node of a search.
const NODE: usize = 1 << 7;

/// The simplices up to `dimension` that belong to every `shares`-th vertex from `share` on.
pub(crate) fn count(
    EdgeList { vertices, mut edges, directed }: EdgeList,
    dimension: usize,
    (share, shares): (usize, usize),
) -> Result<Counts> {
    let lists = if directed {
        SortedLists::successors(vertices, &edges)?
    } else {
        renumber_by_degree(vertices, &mut edges)?;
        SortedLists::lower(vertices, &edges)?
    };
    drop(edges);
    let pacer = Pacer::new("counting", vertices);
    let largest = dimension.saturating_add(1);
    let parts = parallel::try_map(lists.tasks(64), |range| {
        let mut pacer = pacer.clone();
        let mut counter: Box<dyn ConeCounter> = match directed {
            true => Box::new(directed::SequenceCounter::new(largest, pacer.clone())),
            false => Box::new(pivoting::PivotCounter::new(largest, pacer.clone())),
        };
        let mut positions = Positions::new(vertices)?;
        let mut small = arrays::zeroed(if directed { vertices } else { 0 })?;
        let mut graph = BitMatrix::default();
        let mut direct = Counts::default();
        for apex in range.clone().filter(|apex| apex % shares == share) {
            let own = lists.list(apex);
            if dimension < 2 || own.len() < 2 {
                direct.add(1, 1);
                direct.add(2, if dimension == 0 { 0 } else { own.len() as u128 });
            } else if own.len() > MOST_NEIGHBOURS && directed {
                directed::count_in_lists(&lists, own, 1, largest, &mut direct, &mut pacer)?;
            } else {
                pacer.advance(0, 4 * own.len() * own.len())?;
                if directed && own.len() <= u8::MAX.into() {
                    among_few_successors(&lists, own, &mut small, &mut graph)?;
                } else {
                    among(&lists, own, directed, &mut positions, &mut graph)?;
                }
                counter.add(&graph, own.len())?;
            }
        }
        pacer.advance(range.len(), 0)?;
        pacer.report()?;
        Ok([direct, counter.into_counts()])
    })?;
    let mut total = Counts::default();
    for part in parts.iter().flatten() {
        (1..).zip(&part.0).for_each(|(size, &count)| total.add(size, count));
    }
    Ok(total)
}

/// The successors of a hub with more than this many are sparse as a rule, and stay in lists.
const MOST_NEIGHBOURS: usize = 1 << 12;

/// Writes the graph among the vertices `own`.
fn among(
    lists: &SortedLists<u32>,
    own: &[u32],
    directed: bool,
    positions: &mut Positions,
    graph: &mut BitMatrix,
) -> Result<()> {
    graph.reset(own.len())?;
    preload(own.iter().map(|&vertex| lists.list(vertex as usize)));
    positions.mark(own.iter().copied());
    for (from, &vertex) in own.iter().enumerate() {
        let theirs = lists.list(vertex as usize);
        if !directed {
            positions.among(theirs).iter().for_each(|&to| graph.join(from, to as usize));
        } else if theirs.len() > SKEW * own.len() {
            shared(own, theirs, |to, _| graph.set(from, to));
        } else {
            positions.among(theirs).iter().for_each(|&to| graph.set(from, to as usize));
        }
    }
    positions.unmark(own.iter().copied());
    Ok(())
}

/// [`among`] with directions, for at most 255 vertices. `positions` is zero before and after.
///
/// Few of the successors are marked, so each just sets a byte, and those that are not share one.
fn among_few_successors(
    lists: &SortedLists<u32>,
    own: &[u32],
    positions: &mut [u8],
    graph: &mut BitMatrix,
) -> Result<()> {
    /// Multiplying by this gathers the lowest bits of eight bytes in the highest.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    graph.reset(own.len())?;
    preload(own.iter().map(|&vertex| lists.list(vertex as usize)));
    own.iter()
        .zip(1..=u8::MAX)
        .for_each(|(&vertex, position)| positions[vertex as usize] = position);
    let mut is_met = [0_u8; 257];
    for (from, &vertex) in own.iter().enumerate() {
        let theirs = lists.list(vertex as usize);
        if theirs.len() > SKEW * own.len() {
            shared(own, theirs, |to, _| graph.set(from, to));
            continue;
        }
        let (groups, rest) = theirs.as_chunks::<8>();
        let mut meet = |&other: &u32| is_met[usize::from(positions[other as usize])] = 1;
        groups.iter().for_each(|group| group.iter().for_each(&mut meet));
        rest.iter().for_each(meet);
        for (word, bytes) in graph.row_mut(from).iter_mut().zip(is_met[1..].as_chunks_mut::<64>().0)
        {
            let gathered = |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56;
            *word =
                bytes.as_chunks().0.iter().rev().fold(0, |word, eight| word << 8 | gathered(eight));
            *bytes = [0; 64];
        }
    }
    own.iter().for_each(|&vertex| positions[vertex as usize] = 0);
    Ok(())
}
