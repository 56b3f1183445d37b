//! Delaying the edges of a filtration while they are dominated, which changes no persistent homology.
//!
//! The edges are taken from the last to the first. Those before the current one are a matrix of
//! bits. Few of the later ones stay, and they are short lists.

use std::cmp::Reverse;

use super::{ClosedNeighbourhoods, dominator};
use crate::Result;
use crate::graph::bits::{self, BitMatrix};
use crate::primitives::{TryGrow, arrays, sorting};
use crate::progress::Pacer;

/// An edge that stays.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Delayed {
    /// The place of the edge with which it now enters.
    pub time: u32,
    /// Its own place, reversed, so that the edge which makes the others necessary comes first.
    own: Reverse<u32>,
}

impl Delayed {
    pub fn edge(self) -> usize {
        self.own.0 as usize
    }
}

/// The edges that stay, in their new order. Takes a bit for each pair of vertices.
pub(crate) fn delay(vertices: usize, edges: &[[u32; 2]]) -> Result<Vec<Delayed>> {
    let mut state = State {
        graph: GraphAt {
            earlier: BitMatrix::default(),
            later: arrays::filled(Vec::new(), vertices)?,
            time: 0,
            row: Vec::new(),
        },
        times: arrays::filled(NEVER, vertices)?,
        link: vec![0; vertices.div_ceil(64)],
        candidates: vec![0; vertices.div_ceil(64)],
        arrivals: Vec::new(),
    };
    let earlier = &mut state.graph.earlier;
    earlier.reset(vertices)?;
    (0..vertices).for_each(|vertex| earlier.set(vertex, vertex));
    edges.iter().for_each(|&[a, b]| earlier.join(a as usize, b as usize));
    let mut pacer = Pacer::new("collapse", edges.len());
    let mut kept = Vec::new();
    for (place, &[a, b]) in edges.iter().enumerate().rev() {
        let later = state.graph.later[a as usize].len() + state.graph.later[b as usize].len();
        pacer.advance(1, 8 * state.link.len() + later * later / 4)?;
        // Where nearly all edges stay, as on a sphere, the lists grow long for nothing.
        if place + edges.len() / 8 + LEAST_TRIED == edges.len()
            && 10 * kept.len() > 9 * (edges.len() - place)
        {
            kept.try_extend(
                (0..=place as u32).map(|own| Delayed { time: own, own: Reverse(own) }),
            )?;
            break;
        }
        state.graph.earlier.part(a as usize, b as usize);
        let Some(time) = state.first_undominated(a as usize, b as usize, place as u32) else {
            continue;
        };
        kept.try_push(Delayed { time, own: Reverse(place as u32) })?;
        for (end, other) in [(a, b), (b, a)] {
            let list = &mut state.graph.later[end as usize];
            arrays::reserve(list, 1)?;
            list.insert(list.partition_point(|arrival| arrival.0 > time), (time, other));
        }
    }
    sorting::sort_by(&mut kept, Ord::cmp)?;
    Ok(kept)
}

/// The work is given up only after so many edges, and an eighth of all.
const LEAST_TRIED: usize = 1 << 8;
const NEVER: u32 = u32::MAX;

/// A time, and the vertex that becomes a neighbour then.
type Arrival = (u32, u32);

/// The graph at some time, which is not before that of the current edge.
struct GraphAt {
    earlier: BitMatrix,
    /// The later edges at each vertex, from the last to the first.
    later: Vec<Vec<Arrival>>,
    time: u32,
    row: Vec<u64>,
}

impl GraphAt {
    fn are_adjacent(&self, a: usize, b: u32, time: u32) -> bool {
        let mut arrived = self.later[a].iter().rev().take_while(|arrival| arrival.0 <= time);
        self.earlier.get(a, b as usize) || arrived.any(|arrival| arrival.1 == b)
    }
}

impl ClosedNeighbourhoods for GraphAt {
    #[inline]
    fn of(&mut self, vertex: usize) -> &[u64] {
        let later = &self.later[vertex];
        if later.last().is_none_or(|first| first.0 > self.time) {
            return self.earlier.row(vertex);
        }
        self.row.clear();
        self.row.extend_from_slice(self.earlier.row(vertex));
        for &(_, other) in later.iter().rev().take_while(|arrival| arrival.0 <= self.time) {
            bits::insert(&mut self.row, other as usize);
        }
        &self.row
    }
}

struct State {
    graph: GraphAt,
    /// When each vertex becomes a neighbour of one end, and else `NEVER`.
    times: Vec<u32>,
    link: Vec<u64>,
    candidates: Vec<u64>,
    arrivals: Vec<Arrival>,
}

impl State {
    /// The first time from `now` on at which the edge ab is not dominated.
    fn first_undominated(&mut self, a: usize, b: usize, now: u32) -> Option<u32> {
        bits::intersect(&mut self.link, self.graph.earlier.row(a), self.graph.earlier.row(b));
        self.graph.time = now;
        let Some(mut apex) = dominator(&self.link, &mut self.candidates, &mut self.graph) else {
            return Some(now);
        };
        self.list_arrivals(a, b);
        loop {
            let misses = |&&(time, vertex): &&Arrival| !self.graph.are_adjacent(apex, vertex, time);
            let time = self.arrivals.iter().filter(misses).min()?.0;
            self.arrivals.retain(|arrival| {
                if arrival.0 <= time {
                    bits::insert(&mut self.link, arrival.1 as usize);
                }
                arrival.0 > time
            });
            self.graph.time = time;
            match dominator(&self.link, &mut self.candidates, &mut self.graph) {
                Some(next) => apex = next,
                None => return Some(time),
            }
        }
    }

    /// Lists the vertices that become common neighbours later.
    fn list_arrivals(&mut self, a: usize, b: usize) {
        let GraphAt { earlier, later, .. } = &self.graph;
        self.arrivals.clear();
        for &(time, vertex) in &later[a] {
            self.times[vertex as usize] = time;
            if earlier.get(b, vertex as usize) {
                self.arrivals.push((time, vertex));
            }
        }
        for &(time, vertex) in &later[b] {
            if earlier.get(a, vertex as usize) {
                self.arrivals.push((time, vertex));
            } else if self.times[vertex as usize] != NEVER {
                self.arrivals.push((time.max(self.times[vertex as usize]), vertex));
            }
        }
        later[a].iter().for_each(|arrival| self.times[arrival.1 as usize] = NEVER);
    }
}
