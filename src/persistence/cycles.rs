//! A cycle for a pair (Čufar and Virk, "Fast computation of persistent homology representatives with
//! involuted persistent homology").
//!
//! The pairs are known, so only the boundaries of the cells that end classes are reduced, and only
//! as they are needed. The cycle is then tightened. It keeps its youngest cell, so it exists from
//! the birth on, and it changes only by what bounds at the death.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::Cell;
use super::paired::{OrderedCells, PairId, Pairs};
use crate::backend::Csr;
use crate::homology::Ring;
use crate::homology::implicit::{CellKey, Incidences, Term};
use crate::primitives::{TryCollect, TryGrow};
use crate::progress::Progress;
use crate::{Error, Result};

/// Some cycles, and the cells of their closure.
pub(super) struct Closure {
    /// Item p has the p-cells, in the order in which they enter.
    pub cells: Vec<Vec<Cell>>,
    pub coboundaries: Vec<Csr<i8>>,
    /// The terms of each cycle, on those cells.
    pub chains: Vec<Vec<(usize, i64)>>,
}

pub(super) fn find<C: OrderedCells>(
    cells: &C,
    pairs: &Pairs<C::Key>,
    ring: Ring,
    wanted: &[PairId],
) -> Result<Closure> {
    let mut finder = CycleFinder {
        incidences: cells.incidences()?,
        time: &|p, cell| cells.time(p, cell),
        pairs,
        ring,
        deaths: FxHashMap::default(),
        reduced: FxHashMap::default(),
    };
    let progress = Progress::current();
    let mut cycles = Vec::new();
    for (done, &pair) in wanted.iter().enumerate() {
        progress.report("cycles", done, wanted.len())?;
        cycles.try_push((pair.0, finder.cycle(pair)?))?;
    }
    progress.report("cycles", 1, 1)?;
    finder.closure(&cycles, &|p, cell| cells.cell(p, cell))
}

/// A chain, whose last cell is its youngest.
type Column<K> = BTreeMap<K, i64>;

/// A boundary, and the chain that it bounds if that is followed.
struct Bounded<K> {
    boundary: Column<K>,
    chain: Column<K>,
}

struct CycleFinder<'a, K> {
    incidences: Box<dyn Incidences<K> + 'a>,
    time: &'a dyn Fn(usize, &K) -> f64,
    pairs: &'a Pairs<K>,
    ring: Ring,
    /// For each dimension that was needed, the cell that ends the class of each cell.
    deaths: FxHashMap<usize, FxHashMap<&'a K, &'a K>>,
    /// The reduced boundaries of such cells, by dimension, cell, and whether the chain was followed.
    reduced: FxHashMap<(usize, &'a K, bool), Bounded<K>>,
}

/// Adds a multiple of some terms.
fn add<K: CellKey>(
    ring: Ring,
    column: &mut Column<K>,
    multiple: i64,
    terms: impl IntoIterator<Item = Term<K>>,
) {
    for (cell, value) in terms {
        let own = column.get(&cell).copied().unwrap_or(0);
        match ring.add_product(own, multiple, value).unwrap_or(0) {
            0 => column.remove(&cell),
            sum => column.insert(cell, sum),
        };
    }
}

fn terms<K: CellKey>(column: &Column<K>) -> impl Iterator<Item = Term<K>> {
    column.iter().map(|(cell, &value)| (cell.clone(), value))
}

/// The multiple of `other` that cancels `own`.
fn cancelling(ring: Ring, own: i64, other: i64) -> i64 {
    ring.add_product(0, own, ring.negated_inverse(other)).unwrap_or(0)
}

/// What one step of a reduction came to.
enum Step<'a, K> {
    Cancelled,
    /// This cell's boundary has to be reduced first.
    Needs(&'a K),
    /// The youngest cell does not die in time.
    Stuck,
}

impl<'a, K: CellKey> CycleFinder<'a, K> {
    fn cycle(&mut self, (p, k): PairId) -> Result<Column<K>> {
        let (birth, death) = &self.pairs.of_dimension[p][k];
        let mut cycle = Column::from([(birth.clone(), 1)]);
        if p == 0 {
            add(
                self.ring,
                &mut cycle,
                -1,
                self.pairs.elders.get(k).map(|elder| (elder.clone(), 1)),
            );
            return Ok(cycle);
        }
        let shortest = if p == 1 { self.shortest_loop(birth) } else { None };
        let mut cycle = match (shortest, death) {
            (Some(shortest), None) => return Ok(shortest),
            (Some(shortest), Some(death)) if self.bounds(p, &shortest, death)? => {
                return Ok(shortest);
            }
            (_, Some(death)) => self.reduced_boundary(p + 1, death, Some(birth), false)?.boundary,
            (None, None) => self.reduced_boundary(p, birth, None, true)?.chain,
        };
        self.shrink(p, &mut cycle, birth);
        let factor = cancelling(self.ring, -1, cycle.get(birth).copied().unwrap_or(1));
        let mut scaled = Column::new();
        add(self.ring, &mut scaled, factor, cycle);
        Ok(scaled)
    }

