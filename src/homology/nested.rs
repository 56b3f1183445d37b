//! Loops for very many generators of H₁, which are a basis by the way in which they are found.
//!
//! Nearly every free generator is a critical edge. These are put in the order of a breadth-first
//! search, and each edge gets a *level*: a bound on the last generator in its class. The loop of
//! generator k is its edge and a shortest path on lower levels. Its class is that generator plus
//! earlier ones, so the change of basis is triangular with ones on its diagonal.

use super::boundary::{BoundaryView, Cofaces};
use super::reduction::Reduction;
use super::ring::Terms;
use crate::primitives::{FlatLists, TryCollect, TryGrow, arrays};
use crate::progress::Progress;
use crate::{Result, parallel};

/// A search looks along this many edges, and then along so many for each edge of the loop in the forest.
const LOOKS: usize = 1 << 11;
const LOOKS_PER_EDGE: usize = 1 << 8;
/// The level of an edge that no loop may use.
const NEVER: u32 = u32::MAX;

/// A cycle for each free generator, unless some edge does not run between two vertices. Edges past
/// the first `real` are cuts, and are avoided.
pub(super) fn loops(reduction: &Reduction<'_>, real: usize) -> Result<Option<Vec<Terms>>> {
    let views = reduction.views();
    let Some(ends) = views[1].all_ends()? else { return Ok(None) };
    let generators = reduction.settled_cells(1)?;
    let everywhere = Forest::new(&ends, views[1], views[0].len(), &|_| true)?;
    let found_at = |&k: &u32| {
        let [a, b] =
            ends[generators[k as usize] as usize].map(|end| everywhere.order[end as usize]);
        (a.max(b), a.min(b), k)
    };
    let mut order = (0..generators.len() as u32).try_vec()?;
    order.sort_unstable_by_key(found_at);
    let mut places = arrays::zeroed(generators.len())?;
    (1..).zip(&order).for_each(|(place, &k)| places[k as usize] = place);
    let mut levels = reduction.last_generators(1, &places)?;
    levels[real..].fill(NEVER);

    let forest = Forest::new(&ends, views[1], views[0].len(), &|edge| levels[edge] == 0)?;
    let mut edges = (0..ends.len() as u32).try_vec()?;
    edges.sort_unstable_by_key(|&edge| (levels[edge as usize], edge));
    let both = |&edge: &u32| {
        let [tail, head] = ends[edge as usize];
        let level = levels[edge as usize];
        [(tail, Step { level, edge, to: head }), (head, Step { level, edge, to: tail })]
    };
    let steps = FlatLists::group(views[0].len(), edges.iter().flat_map(both))?;
    let progress = Progress::current();
    let rank = reduction.rank(1);
    let parts = parallel::try_map(parallel::ranges(rank, LOOKS * rank / 8), |range| {
        let reached = arrays::zeroed(views[0].len())?;
        let mut search =
            Search { steps: &steps, ends: &ends, reached, round: 0, fronts: Default::default() };
        let mut cycles = arrays::with_capacity(range.len())?;
        for k in range {
            if k.is_multiple_of(1 << 10) {
                progress.report("short loops", k, rank)?;
            }
            let edge = generators.get(k).filter(|&&edge| (edge as usize) < real);
            cycles.push(match edge.and_then(|&edge| search.close(edge, places[k], &forest)) {
                Some(path) => reduction
                    .ring
                    .sum(path.into_iter().map(|(e, x)| (e as usize, x.into())).collect()),
                None => reduction.free_cycle(1, k)?,
            });
        }
        Ok(cycles)
    })?;
    arrays::concatenated(parts).map(Some)
}

/// Edges with their signs.
type Path = Vec<(u32, i8)>;

/// Adds the step from a vertex along an edge to a path, or its reverse, and gives the other end.
fn follow(path: &mut Path, ends: &[[u32; 2]], from: u32, edge: u32, reversed: bool) -> u32 {
    let [tail, head] = ends[edge as usize];
    path.push((edge, if (tail == from) != reversed { 1 } else { -1 }));
    tail ^ head ^ from
}

/// Breadth-first trees, each from the least vertex of its piece, as those of the matching are.
struct Forest {
    /// When each vertex was found, from 1.
    order: Vec<u32>,
    /// The edge toward the root, or `NEVER`.
    parents: Vec<u32>,
}

