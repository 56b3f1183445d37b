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
/// The lists of so many vertices are loaded together, so that their cache misses overlap.
const PRELOADED: usize = 16;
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
        let marks = arrays::zeroed(views[0].len().div_ceil(32))?;
        let mut search = Search { steps: &steps, ends: &ends, marks, trees: Default::default() };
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
    /// Two bits for each vertex, which say what side has reached it. They stay in the cache.
    marks: Vec<u64>,
    /// The vertices that each side has reached, in that order.
    trees: [Vec<Reached>; 2],
}

#[derive(Clone, Copy)]
struct Reached {
    vertex: u32,
    /// The edge by which, and the place of its other end in the tree.
    edge: u32,
    parent: u32,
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
    fn shortest(&mut self, pair: [u32; 2], level: u32, looks: usize) -> Option<Path> {
        for (side, &vertex) in pair.iter().enumerate() {
            self.marks[vertex as usize / 32] |= 1 << (vertex % 32 * 2) << side;
            self.trees[side].push(Reached { vertex, edge: NEVER, parent: 0 });
        }
        let path = self.grow(level, looks).map(|(side, place, step)| self.trace(side, place, step));
        for tree in &mut self.trees {
            tree.drain(..).for_each(|reached| self.marks[reached.vertex as usize / 32] = 0);
        }
        path
    }

    /// Grows the trees until a step leads from a place in that of one side into the other.
    fn grow(&mut self, level: u32, mut looks: usize) -> Option<(usize, usize, Step)> {
        let Self { steps, marks, trees, .. } = self;
        let width =
            |front: &[Reached]| front.iter().map(|own| steps[own.vertex].len()).sum::<usize>();
        // Where the front of each side starts, and the number of edges at it.
        let mut starts = [0; 2];
        let mut widths = [width(&trees[0]), width(&trees[1])];
        loop {
            let side = usize::from(widths[1] < widths[0]);
            let tree = &mut trees[side];
            let front = starts[side]..tree.len();
            starts[side] = front.end;
            for place in front.clone() {
                if (place - front.start).is_multiple_of(PRELOADED) {
                    let next = tree[place..front.end].iter().take(PRELOADED);
                    let firsts = next.filter_map(|own| steps[own.vertex].first());
                    std::hint::black_box(firsts.fold(0, |all, step| all ^ step.to));
                }
                for step in steps[tree[place].vertex].iter().take_while(|step| step.level < level) {
                    looks = looks.checked_sub(1)?;
                    let word = &mut marks[step.to as usize / 32];
                    let shift = step.to % 32 * 2;
                    if *word >> shift & 3 == 0 {
                        *word |= 1 << shift << side;
                        tree.push(Reached {
                            vertex: step.to,
                            edge: step.edge,
                            parent: place as u32,
                        });
                    } else if *word >> shift >> side & 1 == 0 {
                        return Some((side, place, *step));
                    }
                }
            }
            tree.get(front.end)?;
            widths[side] = width(&tree[front.end..]);
        }
    }

    /// The path through such a step.
    fn trace(&self, side: usize, place: usize, step: Step) -> Path {
        let mut path = Vec::new();
        follow(&mut path, self.ends, self.trees[side][place].vertex, step.edge, side == 1);
        let facing = self.trees[1 - side].iter().rposition(|own| own.vertex == step.to);
        for (side, place) in [(side, place), (1 - side, facing.unwrap_or(0))] {
            let mut own = self.trees[side][place];
            while own.edge != NEVER {
                follow(&mut path, self.ends, own.vertex, own.edge, side == 0);
                own = self.trees[side][own.parent as usize];
            }
        }
        path
    }
}
