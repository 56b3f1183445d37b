//! Short loops for the pairs of dimension 1, by breadth-first searches.
//!
//! If no other edge enters at the value of the birth, every loop of the pair passes the edge of its
//! birth, and the shortest through that is tried. With ties it need not come near that edge. It is
//! then sought again from one of its own vertices, among all edges of that value, and again from the
//! far side of what was found.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::chains::{Column, LOOKUP, add};
use super::finder::CycleFinder;
use super::loop_class::LoopClass;
use crate::Result;
use crate::homology::Ring;
use crate::homology::fingerprint::Fingerprint;
use crate::homology::implicit::{CellKey, Term};

/// How many times a loop is sought again, and how many of those may fail in a row.
const PULLS: usize = 12;
const MISSES: usize = 3;
/// Those searches look at so many edges for each of the loop, and at so many at most.
const LOOKS_PER_EDGE: usize = 1 << 13;
const MOST_LOOKS: usize = 1 << 20;

/// The paths from one vertex.
struct PathTree<K> {
    reached: FxHashMap<K, Reached<K>>,
    front: VecDeque<K>,
}

struct Reached<K> {
    /// The vertex before, and the edge from that with its sign on the way.
    step: Option<(K, Term<K>)>,
    depth: usize,
    /// The cocycle's sum along the path.
    potential: Fingerprint,
}

impl<K: CellKey> PathTree<K> {
    fn new(root: &K) -> Self {
        let reached = Reached { step: None, depth: 0, potential: 0 };
        Self {
            reached: FxHashMap::from_iter([(root.clone(), reached)]),
            front: [root.clone()].into(),
        }
    }

    fn reach(&mut self, vertex: K, step: (K, Term<K>), potential: Fingerprint) -> Result<()> {
        let depth = self.reached[&step.0].depth + 1;
        self.reached.try_reserve(1)?;
        self.reached.insert(vertex.clone(), Reached { step: Some(step), depth, potential });
        self.front.push_back(vertex);
        Ok(())
    }

    /// Adds a multiple of the path to a vertex.
    fn add_path(&self, ring: Ring, chain: &mut Column<K>, multiple: i64, vertex: &K) {
        let before = |vertex: &K| self.reached[vertex].step.as_ref();
        let steps = std::iter::successors(before(vertex), |step| before(&step.0));
        add(ring, chain, multiple, steps.map(|step| step.1.clone()));
    }
}

impl<K: CellKey> CycleFinder<'_, K> {
    /// The edges at a vertex that are there at the time `born`: the other end of each, and the edge
    /// with its sign on the way there.
    fn steps(&mut self, vertex: &K, born: f64) -> Result<Vec<(K, Term<K>)>> {
        let mut edges = Vec::new();
        self.incidences.cofacets(0, vertex, &mut edges);
        self.pacer.advance(0, 2 * LOOKUP * edges.len())?;
        edges.retain(|edge| (self.time)(1, &edge.0) <= born);
        let mut ends = Vec::new();
        let step = |(edge, sign): Term<K>| {
            self.incidences.facets(1, &edge, &mut ends);
            Some((ends.drain(..).find(|end| end.0 != *vertex)?.0, (edge, -sign)))
        };
        Ok(edges.into_iter().filter_map(step).collect())
    }
}

impl<K: CellKey> LoopClass<'_, '_, K> {
    /// A short loop for the pair, which is no longer than a `known` one. Without that there is none
    /// if the edge of the birth has not two ends.
    pub fn short_loop(&mut self, known: Option<Column<K>>) -> Result<Option<Column<K>>> {
        let born = (self.finder.time)(1, &self.birth);
        let (through, has_ties) = self.through_birth(born, known.as_ref().map(Column::len))?;
        match through {
            Some(cycle) if self.holds(&cycle)? => {
                if has_ties {
                    self.pull_tight(cycle, born).map(Some)
                } else {
                    Ok(Some(cycle))
                }
            }
            _ => known.map(|cycle| self.pull_tight(cycle, born)).transpose(),
        }
    }

