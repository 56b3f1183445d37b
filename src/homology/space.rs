//! From a complex and options to the chain complex that has the homology asked for.

use super::boundary::{Boundary, BoundaryView, IntegerRows};
use super::holes::{Holes, obstacle};
use super::matching::Role;
use super::reduction::{Reduction, all_critical, copy_roles};
use super::ring::Ring;
use super::{Homology, HomologyOptions};
use crate::complex::CellSet;
use crate::progress::Progress;
use crate::{Backend, Complex, Result};

/// A reduced complex, with the cuts that were made in it and the subcomplex that was left out.
pub(super) struct ReducedSpace<'a> {
    pub reduction: Reduction<'a>,
    pub holes: Holes,
    pub homology: Homology,
    /// `Upper` for the cells of the subcomplex. Empty if there is none.
    pub roles: Vec<Vec<Role>>,
}

impl<B: Backend> Complex<B> {
    pub(super) fn space(
        &self,
        options: &HomologyOptions,
        cycles: bool,
    ) -> Result<ReducedSpace<'_>> {
        let ring = options.ring()?;
        options.subcomplex.iter().try_for_each(|(p, cell)| self.check_cells(p, &[cell]))?;
        let holes = self.holes(options.cellular)?;
        ReducedSpace::new(
            self.facet_rows()?.into_iter().map(Boundary::Given).collect(),
            holes,
            options,
            ring,
            cycles,
        )
    }

    /// Fails unless the complex is valid and no cell has a hole, so that ∂ gives the homology of every
    /// subcomplex.
    pub(crate) fn check_balls(&self) -> Result<()> {
        match self.holes(false)?.inside.keys().min() {
            Some(&(p, cell)) => Err(obstacle(p, cell, "it has a hole")),
            None => Ok(()),
        }
    }

    /// Fails if the complex is not valid, or has a cell whose holes cannot be dealt with.
    pub(super) fn holes(&self, ignore: bool) -> Result<Holes> {
        if self.cells_are_balls() {
            return Ok(Holes::default());
        }
        if !self.is_known_valid() {
            self.validate()?;
        }
        if ignore {
            return Ok(Holes::default());
        }
        let views: Vec<BoundaryView<'_>> =
            self.facet_rows()?.into_iter().map(BoundaryView::from).collect();
        Holes::find(&views, self.points().is_some_and(|points| points.dimension() == 3))
    }
}

impl<'a> ReducedSpace<'a> {
    fn new(
        mut boundaries: Vec<Boundary<'a>>,
        holes: Holes,
        options: &HomologyOptions,
        ring: Ring,
        cycles: bool,
    ) -> Result<Self> {
        if !holes.cuts.is_empty() {
            let given = boundaries[1].view();
            let mut edges = IntegerRows::default();
            (0..given.len()).try_for_each(|edge| edges.push(given.entries(edge)))?;
            holes.cuts.iter().try_for_each(|&[tail, head]| edges.push([(tail, -1), (head, 1)]))?;
            boundaries[1] = Boundary::Derived(edges);
        }
        let relative = options.is_relative();
        let mut roles = all_critical(&boundaries)?;
        if relative {
            leave_out(&boundaries, &holes, &options.subcomplex, &mut roles);
        }
        if let Some(top) = options.max_dimension.filter(|_| holes.tunnels.is_empty()) {
            boundaries.truncate(top + 2);
            roles.truncate(top + 2);
        }
        let kept = if relative && cycles { copy_roles(&roles)? } else { Vec::new() };
        let reduction = Reduction::new(boundaries, roles, ring, cycles, &Progress::current())?;
        let mut homology = reduction.homology();
        if let Some(&(cell, _)) = holes.tunnels.first() {
            let tunnels = holes.tunnels.iter().map(|solid| solid.1).sum();
            if relative {
                return Err(obstacle(
                    3,
                    cell,
                    "it has a tunnel, so homology relative to a subcomplex cannot be told",
                ));
            }
            if !homology.close_tunnels(tunnels) {
                return Err(obstacle(3, cell, "it has a tunnel, and the cells overlap in space"));
            }
        }
        Ok(Self { reduction, holes, homology: options.cut(homology)?, roles: kept })
    }
}

impl Homology {
    /// Takes the tunnels of 3-cells from β₁, and says so, if cells in space could have these groups.
    pub(super) fn close_tunnels(&mut self, tunnels: usize) -> bool {
        let fits = self.betti[1] >= tunnels
            && self.betti[3] == 0
            && self.torsion.iter().all(Vec::is_empty);
        if fits {
            self.betti[1] -= tunnels;
        }
        fits
    }
}

/// Marks the closure of these cells, with the cuts inside them.
fn leave_out(boundaries: &[Boundary<'_>], holes: &Holes, cells: &CellSet, roles: &mut [Vec<Role>]) {
    cells.iter().for_each(|(p, cell)| roles[p][cell] = Role::Upper);
    for (p, view) in boundaries.iter().map(Boundary::view).enumerate().skip(1).rev() {
        let (below, own) = roles.split_at_mut(p);
        for cell in (0..view.len()).filter(|&cell| own[0][cell] == Role::Upper) {
            view.facets(cell).iter().for_each(|&facet| below[p - 1][facet] = Role::Upper);
            holes
                .inside
                .get(&(p, cell))
                .into_iter()
                .flatten()
                .for_each(|&edge| below[1][edge] = Role::Upper);
        }
    }
}
