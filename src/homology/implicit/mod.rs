//! Reducing a coboundary matrix that is never stored (Bauer, "Ripser").
//!
//! Cells are keys, which ascend with the filtration. The pivot of a column is its oldest cofacet.
//! An *apparent pair* is a cell and its oldest cofacet, of which it is the youngest facet. Such a
//! column needs no reduction, is recognised from its pivot, and is neither listed nor stored. The
//! caller lists the other columns, less those that were pivots one dimension down (*clearing*).
//!
//! The columns of a batch are reduced on all threads by those of earlier batches, and then enter in
//! order. So the result does not depend on the number of threads.

mod column;
mod remainder;

use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use self::column::WorkingColumn;
pub(crate) use self::remainder::{Leftover, groups_of_leftovers};
use super::Ring;
use crate::primitives::{TryGrow, arrays, sorting};
use crate::progress::Pacer;
use crate::{Result, parallel};

/// A cell of a known dimension. Later cells are greater.
pub(crate) trait CellKey: Clone + Ord + Hash + Send + Sync {}

impl<K: Clone + Ord + Hash + Send + Sync> CellKey for K {}

/// A cell with its coefficient.
pub(crate) type Term<K> = (K, i64);

/// One thread's view of the cells of a filtration. `p` is the dimension of the cell that is given.
pub(crate) trait Incidences<K>: Send {
    /// Appends the coboundary of a cell. It may leave out cofacets that create a class, since those
    /// are never pivots.
    fn cofacets(&mut self, p: usize, cell: &K, terms: &mut Vec<Term<K>>);
    /// Appends the boundary of a cell.
    fn facets(&mut self, p: usize, cell: &K, terms: &mut Vec<Term<K>>);
    /// The facet with which a cell is an apparent pair. Their incidence is a unit.
    fn apparent_facet(&mut self, p: usize, cell: &K) -> Option<K>;
    /// The cofacet with which a cell is an apparent pair.
    fn apparent_cofacet(&mut self, p: usize, cell: &K) -> Option<K>;
}