    /// The loop of the edge of the birth and the fewest earlier ones, unless it has more than `most`.
    /// Also whether the search met a later edge of the same value.
    fn through_birth(
        &mut self,
        born: f64,
        most: Option<usize>,
    ) -> Result<(Option<Column<K>>, bool)> {
        let ends = self.finder.facets(1, &self.birth);
        let [(start, sign), (goal, _)] = &ends[..] else { return Ok((None, false)) };
        let mut tree = PathTree::new(start);
        let mut has_ties = false;
        while !tree.reached.contains_key(goal) {
            let is_near =
                |vertex: &K| most.is_none_or(|most| tree.reached[vertex].depth + 2 <= most);
            let Some(vertex) = tree.front.pop_front().filter(is_near) else {
                return Ok((None, has_ties));
            };
            for (other, edge) in self.finder.steps(&vertex, born)? {
                has_ties |= edge.0 > self.birth;
                if edge.0 < self.birth && !tree.reached.contains_key(&other) {
                    tree.reach(other, (vertex.clone(), edge), 0)?;
                }
            }
        }
        let mut cycle = Column::from([(self.birth.clone(), 1)]);
        tree.add_path(self.finder.ring, &mut cycle, *sign, goal);
        Ok((Some(cycle), has_ties))
    }

    /// This cycle of the pair, or a shorter one.
    fn pull_tight(&mut self, mut given: Column<K>, born: f64) -> Result<Column<K>> {
        self.finder.shrink(1, &mut given, born)?;
        if given.len() <= 3 {
            return Ok(given);
        }
        self.allowance = MOST_LOOKS.min(LOOKS_PER_EDGE.saturating_mul(given.len()));
        let Some(print) = self.print(&given)? else { return Ok(given) };
        let mut best = given.clone();
        let mut far_side = None;
        let mut misses = 0;
        for _ in 0..PULLS {
            let centre = far_side.take().or_else(|| {
                let edge = best.keys().nth(misses * best.len() / MISSES)?;
                Some(self.finder.facets(1, edge).pop()?.0)
            });
            let Some(centre) = centre.filter(|_| misses < MISSES && self.allowance > 0) else {
                break;
            };
            misses += 1;
            if let Some((cycle, far)) = self.around(&centre, print, born, best.len())? {
                if cycle.len() < best.len() {
                    misses = 0;
                }
                far_side = (misses < 2).then_some(far);
                best = cycle;
            }
        }
        // Fingerprints may collide.
        Ok(if best.len() < given.len() && self.holds(&best)? { best } else { given })
    }

    /// A loop of at most `most` edges with this fingerprint or its negative, made of two shortest paths
    /// from `centre`, and a vertex at which those meet.
    fn around(
        &mut self,
        centre: &K,
        print: Fingerprint,
        born: f64,
        mut most: usize,
    ) -> Result<Option<(Column<K>, K)>> {
        let prints = self.prints;
        let mut tree = PathTree::new(centre);
        let mut closing = None;
        'search: while let Some(vertex) = tree.front.pop_front() {
            let Reached { depth, potential, .. } = tree.reached[&vertex];
            if 2 * depth + 1 > most {
                break;
            }
            for (other, edge) in self.finder.steps(&vertex, born)? {
                self.allowance = self.allowance.saturating_sub(1);
                let value = self.print_of_edge(&edge.0)?.filter(|_| self.allowance > 0);
                let Some(value) = value else {
                    self.allowance = 0;
                    break 'search;
                };
                let potential = prints.add(potential, prints.times(value, edge.1));
                let Some(there) = tree.reached.get(&other) else {
                    tree.reach(other, (vertex.clone(), edge), potential)?;
                    continue;
                };
                let round = prints.add(potential, prints.negate(there.potential));
                if depth + there.depth < most && prints.unsigned(round) == prints.unsigned(print) {
                    most = depth + there.depth;
                    closing = Some((vertex.clone(), edge, other));
                }
            }
        }
        Ok(closing.map(|(from, edge, to)| {
            let ring = self.finder.ring;
            let mut cycle = Column::new();
            add(ring, &mut cycle, 1, [edge]);
            tree.add_path(ring, &mut cycle, 1, &from);
            tree.add_path(ring, &mut cycle, -1, &to);
            (cycle, to)
        }))
    }
}
