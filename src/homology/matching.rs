//! An acyclic matching of cells with facets, by coreduction.
//!
//! A facet is *open* until it is matched or declared critical. A cell with one open facet, whose
//! coefficient is a unit, is matched with it. When there is no such cell, the open facets of a
//! short cell are declared critical, all but one. So each matched facet is, up to a boundary, a
//! sum of facets that were closed before it, and the pivots form a triangular matrix.
//!
//! Plain sweeps over the cells come first, since they read memory in order and need no transpose.
//! The cells that they leave are taken first in, first out. Edges skip the sweeps, and so give a
//! breadth-first forest, whose round front leaves few cells critical above it. The cost is linear
//! in the entries.

use super::boundary::{BoundaryView, Cofaces};
use super::ring::Ring;
use crate::Result;
use crate::grb::Buffer;
use crate::primitives::{TryCollect, arrays};
use crate::progress::Progress;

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
        views: &[BoundaryView<'_>],
        mut roles: Vec<Vec<Role>>,
        ring: Ring,
        progress: &Progress,
    ) -> Result<Self> {
        let total: usize = views.iter().map(BoundaryView::nnz).sum();
        let mut pivots = vec![Vec::new()];
        let mut done = 0;
        for (p, &view) in views.iter().enumerate().skip(1) {
            let report = |share: f64| {
                progress.report("homology", done + (share * view.nnz() as f64) as usize, total)
            };
            let open = roles[p - 1].iter().map(|&role| role == Role::Critical).try_vec()?;
            let found = arrays::with_capacity(roles[p - 1].len().min(view.len()))?;
            let mut cells = (0..view.len() as u32).try_vec()?;
            let mut coreduction =
                Coreduction { view, ring, signs: view.is_signs(), open, pivots: found };
            while p > 1 && coreduction.sweep(&mut cells) {
                report(coreduction.share())?;
            }
            Peeling::new(&mut coreduction, &cells)?.run(&report)?;
            for pivot in &coreduction.pivots {
                roles[p - 1][pivot.facet as usize] = Role::Lower;
                roles[p][pivot.cell as usize] = Role::Upper;
            }
            pivots.push(coreduction.pivots);
            done += view.nnz();
        }
        progress.report("homology", total, total)?;
        Ok(Self { pivots, roles })
    }
}

/// The number of a cell's open facets times this, plus the exclusive or of their numbers, is its
/// *state*. That names the last of them without a look at the row.
const ONE: u64 = 1 << 32;
/// How many facets are closed together, so that their loads from memory overlap.
const BATCH: usize = 64;

/// The matching between two dimensions, under way.
struct Coreduction<'a> {
    view: BoundaryView<'a>,
    ring: Ring,
    /// Whether every coefficient is 1 or −1.
    signs: bool,
    open: Vec<bool>,
    pivots: Vec<Pivot>,
}

impl Coreduction<'_> {
    fn share(&self) -> f64 {
        self.pivots.len() as f64 / self.open.len().max(1) as f64
    }

    #[inline]
    fn state(&self, cell: u32) -> u64 {
        self.view.facets(cell as usize).iter().fold(0, |state, &facet| {
            let mask = u64::from(self.open[facet]).wrapping_neg();
            (state + (ONE & mask)) ^ (facet as u64 & mask)
        })
    }

    /// Matches a cell with its one open facet, if the coefficient allows.
    #[inline]
    fn pair(&mut self, cell: u32, facet: u32) -> bool {
        let unit =
            self.signs || self.ring.is_unit(self.view.coefficient(cell as usize, facet as usize));
        if unit {
            self.open[facet as usize] = false;
            self.pivots.push(Pivot { facet, cell });
        }
        unit
    }

    /// Goes once through `cells`, and leaves in reverse those that had several open facets. Says
    /// whether that got rid of enough of them to go again.
    fn sweep(&mut self, cells: &mut Vec<u32>) -> bool {
        let before = cells.len();
        let mut left = 0;
        for k in 0..before {
            if k.is_multiple_of(4 * BATCH) && before < self.view.len() {
                self.view.preload(cells[k..].iter().take(4 * BATCH).copied());
            }
            let cell = cells[k];
            let state = self.state(cells[k]);
            cells[left] = cell;
            left += usize::from(state / ONE > 1);
            if state / ONE == 1 {
                self.pair(cell, state as u32);
            }
        }
        cells.truncate(left);
        cells.reverse();
        left < before - before / 8 && left > 0
    }
}

/// A queue that each cell enters at most once, with 32 bits of its state.
struct Queue {
    items: Buffer<u64>,
    head: usize,
    tail: usize,
}

impl Queue {
    fn new(count: usize) -> Result<Self> {
        Ok(Self { items: Buffer::zeroed(count + 1)?, head: 0, tail: 0 })
    }

    /// Without a branch, which would be unpredictable.
    #[inline]
    fn push_if(&mut self, cell: u32, state: u64, wanted: bool) {
        self.items[self.tail] = state << 32 | u64::from(cell);
        self.tail += usize::from(wanted);
    }

