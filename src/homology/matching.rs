//! An acyclic matching of cells with facets, by coreduction.
//!
//! A facet is *open* until it is matched or declared critical. A cell with one open facet, whose
//! coefficient is a unit, is matched with it. When there is no such cell, the open facets of a
//! short cell are declared critical, all but one. So each matched facet is, up to a boundary, a
//! sum of facets that were closed before it, and the pivots form a triangular matrix.
//!
//! Cells are taken first in, first out. Among the edges that is a breadth-first forest, whose round
//! front leaves few cells critical above it. The cost is linear in the entries.

use super::boundary::{Cofaces, View};
use super::ring::Ring;
use crate::grb::Buffer;
use crate::progress::Progress;
use crate::{Result, parallel};

/// A cell and the facet that it is matched with.
#[derive(Clone, Copy)]
pub(super) struct Pivot {
    pub facet: u32,
    pub cell: u32,
}

/// What the matching makes of a cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Not matched.
    Critical,
    /// Critical, by the caller's wish.
    Locked,
    /// Matched with a cell that it lies in.
    Lower,
    /// Matched with one of its facets, or left out as a part of the subcomplex.
    Upper,
}

impl Role {
    pub fn is_critical(self) -> bool {
        matches!(self, Self::Critical | Self::Locked)
    }
}

/// Item p of each list is about the p-cells.
pub(super) struct Matching {
    /// The p-cells that are matched with a facet, in the order in which they were found.
    pub pivots: Vec<Vec<Pivot>>,
    pub roles: Vec<Vec<Role>>,
}

impl Matching {
    /// Matches the cells whose role is `Critical`. The others must form a subcomplex.
    pub fn find(
        views: &[View<'_>],
        mut roles: Vec<Vec<Role>>,
        ring: Ring,
        progress: &Progress,
    ) -> Result<Self> {
        let total: usize = views.iter().map(View::nnz).sum();
        let groups = parallel::ranges(views.len() - 1, total);
        let transpose = |p: usize| Cofaces::new(views[p + 1], views[p].len());
        let cofaces = parallel::map(groups, |group| group.map(transpose).collect::<Vec<_>>());

        let (mut pivots, mut done) = (vec![Vec::new()], 0);
        for (p, cofaces) in (1..).zip(cofaces.into_iter().flatten()) {
            let cofaces = cofaces?;
            let report = |share: f64| {
                progress.report("homology", done + (share * views[p].nnz() as f64) as usize, total)
            };
            let found = Peeling::new(views[p], &cofaces, &roles[p - 1], ring)?.run(&report)?;
            for pivot in &found {
                roles[p - 1][pivot.facet as usize] = Role::Lower;
                roles[p][pivot.cell as usize] = Role::Upper;
            }
            pivots.push(found);
            done += views[p].nnz();
        }
        progress.report("homology", total, total)?;
        Ok(Self { pivots, roles })
    }
}

/// A queue that each cell enters at most once.
struct Queue {
    cells: Buffer<u32>,
    head: usize,
    tail: usize,
}

impl Queue {
    fn new(count: usize) -> Result<Self> {
        Ok(Self { cells: Buffer::zeroed(count + 1)?, head: 0, tail: 0 })
    }

    /// Without a branch, which would be unpredictable.
    #[inline]
    fn push_if(&mut self, cell: u32, wanted: bool) {
        self.cells[self.tail] = cell;
        self.tail += usize::from(wanted);
    }

    #[inline]
    fn pop(&mut self) -> Option<u32> {
        let cell = *self.cells[..self.tail].get(self.head)?;
        self.head += 1;
        Some(cell)
    }
}

/// The matching between two dimensions, under way.
struct Peeling<'a> {
    view: View<'a>,
    cofaces: &'a Cofaces,
    ring: Ring,
    open: Vec<bool>,
    /// For each cell, the number of its open facets times 2³², plus the exclusive or of their
    /// numbers. That names the last of them without a look at the row.
    state: Buffer<u64>,
    /// The cells that have come down to one open facet, and to two.
    singles: Queue,
    doubles: Queue,
}