    fn facets(&mut self, p: usize, cell: &K) -> Vec<Term<K>> {
        let mut facets = Vec::new();
        self.incidences.facets(p, cell, &mut facets);
        facets
    }

    fn start(&mut self, p: usize, cell: &K, follow: bool) -> Bounded<K> {
        let mut boundary = Column::new();
        add(self.ring, &mut boundary, 1, self.facets(p, cell));
        Bounded { boundary, chain: Column::from_iter(follow.then(|| (cell.clone(), 1))) }
    }

    /// The boundary of a p-cell, plus earlier ones, such that its youngest cell is `pivot`.
    fn reduced_boundary(
        &mut self,
        p: usize,
        cell: &K,
        pivot: Option<&K>,
        follow: bool,
    ) -> Result<Bounded<K>> {
        let start = self.start(p, cell, follow);
        let reduced = self.reduce(p, start, pivot, cell, follow)?;
        reduced.ok_or_else(|| Error::invalid("the complex is not valid: ∂∂ is not zero"))
    }

    /// Whether a p-cycle bounds once `death` has entered.
    fn bounds(&mut self, p: usize, cycle: &Column<K>, death: &K) -> Result<bool> {
        let start = Bounded { boundary: cycle.clone(), chain: Column::new() };
        Ok(self.reduce(p + 1, start, None, death, false)?.is_some())
    }

    /// Adds boundaries of p-cells up to `last` until the youngest cell is `pivot`, if that can be done.
    fn reduce(
        &mut self,
        p: usize,
        start: Bounded<K>,
        pivot: Option<&K>,
        last: &K,
        follow: bool,
    ) -> Result<Option<Bounded<K>>> {
        let mut column = start;
        // The columns that wait for the one at hand, each with the cell of the one that it waits for.
        let mut waiting: Vec<(Bounded<K>, &'a K)> = Vec::new();
        loop {
            let target = match waiting.last() {
                Some((outer, _)) => outer.boundary.keys().next_back(),
                None => pivot,
            };
            if column.boundary.keys().next_back() == target {
                let Some((outer, cell)) = waiting.pop() else { return Ok(Some(column)) };
                self.reduced.insert((p, cell, follow), std::mem::replace(&mut column, outer));
                continue;
            }
            match self.step(p, &mut column, last, follow)? {
                Step::Cancelled => {}
                Step::Stuck => return Ok(None),
                Step::Needs(cell) if waiting.last().is_some_and(|own| cell >= own.1) => {
                    return Ok(None);
                }
                Step::Needs(cell) => {
                    let inner = self.start(p, cell, follow);
                    waiting.try_push((std::mem::replace(&mut column, inner), cell))?;
                }
            }
        }
    }

    /// Cancels the youngest cell of a boundary.
    fn step(
        &mut self,
        p: usize,
        column: &mut Bounded<K>,
        last: &K,
        follow: bool,
    ) -> Result<Step<'a, K>> {
        let Some((youngest, &value)) = column.boundary.last_key_value() else {
            return Ok(Step::Stuck);
        };
        let apparent;
        let other = if let Some(cell) = self.incidences.apparent_cofacet(p - 1, youngest) {
            if cell > *last {
                return Ok(Step::Stuck);
            }
            apparent = self.start(p, &cell, follow);
            &apparent
        } else {
            let pairs = self.pairs.of_dimension[p - 1].iter();
            let ended = pairs.filter_map(|(birth, death)| Some((birth, death.as_ref()?)));
            let deaths = self.deaths.entry(p - 1).or_insert_with(|| ended.collect());
            let Some(&cell) = deaths.get(youngest).filter(|&&cell| cell <= last) else {
                return Ok(Step::Stuck);
            };
            let Some(known) = self.reduced.get(&(p, cell, follow)) else {
                return Ok(Step::Needs(cell));
            };
            known
        };
        let multiple = cancelling(self.ring, value, other.boundary[youngest]);
        add(self.ring, &mut column.boundary, multiple, terms(&other.boundary));
        add(self.ring, &mut column.chain, multiple, terms(&other.chain));
        Ok(Step::Cancelled)
    }