    #[inline]
    fn pop(&mut self) -> Option<(u32, u32)> {
        let item = *self.items[..self.tail].get(self.head)?;
        self.head += 1;
        Some((item as u32, (item >> 32) as u32))
    }
}

/// The matching of the cells that the sweeps left. Here they are known by their position in `cells`.
struct Peeling<'a, 'b> {
    coreduction: &'b mut Coreduction<'a>,
    cells: &'b [u32],
    cofaces: Cofaces,
    states: Buffer<u64>,
    /// The cells that have come down to one open facet, and to two.
    singles: Queue,
    doubles: Queue,
}

impl<'a, 'b> Peeling<'a, 'b> {
    fn new(coreduction: &'b mut Coreduction<'a>, cells: &'b [u32]) -> Result<Self> {
        let view = coreduction.view;
        let open = &coreduction.open;
        let facets =
            |k: usize| view.facets(cells[k] as usize).iter().copied().filter(|&facet| open[facet]);
        let cofaces = Cofaces::of_rows(cells.len(), open.len(), facets)?;
        let mut states = Buffer::zeroed(cells.len())?;
        let mut singles = Queue::new(cells.len())?;
        let mut doubles = Queue::new(cells.len())?;
        for (k, (state, &cell)) in (0..).zip(states.iter_mut().zip(cells)) {
            *state = coreduction.state(cell);
            singles.push_if(k, *state, *state / ONE == 1);
            doubles.push_if(k, *state, *state / ONE == 2);
        }
        Ok(Self { coreduction, cells, cofaces, states, singles, doubles })
    }

    fn run(mut self, report: &dyn Fn(f64) -> Result<()>) -> Result<()> {
        let mut longer = None;
        let mut closed = Vec::with_capacity(BATCH);
        for round in 1_usize.. {
            while closed.len() < BATCH
                && let Some((k, facet)) = self.singles.pop()
            {
                if self.coreduction.open[facet as usize]
                    && self.coreduction.pair(self.cells[k as usize], facet)
                {
                    closed.push(facet);
                }
            }
            if closed.is_empty() {
                let Some(k) = self.next_stuck(&mut longer)? else { break };
                self.force(self.cells[k as usize] as usize, &mut closed);
            }
            closed.chunks(BATCH).for_each(|facets| self.announce(facets));
            closed.clear();
            if round.is_multiple_of(1 << 14) {
                report(self.coreduction.share())?;
            }
        }
        Ok(())
    }

    /// Tells the cells of these facets that they are closed.
    fn announce(&mut self, facets: &[u32]) {
        let mut lists: [&[u32]; BATCH] = [&[]; BATCH];
        for (list, &facet) in lists.iter_mut().zip(facets) {
            *list = self.cofaces.of(facet as usize);
        }
        // A loop that only loads runs far ahead of its cache misses, and the next finds them served.
        let ends =
            lists[..facets.len()].iter().filter_map(|list| Some(list.first()? ^ list.last()?));
        std::hint::black_box(ends.fold(0, |sum, k| sum ^ k));
        let all = lists[..facets.len()].iter().copied().flatten();
        std::hint::black_box(all.fold(0, |sum, &k| sum ^ self.states[k as usize]));
        for (list, &facet) in lists.into_iter().zip(facets) {
            for &k in list {
                let state = (self.states[k as usize] - ONE) ^ u64::from(facet);
                self.states[k as usize] = state;
                self.singles.push_if(k, state, state / ONE == 1);
                self.doubles.push_if(k, state, state / ONE == 2);
            }
        }
    }

    /// The cell that has waited longest with two open facets, or else the next of the `longer` ones,
    /// which are listed when they are first needed.
    fn next_stuck(&mut self, longer: &mut Option<Vec<u32>>) -> Result<Option<u32>> {
        let left = |k: u32| self.states[k as usize] / ONE;
        if let Some(k) = std::iter::from_fn(|| Some(self.doubles.pop()?.0)).find(|&k| left(k) == 2)
        {
            return Ok(Some(k));
        }
        let longer = match longer {
            Some(longer) => longer,
            None => {
                let mut cells = (0..self.cells.len() as u32).filter(|&k| left(k) > 2).try_vec()?;
                cells.sort_unstable_by_key(|&k| std::cmp::Reverse((left(k), k)));
                longer.insert(cells)
            }
        };
        Ok(std::iter::from_fn(|| longer.pop()).find(|&k| left(k) > 2))
    }

    /// Declares the open facets of a cell critical, but for the unit that lies in the fewest cells.
    fn force(&mut self, cell: usize, closed: &mut Vec<u32>) {
        let Coreduction { view, ring, open, .. } = self.coreduction;
        let units = view.entries(cell).filter(|&(facet, value)| open[facet] && ring.is_unit(value));
        let Some((spared, _)) = units.min_by_key(|entry| self.cofaces.of(entry.0).len()) else {
            return;
        };
        for &facet in view.facets(cell) {
            if facet != spared && std::mem::take(&mut open[facet]) {
                closed.push(facet as u32);
            }
        }
    }
}