const ONE: u64 = 1 << 32;

impl<'a> Peeling<'a> {
    fn new(view: View<'a>, cofaces: &'a Cofaces, facets: &[Role], ring: Ring) -> Result<Self> {
        let open: Vec<bool> = facets.iter().map(|&role| role == Role::Critical).collect();
        let mut state = Buffer::zeroed(view.len())?;
        let ranges = parallel::ranges(view.len(), view.nnz());
        let parts = parallel::split(&mut state, ranges.iter().map(ExactSizeIterator::len));
        parallel::map(ranges.into_iter().zip(parts).collect(), |(range, part): (_, &mut [u64])| {
            for (cell, state) in range.zip(part) {
                let add = |state: u64, &facet: &usize| {
                    let mask = u64::from(open[facet]).wrapping_neg();
                    (state + (ONE & mask)) ^ (facet as u64 & mask)
                };
                *state = view.facets(cell).iter().fold(0, add);
            }
        });
        let (mut singles, mut doubles) = (Queue::new(view.len())?, Queue::new(view.len())?);
        for (cell, state) in (0..).zip(state.iter()) {
            singles.push_if(cell, state / ONE == 1);
            doubles.push_if(cell, state / ONE == 2);
        }
        Ok(Self { view, cofaces, ring, open, state, singles, doubles })
    }

    fn run(mut self, report: &dyn Fn(f64) -> Result<()>) -> Result<Vec<Pivot>> {
        let signs = self.view.is_signs();
        let mut pivots = Vec::with_capacity(self.open.len().min(self.view.len()));
        let mut longer = None;
        loop {
            while let Some(cell) = self.singles.pop() {
                let state = self.state[cell as usize];
                let facet = state as u32;
                if state >= ONE
                    && (signs
                        || self.ring.is_unit(self.view.coefficient(cell as usize, facet as usize)))
                {
                    pivots.push(Pivot { facet, cell });
                    self.close(facet);
                    if pivots.len().is_multiple_of(1 << 20) {
                        report(pivots.len() as f64 / self.open.len() as f64)?;
                    }
                }
            }
            let Some(cell) = self.next_stuck(&mut longer) else { return Ok(pivots) };
            self.force(cell as usize);
        }
    }

    #[inline]
    fn close(&mut self, facet: u32) {
        self.open[facet as usize] = false;
        for &cell in self.cofaces.of(facet as usize) {
            let state = &mut self.state[cell as usize];
            *state = (*state - ONE) ^ u64::from(facet);
            let left = *state / ONE;
            self.singles.push_if(cell, left == 1);
            self.doubles.push_if(cell, left == 2);
        }
    }

    /// The cell that has waited longest with two open facets, or else the next of the `longer` ones,
    /// which are listed when they are first needed.
    fn next_stuck(&mut self, longer: &mut Option<Vec<u32>>) -> Option<u32> {
        let left = |cell: u32| self.state[cell as usize] / ONE;
        std::iter::from_fn(|| self.doubles.pop()).find(|&cell| left(cell) == 2).or_else(|| {
            let longer = longer.get_or_insert_with(|| {
                let mut cells: Vec<u32> =
                    (0..self.view.len() as u32).rev().filter(|&cell| left(cell) > 2).collect();
                cells.sort_by_key(|&cell| std::cmp::Reverse(left(cell)));
                cells
            });
            std::iter::from_fn(|| longer.pop()).find(|&cell| left(cell) > 2)
        })
    }

    /// Declares the open facets of a cell critical, but for the unit that lies in the fewest cells.
    fn force(&mut self, cell: usize) {
        let units = self
            .view
            .entries(cell)
            .filter(|&(facet, value)| self.open[facet] && self.ring.is_unit(value));
        let Some((spared, _)) = units.min_by_key(|entry| self.cofaces.of(entry.0).len()) else {
            return;
        };
        for &facet in self.view.facets(cell) {
            if self.open[facet] && facet != spared {
                self.close(facet as u32);
            }
        }
    }
}