/// Makes the view of one thread.
pub(crate) type NewIncidences<'a, K> = &'a (dyn Fn() -> Result<Box<dyn Incidences<K> + 'a>> + Sync);

/// What became of the columns of one dimension.
pub(crate) struct Pairing<K> {
    /// Each column whose pivot is a unit, with that pivot.
    pub pairs: Vec<(K, K)>,
    /// The columns that became zero.
    pub essential: Vec<K>,
    /// Over the integers, the other columns, without any term at a pivot.
    pub remainder: Vec<Vec<Term<K>>>,
}

/// Reduces the coboundaries of these p-cells. Gives nothing if an integer passes 64 bits.
pub(crate) fn reduce<K: CellKey>(
    p: usize,
    mut cells: Vec<K>,
    ring: Ring,
    task: &'static str,
    incidences: NewIncidences<'_, K>,
) -> Result<Option<Pairing<K>>> {
    sorting::sort_by(&mut cells, |a, b| b.cmp(a))?;
    let mut pacer = Pacer::new(task, cells.len());
    let threads = if cells.len() < LEAST_BATCH { 1 } else { rayon::current_num_threads() };
    let mut workers = Vec::new();
    for _ in 0..threads {
        let column = WorkingColumn::new(ring);
        let pacer = pacer.clone();
        workers.push(Worker { p, incidences: incidences()?, column, terms: Vec::new(), pacer });
    }
    let mut table = PivotTable { owners: FxHashMap::default(), columns: Vec::new() };
    table.owners.try_reserve(cells.len())?;
    let mut pairing = Pairing { pairs: Vec::new(), essential: Vec::new(), remainder: Vec::new() };
    let mut postponed = Vec::new();

    let size = (cells.len() / 128).clamp(LEAST_BATCH, LARGEST_BATCH);
    for batch in cells.chunks(size) {
        pacer.report()?;
        for (cell, mut outcome) in batch.iter().zip(reduce_batch(batch, &mut workers, &table)?) {
            if let Outcome::Pivot(reduced) = &outcome
                && table.owners.contains_key(&reduced.pivot.0)
            {
                let pivot = workers[0].resume(reduced, &table)?;
                outcome = workers[0].finish(Some(pivot), &table)?;
            }
            match outcome {
                Outcome::Overflow => return Ok(None),
                Outcome::Zero => pairing.essential.try_push(cell.clone())?,
                Outcome::Pivot(reduced) if ring.is_unit(reduced.pivot.1) => {
                    pairing.pairs.try_push((cell.clone(), reduced.pivot.0.clone()))?;
                    let factor = ring.negated_inverse(reduced.pivot.1);
                    table.owners.insert(reduced.pivot.0, table.columns.len() as u32);
                    table.columns.try_push((reduced.recipe, factor))?;
                }
                Outcome::Pivot(reduced) => postponed.try_push(reduced)?,
            }
        }
        pacer.advance(batch.len(), 0)?;
    }
    for reduced in postponed {
        let Some(terms) = workers[0].exhaust(&reduced, &table)? else { return Ok(None) };
        pairing.remainder.try_push(terms)?;
    }
    pacer.report()?;
    Ok(Some(pairing))
}

/// [`reduce`] modulo a prime, where nothing overflows and every pivot is a unit.
pub(crate) fn reduce_in_field<K: CellKey>(
    p: usize,
    cells: Vec<K>,
    ring: Ring,
    incidences: NewIncidences<'_, K>,
) -> Result<Pairing<K>> {
    let pairing = reduce(p, cells, ring, "persistence", incidences)?;
    pairing.ok_or_else(|| crate::Error::invalid("persistence needs coefficients modulo a prime"))
}

/// Larger batches keep the threads busier, but more of their columns meet at one pivot.
const LEAST_BATCH: usize = 16;
const LARGEST_BATCH: usize = 1 << 12;

fn reduce_batch<K: CellKey>(
    batch: &[K],
    workers: &mut [Worker<'_, K>],
    table: &PivotTable<K>,
) -> Result<Vec<Outcome<K>>> {
    let next = AtomicUsize::new(0);
    let step = batch.len().div_ceil(32 * workers.len());
    let parts = parallel::try_map(workers.iter_mut().collect(), |worker| {
        let mut runs = Vec::new();
        loop {
            let run = next.fetch_add(1, Relaxed);
            let Some(cells) = batch.chunks(step).nth(run) else { return Ok(runs) };
            let outcomes = cells.iter().map(|cell| worker.reduce(cell, table));
            runs.push((run, outcomes.collect::<Result<Vec<_>>>()?));
        }
    })?;
    let mut runs: Vec<_> = parts.into_iter().flatten().collect();
    runs.sort_unstable_by_key(|run| run.0);
    Ok(runs.into_iter().flat_map(|run| run.1).collect())
}

/// How to write down a reduced column again, past its pivot.
enum Recipe<K> {
    /// It is the coboundary of this cell.
    Cell(K),
    /// These are its terms.
    Terms(Box<[Term<K>]>),
    /// It is the coboundary of a cochain, plus multiples of columns whose terms are stored.
    Sum(Box<Sum<K>>),
}

struct Sum<K> {
    cells: Vec<Term<K>>,
    columns: Vec<Term<u32>>,
}

/// The terms of a column are stored if they are at most so many for each cell that went into it.
const TERMS_PER_CELL: usize = 6;

/// About the simple steps that a term costs on its way through a column.
const STEPS_PER_TERM: usize = 16;

struct Reduced<K> {
    pivot: Term<K>,
    recipe: Recipe<K>,
}

enum Outcome<K> {
    Zero,
    Pivot(Reduced<K>),
    Overflow,
}

/// The columns that have entered.
struct PivotTable<K> {
    owners: FxHashMap<K, u32>,
    /// Each with −1 over its coefficient at the pivot.
    columns: Vec<(Recipe<K>, i64)>,
}

struct Worker<'a, K> {
    p: usize,
    incidences: Box<dyn Incidences<K> + 'a>,
    column: WorkingColumn<K>,
    terms: Vec<Term<K>>,
    pacer: Pacer,
}

impl<K: CellKey> Worker<'_, K> {
    fn reduce(&mut self, cell: &K, table: &PivotTable<K>) -> Result<Outcome<K>> {
        self.column.clear();
        self.add_cell(cell, 1, None)?;
        let pivot = self.column.pop();
        self.finish(pivot, table)
    }

    /// Takes up a column again, and gives its pivot.
    fn resume(&mut self, reduced: &Reduced<K>, table: &PivotTable<K>) -> Result<Term<K>> {
        self.column.clear();
        self.add_recipe(&reduced.recipe, None, 1, &reduced.pivot.0, table)?;
        Ok(reduced.pivot.clone())
    }

    /// Adds columns until the pivot is that of no other.
    fn finish(&mut self, mut pivot: Option<Term<K>>, table: &PivotTable<K>) -> Result<Outcome<K>> {
        while let Some(term) = &pivot
            && !self.column.has_overflowed()
            && self.eliminate(term, table)?
        {
            pivot = self.column.pop();
        }
        let outcome = match pivot {
            Some(pivot) => Outcome::Pivot(Reduced { pivot, recipe: self.column.recipe()? }),
            None => Outcome::Zero,
        };
        Ok(if self.column.has_overflowed() { Outcome::Overflow } else { outcome })
    }

    /// The terms of a column once all those at pivots are cancelled, unless they overflow.
    fn exhaust(
        &mut self,
        reduced: &Reduced<K>,
        table: &PivotTable<K>,
    ) -> Result<Option<Vec<Term<K>>>> {
        let mut terms = arrays::with_capacity(1)?;
        let mut next = Some(self.resume(reduced, table)?);
        while let Some(term) = next {
            if !self.eliminate(&term, table)? {
                terms.try_push(term)?;
            }
            next = self.column.pop();
        }
        Ok((!self.column.has_overflowed()).then_some(terms))
    }

    /// Cancels a term that was just popped, if some column has its pivot there.
    fn eliminate(&mut self, (pivot, value): &Term<K>, table: &PivotTable<K>) -> Result<bool> {
        if let Some(&owner) = table.owners.get(pivot) {
            let (recipe, factor) = &table.columns[owner as usize];
            let multiple = self.column.times(*value, *factor);
            self.add_recipe(recipe, Some(owner), multiple, pivot, table)?;
            return Ok(true);
        }
        let Some(facet) = self.incidences.apparent_facet(self.p + 1, pivot) else {
            return Ok(false);
        };
        self.list_cofacets(&facet)?;
        let own = self.terms.iter().find(|term| term.0 == *pivot).map_or(1, |term| term.1);
        let multiple = self.column.times(*value, self.column.ring.negated_inverse(own));
        self.column.sum.cells.try_push((facet, multiple))?;
        self.column.add(self.terms.drain(..), multiple, Some(pivot))?;
        Ok(true)
    }

    #[inline]
    fn list_cofacets(&mut self, cell: &K) -> Result<()> {
        self.incidences.cofacets(self.p, cell, &mut self.terms);
        self.pacer.advance(0, STEPS_PER_TERM * (16 + self.terms.len()))
    }

    fn add_cell(&mut self, cell: &K, multiple: i64, past: Option<&K>) -> Result<()> {
        self.list_cofacets(cell)?;
        self.column.sum.cells.try_push((cell.clone(), multiple))?;
        self.column.add(self.terms.drain(..), multiple, past)
    }

    /// Adds a multiple of a column, past its pivot. `number` is its place in the table, if it has one.
    fn add_recipe(
        &mut self,
        recipe: &Recipe<K>,
        number: Option<u32>,
        multiple: i64,
        pivot: &K,
        table: &PivotTable<K>,
    ) -> Result<()> {
        match recipe {
            Recipe::Cell(cell) => self.add_cell(cell, multiple, Some(pivot)),
            Recipe::Terms(terms) => {
                self.pacer.advance(0, STEPS_PER_TERM * (1 + terms.len()))?;
                self.column.note_stored(number, multiple, terms.len())?;
                self.column.add(terms.iter().cloned(), multiple, Some(pivot))
            }
            Recipe::Sum(sum) => {
                for (cell, value) in &sum.cells {
                    let multiple = self.column.times(*value, multiple);
                    self.add_cell(cell, multiple, Some(pivot))?;
                }
                for &(number, value) in &sum.columns {
                    let multiple = self.column.times(value, multiple);
                    let recipe = &table.columns[number as usize].0;
                    self.add_recipe(recipe, Some(number), multiple, pivot, table)?;
                }
                Ok(())
            }
        }
    }
}
