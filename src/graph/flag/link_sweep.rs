//! The search for critical simplices on bits, for graphs without directions.
//!
//! The graph among the neighbours of a vertex u grows as the edges enter. When an edge uv enters,
//! row v of it holds the vertices that extend that edge.

use super::FlagFiltration;
use super::found::Found;
use crate::Result;
use crate::graph::bits::{self, BitMatrix};
use crate::graph::lists::{Positions, preload};
use crate::primitives::{TryGrow, arrays, counting_sort};

/// The edges of a vertex with more neighbours are searched on lists.
const MOST_NEIGHBOURS: usize = 1 << 13;

pub(super) struct LinkSweep<'a> {
    flag: &'a FlagFiltration,
    positions: Positions,
    /// The neighbours that matter, ascending, and the edge to each.
    neighbours: Vec<u32>,
    spokes: Vec<u32>,
    /// The edges to lower vertices in their order, each with the position of that vertex.
    turns: Vec<(u32, u32)>,
    /// The first turn at which each neighbour is there.
    arrivals: Vec<u32>,
    /// The edges among the neighbours, each after the first turn at which it is there.
    rims: Vec<(u32, [u16; 2])>,
    /// The same by turn, and where those of each turn end.
    sorted: Vec<[u16; 2]>,
    ends: Vec<u32>,
    graph: BitMatrix,
    sets: Vec<u64>,
}

impl<'a> LinkSweep<'a> {
    pub fn new(flag: &'a FlagFiltration) -> Result<Self> {
        Ok(Self {
            flag,
            positions: Positions::new(flag.vertices())?,
            neighbours: Vec::new(),
            spokes: Vec::new(),
            turns: Vec::new(),
            arrivals: Vec::new(),
            rims: Vec::new(),
            sorted: Vec::new(),
            ends: Vec::new(),
            graph: BitMatrix::default(),
            sets: Vec::new(),
        })
    }

    /// Searches the edges between a vertex and lower ones, unless it has too many neighbours.
    pub fn run(&mut self, vertex: usize, found: &mut Found<'_>) -> Result<bool> {
        let all = self.flag.neighbours.list(vertex);
        let edges = &self.flag.outgoing[self.flag.neighbours.places(vertex)];
        let lower = all.partition_point(|&other| (other as usize) < vertex);
        let Some(&last) = edges[..lower].iter().max() else { return Ok(true) };
        self.neighbours.clear();
        self.spokes.clear();
        for (&other, &edge) in all.iter().zip(edges).filter(|spoke| *spoke.1 <= last) {
            self.neighbours.try_push(other)?;
            self.spokes.try_push(edge)?;
        }
        let size = self.neighbours.len();
        if size > MOST_NEIGHBOURS {
            return Ok(false);
        }
        self.turns.clear();
        self.turns.extend(self.spokes[..lower].iter().copied().zip(0..));
        self.turns.sort_unstable();
        self.sort_rims(last)?;

        self.graph.reset(size)?;
        let words = self.graph.words;
        self.sets.try_resize(self.sets.len().max(words * (size.min(found.top) + 1)), 0)?;
        let mut start = 0;
        for (&(edge, other), &end) in self.turns.iter().zip(&self.ends) {
            for &[a, b] in &self.sorted[start..end as usize] {
                self.graph.join(a.into(), b.into());
            }
            start = end as usize;
            found.tick()?;
            found.fields.clear();
            found.fields.push(edge);
            let link = self.graph.row(other as usize);
            if bits::first(link).is_none() {
                found.keep(1)?;
                continue;
            }
            self.sets[..words].copy_from_slice(link);
            search(&self.graph, &self.neighbours, 2, &mut self.sets, words, found)?;
        }
        Ok(true)
    }

    /// Sorts the edges among the neighbours that come before `last` by their turns.
    fn sort_rims(&mut self, last: u32) -> Result<()> {
        let Self { flag, positions, neighbours, spokes, turns, arrivals, rims, .. } = self;
        let turn_of = |edge: u32| turns.partition_point(|turn| turn.0 < edge) as u32;
        arrivals.clear();
        arrivals.extend(spokes.iter().map(|&edge| turn_of(edge)));
        rims.clear();
        preload(neighbours.iter().map(|&other| flag.neighbours.list(other as usize)));
        positions.mark(neighbours.iter().copied());
        for (a, &other) in neighbours.iter().enumerate() {
            arrays::reserve(rims, a)?;
            let places = flag.neighbours.places(other as usize);
            let theirs = flag.neighbours.items[places.clone()].iter().zip(&flag.outgoing[places]);
            for (&low, &edge) in theirs.take_while(|next| *next.0 < other) {
                if let Some(b) = positions.get(low)
                    && edge < last
                {
                    let turn = arrivals[a].max(arrivals[b]);
                    let turn = if edge < turns[turn as usize].0 { turn } else { turn_of(edge) };
                    rims.push((turn, [a as u16, b as u16]));
                }
            }
        }
        positions.unmark(neighbours.iter().copied());
        self.ends.clear();
        self.ends.resize(turns.len(), 0);
        self.sorted.try_resize(self.sorted.len().max(rims.len()), [0; 2])?;
        let mut places = counting_sort(&mut self.ends, rims.iter().map(|rim| rim.0 as usize));
        rims.iter().for_each(|&(turn, ends)| self.sorted[places.take(turn as usize)] = ends);
        Ok(())
    }
}

/// Searches the p-simplices that some candidates make of the one at hand, and those beyond. The
/// candidates are the first `words` of `sets`.
fn search(
    graph: &BitMatrix,
    neighbours: &[u32],
    p: usize,
    sets: &mut [u64],
    words: usize,
    found: &mut Found<'_>,
) -> Result<()> {
    let (candidates, deeper) = sets.split_at_mut(words);
    let Some(first) = bits::first(candidates) else { return Ok(()) };
    let cone = graph.row(first);
    let is_last = p == found.top;
    // Until a candidate misses the first, all that they give lies in its cone.
    let mut in_cone = true;
    for (k, &word) in candidates.iter().enumerate() {
        let mut outside = word & !cone[k];
        if k == first / 64 {
            outside &= outside - 1;
        }
        let mut due = match (is_last, in_cone) {
            (true, _) => outside,
            (false, true) => word & (outside | outside.wrapping_neg()),
            (false, false) => word,
        };
        in_cone &= outside == 0;
        while due != 0 {
            let bit = due & due.wrapping_neg();
            let vertex = 64 * k + due.trailing_zeros() as usize;
            due ^= bit;
            let row = graph.row(vertex);
            deeper[k] = word & row[k] & (bit - 1);
            let extends = bits::intersect(deeper, &candidates[..k], row) || deeper[k] != 0;
            if extends && is_last {
                continue;
            }
            found.fields.push(neighbours[vertex]);
            if extends {
                found.tick()?;
                search(graph, neighbours, p + 1, deeper, k + 1, found)?;
            } else {
                found.keep(p)?;
            }
            found.fields.pop();
        }
    }
    Ok(())
}
