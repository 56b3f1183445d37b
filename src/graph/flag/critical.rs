//! Listing the simplices that are in no apparent pair.
//!
//! The simplices of an edge are built by adding ever lower vertices, by earlier edges. One is
//! paired with its first extension, if it has any. So it is critical if it has none, and is not
//! itself a first extension. If the first extension fits into all that the others give, they are
//! all paired, and the search turns back: a large clique costs no more than its edges.

use std::sync::atomic::Ordering::Relaxed;

use super::found::{CriticalSimplices, Found, Tally};
use super::link_sweep::LinkSweep;
use super::{ABSENT, FlagFiltration};
use crate::graph::upper::shared;
use crate::primitives::arrays;
use crate::{Result, parallel};

/// A vertex, and the position at which it fits into a simplex.
pub(super) type Insertion = (u32, u32);

impl FlagFiltration {
    /// The critical simplices of dimension 1 to `top`, unless they pass the limit on cells.
    pub(super) fn critical(&self, top: usize, limit: usize) -> Result<CriticalSimplices> {
        let tally = Tally::new(self.vertices(), limit);
        let parts = parallel::try_map(self.neighbours.tasks(32), |range| {
            let mut found = Found::new(top, &tally);
            let mut sweep =
                (top > 1 && !self.directed).then(|| LinkSweep::new(self)).transpose()?;
            let mut insertions = Vec::new();
            let mut spokes = (top <= 1 && !self.directed)
                .then(|| arrays::zeroed(self.vertices()))
                .transpose()?;
            for vertex in range.clone() {
                if let Some(spokes) = &mut spokes {
                    self.search_bare_edges(vertex, spokes, &mut found)?;
                } else if !sweep
                    .as_mut()
                    .map_or(Ok(false), |sweep| sweep.run(vertex, &mut found))?
                {
                    self.search_edges(vertex, &mut insertions, &mut found)?;
                }
            }
            tally.done.fetch_add(range.len(), Relaxed);
            found.report().map(|()| found.lists)
        })?;
        let mut all = vec![Vec::new(); parts.iter().map(Vec::len).max().unwrap_or(0).max(2)];
        for part in parts {
            all.iter_mut().zip(part).for_each(|(all, list)| all.push(list));
        }
        all.into_iter().map(arrays::concatenated).collect()
    }

    /// The fields of the critical p-simplices that enter with one edge.
    pub fn critical_on_edge(&self, edge: u32, p: usize) -> Result<Vec<u32>> {
        let tally = Tally::new(self.vertices(), usize::MAX);
        let mut found = Found::new(p, &tally);
        self.search_edge(edge, &mut Vec::new(), &mut found)?;
        Ok(found.lists.into_iter().nth(p).unwrap_or_default())
    }

    /// Finds the edges from a vertex to higher ones that close no triangle. Those have the shorter
    /// lists. `spokes` is zero before and after, and meanwhile has the complement of each edge here.
    fn search_bare_edges(
        &self,
        vertex: usize,
        spokes: &mut [u32],
        found: &mut Found<'_>,
    ) -> Result<()> {
        let arcs = |vertex: usize| {
            let places = self.neighbours.places(vertex);
            self.neighbours.items[places.clone()].iter().zip(&self.outgoing[places])
        };
        let higher = || arcs(vertex).filter(|arc| *arc.0 as usize > vertex);
        arcs(vertex).for_each(|(&other, &edge)| spokes[other as usize] = !edge);
        higher().for_each(|arc| self.preload(*arc.0));
        for (&other, &edge) in higher() {
            found.tick()?;
            if !arcs(other as usize).any(|(&apex, &side)| side.max(!spokes[apex as usize]) < edge) {
                found.fields.clear();
                found.fields.push(edge);
                found.keep(1)?;
            }
        }
        arcs(vertex).for_each(|(&other, _)| spokes[other as usize] = 0);
        Ok(())
    }