    /// The loop of an edge and the fewest earlier ones, by a breadth-first search.
    fn shortest_loop(&mut self, edge: &K) -> Option<Column<K>> {
        let ends = self.facets(1, edge);
        let [(start, sign), (goal, _)] = &ends[..] else { return None };
        // For each vertex, the one before it, and the edge from that with its sign on the way.
        let mut reached = FxHashMap::from_iter([(start.clone(), None)]);
        let mut front = VecDeque::from([start.clone()]);
        let mut edges = Vec::new();
        while !reached.contains_key(goal) {
            let vertex = front.pop_front()?;
            self.incidences.cofacets(0, &vertex, &mut edges);
            for (step, value) in edges.drain(..).filter(|step| step.0 < *edge) {
                let other = self.facets(1, &step).into_iter().find(|end| end.0 != vertex)?.0;
                reached.entry(other.clone()).or_insert_with(|| {
                    front.push_back(other);
                    Some((vertex.clone(), (step, -value)))
                });
            }
        }
        let path = std::iter::successors(reached[goal].as_ref(), |step| reached[&step.0].as_ref());
        let mut cycle = Column::from([(edge.clone(), 1)]);
        add(self.ring, &mut cycle, *sign, path.map(|step| step.1.clone()));
        Some(cycle)
    }

    /// Pushes a p-cycle across cells that are there at its birth, while that makes it smaller.
    fn shrink(&mut self, p: usize, cycle: &mut Column<K>, birth: &K) {
        let born = (self.time)(p, birth);
        let mut due = VecDeque::from_iter(cycle.keys().cloned());
        let mut cofacets = Vec::new();
        while let Some(cell) = due.pop_front() {
            let Some(&value) = cycle.get(&cell) else { continue };
            self.incidences.cofacets(p, &cell, &mut cofacets);
            for (cofacet, incidence) in cofacets.drain(..) {
                if (self.time)(p + 1, &cofacet) > born {
                    continue;
                }
                let facets = self.facets(p + 1, &cofacet);
                let multiple = cancelling(self.ring, value, incidence);
                let growth = |(facet, own): &Term<K>| match cycle.get(facet) {
                    None => 1,
                    Some(&old) => {
                        -isize::from(self.ring.add_product(old, multiple, *own) == Some(0))
                    }
                };
                if facets.iter().all(|facet| facet.0 < *birth)
                    && facets.iter().map(growth).sum::<isize>() < 0
                {
                    due.extend(facets.iter().map(|facet| facet.0.clone()));
                    add(self.ring, cycle, multiple, facets);
                    break;
                }
            }
        }
    }

    fn closure(
        &mut self,
        cycles: &[(usize, Column<K>)],
        describe: &dyn Fn(usize, &K) -> Cell,
    ) -> Result<Closure> {
        let top = cycles.iter().map(|cycle| cycle.0).max().unwrap_or(0);
        let mut keys: Vec<Vec<K>> = vec![Vec::new(); top + 1];
        cycles.iter().try_for_each(|(p, cycle)| keys[*p].try_extend(cycle.keys().cloned()))?;
        let mut boundaries = vec![Vec::new(); top + 1];
        for p in (0..=top).rev() {
            keys[p].sort_unstable();
            keys[p].dedup();
            if p > 0 {
                boundaries[p] = keys[p].iter().map(|cell| self.facets(p, cell)).try_vec()?;
                keys[p - 1]
                    .try_extend(boundaries[p].iter().flatten().map(|term| term.0.clone()))?;
            }
        }
        let number = |p: usize, cell: &K| keys[p].partition_point(|other| other < cell);
        let rows = |p: usize| {
            Csr::collect((keys[p].len(), keys[p - 1].len()), 0, &|cells, rows| {
                for facets in &boundaries[p][cells] {
                    let entry = |(facet, value): &Term<K>| (number(p - 1, facet), *value as i8);
                    rows.push_unsorted(&mut Vec::from_iter(facets.iter().map(entry)));
                    rows.end_row();
                }
                Ok(())
            })
        };
        let chain = |(p, cycle): &(usize, Column<K>)| {
            cycle.iter().map(|(cell, &value)| (number(*p, cell), value)).try_vec()
        };
        let described = |p: usize| keys[p].iter().map(|cell| describe(p, cell)).try_vec();
        Ok(Closure {
            cells: (0..=top).map(described).collect::<Result<_>>()?,
            coboundaries: (1..=top).map(rows).collect::<Result<_>>()?,
            chains: cycles.iter().map(chain).collect::<Result<_>>()?,
        })
    }
}