impl Forest {
    fn new(
        ends: &[[u32; 2]],
        edges: BoundaryView<'_>,
        vertices: usize,
        allowed: &dyn Fn(usize) -> bool,
    ) -> Result<Self> {
        let cofaces = Cofaces::new(edges, vertices)?;
        let mut forest =
            Self { order: arrays::zeroed(vertices)?, parents: arrays::filled(NEVER, vertices)? };
        let mut queue: Vec<usize> = arrays::with_capacity(vertices)?;
        for root in 0..vertices {
            let mut next = queue.len();
            if forest.order[root] == 0 {
                queue.try_push(root)?;
                forest.order[root] = queue.len() as u32;
            }
            while let Some(&vertex) = queue.get(next) {
                next += 1;
                for &edge in cofaces.of(vertex).iter().filter(|&&edge| allowed(edge as usize)) {
                    let [tail, head] = ends[edge as usize];
                    let other = (tail ^ head) as usize ^ vertex;
                    if forest.order[other] == 0 {
                        queue.push(other);
                        forest.order[other] = queue.len() as u32;
                        forest.parents[other] = edge;
                    }
                }
            }
        }
        Ok(forest)
    }

    /// The path between two vertices, if they are in one tree.
    fn path(&self, ends: &[[u32; 2]], mut pair: [u32; 2]) -> Option<Path> {
        let mut path = Vec::new();
        while pair[0] != pair[1] {
            let side = usize::from(self.order[pair[1] as usize] > self.order[pair[0] as usize]);
            let edge = Some(self.parents[pair[side] as usize]).filter(|&edge| edge != NEVER)?;
            pair[side] = follow(&mut path, ends, pair[side], edge, side == 1);
        }
        Some(path)
    }
}

#[derive(Clone, Copy, Default)]
struct Step {
    level: u32,
    edge: u32,
    to: u32,
}

/// A breadth-first search from both ends of an edge.
struct Search<'a> {
    /// The edges at each vertex, by ascending level.
    steps: &'a FlatLists<Step>,
    ends: &'a [[u32; 2]],
    /// For each vertex, twice the last round that reached it plus the side, and the edge by which.
    reached: Vec<[u32; 2]>,
    round: u32,
    fronts: [Vec<u32>; 3],
}

impl Search<'_> {
    /// A short loop of this edge and edges below `level`.
    fn close(&mut self, edge: u32, level: u32, forest: &Forest) -> Option<Path> {
        let [tail, head] = self.ends[edge as usize];
        let mut path = self.shortest([head, tail], level, LOOKS).or_else(|| {
            let long = forest.path(self.ends, [head, tail])?;
            let looks = LOOKS_PER_EDGE * long.len();
            let short = (looks > 2 * LOOKS).then(|| self.shortest([head, tail], level, looks));
            short.flatten().or(Some(long))
        })?;
        path.push((edge, 1));
        Some(path)
    }

    /// A shortest path between two vertices, if so many `looks` along edges find it.
    fn shortest(&mut self, pair: [u32; 2], level: u32, mut looks: usize) -> Option<Path> {
        self.round += 1;
        // The numbers of edges at the two fronts.
        let mut widths = [0; 2];
        for (side, &vertex) in pair.iter().enumerate() {
            self.reached[vertex as usize] = [2 * self.round + side as u32, NEVER];
            self.fronts[side].clear();
            self.fronts[side].push(vertex);
            widths[side] = self.steps[vertex].len();
        }
        loop {
            let side = usize::from(widths[1] < widths[0]);
            let mark = 2 * self.round + side as u32;
            self.fronts.swap(side, 2);
            self.fronts[side].clear();
            widths[side] = 0;
            for k in 0..self.fronts[2].len() {
                let vertex = self.fronts[2][k];
                for step in self.steps[vertex].iter().take_while(|step| step.level < level) {
                    looks = looks.checked_sub(1)?;
                    let there = &mut self.reached[step.to as usize];
                    if there[0] == mark ^ 1 {
                        return Some(self.trace(vertex, step, side));
                    }
                    if there[0] != mark {
                        *there = [mark, step.edge];
                        self.fronts[side].push(step.to);
                        widths[side] += self.steps[step.to].len();
                    }
                }
            }
            self.fronts[side].first()?;
        }
    }

    /// The path through a step that leads from one side to the other.
    fn trace(&self, from: u32, step: &Step, side: usize) -> Path {
        let mut path = Vec::new();
        follow(&mut path, self.ends, from, step.edge, side == 1);
        for (mut vertex, side) in [(from, side), (step.to, 1 - side)] {
            while let [_, edge] = self.reached[vertex as usize]
                && edge != NEVER
            {
                vertex = follow(&mut path, self.ends, vertex, edge, side == 0);
            }
        }
        path
    }
}
