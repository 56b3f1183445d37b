//! One round of shrinking: from a chain complex to the Morse complex of a matching on it.

use super::boundary::{Boundary, BoundaryView, IntegerRows};
use super::flow::{Flow, Gradient};
use super::matching::{Matching, Role};
use super::morse::{self, Relations};
use super::ring::{Ring, Terms};
use crate::primitives::{TryCollect, TryGrow, arrays};
use crate::progress::Progress;
use crate::{Result, parallel};

/// Which cells a round leaves. Item p of each list is about the p-cells, and is ascending.
pub(super) struct Survivors {
    /// The cells of the next complex.
    pub kept: Vec<Vec<u32>>,
    /// The critical cells that neither have a boundary nor lie in one. Each is a free generator.
    pub settled: Vec<Vec<u32>>,
}

/// The Morse complex of a matching, or nothing if a coefficient passes 64 bits.
pub(super) fn contract(
    views: &[BoundaryView<'_>],
    matching: &Matching,
    ring: Ring,
    progress: &Progress,
) -> Result<Option<(Survivors, Vec<IntegerRows>)>> {
    let critical = |roles: &Vec<Role>| {
        (0..).zip(roles).filter(|cell| cell.1.is_critical()).map(|cell| cell.0).try_vec()
    };
    let critical: Vec<Vec<u32>> = matching.roles.iter().map(critical).collect::<Result<_>>()?;
    let of_dimension = |p: usize| {
        let gradient = Gradient {
            view: views[p],
            pivots: &matching.pivots[p],
            facets: &matching.roles[p - 1],
            ring,
        };
        morse::relations(gradient, &critical[p], &critical[p - 1], progress)
    };
    // The dimensions are independent of each other.
    let shares =
        parallel::ranges(views.len().saturating_sub(1), views.iter().map(BoundaryView::nnz).sum());
    let found = parallel::map(shares, |share| Vec::from_iter(share.map(|p| of_dimension(p + 1))));
    let mut relations = vec![Relations::default()];
    for found in found.into_iter().flatten() {
        let Some(found) = found? else { return Ok(None) };
        relations.push(found);
    }

    let mut survivors = Survivors { kept: Vec::new(), settled: Vec::new() };
    let mut boundaries = Vec::new();
    let mut below = Vec::new();
    for (p, cells) in critical.into_iter().enumerate() {
        let mut in_boundary = arrays::filled(false, cells.len())?;
        if let Some(above) = relations.get(p + 1).map(|above| above.rows.view()) {
            (0..above.len())
                .flat_map(|k| above.facets(k))
                .for_each(|&facet| in_boundary[facet] = true);
        }
        let own = relations[p].rows.view();
        let mut rows = IntegerRows::default();
        let mut bounded = relations[p].cells.iter().enumerate().peekable();
        let mut kept = Vec::new();
        let mut settled = Vec::new();
        let mut numbers = arrays::with_capacity(cells.len())?;
        for (cell, in_boundary) in cells.into_iter().zip(in_boundary) {
            numbers.push(kept.len() as u32);
            if let Some((k, _)) = bounded.next_if(|next| *next.1 == cell) {
                rows.push(own.entries(k).map(|(facet, value)| (below[facet] as usize, value)))?;
            } else if in_boundary || matching.roles[p][cell as usize] == Role::Locked {
                rows.push([])?;
            } else {
                settled.try_push(cell)?;
                continue;
            }
            kept.try_push(cell)?;
        }
        survivors.kept.push(kept);
        survivors.settled.push(settled);
        boundaries.push(rows);
        below = numbers;
    }
    Ok(Some((survivors, boundaries)))
}

/// A finished round, with all that carries chains through it.
pub(super) struct Round<'a> {
    pub boundaries: Vec<Boundary<'a>>,
    pub matching: Matching,
    pub survivors: Survivors,
    ring: Ring,
    /// Item p − 1 is the flow of the matching of p-cells. Empty unless chains are to be carried.
    flows: Vec<Flow>,
}

impl<'a> Round<'a> {
    pub fn new(
        boundaries: Vec<Boundary<'a>>,
        matching: Matching,
        survivors: Survivors,
        ring: Ring,
    ) -> Self {
        Self { boundaries, matching, survivors, ring, flows: Vec::new() }
    }

    /// The same round, ready to [`project`](Self::project) and [`lift`](Self::lift) chains.
    pub fn with_flows(mut self) -> Result<Self> {
        let gradients = (1..self.boundaries.len()).filter_map(|p| self.gradient(p)).collect();
        self.flows = parallel::try_map(gradients, Flow::new)?;
        Ok(self)
    }

    /// The matching of p-cells with their facets, if there are such dimensions.
    pub fn gradient(&self, p: usize) -> Option<Gradient<'_>> {
        let view = self.boundaries.get(p)?.view();
        let facets = &self.matching.roles[p.checked_sub(1)?];
        Some(Gradient { view, pivots: &self.matching.pivots[p], facets, ring: self.ring })
    }

    /// The chain of critical p-cells that stands for a cycle, unless the allowance runs out.
    pub fn project(&self, p: usize, mut cycle: Terms, allowance: &mut usize) -> Option<Terms> {
        let Some(gradient) = self.gradient(p + 1) else {
            cycle.retain(|term| self.matching.roles[p][term.0].is_critical());
            return Some(cycle);
        };
        self.flows[p].project(gradient, cycle, allowance)
    }

    /// The cycle that a cycle of critical p-cells stands for.
    pub fn lift(&self, p: usize, cycle: Terms) -> Result<Terms> {
        match self.gradient(p) {
            Some(gradient) => self.flows[p - 1].lift(gradient, cycle),
            None => Ok(cycle),
        }
    }
}
