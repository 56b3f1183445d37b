//! Short loops for the generators of H₁.
//!
//! Shortest paths are grown from many vertices, in balls four times as large in each pass. An edge
//! that joins two paths of a ball closes a loop, and a cocycle tells at once whether the loops taken
//! before span its class. The others are offered from the shortest up, and each one that is taken is
//! first pulled tight. A pass costs a constant number of visits to each edge.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::boundary::{BoundaryView, Cofaces};
use super::exchange::Exchange;
use super::fingerprint::{Fingerprint, Fingerprints};
use super::ring::{Ring, Terms};
use crate::primitives::{TryCollect, arrays};
use crate::progress::Progress;
use crate::{Points, Result};

/// How many times a pass may visit each edge, on average.
const VISITS: usize = 12;
/// How many times a loop is sought again from its far side.
const PULLS: usize = 6;

/// Offers short loops to `exchange`. Edges past the first `real` are cuts, and are avoided.
pub(super) fn shorten(
    exchange: &mut Exchange<'_>,
    views: &[BoundaryView<'_>],
    real: usize,
    points: Option<&Points>,
    ring: Ring,
) -> Result<()> {
    let Some(mut search) = Search::new(views, real, points, ring)? else { return Ok(()) };
    let progress = Progress::current();
    let visits = views[1].nnz();
    let passes = (visits / 64).max(1).ilog(4) as usize + 2;
    for pass in 0..passes {
        if exchange.is_over() {
            break;
        }
        let size = 64 << (2 * pass);
        search.cocycle = exchange.cocycle(search.prints)?;
        let report = || progress.report("short loops", pass, passes);
        let allowance = VISITS * visits + (1 << 20);
        let mut pulling = 4 * allowance;
        for found in search.survey(size, allowance, &report)? {
            let cycle = found.cycle(ring);
            let Some(vacancy) = exchange.vacancy(&cycle) else { continue };
            report()?;
            let tighter =
                search.tighten(found, 4 * size, &mut pulling).map(|tighter| tighter.cycle(ring));
            match tighter.and_then(|tighter| Some((exchange.vacancy(&tighter)?, tighter))) {
                Some((vacancy, tighter)) => exchange.fill(vacancy, tighter),
                None => exchange.fill(vacancy, cycle),
            }
        }
    }
    progress.report("short loops", passes, passes)
}

/// A closed path that repeats no vertex.
struct Loop {
    length: f64,
    print: Fingerprint,
    /// Its edges in order, each with the vertex at which the path enters it, and its sign.
    steps: Vec<(u32, u32, i8)>,
}

impl Loop {
    fn cycle(&self, ring: Ring) -> Terms {
        ring.sum(self.steps.iter().map(|&(edge, _, sign)| (edge as usize, sign.into())).collect())
    }
}

/// What a ball knows of a vertex.
#[derive(Clone, Copy, Default)]
struct Reached {
    /// The cocycle's sum along the path from the centre.
    potential: Fingerprint,
    distance: f64,
    /// The last edge of that path, and their number.
    edge: u32,
    depth: u32,
    /// The last ball that reached the vertex, and whether its path is final there.
    ball: u64,
    settled: bool,
}

struct Search {
    ends: Vec<[u32; 2]>,
    lengths: Vec<f64>,
    edges: Cofaces,
    prints: Fingerprints,
    cocycle: Vec<Fingerprint>,
    reached: Vec<Reached>,
    ball: u64,
    /// The vertices of the last ball, from the centre outward.
    members: Vec<u32>,
    /// For each class met in it, the least distance round a loop, and the edge that closes that.
    closings: FxHashMap<Fingerprint, (f64, u32)>,
}

impl Search {
    /// Nothing, if some edge does not run between two vertices.
    fn new(
        views: &[BoundaryView<'_>],
        real: usize,
        points: Option<&Points>,
        ring: Ring,
    ) -> Result<Option<Self>> {
        let Some(ends) = views[1].all_ends()? else { return Ok(None) };
        let distance = |&[a, b]: &[u32; 2]| {
            let a = points?.get(a as usize)?;
            let b = points?.get(b as usize)?;
            Some(a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt())
        };
        let mut lengths: Vec<f64> =
            ends.iter().map(|ends| distance(ends).unwrap_or(1.0)).try_vec()?;
        let total: f64 = lengths.iter().sum();
        if !total.is_normal() {
            lengths.fill(1.0);
        }
        let detour = lengths.iter().sum();
        lengths[real..].fill(detour);
        Ok(Some(Self {
            ends,
            lengths,
            edges: Cofaces::new(views[1], views[0].len())?,
            prints: Fingerprints::new(ring),
            cocycle: Vec::new(),
            reached: arrays::filled(Reached::default(), views[0].len())?,
            ball: 0,
            members: Vec::new(),
            closings: FxHashMap::default(),
        }))
    }

    /// The other end of an edge, and the cocycle's value on the way there.
    #[inline]
    fn cross(&self, edge: u32, from: u32) -> (u32, Fingerprint) {
        let [tail, head] = self.ends[edge as usize];
        let value = self.cocycle[edge as usize];
        if from == tail { (head, value) } else { (tail, self.prints.negate(value)) }
    }

    /// Dijkstra's search, until it has looked along `size` edges or passed `radius`. Gives that number.
    fn grow(&mut self, centre: u32, size: usize, radius: f64) -> usize {
        self.ball += 1;
        self.members.clear();
        self.closings = FxHashMap::default();
        self.reached[centre as usize] =
            Reached { edge: u32::MAX, ball: self.ball, ..Reached::default() };
        // Distances are not negative, so their bits have their order.
        let mut front = BinaryHeap::from([Reverse((0, centre))]);
        let mut looked = 0;
        while let Some(Reverse((_, vertex))) = front.pop() {
            let here = self.reached[vertex as usize];
            if looked >= size || here.distance > radius {
                break;
            }
            if std::mem::replace(&mut self.reached[vertex as usize].settled, true) {
                continue;
            }
            self.members.push(vertex);
            for &edge in self.edges.of(vertex as usize).iter().take(size) {
                looked += 1;
                let (next, value) = self.cross(edge, vertex);
                let potential = self.prints.add(here.potential, value);
                let distance = here.distance + self.lengths[edge as usize];
                let there = &mut self.reached[next as usize];
                if there.ball != self.ball || (!there.settled && distance < there.distance) {
                    *there = Reached {
                        potential,
                        distance,
                        edge,
                        depth: here.depth + 1,
                        ball: self.ball,
                        settled: false,
                    };
                    front.push(Reverse((distance.to_bits(), next)));
                } else if there.settled && potential != there.potential {
                    let print = self
                        .prints
                        .unsigned(self.prints.add(potential, self.prints.negate(there.potential)));
                    let round = distance + there.distance;
                    let best = self.closings.entry(print).or_insert((round, edge));
                    if round < best.0 {
                        *best = (round, edge);
                    }
                }
            }
        }
        looked
    }

    /// The loop that an edge closes in the last ball, starting with that edge.
    fn trace(&self, closing: u32, print: Fingerprint) -> Loop {
        let [mut tail, mut head] = self.ends[closing as usize];
        let mut up = vec![(closing, tail, 1)];
        let mut down = Vec::new();
        while head != tail {
            let [of_head, of_tail] = [head, tail].map(|vertex| self.reached[vertex as usize]);
            let sign =
                |edge: u32, from: u32| if self.ends[edge as usize][0] == from { 1 } else { -1 };
            if of_head.depth >= of_tail.depth {
                up.push((of_head.edge, head, sign(of_head.edge, head)));
                head = self.cross(of_head.edge, head).0;
            } else {
                tail = self.cross(of_tail.edge, tail).0;
                down.push((of_tail.edge, tail, sign(of_tail.edge, tail)));
            }
        }
        up.extend(down.into_iter().rev());
        Loop { length: up.iter().map(|step| self.lengths[step.0 as usize]).sum(), print, steps: up }
    }

    /// The shortest loop of each class that balls of `size` edges find, shortest first. Every loop
    /// that counts has an edge on which the cocycle is not zero, so the balls start at those.
    fn survey(
        &mut self,
        size: usize,
        allowance: usize,
        report: &dyn Fn() -> Result<()>,
    ) -> Result<Vec<Loop>> {
        let mut covered = arrays::zeroed::<bool>(self.reached.len())?;
        let mut work = 0;
        let mut best = FxHashMap::<Fingerprint, Loop>::default();
        for edge in 0..self.ends.len() {
            let centre = self.ends[edge][0];
            if self.cocycle[edge] == 0 || covered[centre as usize] {
                continue;
            }
            report()?;
            work += self.grow(centre, size, f64::INFINITY);
            // A ball that stopped short of its size is a whole component.
            let whole = self
                .members
                .iter()
                .map(|&vertex| self.edges.of(vertex as usize).len())
                .sum::<usize>()
                < size;
            let near = if whole { self.members.len() } else { self.members.len().div_ceil(8) };
            self.members[..near].iter().for_each(|&vertex| covered[vertex as usize] = true);
            for (&print, &(_, closing)) in &self.closings {
                let found = self.trace(closing, print);
                work += found.steps.len();
                if best.get(&print).is_none_or(|known| found.length < known.length) {
                    best.insert(print, found);
                }
                if work > allowance {
                    break;
                }
            }
            if work > allowance {
                break;
            }
        }
        let mut loops: Vec<Loop> = best.into_values().collect();
        loops.sort_by(|a, b| a.length.total_cmp(&b.length).then_with(|| a.steps.cmp(&b.steps)));
        Ok(loops)
    }

    /// A shorter loop with the same fingerprint, from balls round vertices of this one. Each look
    /// along an edge costs one of `allowance`.
    fn tighten(&mut self, mut found: Loop, size: usize, allowance: &mut usize) -> Option<Loop> {
        let before = found.length;
        let mut misses = 0;
        for _ in 0..PULLS {
            if found.steps.len() <= 3 || misses == 2 || *allowance == 0 {
                break;
            }
            // The loop is made of shortest paths from its middle, so it is slackest at its start.
            let centre = found.steps[misses * found.steps.len() / 4].1;
            *allowance = allowance.saturating_sub(self.grow(centre, size, found.length / 2.0));
            match self.closings.get(&found.print).map(|closing| self.trace(closing.1, found.print))
            {
                Some(other) if other.length < found.length * (1.0 - 1e-9) => {
                    found = other;
                    misses = 0;
                }
                _ => misses += 1,
            }
        }
        (found.length < before).then_some(found)
    }
}
