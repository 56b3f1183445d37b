//! A cycle for a pair: one that is there at the value of its birth, and bounds from its death on.
//!
//! It starts as a reduced boundary, and is then tightened among all cells of that value.

mod boundaries;
mod chains;
mod finder;
mod loop_class;
mod loops;

use self::boundaries::Boundaries;
use self::chains::{Column, add, cancelling, scaled};
use self::finder::{CycleFinder, translated};
use self::loop_class::LoopClass;
use super::Cell;
use super::paired::{OrderedCells, PairId, Pairs};
use crate::Result;
use crate::backend::Csr;
use crate::homology::Ring;
use crate::homology::implicit::{CellKey, Term};
use crate::primitives::{TryCollect, TryGrow};
use crate::progress::Pacer;

/// Some cycles, and the cells of their closure.
pub(super) struct Closure {
    /// Item p has the p-cells, in the order in which they enter.
    pub cells: Vec<Vec<Cell>>,
    pub coboundaries: Vec<Csr<i8>>,
    /// The terms of each cycle, on those cells.
    pub chains: Vec<Vec<(usize, i64)>>,
}

pub(super) fn find<C: OrderedCells>(
    paired: &C,
    pairs: &Pairs<C::Key>,
    ring: Ring,
    wanted: &[PairId],
) -> Result<Closure> {
    let all = if wanted.iter().any(|pair| pair.0 > 0) { paired.uncollapsed()? } else { paired };
    let pacer = Pacer::new("cycles", wanted.len());
    let mut finder = CycleFinder {
        incidences: all.incidences()?,
        time: &|p, cell| all.time(p, cell),
        boundaries: Boundaries::new(paired.incidences()?, pairs, ring, pacer.clone()),
        paired_time: &|p, cell| paired.time(p, cell),
        from_paired: &|p, cell| all.find(p, cell, paired),
        to_paired: &|p, cell| paired.find(p, cell, all),
        ring,
        pacer,
    };
    let mut cycles = Vec::new();
    for &pair in wanted {
        cycles.try_push((pair.0, finder.cycle(pairs, pair)?))?;
        finder.pacer.advance(1, 0)?;
        finder.pacer.report()?;
    }
    finder.closure(&cycles, &|p, cell| all.cell(p, cell))
}

impl<'a, K: CellKey> CycleFinder<'a, K> {
    fn cycle(&mut self, pairs: &'a Pairs<K>, (p, k): PairId) -> Result<Column<K>> {
        let Self { ring, paired_time, from_paired, .. } = *self;
        let (paired_birth, death) = &pairs.of_dimension[p][k];
        let birth = from_paired(p, paired_birth).0;
        if p == 0 {
            let mut cycle = Column::from([(birth, 1)]);
            add(ring, &mut cycle, -1, pairs.elders.get(k).map(|elder| from_paired(0, elder)));
            return Ok(cycle);
        }
        let born = paired_time(p, paired_birth);
        let mut cycle = None;
        if let Some(death) = death {
            let rim = self.boundaries.rim(p, death, &|cell| paired_time(p, cell) <= born)?;
            cycle = Some(scaled(ring, 1, translated(from_paired, p, &rim)));
        }
        if p == 1 {
            cycle = LoopClass::new(self, birth, death.as_ref()).short_loop(cycle)?;
        }
        let mut cycle = match cycle {
            Some(cycle) => cycle,
            None => {
                let cycle = self.boundaries.closed_by(p, paired_birth)?;
                scaled(ring, 1, translated(from_paired, p, &cycle))
            }
        };
        self.shrink(p, &mut cycle, born)?;
        let youngest = cycle.values().next_back().copied().unwrap_or(1);
        Ok(scaled(ring, cancelling(ring, -1, youngest), cycle))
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
                self.pacer.report()?;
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