    /// Searches the simplices of the edges between a vertex and lower ones, on lists.
    fn search_edges(
        &self,
        vertex: usize,
        insertions: &mut Vec<Insertion>,
        found: &mut Found<'_>,
    ) -> Result<()> {
        let places = self.neighbours.places(vertex);
        for place in places.take_while(|&place| (self.neighbours.items[place] as usize) < vertex) {
            let edges = self.edges_at(place);
            for &edge in edges[..1 + usize::from(self.directed)].iter().filter(|&&e| e != ABSENT) {
                self.search_edge(edge, insertions, found)?;
            }
        }
        Ok(())
    }

    fn search_edge(
        &self,
        edge: u32,
        insertions: &mut Vec<Insertion>,
        found: &mut Found<'_>,
    ) -> Result<()> {
        found.tick()?;
        found.fields.clear();
        found.fields.push(edge);
        insertions.clear();
        let ends = self.ends[edge as usize];
        if found.top <= 1 {
            insertions.extend(self.insertions(&ends, edge, u32::MAX).next());
        } else {
            let [tails, heads] = ends.map(|end| self.neighbours.list(end as usize));
            shared(tails, heads, |k, _| {
                insertions.extend(self.fits(&ends, tails[k], edge).map(|at| (tails[k], at)));
            });
        }
        if insertions.is_empty() {
            found.keep(1)?;
        } else {
            self.search(2, 0, insertions, found)?;
        }
        Ok(())
    }

    /// Searches the p-simplices that `insertions[start..]` make of the one at hand, and those beyond.
    fn search(
        &self,
        p: usize,
        start: usize,
        insertions: &mut Vec<Insertion>,
        found: &mut Found<'_>,
    ) -> Result<()> {
        let end = insertions.len();
        let limit = found.fields[0];
        if end - start < 2 || (p < found.top && self.is_cone(&insertions[start..], limit)) {
            return Ok(());
        }
        for k in start + 1..end {
            found.tick()?;
            let (vertex, position) = insertions[k];
            for earlier in start..k {
                let (lower, at) = insertions[earlier];
                let [before, after] = self.orders((lower, at), (vertex, position), limit);
                insertions.extend(before.then_some((lower, at)));
                insertions.extend((after && self.directed).then_some((lower, at + 1)));
                if p == found.top && insertions.len() > end {
                    break;
                }
            }
            let length = found.fields.len();
            found.fields.push(vertex);
            found.fields.extend(self.directed.then_some(position));
            if insertions.len() == end {
                found.keep(p)?;
            } else if p < found.top {
                self.search(p + 1, end, insertions, found)?;
            }
            found.fields.truncate(length);
            insertions.truncate(end);
        }
        Ok(())
    }

    /// Whether `a` can stand before `b`, and after it, by an edge before `limit`.
    #[inline]
    pub(super) fn orders(&self, a: Insertion, b: Insertion, limit: u32) -> [bool; 2] {
        let Some(place) = self.place(b.0, a.0) else { return [false; 2] };
        let [to, from] = self.edges_at(place);
        [a.1 <= b.1 && from < limit, a.1 >= b.1 && to < limit]
    }

    /// Whether the first insertion fits in exactly one way into whatever the others give.
    fn is_cone(&self, insertions: &[Insertion], limit: u32) -> bool {
        let [first, others @ ..] = insertions else { return true };
        let sides = |&other: &Insertion| self.orders(*first, other, limit);
        if !self.directed {
            return others.iter().all(|other| sides(other)[0]);
        }
        if others.len() < 4 || others.iter().map(sides).any(|[before, after]| before == after) {
            return false;
        }
        // At its own position, none that must follow it may come before one that must precede it.
        let beside = others.iter().filter(|other| other.1 == first.1);
        let (followers, leaders): (Vec<Insertion>, Vec<Insertion>) =
            beside.partition(|other| sides(other)[0]);
        followers.iter().all(|from| leaders.iter().all(|to| self.edge(from.0, to.0) >= limit))
    }
}
