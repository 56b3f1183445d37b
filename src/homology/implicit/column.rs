//! The column that is being reduced: a sum of terms, which are taken out from the oldest on.
//!
//! Most terms lie far beyond the final pivot. So only the oldest are in a heap, and the others are
//! merely appended to a list.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{CellKey, Recipe, Sum, TERMS_PER_CELL, Term};
use crate::Result;
use crate::homology::Ring;
use crate::primitives::{TryGrow, arrays};

/// A list of so many terms goes into the heap whole.
const SHORT: usize = 24;
/// A list of fewer terms is not searched for those that cancel.
const LONG: usize = 1 << 16;

pub(super) struct WorkingColumn<K> {
    pub ring: Ring,
    /// The terms up to `bound`.
    near: BinaryHeap<Reverse<Term<K>>>,
    bound: Option<K>,
    far: Vec<Term<K>>,
    /// The length at which `far` is summed up.
    most: usize,
    /// What was added.
    pub sum: Sum<K>,
    /// The terms that came from stored columns, and whether `sum` lacks one of those.
    stored: usize,
    incomplete: bool,
    overflowed: bool,
}

impl<K: CellKey> WorkingColumn<K> {
    pub fn new(ring: Ring) -> Self {
        Self {
            ring,
            near: BinaryHeap::new(),
            bound: None,
            far: Vec::new(),
            most: LONG,
            sum: Sum { cells: Vec::new(), columns: Vec::new() },
            stored: 0,
            incomplete: false,
            overflowed: false,
        }
    }

    pub fn clear(&mut self) {
        self.near.clear();
        self.bound = None;
        self.far.clear();
        self.most = LONG;
        self.sum.cells.clear();
        self.sum.columns.clear();
        self.stored = 0;
        self.incomplete = false;
    }

    /// Whether a coefficient has passed 64 bits, so that the column means nothing.
    pub fn has_overflowed(&self) -> bool {
        self.overflowed
    }

    #[inline]
    pub fn times(&mut self, a: i64, b: i64) -> i64 {
        let product =
            if b.unsigned_abs() == 1 { a.checked_mul(b) } else { self.ring.add_product(0, a, b) };
        self.overflowed |= product.is_none();
        product.unwrap_or(0)
    }

    /// Notes that a multiple of a column with so many stored terms is added.
    pub fn note_stored(&mut self, number: Option<u32>, multiple: i64, terms: usize) -> Result<()> {
        self.stored += terms;
        self.incomplete |= number.is_none();
        self.sum.columns.try_extend(number.map(|number| (number, multiple)))
    }

    /// Adds a multiple of those terms that lie `past` a cell.
    #[inline]
    pub fn add(
        &mut self,
        terms: impl ExactSizeIterator<Item = Term<K>>,
        multiple: i64,
        past: Option<&K>,
    ) -> Result<()> {
        arrays::reserve(&mut self.far, terms.len())?;
        for (cell, value) in terms {
            let value = self.times(value, multiple);
            if past.is_some_and(|past| cell <= *past) {
                continue;
            }
            if self.bound.as_ref().is_some_and(|bound| cell <= *bound) {
                self.near.push(Reverse((cell, value)));
            } else {
                self.far.push((cell, value));
            }
        }
        if self.far.len() > self.most {
            self.overflowed |= !sum_up(&mut self.far, self.ring);
            self.most = LONG.max(3 * self.far.len());
        }
        Ok(())
    }

    /// Takes out the oldest term that is not zero.
    #[inline]
    pub fn pop(&mut self) -> Option<Term<K>> {
        loop {
            let Some(Reverse((cell, mut value))) = self.near.pop() else {
                self.refill()?;
                continue;
            };
            while let Some(Reverse((next, more))) = self.near.peek()
                && *next == cell
            {
                let sum = self.ring.add_product(value, *more, 1);
                self.overflowed |= sum.is_none();
                value = sum.unwrap_or(0);
                self.near.pop();
            }
            if value != 0 {
                return Some((cell, value));
            }
        }
    }

    /// Moves the oldest terms to the heap, if there are any.
    fn refill(&mut self) -> Option<()> {
        let bound = match self.far.len() {
            _ if self.bound.is_none() && self.sum.cells.len() == 1 => {
                self.far.iter().map(|term| &term.0).min()?.clone()
            }
            ..=SHORT => self.far.iter().map(|term| &term.0).max()?.clone(),
            len => self.far.select_nth_unstable_by(len / 8, |a, b| a.0.cmp(&b.0)).1.0.clone(),
        };
        self.far.retain(|term| {
            if term.0 <= bound {
                self.near.push(Reverse(term.clone()));
            }
            term.0 > bound
        });
        self.bound = Some(bound);
        Some(())
    }

    /// The shorter way to write down what is left.
    pub fn recipe(&mut self) -> Result<Recipe<K>> {
        let Sum { cells, columns } = &mut self.sum;
        let terms = self.near.len() + self.far.len();
        if let ([(cell, 1)], [], false) = (&cells[..], &columns[..], self.incomplete)
            && terms > 1
        {
            return Ok(Recipe::Cell(cell.clone()));
        }
        if self.incomplete || terms <= TERMS_PER_CELL * cells.len() + self.stored {
            self.far.try_extend(self.near.drain().map(|term| term.0))?;
            self.overflowed |= !sum_up(&mut self.far, self.ring);
            return Ok(Recipe::Terms(arrays::copied(&self.far)?.into_boxed_slice()));
        }
        self.overflowed |= !sum_up(cells, self.ring) | !sum_up(columns, self.ring);
        let sum = Sum { cells: arrays::copied(cells)?, columns: arrays::copied(columns)? };
        Ok(Recipe::Sum(Box::new(sum)))
    }
}

/// Sorts terms, adds those of one cell and drops zeros. Says whether every sum fits 64 bits.
fn sum_up<K: Ord>(terms: &mut Vec<Term<K>>, ring: Ring) -> bool {
    let mut fits = true;
    terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    terms.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            let sum = ring.add_product(kept.1, next.1, 1);
            fits &= sum.is_some();
            kept.1 = sum.unwrap_or(0);
        }
        same
    });
    terms.retain(|term| term.1 != 0);
    fits
}
